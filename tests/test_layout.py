"""Imports point down the list of layers, and the heavy libraries load late."""

import ast
import subprocess
import sys
from pathlib import Path

import frontier_widget as fw

LAYERS = [
    "errors", "arrays", "wording", "checks", "frontier", "solver", "data", "studies", "scene",
    "publish", "widget", "commands", "cli",
]  # fmt: skip
PEERS = {"cvxcla", "cvxpy", "pypfopt", "skfolio", "sklearn"}
ROOT = Path(fw.__file__).parent


def imports(path):
    """Each module that the file imports, as a list of the parts of its full name."""
    package = path.relative_to(ROOT.parent).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            module = node.module.split(".") if node.module else []
            yield from ([*base, *module, alias.name] for alias in node.names)


def test_imports_point_down_and_never_to_a_peer():
    for path in ROOT.rglob("*.py"):
        layer = path.relative_to(ROOT).parts[0].removesuffix(".py")
        for name in imports(path):
            assert name[0] not in PEERS, path
            if layer in LAYERS and name[0] == "frontier_widget":
                assert LAYERS.index(name[1]) <= LAYERS.index(layer), (path, name)


def test_solving_loads_no_library_for_tables_or_pictures():
    code = (
        "import sys, frontier_widget as fw; fw.examples.rockafellar_uryasev().solve().dots();"
        "print(sorted({'bqplot', 'ipywidgets', 'matplotlib', 'pandas'} & sys.modules.keys()))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_every_public_name_exists():
    assert all(getattr(fw, name) is not None for name in fw.__all__)
