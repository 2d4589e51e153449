import inspect
import re
import shlex
import subprocess
from operator import attrgetter

import docx
import numpy as np
import pytest
from conftest import ROOT, blocks, program

import fourbar
from fourbar import experiment, sixbar
from fourbar.report import project


@pytest.mark.parametrize(
    "page", ["README.md", "docs/library.md", "docs/plans.md", "docs/records.md"]
)
def test_the_examples_run(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert blocks(page, "python")
    for code in blocks(page, "python"):
        exec(code, {})


def documented_calls():
    """The calls in the tables of library.md, each with the module that its section names."""
    text = (ROOT / "docs/library.md").read_text(encoding="utf-8")
    modules = {module.__name__: module for module in (fourbar, sixbar, experiment)}
    for section in text.split("\n## "):
        if named := re.search(r"These are in `([\w.]+)`", section):
            for name, arguments in re.findall(
                r"^\| `(\w[\w.]*)\((.*)\)` \|", section, re.MULTILINE
            ):
                yield modules[named[1]], name, arguments


def test_each_documented_signature_is_the_codes():
    for module, name, arguments in documented_calls():
        documented = inspect.signature(eval(f"lambda {arguments}: None")).parameters.values()
        real = inspect.signature(attrgetter(name)(module)).parameters.values()
        as_called = attrgetter("name", "kind", "default")
        assert list(map(as_called, documented)) == list(map(as_called, real)), name


@pytest.mark.parametrize("module", [fourbar, sixbar, experiment])
def test_every_exported_function_is_documented(module):
    functions = {name for name in module.__all__ if inspect.isfunction(getattr(module, name))}
    assert functions <= {name for home, name, _ in documented_calls() if home is module}


def anchors(page):
    """The headings of a page, as GitHub names them in a link."""
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    pages = [ROOT / "README.md", ROOT / "data/README.md", *(ROOT / "docs").glob("*.md")]
    for page in pages:
        links = re.findall(r"]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
        for file, anchor in links:
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name} links to {file}"
            assert not anchor or anchor in anchors(target), f"{page.name} links to {file}#{anchor}"


def test_the_sample_plans_are_read(tmp_path):
    plans = []
    for sample in blocks("docs/plans.md", "text"):
        (tmp_path / "plan.csv").write_text(sample)
        plans.append(experiment.read_plan(tmp_path / "plan.csv").iloc[1].tolist())
    assert plans == [[65, 90, 2.16, 6.17], [65, 90, 2.16, -2.62]]


def walk_through(page, folder):
    """Run a page's commands in a project of its own, with this environment as its .venv."""
    program("make")
    (folder / ".venv").symlink_to(ROOT / ".venv")
    make = f"make -f {shlex.quote(str(ROOT / 'Makefile'))} -o .venv/has-base "
    commands = "".join(blocks(page, "sh")).replace("make ", make)
    printed = subprocess.check_output(["sh", "-ec", commands], cwd=folder, encoding="utf-8")
    for code in blocks(page, "python"):
        subprocess.run([".venv/bin/python", "-c", code], cwd=folder, check=True)
    assert not (folder / "reports").exists()
    return printed


def words_of(document):
    paragraphs = docx.Document(document).element.xpath("//w:p")
    return "\n".join("".join(paragraph.xpath(".//w:t/text()")) for paragraph in paragraphs)


def assert_marked_as_simulated(folder):
    contents = project.read_rows(folder / "contents.csv")
    captions = {row["name"]: row["caption"] for row in contents}
    for name in ("regressions", "tests", "surfaces", "power", "gap", "motor"):
        assert "The data are simulated." in captions[f"extra-{name}"]


def test_the_walk_through_of_ones_own_machine(copy):
    printed = walk_through("docs/your-machine.md", copy)
    assert "no translation" not in printed

    out = copy / "scratch/my-rig"
    page = (out / "force/README.md").read_text(encoding="utf-8")
    assert "For the crank of 100 mm, the coupler has its centre at 258.1 mm" in page  # 0.47 l
    assert "SIMULATED" not in (out / "force/fig12-record.svg").read_text(encoding="utf-8")
    record = project.read_rows(out / "force/extra-record.csv")
    assert float(record[0]["record"]) == pytest.approx(178.6, rel=0.002)
    claims = {(row["paper"], row["id"]) for row in project.read_rows(out / "claims.csv")}
    assert ("force", "ground") in claims and ("force", "theory-maximum-1") not in claims
    assert_marked_as_simulated(out / "force")

    words = words_of(copy / "scratch/my-rig-manuscript-ru/force/force.docx")
    assert set(re.findall("[a-z]{3,}", words)) <= {"simulated", "record", "plan", "csv"}
    assert "Данные смоделированы" in words


def test_the_walk_through_of_the_next_experiment(copy):
    page = "docs/next-experiment.md"
    printed = walk_through(page, copy)
    (promised,) = blocks(page, "console")
    assert set(promised.splitlines()) <= set(printed.splitlines())
    assert "Warning" not in printed
    assert_marked_as_simulated(copy / "scratch/next-reports/force")
    assert "Throughput" in words_of(copy / "scratch/next-manuscript/force/force.docx")


def test_a_plan_of_raw_records(simulated_lab):
    """`fourbar simulate` makes records that read 8 % high."""
    results = simulated_lab / "results/force"
    assert len(project.read_rows(results / "extra-records.csv")) == 27
    assert (results / "extra-mean-turns.png").exists()
    assert (results / "extra-whole-record.png").exists()
    rows = project.read_rows(results / "table4-influence.csv")
    k = [float(row["k"]) for row in rows if "mean" in row["quantity"]]
    assert k == pytest.approx([1.08] * 18, abs=0.05)
    assert_marked_as_simulated(results)


def test_the_textbook_problem_closes_the_textbooks_loop():
    """a·e^(iθ2) + b·e^(iθ3) − c·e^(iθ4) = d, and its two derivatives, with the printed answers."""
    code = next(block for block in blocks("docs/library.md", "python") if "theta3" in block)
    exec(code, given := {})
    coupler, rocker = given["motion"].coupler, given["motion"].rocker
    found = [
        [given[t], link.velocity, link.acceleration]
        for t, link in (("theta3", coupler), ("theta4", rocker))
    ]
    printed = [
        re.findall(r"-?[\d.]+", line) for line in re.findall("# (.*)", code.replace("−", "-"))
    ]
    np.testing.assert_allclose(found, np.array(printed, float), rtol=2e-4)
    theta, omega, alpha = np.transpose([[40, 25, 15], *found])
    links = np.array([40, 120, -80]) * np.exp(1j * np.radians(theta))
    np.testing.assert_allclose(
        [links.sum(), links @ omega, links @ (1j * alpha - omega**2)], [100, 0, 0], atol=1e-9
    )
