"""The page of `to_html` inside JupyterLab, marimo and nbconvert's HTML."""

import socket
import subprocess
import sys

import nbformat
import pytest
from IPython.core.formatters import DisplayFormatter

import frontier_widget as fw
from frontier_widget.publish.building import build_scene
from tests.browser.live_page import Live
from tests.browser.pages import Notebook, eventually

pytestmark = pytest.mark.browser

PAPER = fw.examples.rockafellar_uryasev()
FRONTIER = PAPER.solve()
RANGES = build_scene(FRONTIER).ranges
WIDGET = "fw.FrontierWidget(fw.examples.rockafellar_uryasev())"


def saved_with_outputs(*shown):
    bundles = (DisplayFormatter().format(one)[0] for one in shown)
    outputs = (nbformat.v4.new_output("display_data", bundle) for bundle in bundles)
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(outputs=[o]) for o in outputs])


def test_it_lives_in_nbconverts_html(page, tmp_path):
    from nbconvert import HTMLExporter

    few = PAPER.replace(max_assets=2, min_weight=0.3).solve()
    widget = fw.FrontierWidget(PAPER)
    notebook = saved_with_outputs(widget.snapshot(interactive=True), fw.to_html(few))
    widget.close()
    text, _ = HTMLExporter().from_notebook_node(notebook)
    (tmp_path / "notebook.html").write_text(text, encoding="utf-8")
    page.route("http*://**", lambda route: route.abort())  # nbconvert's own MathJax and RequireJS
    page.goto((tmp_path / "notebook.html").as_uri())
    Live(page, 1).choose("std", 12)
    Live(page, 1).assert_dots(few, build_scene(few).ranges, "std", 12)
    Live(page).assert_dots(FRONTIER, RANGES)


def test_it_lives_in_jupyterlab_and_keeps_the_arrow_keys(page, lab):
    Notebook(page, lab, f"import frontier_widget as fw\n{WIDGET}.snapshot(interactive=True)", "0")
    figure = Live(page)
    eventually(lambda: figure.assert_dots(FRONTIER, RANGES))
    dots, pixels = figure.expected(FRONTIER, RANGES)
    page.mouse.click(*pixels[10])
    for _ in range(2):
        page.keyboard.press("ArrowDown")
    eventually(lambda: figure.assert_holdings(dots[8]))


def test_it_is_a_picture_in_a_notebook_that_is_not_trusted(page, lab):
    name = lab.write_notebook()
    notebook = saved_with_outputs(fw.to_html(PAPER))
    notebook.metadata = nbformat.read(lab.folder / name, 4).metadata
    nbformat.write(notebook, lab.folder / name)
    page.goto(lab.url(f"lab/workspaces/untrusted/tree/{name}"))
    picture = page.get_by_role("img", name="expected return from")
    picture.wait_for()
    assert picture.evaluate("picture => picture.naturalWidth") > 500
    assert page.locator(".jp-OutputArea-output").inner_text().strip() == ""


def test_marimo_shows_the_widget_and_its_snapshot_as_the_page(page, tmp_path):
    pytest.importorskip("marimo")
    cells = ["import frontier_widget as fw", WIDGET, f"{WIDGET}.snapshot(interactive=True)"]
    source = "".join(f"@app.cell\ndef _():\n    {cell}\n    return\n" for cell in cells)
    (tmp_path / "app.py").write_text(f"import marimo\napp = marimo.App()\n{source}")
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "marimo", "run", "app.py", "--headless", f"--port={port}"]
    page.route("https://**", lambda route: route.abort())
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as server:
        try:
            eventually(lambda: page.goto(f"http://127.0.0.1:{port}"))
            for i in range(2):
                frame = page.locator("iframe").nth(i).element_handle()
                figure = Live(frame.content_frame())
                figure.choose("mean", 9)
                figure.assert_dots(FRONTIER, RANGES, "mean", 9)
                height = figure.root.bounding_box()["height"]
                assert frame.bounding_box()["height"] == pytest.approx(height, abs=25)
        finally:
            server.terminate()
