"""How long the widget takes to answer in a real kernel, and how much it sends to the browser.

Each change takes turns with a bare figure made by hand, and cvxcla at its default settings.
"""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

_REPEATS = 60
_START = """
from time import perf_counter
import bqplot, cvxcla, ipywidgets, numpy as np, frontier_widget as fw

def live_widgets():
    return len(ipywidgets.widgets.widget._instances)

bare = bqplot.Scatter(scales={"x": bqplot.LinearScale(), "y": bqplot.LinearScale()})
caption = ipywidgets.HTML()

def draw(x, y):
    with bare.hold_sync():
        bare.x, bare.y = x, y
    caption.value = repr(perf_counter())

def solve_and_draw(mean, cov, cap):
    n = len(mean)
    solved = cvxcla.CLA(
        mean=mean, covariance=cov, a=np.ones((1, n)), b=np.ones(1),
        lower_bounds=np.zeros(n), upper_bounds=np.full(n, cap),
    )
    corners = np.array([point.weights for point in solved.turning_points])
    draw(np.sqrt((corners @ cov * corners).sum(axis=1)), corners @ mean)

w = fw.FrontierWidget(fw.examples.random_problem(3000, seed=0), num_dots=100)
modes = ["mean", "std", "risk_tolerance", "arc_length", "corners", "arc_length"]
"""
_CHANGES = {
    "mode": "w.dot_mode = modes[i % 6]",
    "dot count": "w.num_dots = 99 + i % 2",
    "size": "w.set_trait('plot_size', (700.0 + 5 * i, 420.0))",
}
_DRAW = "draw(*np.random.rand(2, 100))"
_SOLVE = "solve_and_draw(w.problem.mean, w.problem.cov, w.problem.upper[0])"
_LANDMARKS = "w.show_assets = w.show_min_variance = w.show_segments = True; w.risk_free = 0.002"
_WORKBENCH = """
import pandas as pd
from frontier_widget.widget.controls.date_range import DateRange
market = fw.examples.random_problem(50)
rows = np.random.default_rng(0).multivariate_normal(market.mean / 21, market.cov / 21, 2520)
returns = pd.DataFrame(rows, pd.bdate_range("2010-01-01", periods=2520), market.assets)
w = fw.explore(returns, upper=0.2, show_assets=True, panels=["data", "assumptions"])
w.selected = w.dots[10]
held = w.holdings().index[0]
parts = ipywidgets.widgets.widget._instances.values()
(dates,) = (part for part in parts if isinstance(part, DateRange))
"""
_DRAGS = {
    "drag of the dates": (
        "dates._handle_custom_msg(dict(event='move', ends=[1 + i, 115], is_final=False), [])",
        "part = returns.iloc[21 * i :]; "
        "solve_and_draw(252 * part.mean().to_numpy(), 252 * part.cov().to_numpy(), 0.2)",
    ),
    "drag of a marker": ("w.move_asset(held, std=0.2, mean=0.25 + 0.002 * i)", _SOLVE),
    "move of the selection": ("w.selected = w.dots[i % 30]", _DRAW),
}
_CAP = "w.set_limits(upper=0.02 + 0.005 * i)"
_STOCKS = """
w = fw.FrontierWidget(
    fw.Problem(np.loadtxt({folder!r} + "/MRet476.txt"), np.loadtxt({folder!r} + "/Cov476.txt")),
    panels=["limits"],
)
"""


def main() -> None:
    with _kernel() as client:
        _run(client, _START)
        print("Widget, n = 3,000 with 100 dots (goal: under 5 ms and 50 kB)")
        for name, change in _CHANGES.items():
            _report(client, name, change, _DRAW)
        _run(client, _LANDMARKS)
        for name, change in _CHANGES.items():
            _report(client, f"{name}, with landmarks", change, _DRAW)

        before = int(_run(client, "print(live_widgets())")[0])
        _run(client, f"for i in range(334): {'; '.join(_CHANGES.values())}")
        after = int(_run(client, "print(live_widgets())")[0])
        print(f"  widgets left over by a thousand changes: {after - before}")

        print("Widget, 50 assets over 2,520 days, with three panels (goal: under 30 ms)")
        _run(client, _WORKBENCH)
        for name, (change, by_hand) in _DRAGS.items():
            _report(client, name, change, by_hand)

        folder = Path(os.environ.get("FRONTIER_REFERENCE_DATA", "")) / "sp500"
        if not folder.is_dir():
            print("Widget, S&P 476: left out, as FRONTIER_REFERENCE_DATA has no sp500 folder")
            return
        print("Widget, S&P 476 (goal: under 100 ms)")
        _run(client, _STOCKS.format(folder=str(folder)))
        _report(client, "cap from 2 % to 31 %", _CAP, _SOLVE)
        _run(client, "w.selected = w.dots[10]; w.panels = ['limits', 'holdings', 'composition']")
        _report(client, "the same, with three panels", _CAP, _SOLVE)


def _report(client: Any, name: str, change: str, by_hand: str) -> None:
    turns = [(_timed(client, change, i), _timed(client, by_hand, i)) for i in range(_REPEATS)]
    times, sent = zip(*sorted(ours for ours, _ in turns), strict=True)
    peer = median(milliseconds for _, (milliseconds, _) in turns)
    print(
        f"  {name:<28} median {median(times):5.1f} ms, 9 in 10 under "
        f"{times[len(times) * 9 // 10]:5.1f} ms, at most {max(sent) / 1e3:5.1f} kB; "
        f"by hand {peer:6.1f} ms, ratio {median(times) / peer:.2f}"
    )


def _timed(client: Any, change: str, i: int) -> tuple[float, int]:
    code = f"i = {i}; start = perf_counter(); {change}; print(perf_counter() - start)"
    printed, sent = _run(client, code)
    return 1e3 * float(printed), sent


def _run(client: Any, code: str) -> tuple[str, int]:
    """What the code printed, and the bytes that widgets sent meanwhile, headers included."""
    messages: list[dict[str, Any]] = []
    reply = client.execute_interactive(code, output_hook=messages.append, timeout=600)["content"]
    if reply["status"] != "ok":
        raise RuntimeError(f"{reply['ename']}: {reply['evalue']}")
    printed = "".join(
        m["content"]["text"] for m in messages if m["content"].get("name") == "stdout"
    )
    sent = sum(
        len(json.dumps({**message, "buffers": None}, default=str))
        + sum(buffer.nbytes for buffer in message["buffers"])
        for message in messages
        if message["msg_type"].startswith("comm")
    )
    return printed, sent


@contextmanager
def _kernel() -> Iterator[Any]:
    # With no folders to search, the only kernel is that of this interpreter.
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.start_kernel(extra_arguments=["--log-level=ERROR"])
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(120)
        yield client
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


if __name__ == "__main__":
    main()
