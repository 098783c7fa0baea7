"""Impossible settings are explained when they are stated, with remedies that work."""

import re

import numpy as np
import pytest

import frontier_widget as fw

PROBLEM = fw.Problem(np.linspace(0.03, 0.12, 12), np.diag(np.linspace(0.01, 0.09, 12)))
GROUPS = [
    fw.Constraint(assets=PROBLEM.assets[i : i + 4], lower=0.1, name=f"group {i}") for i in (0, 4, 8)
]
MORE = ("max_assets", r"max_assets to at least (\d+)")
SMALLER = ("min_weight", r"min_weight to ([\d.]+) or less")


@pytest.mark.parametrize(
    ("stated", "cause", "remedies"),
    [
        ({"max_assets": 5, "upper": 0.1}, "only 0.5", [MORE, ("upper", r"upper to ([\d.]+) or")]),
        ({"max_assets": 3, "upper": 0.1}, "only 0.3", [MORE, ("upper", r"upper to ([\d.]+) or")]),
        (
            {"max_assets": 3, "budget": -1, "lower": -0.1, "upper": 0},
            "only -0.3",
            [MORE, ("lower", r"lower to (-[\d.]+) or")],
        ),
        ({"max_assets": 5, "lower": 0.01}, "leave out 0 for 12 assets", [MORE]),
        ({"max_assets": 2, "constraints": GROUPS}, "3 assets to meet group 0", [MORE]),
        ({"min_weight": 0.35, "upper": 0.45}, "3 assets takes at least 1.05", [SMALLER]),
        ({"min_weight": 0.1, "lower": 0.01}, "12 assets takes at least 1.2", [SMALLER]),
        ({"min_weight": 5}, "5% is 0.05", [SMALLER]),
        ({"min_weight": 0.2, "upper": 0.1}, "more than upper allows", []),
        ({"min_weight": 0.2, "lower": 0.01, "upper": 0.1}, "cannot reach min_weight", []),
        (
            {"max_assets": 2, "holdings": np.full(12, 1 / 12), "max_turnover": 0.5},
            "from the holdings",
            [("max_turnover", r"turnover of at least ([\d.]+),")],
        ),
    ],
)
def test_the_cause_is_named_and_each_remedy_works(stated, cause, remedies):
    with pytest.raises(fw.InfeasibleError, match=cause) as caught:
        PROBLEM.replace(**stated)
    for name, pattern in remedies:
        value = float(re.search(pattern, str(caught.value))[1])
        mended = PROBLEM.replace(**stated | {name: value})
        assert mended.verify(mended.solve(progress=stop_at_first_portfolio)).feasibility < 1e-12


def stop_at_first_portfolio(share):
    raise fw.StopSearch


def test_a_conflict_that_takes_a_search_is_named_too():
    problem = PROBLEM.replace(max_assets=1, A_eq=[np.arange(12.0)], b_eq=[0.5])
    with pytest.raises(fw.InfeasibleError, match="No choice of assets meets max_assets = 1"):
        problem.solve()
