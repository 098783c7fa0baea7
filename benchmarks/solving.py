"""The solver and the dots, beside the peers."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path
from shutil import copytree
from tempfile import TemporaryDirectory

import numpy as np

import frontier_widget as fw

from . import markets, peers
from .markets import Arguments
from .measure import duration, heading, in_turns, once, peak_bytes, row, seconds

RELEASE = "3c49c15"


def _problems() -> Iterator[tuple[str, Arguments]]:
    for n in (3, 20, 50):
        yield f"{n}, long only", markets.dense(n)
    if stocks := markets.sp500():
        yield "S&P 476", stocks
    for shape in markets.SHAPES:
        yield f"500, {shape}", markets.dense(500, shape)
    for n in (1500, 3000):
        yield f"{n:,}, long only", markets.dense(n)
    yield "20,000, 30 factors", markets.factored(20_000)
    yield "500, short sales", markets.dense(500, "short sales")


def frontiers() -> None:
    """The whole frontier from the input, and again after a change of the cap."""
    heading(
        "Whole frontier", "Assets", "Corners", "cvxcla", "Back end, threads", "Ours", "Ratio",
        "After `replace`", "Ratio", "Peak, MB", "Difference",
    )  # fmt: skip
    for name, arguments in _problems():
        peer, setting, corners = peers.best_cvxcla(arguments)
        problem, whole = fw.Problem(**arguments), partial(fw.solve, **arguments)
        frontier, points = problem.solve(), problem.evaluate(corners)
        theirs, ours, again = in_turns(
            peer,
            lambda whole=whole: once(whole)[0],
            lambda p=problem, cap=arguments["upper"]: once(lambda: p.replace(upper=cap).solve())[0],
        )
        row(
            name, len(frontier.segments) + 1, duration(theirs), setting, duration(ours),
            f"{theirs / ours:.1f}", duration(again), f"{theirs / again:.1f}",
            f"{peak_bytes(whole) / 1e6:.0f}", peers.disagreement(frontier, points.mean, points.std),
        )  # fmt: skip


def mostly_free() -> None:
    """Beside release 0.1, which is taken from git's history and run in a process of its own."""
    archive = subprocess.run(["git", "archive", RELEASE, "frontier_widget"], capture_output=True)
    if archive.returncode:
        print(f"(The comparison with release 0.1 is left out: git has no commit {RELEASE} here.)")
        return
    heading("1,500 assets, most of them free", "Limits", "Corners", "Release 0.1", "Ours", "Ratio")
    with TemporaryDirectory() as folder:
        subprocess.run(["tar", "-xC", folder], input=archive.stdout, check=True)
        copytree(Path(__file__).parent, Path(folder, "benchmarks"))
        for shape in markets.MOSTLY_FREE:
            code = (
                "import frontier_widget as fw; from benchmarks import markets, measure;"
                f"a = markets.dense(1500, {shape!r}); print(measure.seconds(lambda: fw.solve(**a)))"
            )
            old = float(subprocess.check_output([sys.executable, "-c", code], cwd=folder))
            whole = partial(fw.solve, **markets.dense(1500, shape))
            ours = seconds(whole)
            row(shape, len(whole().corners), duration(old), duration(ours), f"{old / ours:.1f}")


def costs() -> None:
    """20 dots net of costs of 0.1 % from equal weights, on the first 100 of the S&P stocks."""
    if not (stocks := markets.sp500()):
        return
    heading("20 dots with costs, 100 S&P stocks", "skfolio", "Ours", "Ratio", "Difference")
    arguments = {"mean": stocks["mean"][:100], "cov": stocks["cov"][:100, :100]}
    held, rate = np.full(100, 0.01), 0.001
    peer = peers.skfolio_dots(arguments, 20, transaction_costs=rate, previous_weights=held)
    arguments |= {"holdings": held, "buy_cost": rate, "sell_cost": rate}
    ours = seconds(lambda: fw.solve(**arguments).dots("mean", 20).weights)
    problem = fw.Problem(**arguments)
    dots = problem.evaluate(peer.answer)
    gap = peers.disagreement(problem.solve(), dots.mean, dots.std)
    row(duration(peer.seconds), duration(ours), f"{peer.seconds / ours:,.0f}", gap)


def sampling() -> None:
    """30 dots from the input, beside the libraries that solve one QP a dot."""
    if not (arguments := markets.sp500()):
        return
    heading("30 dots on S&P 476", "Peer", "Its time", "Ours", "Ratio", "Difference")
    problem = fw.Problem(**arguments)
    ours = seconds(lambda: fw.solve(**arguments).dots("mean", 30).weights)
    pypfopt, skfolio = peers.pypfopt_dots(arguments, 30), peers.skfolio_dots(arguments, 30)
    dots = problem.evaluate(skfolio.answer)
    for name, peer, (std, mean) in (
        ("PyPortfolioOpt", pypfopt, pypfopt.answer.T),
        ("skfolio", skfolio, (dots.std, dots.mean)),
    ):
        gap = peers.disagreement(problem.solve(), mean, std)
        row(name, duration(peer.seconds), duration(ours), f"{peer.seconds / ours:,.0f}", gap)


def dots() -> None:
    """New dots on a solved frontier, at a new magnification each time."""
    heading("100 new dots, 3,000 assets in sectors", "Mode", "Time")
    frontier, tick = fw.solve(**markets.dense(3000, "sectors")), count()
    for mode in ("corners", "mean", "std", "arc_length", "risk_tolerance"):
        time = seconds(lambda mode=mode: frontier.dots(mode, 100, 2 + 1e-6 * next(tick)))
        row(f"`{mode}`", duration(time))


def classic() -> None:
    """The paper's comparison: 30 dots by repeated optimisation."""
    heading(
        "The classic methods, 30 dots",
        "Assets",
        "Method",
        "Its time",
        "Ours",
        "Ratio",
        "Difference",
    )
    for n in (100, 500):
        arguments = markets.dense(n)
        problem = fw.Problem(**arguments)
        ours = seconds(lambda arguments=arguments: fw.solve(**arguments).dots("mean", 30).weights)
        for method in (fw.classic.e_constraint, fw.classic.risk_tolerance):
            time, found = once(partial(method, problem, 30, progress=False))
            gap = peers.disagreement(problem.solve(), found.mean, found.std)
            row(
                f"{n:,}",
                f"`{method.__name__}`",
                duration(time),
                duration(ours),
                f"{time / ours:,.0f}",
                gap,
            )


def growth() -> None:
    """Time and memory as the number of assets grows."""
    heading("Growth, long only", "Assets", "Corners", "Checks", "Trace", "Peak, MB", "Copies of Σ")
    sizes = [(markets.dense, n) for n in (500, 1000, 3000, 5000)]
    for make, n in sizes + [(markets.factored, n) for n in (5000, 20_000, 50_000)]:
        arguments = make(n)
        problem, peak = fw.Problem(**arguments), peak_bytes(partial(fw.solve, **arguments))
        row(
            f"{n:,} {make.__name__}", len(problem.solve().segments) + 1,
            duration(seconds(partial(fw.Problem, **arguments))), duration(seconds(problem.solve)),
            f"{peak / 1e6:.0f}", f"{peak / (8 * n * n):.2f}",
        )  # fmt: skip


def imports() -> None:
    """The time to import, beyond the interpreter's own start."""
    heading("Import", "Statement", "Time")

    def time(code: str) -> float:
        return seconds(partial(subprocess.run, [sys.executable, "-c", code], check=True))

    start = time("pass")
    for code in (
        "import frontier_widget", "from frontier_widget import FrontierWidget",
        "import cvxcla", "import pypfopt", "import skfolio.optimization",
    ):  # fmt: skip
        row(f"`{code}`", duration(time(code) - start))
