"""The tab "How sure is this?", with the mouse."""

import pytest

from tests.browser.pages import Notebook, Plot
from tests.browser.test_inputs import START, explored
from tests.widget.histories import prices

pytestmark = pytest.mark.browser
expect = pytest.importorskip("playwright.sync_api").expect


def test_the_band_follows_a_limit_and_the_frontier_moves_through_time(page, lab):
    notebook, plot = explored(page, lab, prices())
    plot.open("How sure is this?")
    verdict = plot.root.locator(".fw-verdict:visible")
    expect(verdict).to_contain_text("halfway up the frontier promises")
    expect(plot.root.locator(".fw-main .fw-key")).to_contain_text("averaged portfolios")
    plot.open("Holdings")
    plot.drag(plot.root.locator(".fw-along [role=slider]"), 60)
    expect(verdict).to_contain_text("like the selected one")
    expect(plot.root.locator(".fw-bars u").first).to_be_visible()

    plot.open("Limits")
    plot.drag(plot.handle("Weight cap"), -60)
    notebook.holds("w.problem.upper[0] < 1")
    notebook.holds("w.resampled.problem.upper[0] == w.problem.upper[0]")

    plot.open("How sure is this?", "Backtest")
    expect(verdict).to_contain_text("Walked forward")
    expect(plot.root.locator(".fw-wealth path")).to_have_count(2)
    slider = plot.handle("Date of the frontier")
    plot.drag(slider, -slider.bounding_box()["width"])
    expect(slider).to_have_attribute("aria-valuetext", "2015-01-01")
    notebook.holds("list(w.overlays) == ['Backtest', 'As of 2015-01-01'] and w.as_of.year == 2015")
    assert plot.root.bounding_box()["height"] <= 600


def test_long_work_has_a_bar_and_can_be_stopped(page, lab):
    code = f"{START}w = fw.FrontierWidget(fw.examples.random_problem(300), panels='uncertainty')\nw"
    notebook, plot = Notebook(page, lab, code), Plot(page)
    plot.type("Number of draws", "20000")
    expect(plot.root.locator(".fw-error")).to_contain_text("how many periods")
    plot.type("Number of periods", "400")
    job = plot.root.locator(".fw-job")
    expect(job).to_contain_text("Resampling")
    plot.root.locator(".fw-mode select").select_option(label="Even in risk")
    notebook.holds("w.dot_mode == 'std' and w._jobs")
    job.get_by_role("button", name="Stop").click()
    expect(job).to_have_count(0)
    expect(plot.root.get_by_role("button", name="Resample", exact=True)).to_be_visible()
    notebook.holds("w.resampled is None and not w._jobs")
