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
NAMES = sorted(path.stem for path in FOLDER.glob("*.ipynb"))
OFFLINE = """
import socket, sys

# What the README's first command does not install.
sys.modules.update(dict.fromkeys(["skfolio", "sklearn", "cvxpy", "clarabel", "polars", "dask"]))

def refuse(*address):
    raise OSError("the notebooks must work offline")

socket.socket.connect = socket.getaddrinfo = refuse
"""
# What the prose says of the results, checked in the notebook's own kernel after its last cell.
CLAIMS = {
    "estimation_risk": """
assert 0.07 < (std / years**0.5).mean() < 0.15
top = study.summary(5).iloc[-1]
assert top.promised_mean > top["mean"] > top.delivered_mean
assert np.allclose(tangency["No view"], market)
moved = tangency["With the view"] - market
assert moved["IBM"] > 0.02 > moved.drop(["IBM", "AMZN"]).abs().max() and moved["AMZN"] < -0.02
equal, _, best = results["As sampled"].itertuples()
_, steady = results["Shrunk"].itertuples()
figures = best.promised_mean, best.mean, steady.promised_mean, steady.mean
assert np.round(figures, 2).tolist() == [0.31, 0.26, 0.23, 0.22]
assert best.turnover > 3 * equal.turnover and best.sharpe > equal.sharpe
""",
    "prices_to_paper": """
assert (later.evaluate(chosen.weights).std > chosen.std).all()
""",
    "mandate": """
assert (why.limits.price > 0).all()
assert (trading.trades(after_costs.weights).trade.abs() < 1e-12).any()
assert len(focused.solve().pieces) > 1
""",
}
# The lesson's exercises, worked from its formulas and without the solver.
ANSWERS = {
    "share_in_bonds": "(0.04 - 0.004) / (0.01 + 0.04 - 2 * 0.004)",
    "weight_of_stocks": "np.interp(0.08, *many.table('dots')[['mean', 'Stocks']].T.values)",
    "tangency_weights": "(z := np.linalg.solve(cov, mean - 0.03)) / z.sum()",
    "offered_return": "0.02 + 0.06 * np.sqrt((mean - 0.02) @ np.linalg.solve(cov, mean - 0.02))",
    "greatest_return": "0.3 * (0.10 + 0.07 + 0.05) + 0.1 * 0.04",
    "std_with_short_sales": (
        "np.sqrt([0.1, 1] @ np.linalg.solve((m := np.c_[mean, [1] * 4]).T"
        " @ np.linalg.solve(cov, m), [0.1, 1]))"
    ),
}


def load(name):
    return nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def count_pictures(notebook):
    return sum("image/png" in output.get("data", {}) for output in outputs(notebook))


def printed(notebook, folder, before="", after=""):
    new_cell = nbformat.v4.new_code_cell
    notebook.cells = [new_cell(OFFLINE + before), *notebook.cells, new_cell(after)]
    NotebookClient(notebook).execute(cwd=folder)
    return "".join(output.get("text", "") for output in outputs(notebook))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("quick_start", ["prices", "monthly", "210 returns"]),
        ("the_paper", ["0.05297", "0.05389", "m = 3.889", "m = 2.267"]),
        ("lesson", ["Not answered yet."]),
        ("estimation_risk", []),
        ("mandate", []),
        ("prices_to_paper", [r"Return (\%)", r"\toprule"]),
    ],
)
def test_a_notebook_runs_offline_without_warnings(tmp_path, name, expected):
    notebook = load(name)
    text = printed(notebook, tmp_path, after=CLAIMS.get(name, ""))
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


def test_the_lessons_formulas_give_its_answers_which_it_shows_when_asked(tmp_path):
    notebook = load("lesson")
    for cell in notebook.cells:
        for name, formula in ANSWERS.items():
            cell.source = cell.source.replace(f"{name} = None", f"{name} = {formula}")
    text = printed(notebook, tmp_path, after="reveal(1)")
    assert text.count("Right.") == 6
    assert "1. 0.8571" in text and "min_variance()" in text


def test_the_lesson_hides_its_answers_and_the_solvers_calls():
    notebook = load("lesson")
    exercises = [cell for cell in notebook.cells if " = None" in cell.source]
    assert not any("solve" in cell.source for cell in exercises)
    told = "".join(output.get("text", "") for output in outputs(notebook)).splitlines()
    assert told == [f"Exercise {number}: Not answered yet." for number in range(1, 7)]
    (checker,) = (cell for cell in notebook.cells if "SOLUTIONS" in cell.source)
    assert checker.metadata.jupyter.source_hidden


def test_the_paper_runs_without_a_qp_solver(tmp_path):
    text = printed(load("the_paper"), tmp_path, before="sys.modules['piqp'] = None")
    assert "%pip install piqp" in text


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
