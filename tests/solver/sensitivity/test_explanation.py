"""Prices, hurdles and costs, against finite differences of an independent solver."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import frontier_widget as fw
from tests.certificate import Oracle
from tests.problems import sampled

N = 7
GROUP, BETA = 1.0 * (np.arange(N) < 3), np.linspace(50, 150, N)
EVEN = np.full(N, 1 / N)
CASES = {
    "long only": {},
    "caps that fill the budget": {"upper": 0.25},
    "short sales": {"lower": -0.1, "upper": 0.5, "max_gross": 1.3},
    "a group": {
        "upper": 0.4,
        "constraints": [fw.Constraint(coefficients=GROUP, lower=0.35, upper=0.4, name="Group")],
    },
    "rows": {"A_ub": np.array([BETA, -GROUP]), "b_ub": np.array([95, -0.3]),
             "A_eq": np.eye(N)[[4]], "b_eq": np.array([0.1])},
    "turnover": {"holdings": EVEN, "max_turnover": 0.6, "upper": 0.35},
    "costs": {"holdings": GROUP / 3, "buy_cost": 0.002, "sell_cost": 0.001, "upper": 1 / 3},
    "a benchmark": {"benchmark": EVEN, "upper": 0.3},
}  # fmt: skip
STEP = 1e-6


def loosened(limits, name, by):
    """With `by` infinite, the limit is dropped."""
    limits = {"lower": 0.0, "upper": np.inf} | limits
    if name == "Group":
        (limit,) = limits["constraints"]
        wide = min(by, 1e3)
        return limits | {"constraints": [limit.replace(lower=0.35 - wide, upper=0.4 + wide)]}
    if name == "A_eq":
        row, end = limits.pop("A_eq"), limits.pop("b_eq")
        ends = np.r_[limits["b_ub"], end + by, by - end]
        return limits | {"A_ub": np.vstack([limits["A_ub"], row, -row]), "b_ub": ends}
    name = {"A_ub": "b_ub"}.get(name, name)
    return limits | {name: limits[name] + (-by if name == "lower" else by)}


def slope(gain):
    """The one-sided derivative at 0, by Richardson's extrapolation."""
    return (4 * gain(STEP) - gain(2 * STEP) - 3 * gain(0.0)) / (2 * STEP)


def places(frontier):
    """The top, two inner corners and the middle of a segment."""
    corners = frontier.dots("corners")
    middle = frontier.at(mean=corners.mean[-2:].mean())
    return corners[-1], corners[-2], corners[len(corners) // 2], middle


@pytest.mark.parametrize("case", CASES)
def test_prices_and_costs_of_limits(case):
    mean, cov = sampled(np.random.default_rng(1), N)
    limits = CASES[case]
    problem = fw.Problem(mean, cov, **limits)
    for portfolio in places(problem.solve()):
        why = problem.explain(portfolio)
        for name, row in why.limits.iterrows():

            def gain(by, name=name, portfolio=portfolio):
                oracle = Oracle(mean, cov, **loosened(limits, name, by))
                return oracle.best_return(portfolio.std) - portfolio.mean

            assert row["price"] == pytest.approx(slope(gain), rel=2e-3, abs=2e-6), name
            assert row["cost"] == pytest.approx(gain(np.inf), abs=1e-8), name


@pytest.mark.parametrize("case", CASES)
def test_prices_and_hurdles_of_assets(case):
    mean, cov = sampled(np.random.default_rng(2), N)
    limits = CASES[case]
    problem = fw.Problem(mean, cov, **limits)
    for portfolio in places(problem.solve()):
        table = problem.explain(portfolio).assets
        for own, (weight, _, price, hurdle) in zip(np.eye(N), table.to_numpy(), strict=True):

            def gain(by, own=own, portfolio=portfolio):
                wider = {"lower": problem.lower - by * own, "upper": problem.upper + by * own}
                return Oracle(mean, cov, **limits | wider).best_return(portfolio.std)

            def bought(extra, own=own, weight=weight, portfolio=portfolio):
                oracle = Oracle(mean + extra * own, cov, **limits)
                return oracle.best_return(portfolio.std) - oracle.net_return(portfolio.weights)

            assert price == pytest.approx(slope(gain), rel=2e-3, abs=2e-6)
            if weight == problem.lower @ own:
                assert bought(0.99 * min(hurdle, 1.0)) < 1e-9
                assert hurdle == np.inf or bought(1.01 * hurdle + 1e-4) > 1e-9


def test_inside_a_segment_the_hurdle_is_the_price_and_at_the_top_the_gap_in_return():
    mean, cov = sampled(np.random.default_rng(0), N)
    problem = fw.Problem(mean, cov)
    top, *_, middle = places(problem.solve())
    inside = problem.explain(middle).assets
    assert_allclose(inside["hurdle"], inside["price"], atol=1e-14)
    safer = cov @ top.weights < top.variance
    assert_allclose(problem.explain(top).assets["hurdle"][safer], mean.max() - mean[safer])


def test_risk_shares_are_in_active_weights():
    mean, cov = sampled(np.random.default_rng(0), N)
    problem = fw.Problem(mean, cov, benchmark=EVEN)
    portfolio = problem.solve().dots(num_dots=3)[1]
    active = portfolio.weights - EVEN
    shares = problem.explain(portfolio).assets["risk_share"]
    assert_allclose(shares, active * (cov @ active) / portfolio.variance)


def test_at_minimum_variance_a_limit_that_keeps_risk_up_has_an_infinite_price():
    problem = fw.Problem([0.03, 0.06, 0.09], np.diag([0.01, 0.04, 0.09]), upper=0.5)
    why = problem.explain(problem.solve().min_variance())
    assert why.limits["price"].tolist() == [np.inf, 0]
    assert why.assets["price"].tolist() == [np.inf, 0, 0]
    assert 0 < why.limits.loc["upper", "cost"] < 0.06


def test_without_risk_only_riskless_trades_gain():
    """Two deposits and a share: the cap on the better deposit costs their difference."""
    problem = fw.Problem([0.03, 0.01, 0.08], np.diag([0, 0, 0.04]), upper=0.6)
    why = problem.explain(problem.solve().min_variance())
    assert_allclose(why.limits.loc["upper"], [0.6, 0.02, 0.008])
    assert why.assets["hurdle"].tolist() == [0, 0, np.inf]
    assert why.assets["risk_share"].isna().all()


def test_a_limit_that_stops_an_arbitrage_has_an_infinite_cost():
    problem = fw.Problem([0.03, 0.01, 0.08], np.diag([0, 0, 0.04]))
    why = problem.explain(problem.solve().at(std=0.1))
    assert_allclose(why.limits.loc["lower", ["price", "cost"]], [0.02, np.inf])


def test_past_the_cut_of_an_endless_frontier():
    mean, cov = sampled(np.random.default_rng(0), N)
    problem = fw.Problem(mean, cov, lower=None)
    why = problem.explain(problem.solve(cut_at=5.0).max_return())
    assert not why.limits[["price", "cost"]].any().any()


def test_other_weights_than_the_traces_are_explained_if_they_are_efficient():
    problem = fw.Problem([0.1, 0.1, 0.04], [[0.04, 0.04, 0], [0.04, 0.04, 0], [0, 0, 0.01]])
    shares = problem.explain([0.25, 0.25, 0.5]).assets["risk_share"]
    assert_allclose(shares, [0.4, 0.4, 0.2])


def test_constraints_of_one_name_keep_a_row_each():
    limit = fw.Constraint(assets=["Small Cap"], upper=0.5, name="upper")
    problem = fw.examples.rockafellar_uryasev().replace(
        constraints=[limit, limit, limit.replace(name=None)]
    )
    why = problem.explain(problem.solve().max_return())
    assert len(why.limits) == 5 and why.limits.index.is_unique
    assert not why.limits["price"].iloc[2:].any()  # loosened alone, each leaves its twins in force


@pytest.mark.parametrize(
    ("weights", "message"),
    [([1 / 3] * 3, "off the frontier"), ([0, 1, 0], "off the frontier"), ([0, -1, 2], "breaks")],
)
def test_any_other_portfolio_is_refused(weights, message):
    problem = fw.examples.rockafellar_uryasev()
    with pytest.raises(fw.InputError, match=message):
        problem.explain(problem.evaluate(weights))
    with pytest.raises(fw.InputError, match="one portfolio"):
        problem.explain(problem.solve().dots())


@pytest.mark.parametrize("case", ["short sales", "a group", "costs"])
def test_the_cost_of_one_assets_bound(case):
    mean, cov = sampled(np.random.default_rng(1), N)
    problem = fw.Problem(mean, cov, **CASES[case])
    portfolio = places(problem.solve())[-1]
    why, costs = problem.explain(portfolio), []
    for side, sign in ("upper", 1), ("lower", -1):
        for i, asset in enumerate(problem.assets):
            eased = getattr(problem, side) + sign * 0.05 * np.eye(N)[i]
            best = Oracle(mean, cov, **CASES[case] | {side: eased}).best_return(portfolio.std)
            costs.append(why.cost_of_bounds([asset], side, eased[i]))
            assert costs[-1] == pytest.approx(best - portfolio.mean, abs=1e-8)
            assert why.cost_of_bounds([asset], side) >= costs[-1] - 1e-12
        whole = why.limits.loc[side, "cost"]
        assert why.cost_of_bounds(problem.assets, side) == pytest.approx(whole, abs=1e-12)
    assert max(costs) > 0
    with pytest.raises(fw.InputError, match="side"):
        why.cost_of_bounds(problem.assets, "cap")
