"""How long the widget takes to answer in a real kernel, and how much it sends to the browser."""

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
import ipywidgets, numpy as np, frontier_widget as fw

def live_widgets():
    return len(ipywidgets.widgets.widget._instances)

w = fw.FrontierWidget(fw.examples.random_problem(3000, seed=0), num_dots=100)
modes = ["mean", "std", "risk_tolerance", "arc_length", "corners", "arc_length"]
"""
_CHANGES = {
    "mode": "w.dot_mode = modes[i % 6]",
    "dot count": "w.num_dots = 99 + i % 2",
    "size": "w.set_trait('plot_size', (700.0 + 5 * i, 420.0))",
}
_LANDMARKS = "w.show_assets = w.show_min_variance = w.show_segments = True; w.risk_free = 0.002"
_WORKBENCH = """
import pandas as pd
from frontier_widget.widget.controls.date_range import DateRange
market = fw.examples.random_problem(50)
rows = np.random.default_rng(0).multivariate_normal(market.mean / 21, market.cov / 21, 2520)
returns = pd.DataFrame(rows, pd.bdate_range("2010-01-01", periods=2520), market.assets)
w = fw.explore(returns, upper=0.2, show_assets=True, panels=["data", "assumptions"])
w.selected = w.dots[10]
parts = ipywidgets.widgets.widget._instances.values()
(dates,) = (part for part in parts if isinstance(part, DateRange))
"""
_DRAGS = {
    "drag of the dates": (
        "dates._handle_custom_msg(dict(event='move', ends=[1 + i, 115], is_final=False), [])"
    ),
    "drag of a marker": "w.move_asset('Asset 7', std=0.2, mean=0.1 + 0.002 * i)",
    "move of the selection": "w.selected = w.dots[i % 30]",
}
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
            _report(client, name, change)
        _run(client, _LANDMARKS)
        for name, change in _CHANGES.items():
            _report(client, f"{name}, with landmarks", change)

        before = int(_run(client, "print(live_widgets())")[0])
        _run(client, f"for i in range(334): {'; '.join(_CHANGES.values())}")
        after = int(_run(client, "print(live_widgets())")[0])
        print(f"  widgets left over by a thousand changes: {after - before}")

        print("Widget, 50 assets over 2,520 days, with three panels (goal: under 30 ms)")
        _run(client, _WORKBENCH)
        for name, change in _DRAGS.items():
            _report(client, name, change)

        folder = Path(os.environ.get("FRONTIER_REFERENCE_DATA", "")) / "sp500"
        if not folder.is_dir():
            print("Widget, S&P 476: left out, as FRONTIER_REFERENCE_DATA has no sp500 folder")
            return
        print("Widget, S&P 476 (goal: under 100 ms)")
        _run(client, _STOCKS.format(folder=str(folder)))
        _report(client, "cap from 2 % to 31 %", "w.set_limits(upper=0.02 + 0.005 * i)")
        _run(client, "w.selected = w.dots[10]; w.panels = ['limits', 'holdings', 'composition']")
        _report(client, "the same, with three panels", "w.set_limits(upper=0.02 + 0.005 * i)")


def _report(client: Any, name: str, change: str) -> None:
    code = "i = {}; start = perf_counter(); " + change + "; print(perf_counter() - start)"
    printed, sent = zip(*(_run(client, code.format(i)) for i in range(_REPEATS)), strict=True)
    times = sorted(1e3 * float(seconds) for seconds in printed)
    print(
        f"  {name:<28} median {median(times):5.1f} ms, 9 in 10 under "
        f"{times[len(times) * 9 // 10]:5.1f} ms, at most {max(sent) / 1e3:5.1f} kB"
    )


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
