"""Opens a notebook in JupyterLab."""

import json
import os
import re
import sys
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..data.writing import write_atomically
from ..errors import InputError
from ..solver import Constraint
from .jupyter_options import sets

FOLDER = "frontier-notebooks"
QUICK_START = "quick_start.ipynb"
ROOT = "--ServerApp.root_dir"
_PACKAGE = Path(__file__).resolve().parents[1]


def require_jupyterlab() -> None:
    """Say how to get JupyterLab if it is missing."""
    if find_spec("jupyterlab") is None:
        raise InputError(
            f"JupyterLab is not installed. Run: {sys.executable} -m pip install jupyterlab"
        )


def copy_notebooks(chosen: Path | None = None) -> Path:
    """The folder of the user's copies: in `chosen`, or here if that is allowed, or at home."""
    shipped = next(
        (
            place / "notebooks"
            for place in (_PACKAGE, _PACKAGE.parent)
            if (place / "notebooks").is_dir()
        ),
        None,
    )  # inside the package in a wheel, and beside it in a checkout
    if shipped is None:
        raise InputError("This installation has no notebooks. Install frontier-widget again.")
    here = chosen or Path.cwd()
    folder = here if here.name == FOLDER else here / FOLDER
    try:
        folder.mkdir(exist_ok=True)
    except OSError:
        if chosen:
            raise
        folder = Path.home() / FOLDER
        folder.mkdir(exist_ok=True)
    for notebook in shipped.glob("*.ipynb"):
        if not (folder / notebook.name).exists():
            write_atomically(folder / notebook.name, notebook.read_bytes())
    return folder


def data_notebook(folder: Path, data: list[str], options: dict[str, Any]) -> Path:
    """A notebook that explores these files. One made before for the same call is kept."""
    paths = [str(Path(path).expanduser().resolve()) for path in data]
    if "cov_path" in options:
        options = options | {"cov_path": str(Path(options["cov_path"]).expanduser().resolve())}
    arguments = [repr(paths if paths[1:] else paths[0])]
    arguments += [f"{name}={_source(value)}" for name, value in options.items()]
    code = f"import frontier_widget as fw\n\nw = fw.explore({', '.join(arguments)})\nw"
    stem = "explore_" + (re.sub(r"\W+", "_", Path(paths[0]).stem).strip("_") or "data")
    for number in count(1):
        path = folder / (f"{stem}.ipynb" if number == 1 else f"{stem}_{number}.ipynb")
        if not path.exists():
            write_atomically(path, json.dumps(_notebook(code), indent=1))
            break
        if _first_call(path) == code:
            break
    return path


def launch(notebook: Path, jupyter_options: list[str]) -> None:
    """Serve until the user stops it. The address and the token stay as Jupyter sets them."""
    # The environment need not be active, and its kernel must win over one of the same name.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    if (_PACKAGE.parent / "pyproject.toml").is_file():  # a checkout, which may not be installed
        searched = [str(_PACKAGE.parent), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, searched))
    from jupyterlab.labapp import LabApp

    sys.argv[1:] = _completed(notebook, jupyter_options)  # Jupyter's parts read them from here
    LabApp.launch_instance()


def _completed(notebook: Path, given: list[str]) -> list[str]:
    """The user's options, and ours where they set none: Jupyter refuses one that comes twice."""
    added = []
    chosen = [Path(option.partition("=")[2]) for option in given if option.startswith(ROOT)]
    if chosen:
        root = chosen[0]
    else:
        root = Path.cwd() if notebook.is_relative_to(Path.cwd()) else notebook.parent
        added.append(f"{ROOT}={root}")
    if not sets(given, "default_url"):
        page = quote(notebook.relative_to(root).as_posix())
        added.append(f"--LabApp.default_url=/lab/tree/{page}")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    if is_root and "--allow-root" not in given and not sets(given, "allow_root"):
        added.append("--allow-root")
    return added + given


def _source(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_source, value))}]"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{name!r}: {_source(x)}' for name, x in value.items())}}}"
    if isinstance(value, Constraint):
        assets = list(value.assets or ())
        return f"fw.Constraint(assets={assets}, lower={value.lower}, upper={value.upper})"
    return f"float('{value}')" if value in (float("inf"), -float("inf")) else repr(value)


def _notebook(code: str) -> dict[str, Any]:
    cell = {"id": "explore", "cell_type": "code", "source": code}
    return {
        "cells": [cell | {"metadata": {}, "execution_count": None, "outputs": []}],
        "metadata": {
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
            "frontier_widget": code,
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }


def _first_call(notebook: Path) -> str | None:
    try:
        return json.loads(notebook.read_bytes())["metadata"]["frontier_widget"]
    except (ValueError, LookupError, TypeError):
        return None
