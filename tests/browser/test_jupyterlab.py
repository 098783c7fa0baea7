"""The widget under a real mouse in JupyterLab."""

import numpy as np
import pytest

from frontier_widget.frontier import DOT_MODES
from tests.browser.pages import Notebook, Plot, eventually, settle_evenly

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser

START = """import frontier_widget as fw
problem = fw.examples.random_problem(60, seed=1)
w = fw.FrontierWidget(problem)
w"""
LIMITS = """import frontier_widget as fw
w = fw.FrontierWidget(fw.examples.random_problem(60).replace(upper=0.5), panels="limits")
w"""
MODES = {
    "Curve only": "curve",
    "Corner portfolios": "corners",
    "Even in return": "mean",
    "Even in risk": "std",
    "Even in risk tolerance": "risk_tolerance",
    "Even along the curve": "arc_length",
}


def test_dots_follow_every_mode_and_stay_even_through_every_resize(page, lab):
    notebook, plot = Notebook(page, lab, START), Plot(page)
    area = settle_evenly(notebook, plot)

    def shows(mode):
        state = "w.dot_mode, w.dots.std.tolist(), w.dots.mean.tolist()"
        scales = "[[a.scale.min, a.scale.max] for a in w.figure.axes]"
        chosen, std, mean, ((left, right), (bottom, top)) = notebook.value(f"{state}, {scales}")
        x, y = (np.array(std) - left) / (right - left), (np.array(mean) - bottom) / (top - bottom)
        assert chosen == mode and len(plot.measure().dots) == len(std)
        assert np.abs(plot.dots - np.transpose(plot.point(x, y))).max(initial=0) < 0.5

    assert set(MODES.values()) == set(DOT_MODES)
    for label, mode in MODES.items():
        plot.root.locator(".fw-mode select").select_option(label=label)
        eventually(lambda mode=mode: shows(mode))

    page.set_viewport_size({"width": 940, "height": 1300})
    area = settle_evenly(notebook, plot, unlike=area)
    for _ in "closed", "open again":
        notebook.command("application:toggle-left-area")
        area = settle_evenly(notebook, plot, unlike=area)

    plot.open("Plot", "Axes")
    plot.type("Width over height", "6/5")
    area = settle_evenly(notebook, plot, unlike=area)
    assert area[2] / area[3] == pytest.approx(6 / 5, rel=1e-3)
    plot.type("Most risk", "15")
    notebook.holds("w.x_range and w.x_range[1] == 0.15")
    settle_evenly(notebook, plot)
    notebook.run("w.y_range = 0, 0.04; w.axis_format = 'number'")
    expect(plot.root.locator(".tick text", has_text="%")).to_have_count(0)
    settle_evenly(notebook, plot)


def test_hover_click_drag_and_zoom(page, lab):
    notebook, plot = Notebook(page, lab, START), Plot(page)
    area = settle_evenly(notebook, plot)
    clicked = notebook.value("w.dots[12].mean")

    page.mouse.move(*plot.dots[12])
    tooltip = page.locator("[class*=mark_tooltip][style*='opacity: 1']")
    largest = notebook.value("problem.assets[w.dots[12].weights.argmax()]")
    expect(tooltip).to_contain_text(largest)
    expect(tooltip).to_contain_text("Sharpe ratio")
    page.mouse.click(*plot.dots[12])
    expect(plot.root.locator(".fw-bars > span").first).to_have_text(largest)
    assert notebook.value("w.selected.mean") == clicked
    settle_evenly(notebook, plot, unlike=area)  # the panel has narrowed the plot
    plot.drag(plot.handle("Move along"), by=40)
    notebook.holds("w.selected.mean > w.dots[16].mean")

    notebook.run("x, y = (axis.scale for axis in w.figure.axes); fitted = x.min, x.max")
    settle_evenly(notebook, plot)
    page.mouse.click(*plot.point(0.6, 0.2))
    page.mouse.wheel(0, -300)
    notebook.holds("w.x_range and fitted[0] < x.min < x.max < fitted[1]")
    settle_evenly(notebook, plot)
    before = plot.dots[15]
    page.mouse.down()
    page.mouse.move(*np.add(plot.point(0.6, 0.2), (-80, 40)), steps=4)
    page.mouse.up()

    def has_panned():
        assert plot.measure().dots[15] - before == pytest.approx((-80, 40), abs=1)

    eventually(has_panned)
    page.mouse.dblclick(*plot.point(0.9, 0.1))
    notebook.holds("w.x_range is None and (x.min, x.max) == fitted")

    plot.button("Limits").click()
    plot.root.get_by_text("Pin this frontier").click()
    expect(plot.root.locator(".fw-key").first).to_contain_text("No cap")
    cap = plot.handle("Weight cap")
    plot.drag(cap, by=-50)
    notebook.holds("w.corners.max() < 0.9 and (x.min, x.max) == fitted")
    stop = plot.root.locator(".fw-limits .widget-readout").first.text_content()
    expect(plot.field("Weight cap")).to_have_value(stop)  # the drag's last move is answered
    plot.type("Weight cap", "1")
    expect(plot.root.locator(".fw-error")).to_contain_text("less than the budget")


@pytest.mark.parametrize(
    ("typed", "key", "cap"), [("30", "Enter", 0.3), ("50%", "Enter", 0.5), ("50%", "Tab", 0.5)]
)
def test_a_late_answer_leaves_what_is_being_typed(page, lab, typed, key, cap):
    notebook, plot = Notebook(page, lab, LIMITS), Plot(page)
    settle_evenly(notebook, plot)
    field = plot.field("Weight cap")
    field.fill(typed)
    notebook.run("w.set_limits(upper=0.2); w.notes = 'Answered'")
    expect(plot.root.locator(".fw-status")).to_contain_text("Answered")
    expect(field).to_have_value(typed)
    field.press(key)
    notebook.holds(f"w.problem.upper.max() == {cap}")
    notebook.run("w.set_limits(upper=0.4)")
    expect(field).to_have_value("40%")


def test_a_drag_over_slow_solves_does_not_undo_the_entry_after_it(page, lab):
    notebook, plot = Notebook(page, lab, LIMITS), Plot(page)
    notebook.run("""import pathlib, time
gate, caps, solve = pathlib.Path(f"gate{id(w)}"), [], fw.Problem.solve
def slow(problem, **options):
    caps.append(float(problem.upper.max()))
    time.sleep(0.6)
    while gate.exists():
        time.sleep(0.05)
    return solve(problem, **options)
fw.Problem.solve = slow
w.set_limits(upper=0.6); w.notes = 'Slow'; gate.touch()""")
    gate = notebook.folder / notebook.value("gate.name")
    expect(plot.root.locator(".fw-status")).to_contain_text("Slow")
    settle_evenly(notebook, plot)
    plot.drag(plot.handle("Weight cap"), by=-30)
    stop = plot.root.locator(".fw-limits .widget-readout").first.text_content()
    plot.type("Weight cap", "90")
    gate.unlink()
    notebook.holds("len(caps) == 3 and w.problem.upper.max() == 0.9")
    assert notebook.value("caps") == pytest.approx([0.6, float(stop.rstrip("%")) / 100, 0.9])
    expect(plot.field("Weight cap")).to_have_value("90%")


def test_two_widgets_two_views_and_a_hidden_one_come_to_rest(page, lab):
    views = """import ipywidgets
names = ["<b>A&B</b>", "$x$ and $y$"]
other = fw.FrontierWidget(
    fw.Problem([0.05, 0.1], [[0.01, 0], [0, 0.04]], assets=names), aspect_ratio=2, show_assets=True
)
other.selected = other.dots[9]
sizes = []
w.observe(sizes.append, "plot_size")
narrow, hidden = ({"width": "600px"}, {"display": "none"})
ipywidgets.VBox([ipywidgets.Box([w], layout=narrow), ipywidgets.Box([w], layout=hidden), other])"""
    page.set_viewport_size({"width": 1400, "height": 2800})
    notebook = Notebook(page, lab, START, views)
    wide, narrow, other = (Plot(page, index) for index in (0, 1, 3))
    notebook.holds("other.plot_size[0] != 600")
    other_size = notebook.value("other.plot_size")
    for plot in wide, narrow, wide:
        plot.root.locator(".fw-plot").hover()
        settle_evenly(notebook, plot)
    notebook.run("sizes.clear()")
    page.wait_for_timeout(1500)  # several of bqplot's layout rounds, in which a loop would show
    assert notebook.value("len(sizes), other.plot_size") == [0, other_size]

    for texts in "text.label", ".fw-bars > span":
        assert set(other.root.locator(texts).all_text_contents()) == set(notebook.value("names"))
    notebook.run("w.close()")
    expect(page.locator(".fw-widget")).to_have_count(1)


def test_a_slow_first_solve_shows_a_bar_in_its_cell_and_can_be_interrupted(page, lab):
    slow = """import time, frontier_widget as fw
class Endless(fw.Problem):
    def solve(self, cut_at=None, progress=None):
        while True:
            time.sleep(0.05)
            progress(0.5)
fw.FrontierWidget(Endless([0.1], [[0.04]]))"""
    notebook = Notebook(page, lab, slow)
    expect(page.locator(".widget-hprogress")).to_be_visible()
    notebook.command("notebook:interrupt-kernel")
    expect(page.locator(".jp-OutputArea")).to_contain_text("KeyboardInterrupt")
    expect(page.locator(".widget-hprogress")).to_have_count(0)
