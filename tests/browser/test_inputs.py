"""The tab Data, with the mouse."""

import numpy as np
import pytest

from tests.browser.pages import Notebook, Plot, eventually
from tests.widget.histories import AWKWARD, prices

pytestmark = pytest.mark.browser
expect = pytest.importorskip("playwright.sync_api").expect

START = "import frontier_widget as fw\n"


def explored(page, lab, table, options=""):
    table.to_csv(lab.folder / "history.csv")
    notebook = Notebook(page, lab, f"{START}w = fw.explore('history.csv', {options})\nw")
    return notebook, Plot(page)


def enter(field, text):
    field.fill(text)
    field.press("Enter")


def test_dates_ticks_and_estimator(page, lab):
    names = [AWKWARD[1], AWKWARD[4], *(f"Stock {i}" for i in range(474))]
    notebook, plot = explored(page, lab, prices(names), "upper=0.5")
    plot.open("Data")
    track = plot.root.locator(".fw-track")
    width = track.bounding_box()["width"]
    plot.drag(plot.handle("Start of the sample"), width / 2)
    notebook.holds("w.sample.options == {'start': '2015-02'}")
    expect(plot.handle("Start of the sample")).to_have_attribute("aria-valuetext", "2015-02")
    plot.drag(track.locator(".fw-window"), -width / 10)
    notebook.holds("w.sample.options == {'start': '2014-02', 'end': '2019-01'}")
    plot.handle("End of the sample").press("ArrowLeft")
    enter(plot.root.get_by_role("textbox", name="Start of the sample"), "2012")
    notebook.holds("w.sample.options == {'start': '2012', 'end': '2018-12'}")

    plot.root.get_by_role("button", name="None", exact=True).click()
    plot.root.get_by_role("searchbox").fill("stock 47, script")
    expect(plot.root.locator(".fw-ticks label")).to_have_count(6)
    plot.root.get_by_role("button", name="All", exact=True).click()
    plot.root.get_by_role("checkbox", name="Stock 47", exact=True).click()
    ticked = (AWKWARD[1], *(f"Stock {i}" for i in range(470, 474)))
    notebook.holds(f"w.problem.assets == {ticked} and w.problem.upper.max() == 0.5")
    expect(plot.root.locator(".fw-ticks label").first).to_have_text(AWKWARD[1])
    plot.field("Risks").select_option(label="Ledoit-Wolf")
    notebook.holds("w.sample.estimator.shrinkage == 'ledoit_wolf'")
    assert plot.root.bounding_box()["height"] <= 600


def test_assumptions_are_typed_dragged_marked_and_reset(page, lab):
    notebook, plot = explored(page, lab, prices())
    plot.open("Data", "Assumptions")
    field = plot.field("Expected return of C")
    enter(field, "12")
    notebook.holds("w.assumptions == {'mean': {'C': 0.12}}")
    expect(field).to_have_class("fw-field fw-edited")
    plot.root.get_by_role("button", name="Reset C").click()
    expect(field).to_have_class("fw-field")

    def marker():
        (left, right), (bottom, top) = notebook.value("w._scene.ranges")
        std, mean = notebook.value("w.problem.cov[2, 2] ** 0.5, w.problem.mean[2]")
        return plot.measure().point((std - left) / (right - left), (mean - bottom) / (top - bottom))

    def is_pointed_at():
        page.mouse.move(*marker())
        assert notebook.value("w.hovered.weights[2]") == 1

    eventually(is_pointed_at)
    start = np.array(marker())
    page.mouse.down()
    page.mouse.move(*(end := start + np.array([-30, -40])), steps=6)
    page.mouse.up()
    eventually(lambda: np.testing.assert_allclose(marker(), end, atol=1.5))
    expect(plot.root.locator("input.fw-edited")).to_have_count(2)

    plot.open("Correlations")
    plot.root.get_by_role("img", name="B and D").click()
    slider = plot.handle("Correlation of B and D")
    number = plot.root.get_by_role("textbox", name="Correlation of B and D")
    enter(number, "-0.99")
    expect(plot.root.locator(".fw-error")).to_contain_text("B and D must be from")
    plot.drag(slider, -slider.bounding_box()["width"])  # it stops at the least that is allowed
    least = "w.assumptions.get('correlation', {}).get(('B', 'D'), 0)"
    notebook.holds(f"-0.99 < {least} < -0.5 and not w.message")
    expect(plot.root.locator(".fw-heat .fw-edited")).to_have_count(1)
    plot.open("Assumptions")
    plot.button("Reset all").click()
    notebook.holds("w.assumptions == {}")


def test_two_assets_have_one_slider(page, lab):
    notebook, plot = explored(page, lab, prices("AB"), "panels='assumptions'")
    slider = plot.handle("Correlation of A and B")
    plot.drag(slider, -slider.bounding_box()["width"])
    notebook.holds("w.frontier.min_variance().std < 1e-6")  # at -1 the risks cancel


def test_an_upload_larger_than_one_message(page, lab, tmp_path):
    table = prices([f"S{i}" for i in range(300)], periods=2000).reset_index(drop=True)
    (table / table.shift()).dropna().sub(1).to_csv(tmp_path / "Łódź.csv", index=False)
    assert (tmp_path / "Łódź.csv").stat().st_size > 10 * 2**20
    folder = f"import tempfile; tempfile.tempdir = {str(tmp_path)!r}\n"
    notebook = Notebook(page, lab, f"{START}{folder}w = fw.explore(upper=0.1)\nw")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose files").click()
    chooser.value.set_files(tmp_path / "Łódź.csv")
    expect(page.locator(".fw-count-ticked")).to_have_text("300 of 300 assets")
    notebook.holds("len(w.sample.returns) == 1999 and w.problem.upper.max() == 0.1")
