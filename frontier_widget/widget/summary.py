"""The widget's state in a few words."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np

from ..errors import InputError
from ..frontier import Portfolios
from ..scene.scene import Scene
from ..solver import Problem
from ..wording import brief, counted
from .knobs import knobs


def status(scene: Scene, solve_time: float | None) -> str:
    if scene.plotted is None:
        return "No frontier yet"
    frontier = scene.plotted.frontier
    parts = [counted(len(frontier.assets), "asset")] if frontier.assets else []
    parts.append(counted(len(frontier.segments), "segment"))
    if solve_time is not None:
        time = f"{solve_time * 1e3:.3g} ms" if solve_time < 0.999 else f"{solve_time:.1f} s"
        parts.append(f"solved in {time}")
    parts.append(f"m = {scene.magnification:.4g}")
    if frontier.is_cut:
        parts.append(f"cut at a return of {scene.notation.text(frontier.max_return().mean)}")
    return " · ".join(parts)


def figures(portfolio: Portfolios, scene: Scene) -> dict[str, str]:
    """One portfolio's return, risk and their ratio, by name."""
    notation = scene.notation
    ratio = portfolio.sharpe(0.0 if notation.active else scene.display.risk_free or 0.0)
    return {
        notation.reward: notation.text(portfolio.mean),
        notation.risk: notation.text(portfolio.std),
        "Information ratio" if notation.active else "Sharpe ratio": (
            f"{ratio:z.3f}".replace("-", "−") if np.isfinite(ratio) else "none"
        ),
    }


def weight(value: float) -> str:
    return f"{value:z,.{2 if 0 < abs(value) < 0.001 else 1}%}".replace("-", "−")


def limits(problem: Problem | None) -> str:
    """A name for a problem's frontier, from its cap, its floor and its first named constraints."""
    if problem is None:
        return ""
    cap, floor = problem.upper.max(), problem.lower.min()
    name = f"Cap {100 * cap:.4g}%" if np.isfinite(cap) else "No cap"
    if floor:
        name += f", floor {100 * floor:.4g}%" if np.isfinite(floor) else ", no floor"
    for knob in islice(knobs(problem), 2, 4):
        value = knob.read(problem)
        name += f", {knob.name} " + (f"{100 * value:.4g}%" if knob.is_weight else f"{value:.4g}")
    return name


def checked_notes(value: Any, name: str) -> tuple[str, ...]:
    if not isinstance(value, Iterable):
        raise InputError(f"{name} must be a line of text or a list of them, not {brief(value)}.")
    return (value,) if isinstance(value, str) else tuple(map(str, value))
