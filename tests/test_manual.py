import re
import shlex
import subprocess
import textwrap

import pytest
from conftest import ROOT, fourbar

from fourbar import experiment
from fourbar.report import project


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return [textwrap.dedent(b) for b in re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)]


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_the_examples_run(page):
    assert blocks(page, "python")
    for code in blocks(page, "python"):
        exec(code, {})


def test_links_lead_somewhere():
    pages = [ROOT / "README.md", ROOT / "data/README.md", *(ROOT / "docs").glob("*.md")]
    for page in pages:
        for link in re.findall(r"]\((?!https:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), f"{page.name} links to {link}"


def test_the_sample_plans_are_read(tmp_path):
    plans = []
    for sample in blocks("docs/files.md", "text"):
        (tmp_path / "plan.csv").write_text(sample)
        plans.append(experiment.read_plan(tmp_path / "plan.csv").iloc[1].tolist())
    assert plans == [[65, 90, 2.16, 6.17], [65, 90, 2.16, -2.62]]


def test_the_commands_of_the_walk_through(copy):
    """They run in a project of their own, with this environment standing in for its .venv."""
    (copy / ".venv").symlink_to(ROOT / ".venv")
    page = "docs/your-machine.md"
    make = f"make -f {shlex.quote(str(ROOT / 'Makefile'))} -o .venv/has-base "
    commands = "".join(blocks(page, "sh")).replace("make ", make)
    subprocess.run(["sh", "-ec", commands], cwd=copy, check=True)
    for code in blocks(page, "python"):
        subprocess.run([".venv/bin/python", "-c", code], cwd=copy, check=True)

    out = copy / "scratch/my-rig"
    force = (out / "force/index.html").read_text(encoding="utf-8")
    assert "r = 100 mm at 180 rpm" in force and "<strong>extrapolated</strong>" in force
    assert "SIMULATED" not in (out / "force/fig12-record.svg").read_text(encoding="utf-8")
    record = project.records(out / "force/extra-record.csv")
    assert float(record[0]["record"]) == pytest.approx(178.6, rel=0.002)
    claims = {(row["paper"], row["id"]) for row in project.records(out / "claims.csv")}
    assert ("force", "ground") in claims and ("force", "theory-maximum-1") not in claims
    assert not (copy / "reports").exists()


def test_a_fifth_paper(copy):
    with (copy / "data/papers.csv").open("a") as papers:
        papers.write("slider,Slider,A title,A citation.\n")
    (data := copy / "data/slider").mkdir()
    (data / "parameters.csv").write_text(
        "name,value,rule,group,source\nrho,0.5,fraction,a,printed\n"
    )
    (data / "claims.csv").write_text(
        "id,where,quantity,published,expected,depends,tolerance,gap,note\n"
        "eta,Fig. 1,asymmetry,0.56,reproduced,a,,,\n"
    )
    (copy / "notebooks/slider.py").write_text(blocks("docs/maintaining.md", "python")[0])
    result = fourbar("reports", "slider", cwd=copy)
    assert "1 reproduced" in result.stdout, result.stderr
