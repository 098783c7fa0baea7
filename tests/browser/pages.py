"""A notebook in a browser, and a widget as a person sees it."""

import json
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pytest

from tests.browser.servers import Server
from tests.publish.files import gaps_along

PATIENCE = 60  # seconds; only a failing test waits this long

_SESSION = "window.jupyterapp?.shell.currentWidget?.sessionContext"
_EXECUTE = f"""async ([code, expression]) => {{
  const request = {{code, silent: true, user_expressions: {{value: expression}}}};
  return (await {_SESSION}.session.kernel.requestExecute(request).done).content;
}}"""
_GEOMETRY = """plot => {
  const area = plot.querySelector('.plotarea_background').getBoundingClientRect();
  const dots = [...plot.querySelectorAll('.object_grp:has(> .dot)')]
    .filter(dot => getComputedStyle(dot.firstChild).fill === 'rgb(0, 114, 178)')
    .map(dot => [dot.getScreenCTM().e, dot.getScreenCTM().f]);
  const curve = [...plot.querySelectorAll('path.line')].find(line => line.getTotalLength()
    && line.style.stroke === 'rgb(0, 114, 178)');
  const shift = curve.getScreenCTM();
  const points = curve.getAttribute('d').slice(1).split('L').map(xy => xy.split(',').map(Number));
  const ticks = [...plot.querySelectorAll('.svg-background .axis')].map(axis =>
    [...axis.querySelectorAll('.tick')].map(tick =>
      [tick.textContent, tick.getScreenCTM().e, tick.getScreenCTM().f]));
  return {area: [area.x, area.y, area.width, area.height], dots, ticks,
          curve: points.map(([x, y]) => [x + shift.e, y + shift.f])};
}"""


def eventually(check: Callable[[], Any]) -> Any:
    """Repeat `check` until its assertions hold. A page in mid-draw can make it fail in any way."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            return check()
        except Exception:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


class Plot:
    """One view of a widget. Positions are pixels of the page, and come from the page alone."""

    def __init__(self, page: Any, index: int = 0) -> None:
        self.page, self.root = page, page.locator(".fw-widget").nth(index)
        self.root.locator(".fw-plot path.line[d^=M]").first.wait_for(state="attached")

    def measure(self) -> "Plot":
        seen = self.root.locator(".fw-plot").evaluate(_GEOMETRY)
        self.area, self._ticks = seen["area"], seen["ticks"]
        self.dots, self.curve = np.reshape(seen["dots"], (-1, 2)), np.array(seen["curve"])
        return self

    @property
    def magnification(self) -> float:
        """Pixels per unit of return over pixels per unit of risk, read off the ticks."""
        scales = []
        for axis, ticks in enumerate(self._ticks, 1):
            first, last = (
                float(tick[0].rstrip("%").replace("−", "-")) for tick in (ticks[0], ticks[-1])
            )
            scales.append(abs(ticks[-1][axis] - ticks[0][axis]) / (last - first))
        return scales[1] / scales[0]

    def point(self, x: float, y: float) -> tuple[float, float]:
        """At fractions of the plot area from its bottom left."""
        left, top, width, height = self.area
        return left + x * width, top + (1 - y) * height

    def button(self, name: str) -> Any:
        return self.root.locator(f"button[title^='{name}']")

    def field(self, tooltip: str) -> Any:
        return self.root.locator(f":is(input, select, textarea)[aria-label^='{tooltip}']")

    def handle(self, name: str) -> Any:
        return self.root.get_by_role("slider", name=name)

    def open(self, *names: str) -> None:
        """Press these tabs in turn, unless they are on already."""
        for name in names:
            button = self.root.locator(f"button[title^='{name}:'][aria-pressed]").first
            if button.get_attribute("aria-pressed") == "false":
                button.click()

    def type(self, tooltip: str, text: str) -> None:
        field = self.field(tooltip)
        field.fill(text)
        field.press("Enter")

    def drag(self, handle: Any, by: float) -> None:
        def at_rest() -> Any:  # a panel that has just opened may still be filling
            handle.hover()
            box = handle.bounding_box()
            self.page.wait_for_timeout(400)
            assert handle.bounding_box() == box
            return box

        box = eventually(at_rest)
        self.page.mouse.down()
        self.page.mouse.move(
            box["x"] + box["width"] / 2 + by, box["y"] + box["height"] / 2, steps=5
        )
        self.page.mouse.up()


class Notebook:
    """A new notebook in JupyterLab, or with `app="notebooks"` in Notebook 7, with its cells run."""

    def __init__(self, page: Any, server: Server, *cells: str, app: str = "lab") -> None:
        self.page, self.folder = page, server.folder
        name = server.write_notebook(*cells)
        path = f"lab/workspaces/{name[:-6]}/tree" if app == "lab" else app
        page.goto(server.url(f"{path}/{name}"))
        page.wait_for_function(f"{_SESSION}?.session?.kernel?.status === 'idle'")
        page.locator("#jupyterlab-splash").wait_for(state="detached")
        self.command("notebook:run-all-cells")

    def command(self, name: str) -> None:
        self.page.evaluate("name => { window.jupyterapp.commands.execute(name) }", name)

    def run(self, code: str, expression: str = "None") -> Any:
        """Run code in the notebook's kernel, and return the value of an expression after it."""
        wrapped = f"__import__('IPython').display.JSON([({expression})])"
        reply = self.page.evaluate(_EXECUTE, [code, wrapped])
        result = reply if reply["status"] != "ok" else reply["user_expressions"]["value"]
        if result["status"] != "ok":
            raise RuntimeError(json.dumps(result, indent=1))
        return result["data"]["application/json"][0]

    def value(self, expression: str) -> Any:
        return self.run("", expression)

    def holds(self, expression: str) -> None:
        """Wait until the expression is true in the kernel."""

        def check() -> None:
            assert self.value(f"bool({expression})"), expression

        eventually(check)


def settle_evenly(notebook: Notebook, plot: Plot, unlike: Any = None) -> Any:
    """Wait for a plot area `unlike` the one before, with even dots and the kernel in agreement."""

    def check() -> None:
        plot.measure()
        assert unlike is None or plot.area[2:] != unlike[2:]
        size, magnification = notebook.value("w.plot_size, w.magnification")
        assert size == pytest.approx(plot.area[2:], abs=0.1)
        assert magnification == pytest.approx(plot.magnification, rel=1e-3)
        assert len(plot.dots) == 30
        gaps = gaps_along(plot.curve, plot.dots)
        assert np.ptp(gaps) < 0.5 and gaps.sum() > 100

    eventually(check)
    return plot.area
