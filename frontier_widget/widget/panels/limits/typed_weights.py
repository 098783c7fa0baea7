"""A portfolio as lines of text, such as two columns pasted from a spreadsheet."""

import re

import numpy as np

from ....arrays import Array, Names
from ....errors import InputError
from ....solver import Problem
from ....solver.labels import Universe
from ...controls.elements import written

_LINE = re.compile(r"(.+?)[\s,;:=]+([-+−]?\d*[.,]?\d+(?:e[-+]?\d+)?)\s*(%?)", re.IGNORECASE)
_ROUNDED = 0.005  # of the budget: by so little, weights that were rounded for print may miss it


def text_of(weights: Array | None, assets: Names) -> str:
    held = () if weights is None else zip(assets, weights, strict=True)
    return "\n".join(f"{name} {written(weight, True)}" for name, weight in held if weight)


def weights_in(text: str, problem: Problem, known: Names) -> dict[str, float]:
    """Numbers with no % sign are fractions if they then meet the budget, and else percentages."""
    typed: dict[str, float] = {}
    has_signs, by_case = False, {name.casefold(): name for name in known}
    for line in filter(None, map(str.strip, text.splitlines())):
        if not (match := _LINE.fullmatch(line)):
            raise InputError(
                f"{line!r} is not a name and a weight, such as {problem.assets[0]} 25%."
            )
        name, number, sign = match.groups()
        name = name if name in known else by_case.get(name.casefold(), name)
        typed[name] = typed.get(name, 0.0) + float(number.replace("−", "-").replace(",", "."))
        has_signs = has_signs or bool(sign)
    if not typed:
        raise InputError(f"Type a name and a weight on each line, such as {problem.assets[0]} 25%.")
    Universe(known).positions(typed, "My portfolio")  # refuses a stranger, and names the nearest
    numbers = np.array(list(typed.values()))
    for weights in [numbers / 100] if has_signs else [numbers, numbers / 100]:
        if abs(weights.sum() - problem.budget) <= _ROUNDED * problem.limits.unit:
            scale = problem.budget / weights.sum() if problem.budget else 1.0
            return dict(zip(typed, (scale * weights).tolist(), strict=True))
    raise InputError(
        f"The weights sum to {written(np.sum(numbers) / 100, True)}. "
        f"Make them sum to {written(problem.budget, True)}."
    )
