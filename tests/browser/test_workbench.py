"""The whole workbench under the mouse and the keys, on a laptop's screen."""

import numpy as np
import pytest

from tests.browser.pages import Notebook, Plot, eventually, settle_evenly

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser

START = """import frontier_widget as fw, numpy as np
w = fw.FrontierWidget(fw.examples.random_problem(20, seed=3), notes=["One note", "Another"])
def place(portfolio):
    point, scales = (portfolio.std, portfolio.mean), (axis.scale for axis in w.figure.axes)
    return [float((at - s.min) / (s.max - s.min)) for at, s in zip(point, scales)]
w"""


@pytest.fixture
def bench(page, lab):
    page.set_viewport_size({"width": 1366, "height": 768})
    errors = []
    page.on("pageerror", lambda error: errors.append(error.stack or ""))
    notebook, plot = Notebook(page, lab, START), Plot(page)
    plot.root.scroll_into_view_if_needed()
    settle_evenly(notebook, plot)
    yield notebook, plot
    assert not [stack for stack in errors if "blob:" in stack]  # where our script is loaded from


def spot(notebook, plot, portfolio):
    return plot.measure().point(*notebook.value(f"place({portfolio})"))


def test_it_fits_one_screen_and_nothing_moves_under_the_pointer(page, bench):
    notebook, plot = bench
    root, area = plot.root, plot.area
    page.mouse.click(*plot.dots[14])
    plot.open("Limits")
    settle_evenly(notebook, plot, unlike=area)
    for part in plot.handle("Weight cap"), root.locator(".fw-bars > b").last:
        expect(part).to_be_in_viewport(ratio=0.9)
        assert part.bounding_box()["x"] > plot.area[0] + plot.area[2]

    track = root.locator(".fw-knob .slider-container").first
    before = track.bounding_box()
    plot.drag(plot.handle("Weight cap"), by=-300)
    notebook.holds("w.problem.upper.max() == 0.05 and not w.message")
    expect(plot.handle("Weight cap")).to_have_attribute("aria-valuetext", "5%")
    for name, value in ("now", "5"), ("min", "5"), ("max", "100"):
        expect(plot.handle("Weight cap")).to_have_attribute(f"aria-value{name}", value)
    plot.type("Weight cap", "1")
    expect(root.get_by_role("alert")).to_contain_text("less than the budget")
    assert track.bounding_box() == before
    expect(root.locator(".fw-notes li").last).to_be_hidden()
    root.locator(".fw-notes summary").click()
    expect(root.locator(".fw-notes li").last).to_have_text("Another")

    notebook.run("from frontier_widget.widget.panels import PANELS; w.panels = list(PANELS)")
    expect(root.locator(".fw-card")).to_have_count(root.locator(".fw-tab:visible").count())
    page.add_style_tag(content=".fw-widget { max-width: 850px }")
    assert root.bounding_box()["height"] <= 600
    assert root.locator(".fw-toolbar").evaluate("row => row.scrollWidth <= row.clientWidth")
    expect(root.locator("[role=slider]:not([aria-label])")).to_have_count(0)
    page.add_style_tag(content=".fw-widget { max-width: 500px }")
    plot_box, cards = (root.locator(part).bounding_box() for part in (".fw-plot", ".fw-panels"))
    assert cards["y"] >= plot_box["y"] + plot_box["height"] and cards["width"] <= 500


def test_the_wheel_scrolls_the_page_until_ctrl_or_a_click(page, bench):
    notebook, plot = bench
    page.evaluate("addEventListener('wheel', event => window.zoomed = event.defaultPrevented)")

    def zooms():
        page.evaluate("window.zoomed = null")
        page.mouse.move(*plot.measure().point(0.7, 0.3), steps=2)
        page.mouse.wheel(0, -20)
        page.wait_for_function("window.zoomed !== null")
        return page.evaluate("window.zoomed")

    assert not zooms() and notebook.value("w.x_range") is None
    page.keyboard.down("Control")
    assert zooms()
    page.keyboard.up("Control")
    notebook.holds("w.x_range")
    page.mouse.click(*plot.measure().point(0.7, 0.3))
    assert zooms()
    page.keyboard.press("Escape")
    assert not zooms()


def test_every_way_to_select(page, bench):
    notebook, plot = bench
    area = plot.area
    notebook.run("between = w.frontier.at(arc_length=9.5 / 29, magnification=w.magnification)")
    page.mouse.click(*spot(notebook, plot, "between"))
    notebook.holds("w.selected and abs(w.selected.mean / between.mean - 1) < 0.01")
    settle_evenly(notebook, plot, unlike=area)
    notebook.run("w.selected = w.dots[9]")
    for key, dot in ("ArrowRight", 10), ("ArrowUp", 11), ("ArrowLeft", 10):
        page.keyboard.press(key)
        notebook.holds(f"w.selected.mean == w.dots[{dot}].mean")
    page.keyboard.press("Escape")
    notebook.holds("w.selected is None")

    risk = notebook.value("round(100 * w.dots[20].std, 2)")
    plot.type("Target risk", str(risk))
    expect(plot.root.locator(".fw-figures")).to_contain_text(f"{risk:.2f}%")
    spoken = plot.handle("Move along").get_attribute
    eventually(lambda: spoken("aria-valuetext").index(f"{risk:.2f}%"))
    mean = notebook.value("100 * w.selected.mean")
    expect(plot.handle("Move along")).to_have_attribute("aria-valuenow", f"{mean:.5g}")

    page.keyboard.press("Escape")  # with the focus still in the field
    notebook.holds("w.selected is None")

    plot.open("Composition")
    chart = plot.root.locator(".fw-composition .plotarea_background")
    eventually(lambda: click_a_quarter_along(page, chart, notebook))
    plot.open("Tables")
    plot.root.locator(".fw-tables tbody tr").nth(23).click()
    expect(plot.root.locator("tr.fw-chosen td").first).to_have_text("24")
    expect(plot.root.locator("tr.fw-chosen")).to_be_in_viewport()
    page.keyboard.press("ArrowDown")
    notebook.holds("w.selected.mean == w.dots[24].mean")


def click_a_quarter_along(page, chart, notebook):
    box = chart.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 4, box["y"] + box["height"] / 2)
    assert notebook.value("abs(w.selected.mean / w.frontier.dots('mean', 5)[1].mean - 1)") < 0.02


def test_an_assets_marker_follows_the_pointer(page, bench):
    notebook, plot = bench
    notebook.run("w.show_assets = True; i = int(w.problem.mean.argmin()); before = w.frontier")
    expect(plot.root.locator("text.label").first).to_be_visible()
    page.mouse.move(*spot(notebook, plot, "w.problem.single_assets()[i]"))
    target = plot.point(0.3, 0.9)
    page.mouse.down()
    page.mouse.move(*target, steps=8)
    notebook.holds("w.frontier is not before")  # while the button is still down
    page.mouse.up()

    def has_arrived():
        assert spot(notebook, plot, "w.problem.single_assets()[i]") == pytest.approx(target, abs=2)

    eventually(has_arrived)
    assert notebook.value("bool(w.corners[:, i].max() > 0.5), w.x_range") == [True, None]


def test_limits_costs_and_a_few_holdings_by_pointing(page, bench):
    notebook, plot = bench
    root = plot.root
    page.mouse.click(*plot.dots[20])
    plot.open("Limits", "Group")
    names = notebook.value("[w.problem.assets[i] for i in w.selected.weights.argsort()[-2:]]")
    for name in names:
        root.locator(".fw-form").get_by_text(name, exact=True).click()
    plot.field("Most weight of the group").fill("20")
    plot.button("Add this limit").click()
    notebook.holds("[(len(c.assets), c.upper) for c in w.problem.constraints] == [(2, 0.2)]")
    cost = notebook.value("w.explain().limits['cost']['Group 1']")
    expect(root.locator(".fw-knob", has_text="Group 1")).to_contain_text(f"{cost:.2%}")
    plot.open("Why")
    expect(root.locator(".fw-why")).to_contain_text("Nearest to being bought")
    plot.button("Remove Group 1").click()

    plot.open("One asset")
    plot.field("The asset to bound").select_option(label="Asset 2")
    plot.field("Least weight of the asset").fill("10")
    plot.button("Add this limit").click()
    notebook.holds("w.problem.stated() == {'lower': {'Asset 2': 0.1}}")
    plot.button("Remove Asset 2").click()
    shorts, places = root.get_by_label("Allow short sales"), []
    for floor in -0.1, 0:
        shorts.click()
        notebook.holds(f"set(w.problem.lower) == {{{floor}}}")
        expect(plot.handle("Gross exposure")).to_have_count(int(floor < 0))
        places.append(shorts.bounding_box())
    assert places[0] == places[1]

    plot.open("My portfolio")
    expect(plot.button("Use these")).to_be_in_viewport(ratio=0.9)
    plot.field("My holdings").fill("Asset 1 70%\nAsset 2 30%")
    plot.button("Use these").click()
    expect(root.locator("text.label")).to_have_text("My portfolio")
    plot.type("Cost of selling", "0.2")
    plot.open("Trades")
    expect(root.locator(".fw-trades")).to_contain_text("Costs of")
    left = notebook.value("w.selected.weights[0]")
    expect(root.locator(".fw-trades")).to_contain_text(f"sell {0.7 - left:.1%}")
    assert notebook.value("sorted(w.problem.stated())") == ["holdings", "sell_cost"]
    expect(root.locator(".fw-plot")).to_contain_text("net of costs")
    plot.type("Most assets", "3")
    notebook.holds("w.problem.max_assets and not w.frontier.gap")
    assert notebook.value("int(np.count_nonzero(w.corners, axis=1).max())") == 3


def test_a_long_search_leaves_the_widget_usable_and_can_be_stopped(page, bench):
    notebook, plot = bench
    notebook.run("""rng = np.random.default_rng(0)
w.problem = fw.Problem(rng.normal(0.08, 0.02, 150), np.cov(rng.normal(0, 0.2, (150, 400))))
w.panels = 'limits'""")
    plot.type("Most assets", "12")
    stop = plot.root.get_by_role("button", name="Stop")
    expect(stop).to_be_visible()
    plot.root.locator(".fw-mode select").select_option(label="Even in return")
    notebook.holds("w.dot_mode == 'mean'")
    stop.click()
    expect(stop).to_have_count(0)
    expect(plot.root.locator(".fw-limits")).to_contain_text("Search stopped early")
    assert notebook.value("bool(0 < w.frontier.gap), w.message") == [True, ""]


def test_files_download_through_the_browser(page, bench):
    notebook, plot = bench
    plot.open("Export")

    def downloaded(button):
        with page.expect_download() as coming:
            plot.button(button).click()
        return coming.value.suggested_filename, coming.value.path().read_bytes()

    name, contents = downloaded("To this computer")
    assert name == "frontier.pdf" and contents.startswith(b"%PDF")
    plot.field("What to save").select_option(label="Dots as CSV")
    expect(plot.field("A path")).to_have_value("dots.csv")
    means = np.loadtxt(
        downloaded("To this computer")[1].splitlines(), delimiter=",", skiprows=1, usecols=1
    )
    assert means.tolist() == notebook.value("w.dots.mean.tolist()")
    assert downloaded("A Python file") == ("frontier.py", notebook.value("w.to_code()").encode())
    assert not (notebook.folder / "dots.csv").exists()


def test_the_colours_follow_the_page_and_need_nothing_of_jupyterlab(page, bench):
    notebook, plot = bench
    notebook.run("w.show_min_variance = True")
    name = plot.root.locator("text.label")
    expect(name).to_have_css("fill", "rgb(27, 31, 36)")
    plot.root.evaluate("root => root.parentElement.style.background = 'rgb(20, 20, 20)'")
    page.evaluate("document.documentElement.setAttribute('theme', 'dark')")  # as Colab does
    expect(name).to_have_css("fill", "rgb(240, 242, 244)")
    expect(plot.root.locator("i[class*=fa-]:visible")).to_have_count(0)
