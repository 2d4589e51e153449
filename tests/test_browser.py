"""The pages and JupyterLab in real Chromium. CHROMIUM names the program if it is not on PATH."""

import os
import re
import signal
import socket
import subprocess
import time
from pathlib import Path
from urllib.parse import urldefrag, urlparse
from urllib.request import url2pathname

import pytest
from conftest import ROOT, program
from playwright.sync_api import expect, sync_playwright

from fourbar.report import project

LESSONS = [f"{name}/index.html" for name in project.papers()]


@pytest.fixture(scope="module")
def browser():
    chromium = program(os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])


@pytest.fixture
def page(browser):
    page = browser.new_page()
    yield page
    page.close()


@pytest.mark.parametrize("name", ["index.html", "force/source.html", *LESSONS])
def test_a_page_stands_alone(page, built, name):
    faults = []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("requestfailed", faults.append)
    page.on("request", lambda r: r.url.startswith((built.as_uri(), "data:")) or faults.append(r))
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((built / name).as_uri())
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    assert faults == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.evaluate("[...document.images].every(i => i.naturalWidth && i.alt.length > 20)")
    for link in set(page.evaluate("[...document.links].map(a => a.href)")):
        url, anchor = urldefrag(link)
        target = Path(url2pathname(urlparse(url).path))
        assert target.is_relative_to(built) and target.is_file(), link
        assert not anchor or f'id="{anchor}"' in target.read_text(encoding="utf-8"), link
    page.evaluate("document.querySelectorAll('pre, code').forEach(e => e.remove())")
    assert re.findall(r".{0,20}(?:\\[A-Za-z]|\$|[_^]\{).{0,20}", page.inner_text("body")) == []


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_has_its_parts_and_its_animation_scrubs(page, built, name):
    page.goto((built / name).as_uri())
    assert page.locator(".tag").first.inner_text() == "(1)"
    assert page.evaluate("document.fonts.ready.then(f => [...f].map(x => x.status))") == ["loaded"]
    assert (
        page.locator("details:not([open]):has(> summary:text-is('Solution')) .printed").count() >= 3
    )

    player = page.locator(".player").first
    slider, button = player.get_by_role("slider", name="Crank angle"), player.get_by_role("button")
    expect(slider).not_to_have_value("0")
    button.click()
    expect(button).to_have_text("Play")
    seen = []
    for frame in ("10", "70"):
        slider.fill(frame)
        page.wait_for_timeout(150)
        expect(slider).to_have_value(frame)
        cursor = player.locator(".cursor").last.get_attribute("cx")
        seen.append((player.locator(".chain").first.get_attribute("points"), cursor))
    assert seen[0][0] != seen[1][0] and float(seen[0][1]) < float(seen[1][1])


def change_the_crank(player):
    """By keyboard: a shorter crank swings less, and the longest cannot run."""
    player.get_by_role("slider", name="Crank angle").fill("38")  # 76°, the right extreme
    readout, rho = player.locator("output").first, player.get_by_role("slider", name="rho")
    expect(readout).to_have_text("76°: 62.4")
    rho.press("Home")
    for _ in range(4):
        rho.press("ArrowRight")
    player.get_by_role("slider", name="Crank angle").fill("42")
    expect(readout).to_have_text("84°: 19.2")
    rho.press("End")
    expect(player.locator(".message")).to_contain_text("cannot run: the crank cannot reach")
    rho.press("Home")
    expect(player.locator(".message")).to_be_empty()


def test_a_page_has_the_dimension_sliders_on_a_phone(page, built):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((built / "asymmetry/index.html").as_uri())
    change_the_crank(page.locator(".player").last)


@pytest.mark.parametrize("name", LESSONS)
def test_every_slider_moves_something(page, built, name):
    page.emulate_media(reduced_motion="reduce")
    page.goto((built / name).as_uri())
    player = page.locator(".player").last
    expect(player.get_by_role("button")).to_have_text("Play")
    sliders = player.get_by_role("slider").all()[1:]
    assert len(sliders) >= 2
    for slider in sliders:
        before = player.locator(".panels").inner_html()
        slider.press("ArrowLeft")
        assert player.locator(".panels").inner_html() != before


@pytest.fixture
def lab(copy, tmp_path):
    """`make lab` in a project of its own, with this environment standing in for its .venv."""
    (copy / ".venv").symlink_to(ROOT / ".venv")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    flags = (
        f"--no-browser --allow-root --ip=127.0.0.1 --port={port} --IdentityProvider.token=test "
        "--LabApp.news_url= --LabApp.extension_manager=readonly "
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"
    )
    command = ["make", "-f", ROOT / "Makefile", "-o", ".venv/has-base", "lab", f"LAB_FLAGS={flags}"]
    private = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA")}
    server = subprocess.Popen(command, cwd=copy, env=os.environ | private, start_new_session=True)
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        os.killpg(server.pid, signal.SIGTERM)
        server.wait(60)


def test_jupyterlab_opens_a_lesson_plays_it_and_saves_it_unchanged(page, copy, lab):
    page.set_default_timeout(60_000)
    page.set_viewport_size({"width": 1200, "height": 3500})  # JupyterLab draws only cells in view
    page.goto(f"{lab}/?token=test")
    page.get_by_role("heading", name="How fast does the rocker move?").first.wait_for()
    page.goto(f"{lab}/lab/workspaces/other/tree/asymmetry.ipynb")
    page.get_by_text(re.compile(r"\| Idle")).wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
    for _ in range(1200):
        if (copy / "notebooks/scratch/asymmetry/contents.csv").exists():
            break
        page.wait_for_timeout(100)
    else:
        pytest.fail("the notebook did not run to its end")
    page.locator(".jp-Notebook").click(position={"x": 3, "y": 300})
    page.evaluate("document.querySelector('.jp-WindowedPanel-outer').scrollTop = 0")

    player = page.locator(".player").last
    expect(player.get_by_role("slider", name="Crank angle")).not_to_have_value("0", timeout=30_000)
    change_the_crank(player)
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    assert not list(copy.rglob("reports"))

    page.keyboard.press("Escape")
    page.locator("[data-command='docmanager:save']").first.click()
    saved = copy / "notebooks/asymmetry.ipynb"
    for _ in range(300):
        if "image/png" in saved.read_text(encoding="utf-8"):
            break
        page.wait_for_timeout(100)
    else:
        pytest.fail("the notebook was not saved")
    page.wait_for_timeout(1000)
    assert saved.with_suffix(".py").read_bytes() == (ROOT / "notebooks/asymmetry.py").read_bytes()
