"""Time and peak memory of `read_returns` up to a 30 MB file, beside `pandas.read_csv`.

pandas only parses the file; `read_returns` also finds its layout, checks it and computes returns.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from timeit import repeat, timeit

import numpy as np
import pandas as pd

MEGABYTES = {"wide": (10, 30), "long": (10, 30), "formatted": (10, 30)}
REPEATS = 3
DAYS = 2500
BYTES_A_PRICE = {"wide": 8.5, "long": 25.2, "formatted": 11.5}


def write_prices(path: Path, layout: str, megabytes: int) -> None:
    """`formatted` is a wide table with currency signs, which pandas leaves as text."""
    assets = round(megabytes * 1e6 / BYTES_A_PRICE[layout] / DAYS)
    steps = np.random.default_rng(0).normal(0, 0.01, (DAYS, assets))
    days = pd.bdate_range("2010-01-01", periods=DAYS, name="Date").strftime("%Y-%m-%d")
    prices = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), days).add_prefix("S").round(4)
    if layout == "long":
        prices = prices.melt(var_name="Ticker", value_name="Close", ignore_index=False)
    prices.to_csv(path, float_format="$ %.5f" if layout == "formatted" else None)


def measure(reader: str, path: Path) -> tuple[float, float]:
    """The least seconds of a few readings, and the first one's megabytes beyond the imports."""
    from frontier_widget import read_returns

    read, before = {"ours": read_returns, "pandas": pd.read_csv}[reader], _peak_megabytes()
    first = timeit(lambda: read(path), number=1)
    peak = _peak_megabytes() - before
    return min(first, *repeat(lambda: read(path), number=1, repeat=REPEATS - 1)), peak


def _peak_megabytes() -> float:
    """Only Linux counts a child's peak apart from its parent's."""
    if sys.platform != "linux":
        return float("nan")
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1000


def main() -> None:
    print("| Layout | File, MB | read_returns, s | Peak, MB | read_csv, s | Peak, MB | Ratio |")
    print("| --- |" + " ---: |" * 6)
    # A new process for each reading, so that each has its own peak.
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with TemporaryDirectory() as folder, pool:
        path = Path(folder, "prices.csv")
        for layout, sizes in MEGABYTES.items():
            for megabytes in sizes:
                write_prices(path, layout, megabytes)
                results = [pool.submit(measure, name, path).result() for name in ("ours", "pandas")]
                cells = " | ".join(f"{seconds:.2f} | {peak:.0f}" for seconds, peak in results)
                size, ratio = path.stat().st_size / 1e6, results[0][0] / results[1][0]
                print(f"| {layout} | {size:.0f} | {cells} | {ratio:.1f} |", flush=True)


if __name__ == "__main__":
    main()
