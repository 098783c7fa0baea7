import base64
import io
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from nbclient import NotebookClient

from frontier_widget.scene.palette import BLUE

FOLDER = Path(__file__).parents[1] / "notebooks"
NAMES = ["quick_start", "the_paper", "lesson", "prices_to_paper"]
OFFLINE = """
import socket

def refuse(*address):
    raise OSError("the notebooks must work offline")

socket.socket.connect = socket.getaddrinfo = refuse
"""


def load(name):
    return nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def count_pictures(notebook):
    return sum("image/png" in output.get("data", {}) for output in outputs(notebook))


def printed(notebook, folder):
    notebook.cells.insert(0, nbformat.v4.new_code_cell(OFFLINE))
    NotebookClient(notebook).execute(cwd=folder)
    return "".join(output.get("text", "") for output in outputs(notebook))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("quick_start", ["prices", "monthly", "239 returns"]),
        ("the_paper", ["0.05297", "0.05389", "m = 3.889", "m = 2.267"]),
        ("lesson", ["Not answered yet.", "1. 0.8571"]),
        ("prices_to_paper", [r"S\&P 500", r"\toprule"]),
    ],
)
def test_a_notebook_runs_offline_without_warnings(tmp_path, name, expected):
    notebook = load(name)
    text = printed(notebook, tmp_path)
    assert [part for part in expected if part not in text] == []
    assert "Warning" not in text
    assert count_pictures(notebook) == count_pictures(load(name))


def test_the_lesson_tells_right_answers_from_wrong(tmp_path):
    notebook = load("lesson")
    for cell in notebook.cells:
        cell.source = cell.source.replace("share_in_bonds = None", "share_in_bonds = 0.857")
        cell.source = cell.source.replace("greatest_return = None", "greatest_return = 0.1")
    text = printed(notebook, tmp_path)
    assert (text.count("Right."), text.count("Not yet.")) == (1, 1)


@pytest.mark.parametrize("name", NAMES)
def test_a_committed_notebook_has_pictures_and_no_state(name):
    notebook, text = load(name), (FOLDER / f"{name}.ipynb").read_text("utf-8")
    nbformat.validate(notebook)
    assert count_pictures(notebook) >= 2
    assert "application/vnd.jupyter.widget" not in text
    assert not re.search(r"[\s'\"]/(tmp|home|root|Users)/|site-packages", text)
    assert len(text) < 700_000
    assert all((FOLDER / link).exists() for link in re.findall(r"\((\w+\.ipynb)\)", text))


def test_the_quick_start_exported_to_html_shows_the_frontier(tmp_path):
    command = [sys.executable, "-m", "nbconvert", "--to", "html", f"--output-dir={tmp_path}"]
    subprocess.run([*command, FOLDER / "quick_start.ipynb"], check=True, capture_output=True)
    page = (tmp_path / "quick_start.html").read_text("utf-8")
    pictures = re.findall(r'<img[^>]*src="data:image/png;base64,([^"]+)"', page)
    assert len(pictures) == count_pictures(load("quick_start"))
    pixels = imread(io.BytesIO(base64.b64decode(pictures[0])))[..., :3]
    is_frontier = np.abs(pixels - to_rgb(BLUE)).max(axis=2) < 0.02
    assert is_frontier.any(axis=0).mean() > 0.5  # it runs across most of the picture
