"""Imports point down the list of layers and never in a circle, and heavy libraries load late."""

import ast
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import frontier_widget as fw

LAYERS = [
    "__version__", "errors", "arrays", "wording", "dataframes", "checks", "frontier", "solver",
    "data", "studies", "scene", "publish", "widget", "commands", "cli",
]  # fmt: skip
PEERS = {"cvxcla", "cvxpy", "pypfopt", "skfolio", "sklearn", "pyscipopt"}
DRAWING = {"anywidget", "bqplot", "ipywidgets", "matplotlib"}
ROOT = Path(fw.__file__).parent
SOURCES = sorted(ROOT.rglob("*.py"))


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imports(path):
    """Each module that the file imports, as a list of the parts of its full name."""
    package = path.relative_to(ROOT.parent).parts[:-1]
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            module = node.module.split(".") if node.module else []
            yield from ([*base, *module, alias.name] for alias in node.names)


def file_of(name):
    """The file that defines an imported module, or an imported name."""
    place = ROOT.parent.joinpath(*name)
    files = (place.with_suffix(".py"), place / "__init__.py")
    return next((file for file in files if file in SOURCES), None) or file_of(name[:-1])


def test_imports_point_down_and_never_to_a_peer():
    for path in SOURCES:
        layer = path.relative_to(ROOT).parts[0].removesuffix(".py")
        for name in imports(path):
            assert name[0] not in PEERS, path
            if layer in LAYERS and name[0] == "frontier_widget":
                assert LAYERS.index(name[1]) <= LAYERS.index(layer), (path, name)


def test_no_files_import_each_other_in_a_circle():
    """Imports inside functions, and those for type checking alone, count too."""
    needs = {
        path: {file_of(name) for name in imports(path) if name[0] == "frontier_widget"}
        for path in SOURCES
    }
    assert len(list(TopologicalSorter(needs).static_order())) == len(SOURCES)


def test_the_scene_imports_no_drawing_library():
    for path in (ROOT / "scene").rglob("*.py"):
        assert not DRAWING & {name[0] for name in imports(path)}, path


def test_no_file_or_class_shares_its_name():
    files = [path.name for path in SOURCES if path.name != "__init__.py"]
    classes = [n.name for path in SOURCES for n in nodes(path) if isinstance(n, ast.ClassDef)]
    names = Counter(name for name in files + classes if not name.startswith("_"))
    assert [name for name, count in names.items() if count > 1] == []


def test_solving_loads_no_library_for_tables_or_pictures():
    code = (
        "import sys, frontier_widget as fw; fw.examples.rockafellar_uryasev().solve().dots();"
        "print(sorted({'bqplot', 'ipywidgets', 'matplotlib', 'pandas'} & sys.modules.keys()))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_every_public_name_exists():
    assert all(getattr(fw, name) is not None for name in fw.__all__)
