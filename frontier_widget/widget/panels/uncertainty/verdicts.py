"""A study in one sentence, and the few figures behind it."""

import re
from collections.abc import Iterable
from html import escape
from math import isclose, isfinite
from typing import NamedTuple

from ....scene.notation import Notation
from ...controls.markup import themed

_SAME_RISK = 0.05  # a smaller relative difference is not worth a student's attention
_LEAST_ROUGH = 0.001  # below this, two decimals of a percentage say too little
_ONE_DECIMAL = 0.05  # and from this up, one says enough


class Performance(NamedTuple):
    name: str
    color: str
    mean: float
    std: float


def rough(value: float, notation: Notation) -> str:
    """A study's figures do not deserve the digits that the frontier's get."""
    if not isfinite(value):
        return "none"
    if notation.percent and abs(value) >= _LEAST_ROUGH:
        return f"{value:,.{1 if abs(value) >= _ONE_DECIMAL else 2}%}".replace("-", "−")
    return notation.text(value)


def sentence(
    opening: str,
    promised: Performance,
    verb: str,
    got: Performance,
    notation: Notation,
    is_yearly: bool,
) -> str:
    """`opening` ends on the verb of the promise, and `verb` is that of the outcome."""
    promise, outcome = (f"<b>{rough(one.mean, notation)}</b>" for one in (promised, got))
    reward = "an active return" if notation.active else "a return"
    risk = "tracking error" if notation.active else "risk"
    at_risk = f"a {risk} of {rough(got.std, notation)}"
    if not isclose(got.std, promised.std, rel_tol=_SAME_RISK):
        at_risk += f", not {rough(promised.std, notation)}"
    ending = f", at {at_risk}." if isfinite(got.std) else ", in too short a time to show its risk."
    link = "but" if got.mean < promised.mean else "and"
    return (
        f"{escape(opening)} {reward} of {promise}{' a year' if is_yearly else ''} {link} {verb} "
        f"{outcome}{ending}"
    )


def comparison(outcomes: Iterable[Performance], notation: Notation, risk_free: float | None) -> str:
    """A bar for each return, with its risk and their ratio."""
    outcomes, rate = list(outcomes), 0.0 if notation.active else risk_free or 0.0
    means = [0.0, *(outcome.mean for outcome in outcomes if isfinite(outcome.mean))]
    low, span = min(means), max(means) - min(means) or 1.0
    ratio = "Information ratio" if notation.active else f"Sharpe ratio at a rate of {rate:g}"
    cells = [
        "<span></span><span></span><small>Return</small><small>Risk</small>"
        f'<small title="{ratio}">{"Ratio" if notation.active else "Sharpe"}</small>'
    ]
    for name, color, mean, std in outcomes:
        sharpe = f"{(mean - rate) / std:z.2f}".replace("-", "−") if std > 0 else "none"
        width = abs(mean) / span if isfinite(mean) else 0
        cells.append(
            f'<span>{escape(name)}</span><div><i style="background:{themed(color)};'
            f'left:{(min(mean, 0) - low) / span:.1%};width:{width:.1%}"></i></div>'
            f"<b>{rough(mean, notation)}</b><b>{rough(std, notation)}</b><b>{sharpe}</b>"
        )
    return f'<div class="fw-outcomes">{"".join(cells)}</div>'


def in_words(warning: str) -> str:
    """A backtest's column 0.9 is the portfolio 90% of the way up."""
    return re.sub(
        r"(?<=The portfolio )0\.\d+", lambda at: f"{float(at[0]):.0%} of the way up", warning
    )


def glossary(terms: dict[str, str]) -> str:
    entries = (f"<dt>{escape(term)}</dt><dd>{escape(text)}</dd>" for term, text in terms.items())
    return f'<dl class="fw-glossary">{"".join(entries)}</dl>'
