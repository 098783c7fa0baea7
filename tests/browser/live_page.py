"""A live figure as a person sees it. Positions are pixels of the page, and come from it alone."""

import numpy as np

import frontier_widget as fw

_CENTRES = """(root, key) => [...root.querySelectorAll(`[data-layer="${key}"] > *`)].map(marker => {
  const box = marker.getBoundingClientRect();
  return [box.x + box.width / 2, box.y + box.height / 2];
})"""
_TWO_FRAMES = "() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


class Live:
    def __init__(self, page, index=0):
        """`page` may be a frame."""
        self.page, self.root = page, page.locator(".fw-page").nth(index)
        self.canvas = self.root.locator(".fw-stage > svg")
        self.panel = self.root.locator(".fw-side")
        self.root.locator(".fw-area").wait_for(state="attached")

    @property
    def area(self):
        self.page.evaluate(_TWO_FRAMES)
        return self.root.locator(".fw-area").evaluate("area => area.getBoundingClientRect()")

    def markers(self, key="dots"):
        self.page.evaluate(_TWO_FRAMES)
        return np.reshape(self.root.evaluate(_CENTRES, key), (-1, 2))

    def choose(self, mode, count):
        self.root.locator("select").select_option("mean")
        self.root.locator("input[type=number]").fill(str(count))
        self.root.locator("select").select_option(mode)

    def expected(self, frontier, ranges, mode="arc_length", count=30, pattern=None):
        """Python's dots for this plot area, and the pixels of those in view."""
        area, ((left, right), (bottom, top)) = self.area, ranges
        magnification = fw.magnification(*ranges, area["width"] / area["height"])
        dots = frontier.dots(mode, count, magnification, pattern)
        x = area["width"] * (dots.std - left) / (right - left)
        y = area["height"] * (top - dots.mean) / (top - bottom)
        in_view = (x > -1) & (y > -1) & (x < area["width"] + 1) & (y < area["height"] + 1)
        return dots[in_view], np.column_stack([area["x"] + x, area["y"] + y])[in_view]

    def assert_dots(self, frontier, ranges, *choice, key="dots"):
        _, pixels = self.expected(frontier, ranges, *choice)
        np.testing.assert_allclose(self.markers(key), pixels, rtol=0, atol=0.1, err_msg=str(choice))

    def assert_holdings(self, portfolio):
        """The panel lists every holding, right to the last digit shown."""
        self.page.evaluate(_TWO_FRAMES)
        rows = self.panel.get_by_role("listitem").evaluate_all(
            "rows => rows.map(row => [row.firstChild.textContent, row.lastChild.textContent])"
        )
        shown = {name: float(text[:-1].replace("−", "-")) / 100 for name, text in rows}
        assert shown.keys() <= set(portfolio.assets)
        found = [shown.get(name, 0) for name in portfolio.assets]
        np.testing.assert_allclose(found, portfolio.weights, rtol=0, atol=0.000501)
