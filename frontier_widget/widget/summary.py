"""The widget's state in a few words."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..errors import InputError
from ..frontier import Portfolios
from ..scene.notation import Notation
from ..scene.scene import Scene
from ..solver import Problem
from ..wording import brief, counted
from .picking import Owner

LIMIT_NAMES = {
    "upper": "Weight caps",
    "lower": "Weight floors",
    "max_gross": "Gross exposure",
    "max_turnover": "Turnover",
    "min_weight": "Least weight",
}
_BINDING = re.compile(r"(.+) (fixed at|at its (?:lower |upper )?limit of) ([-+.e\d]+)")
_LEAST_COST = 1e-5  # the least that three decimals of a percent show

MEANING_OF_M = (
    "m is how many times longer a unit of return is drawn than a unit of risk. It follows the axes "
    "and the plot's size, and the dots are placed with it so that they look evenly spaced."
)


def status(scene: Scene, solve_time: float | None) -> str:
    if scene.plotted is None:
        return "No frontier yet"
    frontier = scene.plotted.frontier
    parts = [counted(len(frontier.assets), "asset")] if frontier.assets else []
    parts.append(counted(len(frontier.curve), "segment"))
    if len(frontier.pieces) > 1:
        parts[-1] += f" in {len(frontier.pieces):,} pieces"
    if solve_time is not None:
        time = f"{solve_time * 1e3:.3g} ms" if solve_time < 0.999 else f"{solve_time:.1f} s"
        parts.append(f"solved in {time}")
    parts.append(f"axis stretch m = {scene.magnification:.4g}")
    if frontier.is_cut:
        parts.append(f"cut at a return of {scene.notation.text(float(frontier.max_return().mean))}")
    if frontier.gap:
        parts.append(f"search stopped early, gap {frontier.gap:.2%}")
    return " · ".join(parts)


def figures(portfolio: Portfolios, scene: Scene) -> dict[str, str]:
    """One portfolio's return, risk and their ratio, by name."""
    notation = scene.notation
    rate = 0.0 if notation.active else scene.display.risk_free or 0.0
    ratio = portfolio.sharpe(rate)
    assumed = f"{100 * rate:.4g}%" if notation.percent else f"{rate:.4g}"
    return {
        "Net return" if notation.is_net else notation.reward: notation.text(float(portfolio.mean)),
        notation.risk: notation.text(float(portfolio.std)),
        "Information ratio" if notation.active else f"Sharpe ratio, rate {assumed}": (
            f"{ratio:z.3f}".replace("-", "−") if np.isfinite(ratio) else "none"
        ),
    }


def weight(value: float) -> str:
    return f"{value:z,.{2 if 0 < abs(value) < 0.001 else 1}%}".replace("-", "−")


def cost(value: float, notation: Notation) -> str:
    """A return that is given up, in few enough digits for a narrow column."""
    if np.isnan(value):
        return "unknown"
    if np.isinf(value):
        return "∞"
    if not notation.percent:
        return f"{value:.3g}"
    if 0 < value < _LEAST_COST:
        return "≈ 0%"
    decimals = 3 if 0 < value < 10 * _LEAST_COST else 2 if value < 0.1 else 1 if value < 1 else 0
    return f"{value:,.{decimals}%}"


def whose(owner: Owner) -> list[str]:
    """A line that says whose a portfolio is, unless it is the frontier's own."""
    if owner.overlay is not None:
        where = "On the overlay" if owner.is_efficient else "The overlay"
        return [f"{where} “{owner.overlay}”, not on the present frontier"]
    return [] if owner.is_efficient else ["Not on the present frontier"]


def binding(problem: Problem, portfolio: Portfolios) -> list[str]:
    """`Problem.binding` in the words and the percentages of the controls."""
    named = zip(problem.limits.row_names[1:], problem.constraints, strict=False)
    of_weights = {name: name for name, limit in named if limit.assets is not None}
    of_weights |= {keyword: LIMIT_NAMES[keyword] for keyword in ("max_gross", "max_turnover")}
    lines = []
    for line in problem.binding(portfolio.weights):
        limit = _BINDING.fullmatch(line)
        if limit and limit[1] in of_weights:
            line = f"{of_weights[limit[1]]} {limit[2]} {100 * float(limit[3]):.4g}%"
        elif limit and limit[1] == "max_assets":
            line = f"Holds the most assets allowed: {limit[3]}"
        line = re.sub("^Pinned:", "Fixed by its bounds:", line)  # here, a pin is a frontier's
        lines.append(line.replace("At min_weight:", "At the least weight:"))
    return lines


def trading(problem: Problem, portfolio: Portfolios, notation: Notation) -> str:
    trades = problem.trades(portfolio)
    turnover = f"Turnover {weight(trades['trade'].abs().sum())}"
    paid = f"Costs of {cost(trades['cost'].sum(), notation)} are taken off the return"
    parts = [] if problem.holdings is None else [f"{turnover} from your holdings."]
    return " ".join(parts if problem.limits.costs is None else [*parts, paid + "."])


def checked_notes(value: Any, name: str) -> tuple[str, ...]:
    if not isinstance(value, Iterable):
        raise InputError(f"{name} must be a line of text or a list of them, not {brief(value)}.")
    return (value,) if isinstance(value, str) else tuple(map(str, value))
