"""The page of `to_html`, against the dots and the weights that Python gives."""

import warnings

import numpy as np
import pytest

import frontier_widget as fw
from frontier_widget.frontier import DOT_MODES
from frontier_widget.publish.building import build_scene
from tests.browser.live_page import Live
from tests.browser.pages import eventually
from tests.problems import awkward, sampled

pytestmark = pytest.mark.browser

PAPER = fw.examples.rockafellar_uryasev()
FRONTIER = PAPER.solve()
RANGES = build_scene(FRONTIER).ranges
TWENTY = fw.Problem(*sampled(np.random.default_rng(0), 20))


def in_pieces(*bounds):
    mean, cov = [0.02, 0.05, 0.08, 0.12, 0.14], np.diag([0.0004, 0.01, 0.04, 0.16, 0.25])
    return fw.Frontier.from_pieces([fw.solve(mean, cov, lower=a, upper=b) for a, b in bounds])


ALONE = [(0, cap) for cap in np.eye(5)[::-1]]
ARCS = ([0, 0, 0.2, 0.5, 0], [0, 0, 1, 1, 0]), ([0, 0.1, 0.1, 0, 0], [0.2, 1, 1, 0, 0])
BROKEN = in_pieces(ALONE[0], *ARCS, ALONE[-1])
FRONTIERS = {
    "paper": FRONTIER,
    "twenty": TWENTY.solve(),
    "cut": TWENTY.replace(lower=None).solve(),
    "cash": fw.solve([0.02, 0.05, 0.1], np.diag([0, 0.01, 0.04])),
    "tables alone": fw.Frontier.from_tables(FRONTIER.segments),
    "one point": fw.solve([0.05], [[0.01]]),
    "costs": TWENTY.replace(holdings=np.full(20, 0.05), buy_cost=0.002, sell_cost=0.001).solve(),
    "dents": TWENTY.replace(max_assets=3, min_weight=0.2).solve(),
    "jumps": BROKEN,
    "points": in_pieces(*ALONE),
}


@pytest.fixture
def show(page, tmp_path):
    """Opens a page from a file. It must raise no error, and ask for nothing else."""
    faults = []

    def opened(text, tab=page):
        tab.on("pageerror", lambda error: faults.append(error.stack))
        tab.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
        (tmp_path / "page.html").write_text(text, encoding="utf-8")
        tab.goto((tmp_path / "page.html").as_uri())
        return tab

    yield opened
    assert faults == []


@pytest.fixture
def phone(browser):
    context = browser.new_context(
        viewport={"width": 360, "height": 740}, has_touch=True, is_mobile=True
    )
    yield context.new_page()
    context.close()


@pytest.mark.parametrize("name", FRONTIERS)
def test_dots_are_pythons_in_every_mode(show, name):
    frontier = FRONTIERS[name]
    figure, ranges = Live(show(fw.to_html(frontier))), build_scene(frontier).ranges
    figure.assert_dots(frontier, ranges)
    for mode in DOT_MODES:
        figure.choose(mode, 47)
        figure.assert_dots(frontier, ranges, mode, 47)


@pytest.mark.parametrize("seed", range(6))
def test_dots_are_pythons_on_awkward_problems(show, seed):
    with warnings.catch_warnings(action="ignore"):
        _, mean, cov, limits = awkward(seed)
        frontier = fw.solve(mean, cov, **limits)
    figure, ranges = Live(show(fw.to_html(frontier))), build_scene(frontier).ranges
    for mode in ("arc_length", "std", "risk_tolerance"):
        figure.choose(mode, 19)
        figure.assert_dots(frontier, ranges, mode, 19)


def test_dots_stay_pythons_as_the_window_or_the_plot_is_resized(show, page):
    capped = PAPER.replace(upper=0.6).solve()
    figure = Live(show(fw.to_html(FRONTIER, compare={"Capped": capped})))
    shapes = set()

    def check():
        figure.assert_dots(FRONTIER, RANGES)
        figure.assert_dots(capped, RANGES, key="dots:Capped")
        shapes.add(round(figure.area["width"] / figure.area["height"], 2))

    for width, height in (320, 600), (700, 500), (1366, 500), (1366, 768):
        page.set_viewport_size({"width": width, "height": height})
        check()
    stage = figure.root.locator(".fw-stage").bounding_box()
    corner = np.array([stage["x"] + stage["width"], stage["y"] + stage["height"]]) - 4.0
    page.mouse.move(*corner)
    page.mouse.down()
    page.mouse.move(*(corner - (400, 50)))
    page.mouse.up()
    check()
    assert len(shapes) == 5


def test_a_zoom_a_shape_and_a_pattern_are_kept(show):
    ranges, pattern = ((0.0215, 0.024), (0.005, 0.012)), np.linspace(0, 0.2, 41)
    options = {"x_range": ranges[0], "y_range": ranges[1], "aspect_ratio": 2}
    figure = Live(show(fw.to_html(FRONTIER, dot_pattern=pattern, **options)))
    assert figure.area["width"] / figure.area["height"] == pytest.approx(2)
    assert 0 < len(figure.markers()) < 41
    figure.assert_dots(FRONTIER, ranges, "arc_length", 30, pattern)
    figure.root.get_by_role("slider").press("ArrowRight")
    figure.assert_dots(FRONTIER, ranges, "arc_length", 42)


@pytest.mark.parametrize("name", ["paper", "cut", "jumps", "dents"])
def test_hover_and_click_tell_the_holdings(show, page, name):
    frontier = FRONTIERS[name]
    figure = Live(show(fw.to_html(frontier)))
    dots, pixels = figure.expected(frontier, build_scene(frontier).ranges)
    for i in (20, 7):
        largest = frontier.assets[np.abs(dots[i].weights).argmax()]
        page.mouse.move(*pixels[i] + 2)
        page.get_by_role("tooltip").filter(has_text=largest).wait_for()
        page.mouse.click(*pixels[i])
        if name == "cut" and i == 20:
            figure.panel.get_by_role("button", name="Show all 20").click()
        eventually(lambda i=i: figure.assert_holdings(dots[i]))
    page.mouse.move(0, 0)
    page.get_by_role("tooltip").wait_for(state="hidden")


def test_an_overlay_tells_its_own_holdings(show, page):
    capped, mine = PAPER.replace(upper=0.4).solve(), [0.7, 0.1, 0.2]
    figure = Live(show(fw.to_html(PAPER, compare={"Capped": capped}, portfolios={"Mine": mine})))
    for key, portfolio in (
        ("dots:Capped", capped.max_return()),
        ("portfolio:Mine", PAPER.evaluate(mine)),
    ):
        page.mouse.click(*figure.markers(key)[-1])
        figure.panel.get_by_text(key.split(":")[1]).wait_for()
        eventually(lambda portfolio=portfolio: figure.assert_holdings(portfolio))


def test_the_keyboard_does_everything(show, page):
    figure = Live(show(fw.to_html(PAPER, show_assets=True)))
    ranges = build_scene(PAPER, show_assets=True).ranges
    for key in ("Tab", "ArrowDown", "Tab", "ArrowLeft", "Tab", "Tab"):
        page.keyboard.press(key)
    figure.assert_dots(FRONTIER, ranges, "mean", 29)
    dots, _ = figure.expected(FRONTIER, ranges, "mean", 29)
    for key, i in ("ArrowRight", 0), ("ArrowUp", 1), ("End", -1), ("ArrowLeft", -2), ("Home", 0):
        page.keyboard.press(key)
        eventually(lambda i=i: figure.assert_holdings(dots[i]))
    page.keyboard.press("PageDown")
    figure.panel.locator("strong", has_text=PAPER.assets[PAPER.mean.argmin()]).wait_for()
    assert "Expected return" in figure.root.locator("[aria-live]").text_content()
    page.keyboard.press("Escape")
    assert figure.root.locator(".fw-ring").count() == 0


def test_a_finger_works_on_a_phone(show, phone):
    figure = Live(show(fw.to_html(FRONTIER, num_dots=8), phone))
    assert phone.evaluate("document.documentElement.scrollWidth") == 360
    dots, pixels = figure.expected(FRONTIER, RANGES, "arc_length", 8)
    phone.touchscreen.tap(*pixels[3] + 10)
    eventually(lambda: figure.assert_holdings(dots[3]))
    figure.panel.get_by_role("button", name="Next portfolio").tap()
    eventually(lambda: figure.assert_holdings(dots[4]))
    finger = phone.context.new_cdp_session(phone)
    for kind, touched in [
        ("Start", pixels[4:5]),
        *(("Move", [p]) for p in pixels[5:]),
        ("End", []),
    ]:
        points = [{"x": x, "y": y} for x, y in touched]
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    eventually(lambda: figure.assert_holdings(dots[-1]))


def test_it_draws_every_layer_of_the_scene(show):
    study = fw.resample(TWENTY, periods=120, draws=40)
    options = {"compare": {"Draws": study}, "risk_free": 0, "show_inefficient": True}
    figure = Live(show(fw.to_html(TWENTY, **options)))
    scene = build_scene(TWENTY, **options)
    drawn = figure.canvas.locator("[data-layer]").evaluate_all("a => a.map(e => e.dataset.layer)")
    assert drawn == [layer.key for layer in scene.layers if len(layer)]
    assert any(layer.is_band for layer in scene.layers)
    area = figure.area
    for layer in (layer for layer in scene.layers if len(layer) and not layer.is_markers):
        box = figure.canvas.locator(f'[data-layer="{layer.key}"]').evaluate(
            "path => (({x, y, width, height}) => [x, y, x + width, y + height])(path.getBBox())"
        )
        x, y = scene.fixed.fractions(layer.points).T
        pixels = np.column_stack([x * area["width"], (1 - y) * area["height"]])
        np.testing.assert_allclose(box, [*np.nanmin(pixels, 0), *np.nanmax(pixels, 0)], atol=0.1)
    legend = figure.root.locator(".fw-legend > span").all_text_contents()
    assert legend == [layer.title for layer in scene.fixed.legend]


def test_no_line_crosses_a_jump_and_an_early_stop_is_told(show):
    stopped = fw.Frontier.from_pieces(BROKEN.pieces, gap=0.01)
    figure = Live(show(fw.to_html(stopped, dot_mode="curve")))
    runs = figure.canvas.locator('[data-layer="curve"]').get_attribute("d").split("M")[1:]
    assert sum(len(set(run.split("L"))) > 1 for run in runs) == 2
    assert figure.canvas.locator("g[data-layer] > *").count() == len(BROKEN.lone_points())
    assert "stopped early" in figure.root.inner_text()


def test_without_scripts_it_is_a_picture(show, browser):
    context = browser.new_context(java_script_enabled=False, viewport={"width": 360, "height": 700})
    tab = show(fw.to_html(PAPER), context.new_page())
    box = tab.get_by_role("img", name="expected return from").bounding_box()
    assert 300 < box["width"] <= 360 and box["height"] > 200
    assert tab.locator("body").inner_text().strip() == ""
    context.close()


def test_two_on_a_page_keep_apart_and_names_stay_text(show, page):
    names = ["</script><b>", "<img src=x onerror=alert(1)>", "$a$ &amp; Łódź"]
    hostile = fw.Problem(PAPER.mean, PAPER.cov, assets=names)
    options = {"show_assets": True, "label": "<i>mine</i>"}
    show(fw.to_html(hostile, **options).fragment + fw.to_html(FRONTIER).fragment)
    first, second = Live(page), Live(page, 1)
    first.choose("std", 5)
    page.mouse.click(*first.markers()[1])
    ranges = build_scene(hostile, **options).ranges
    eventually(lambda: first.assert_holdings(hostile.solve().dots("std", 5)[1]))
    first.assert_dots(FRONTIER, ranges, "std", 5)
    second.assert_dots(FRONTIER, RANGES)
    assert second.root.locator(".fw-ring").count() == 0
    assert names[0] in first.canvas.text_content() and "<i>mine</i>" in first.root.inner_text()
    assert page.locator("img").count() == 2


def test_a_hidden_slide_draws_when_it_is_shown_and_may_be_scaled(show, page):
    show(f'<section hidden style="scale:0.7">{fw.to_html(FRONTIER).fragment}</section>')
    page.locator("section").evaluate("slide => slide.hidden = false")
    figure = Live(page)
    dots, pixels = figure.expected(FRONTIER, RANGES)
    page.mouse.click(*pixels[22])
    eventually(lambda: figure.assert_holdings(dots[22]))
