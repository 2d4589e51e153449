"""Imports run one way, and a lesson loads only what it needs."""

import ast
import importlib.util
import subprocess
import sys

import pytest
from conftest import ROOT

# Each room may import those before it. Only io may not use the mechanics.
ORDER = ["io", "records", "experiment", "report", "builder"]


def room_of(module):
    """None for what is not ours."""
    top, second, *_ = [*module.split("."), ""]
    if top != "fourbar":
        return None
    return second if second in ORDER else "mechanics"


def may_use(room):
    if room in ("io", "mechanics"):
        return {room}
    return {"mechanics", *ORDER[: ORDER.index(room) + 1]}


def rooms_used(source, package):
    modules = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            modules |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            modules |= {f"{base}.{alias.name}" for alias in node.names}
    return set(map(room_of, modules)) - {None}


@pytest.mark.parametrize(
    "source",
    [
        "from fourbar import builder",
        "import fourbar.builder.cli as cli",
        "def late():\n    from fourbar.builder.cli import main",
        "from .. import builder",
    ],
)
def test_every_form_of_import_is_seen(source):
    assert rooms_used(source, "fourbar.report") == {"builder"}


def test_imports_run_one_way():
    for path in (ROOT / "fourbar").rglob("*.py"):
        package = ".".join(path.parent.relative_to(ROOT).parts)
        used = rooms_used(path.read_text(encoding="utf-8"), package)
        assert used <= may_use(room_of(package)), path


@pytest.mark.parametrize(
    ("module", "unwanted"),
    [
        ("fourbar", ["scipy", "pandas", "matplotlib", *(f"fourbar.{room}" for room in ORDER)]),
        ("fourbar.report.notebook", ["scipy", "sympy", "fourbar.records", "fourbar.experiment"]),
    ],
)
def test_an_import_loads_no_more_than_it_needs(module, unwanted):
    program = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert module in loaded and not set(loaded) & set(unwanted)
