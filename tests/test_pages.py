"""A lesson as GitHub shows it, and the page of results that other values get in its place."""

import json
import re

import pytest
import toy_lesson
from conftest import contents, succeed
from markdown_it import MarkdownIt

from fourbar.builder import github, ownership, web
from fourbar.builder.outputs import Output, Part
from fourbar.report import project
from fourbar.report.output import Kind
from fourbar.report.project import ReportError

ODD_LABEL = "<b>$x_1$ | [a](toy.ipynb)"


def read(path):
    return path.read_text(encoding="utf-8")


def words_of(page):
    return " ".join(re.sub(r"(?s)<(script|style|head).*?</\1>|<.*?>", " ", page).split())


def in_order(page, *marks):
    places = [page.index(mark) for mark in marks]
    return places == sorted(places)


@pytest.fixture(scope="module")
def toy(once):
    def make(folder):
        toy_lesson.write_project(folder)
        (folder / "my.yaml").write_text(f"toy:\n  side: 5\n  label: '{ODD_LABEL}'\n")
        succeed("reports", "--out", "paper", cwd=folder)
        told = succeed("reports", "--params", "my.yaml", "--out", "mine", cwd=folder)
        (folder / "told.txt").write_text(told, encoding="utf-8")

    return once("toy lesson", make)


def test_a_lesson_for_github_has_all_of_its_parts_in_order(toy):
    page = read(toy / "paper/toy/README.md")
    assert page.startswith(ownership.MARK)
    assert in_order(
        page,
        "# How large is a square?",
        "<details><summary>Show the code</summary>\n\n```python\nimport warnings",
        "```math\nA = a^2. \\qquad\\text{(1)}\n```",
        "```text\nprinted 4.0\n```",
        "> The area is 4,",
        '<b>Table 1.</b> The area of the square. <a href="table1-area.csv">',
        '<td align="right">4',
        "> - Area: **4 m²**",
        "```math\nA_1 = a^{2}\n```",
        "> ✓ **2 equations** match the library within 4e-09: Eq. (1); Eq. (2).",
        "> ✗ **Eq. (4), the perimeter:** is off by up to 2.",
        "(plot-1.png)",
        '<img src="still-1.png"',
        "report.answer(1, diagonal=..., shape=...)\n```\n\n<details><summary>Solution",
        "diagonal = 7.0711, shape = square.\n\n</details>",
        "A side was forgotten.",
        "[The same again](../toy/README.md)",
    )
    assert "<script" not in page and "class=" not in page
    assert not (toy / "paper/toy/lesson.md").exists()
    assert "**[How large is a square?](toy/README.md)**" in read(toy / "paper/README.md")


def test_a_lessons_page_folds_its_code_solution_and_provenance(toy):
    page = read(toy / "paper/toy/index.html")
    code, solution, provenance = re.findall(r"(?s)<details.*?</details>", page)
    assert "import" in code and "diagonal = 7.0711" in solution
    stored = json.loads(read(toy / "paper/toy/provenance.json"))
    assert stored["files"]["notebooks/toy.py"] in provenance
    assert f"numpy {stored['versions']['numpy']}" in words_of(provenance)
    assert words_of(page).count("Table 1. The area") == 1
    assert '<figure class="player"' in page
    assert '<img src="plot-1.png"' in page and '<a href="../toy/index.html">The same' in page
    assert 'href="toy.xlsx"' in page


@pytest.mark.parametrize("name", ["index.html", "README.md"])
def test_other_values_get_results_and_nothing_of_the_lesson(toy, name):
    page = read(toy / "mine/toy" / name)
    page = page if name == "index.html" else MarkdownIt().enable("table").render(page)
    shown = words_of(re.sub(r"(?s)<nav.*?</nav>|<details class=.provenance.*", "", page))
    assert in_order(
        shown,
        "Given Parameter Your value Default side 5 2",
        "Label: ",
        "Assumed It is flat.",
        "marks [1, 2] assumed",
        " is odd",
        "Area 25 m²",
        "The area In numbers The area is 25, and the rest is (no value).",
        "The area of the square.",
        "Pictures",
        "The side, turning.",
        "True of any square. kept 5",
        "Eq. (2): left out, because for this machine the printed form does not give",
        "Eq. (3): left out, because its root needs a ≤ 4.",
    )
    of_the_lesson = (
        "oak",
        "Any square",
        "Setting up",
        "printed 25",
        "In symbols",
        "aside",
        "Only for",
    )
    for words in (*of_the_lesson, "Exercises", "forgotten", "✗", "✓", "import", "side 2", "nan"):
        assert words not in shown
    assert shown.count(" is odd") == 1 and "plot-1" not in page
    assert shown.count("Extra. The side") == 1
    assert name == "README.md" or 'href="lesson.html#cell-7"' in page
    assert f'href="lesson.{name.partition(".")[2]}"' in page
    assert "<b>$" not in page and "<math" not in page and ">a</a>" not in page


@pytest.mark.parametrize("name", ["lesson.html", "lesson.md"])
def test_the_linked_lesson_holds_none_of_the_users_numbers(toy, name):
    page = read(toy / "mine/toy" / name)
    assert "oak" in page and "Exercises" in page and page.count("Any square will do") == 2
    assert "The area is 25" not in page and "Parameters of this run" not in page


def test_the_gallery_of_other_values_gives_no_verdict(toy):
    for name in ("index.html", "README.md"):
        page = read(toy / "mine" / name)
        assert f"toy/{name}" in page and "your results" in page
        assert not any(words in page for words in ("reproduced", "forgotten", "chain crusher"))
        assert "forgotten" in read(toy / "paper" / name)


def test_the_build_repeats_its_choices_and_keeps_all_of_its_files(toy):
    told = read(toy / "told.txt")
    assert f"toy, Label: {ODD_LABEL}\n" in told and f"Warning, toy: {ODD_LABEL} is odd" in told
    assert "rest on the changed values are left out" in told
    paper, mine = (set(contents(toy / folder)) for folder in ("paper", "mine"))
    assert paper - mine == {"toy/plot-1.png"}
    assert "printed 25" in read(toy / "mine/toy/toy.ipynb")


@pytest.mark.parametrize(
    ("jupyter", "expected"),
    [
        ("$a_1 * b_1$ and $c^*$", "$`a_1 * b_1`$ and $`c^*`$"),
        ("$a +\nb$", "$`a + b`$"),
        ("$a<b>c$", r"$`a\lt b\gt c`$"),
        (r"$\operatorname{sgn} x$", r"$`\mathop{\mathrm{sgn}} x`$"),
        ("so\n$$a \\\\\nb$$\nand", "so\n\n```math\na \\\\ b\n```\n\nand"),
        (r"\$5 or \$6", "<span>$</span>5 or <span>$</span>6"),
        ("`$a$`\n```python\n'$b$'\n```", "`$a$`\n```python\n'$b$'\n```"),
        (
            "<details>\n\n$$a$$\n\n</details>\n\n$$b$$",
            "<details>\n\n$`\\displaystyle a`$\n\n</details>\n\n```math\nb\n```",
        ),
    ],
)
def test_formulas_are_spelt_as_github_needs_them(jupyter, expected):
    assert github.markdown(jupyter) == expected


def test_a_cells_own_outputs_cannot_break_out_of_their_blocks(tmp_path):
    outputs = [
        Output(Kind.OWN, {"text/plain": "```\n# no heading"}),
        Output(Kind.OWN, {"text/html": "<style>b {}</style><table>\n\n    <tr><td>1</table>"}),
    ]
    github.write(tmp_path / "a.md", [Part("cell-1", outputs=outputs)], {}, [], "lesson")
    page = MarkdownIt().render(read(tmp_path / "a.md"))
    assert "<h1>" not in page and "<tr><td>1</table>" in page and "b {}" not in page


def test_a_formula_that_cannot_be_set_is_named_with_its_cell(tmp_path):
    with pytest.raises(ReportError, match=r"cell 7: unknown macro \\nonsense"):
        web.write(tmp_path / "a.html", [Part("cell-7", r"$\nonsense$")], {}, [], "lesson")


@pytest.mark.parametrize("name", project.papers())
def test_a_published_lesson_is_safe_on_github_and_small(built, name):
    page = read(built / name / "README.md")
    rendered = MarkdownIt().enable("table").render(page)
    outside_code = re.sub(r"(?s)\$<code>.*?</code>\$|<code.*?</code>", "", rendered)
    assert re.findall(r".{0,30}(?:\$|\\[A-Za-z]).{0,30}", outside_code) == []
    for target in re.findall(r'(?:src|href)="(.*?)"', rendered):
        assert target.endswith(ownership.TRACKED) and (built / name / target).is_file(), target
    assert "still-1.png" in page and "plot-1.png" in page and page.count("**Answer:**") >= 3
    results = re.sub(r"(?s)```python.*?```", "", page)
    assert re.findall(r".{0,30}(?:\de-1[2-9]|\bnan\b).{0,30}", results) == []
    assert (built / name / "index.html").stat().st_size < 1_000_000
