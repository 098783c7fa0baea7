"""Frontiers net of costs, against independent solvers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import frontier_widget as fw
from tests import problems
from tests.certificate import Oracle, certified

MEAN, COV = problems.sampled(np.random.default_rng(0), 8)
HOLDINGS = np.array([0.3, 0.3, 0.2, 0.3, 0, 0, -0.1, 0])  # on the cap, at 0 and on the floor
LIMITS = {
    "lower": -0.1, "upper": 0.3, "holdings": HOLDINGS, "buy_cost": np.linspace(0, 0.004, 8),
    "sell_cost": 0.002, "short_cost": np.resize([0.003, 0.0], 8),
}  # fmt: skip


@given(st.integers(0, 2**32 - 1))
def test_costs_combine_with_any_market_and_limits(seed):
    _, mean, cov, limits = problems.awkward(seed, 6)
    certified(mean, cov, **problems.with_costs(seed, mean, limits))


@pytest.mark.parametrize(
    "more",
    [{}, {"lower": None, "upper": None}, {"max_gross": 1.3, "max_turnover": 0.8},
     {"benchmark": np.full(8, 1 / 8)}],
)  # fmt: skip
def test_variances_agree_with_a_qp_solver_and_every_part_means_one_net_return(more):
    limits = LIMITS | more
    problem, oracle = fw.Problem(MEAN, COV, **limits), Oracle(MEAN, COV, **limits)
    frontier = problem.solve()
    dots = frontier.dots("mean", 9)[:-1]
    assert frontier.is_net and problem.verify(frontier)
    assert_allclose(list(map(oracle.least_variance, dots.mean)), dots.variance, atol=1e-10)
    assert_allclose(problem.evaluate(dots.weights).mean, dots.mean, atol=1e-15)
    assert_allclose(list(map(oracle.net_return, dots.weights)), dots.mean, atol=1e-15)
    assert_allclose(problem.single_assets().mean, problem.evaluate(np.eye(8)).mean, atol=1e-15)
    for method in (fw.classic.e_constraint, fw.classic.risk_tolerance):
        found = method(problem, 6, progress=False)[1:-1]
        assert_allclose(frontier.at(mean=found.mean).variance, found.variance, rtol=1e-6)


def test_factor_form_agrees_with_the_dense_matrix():
    rng = np.random.default_rng(1)
    model = fw.FactorCovariance(rng.normal(0, 0.04, (8, 2)), rng.uniform(0.001, 0.004, 8))
    factored, dense = (fw.solve(MEAN, cov, **LIMITS) for cov in (model, model.to_dense()))
    assert_allclose(factored.corners, dense.corners, atol=1e-10)


def test_a_frontier_that_ignores_the_costs_fails_verification():
    assert not fw.Problem(MEAN, COV, **LIMITS).verify(fw.solve(MEAN, COV, lower=-0.1, upper=0.3))


def test_costs_of_zero_change_nothing():
    free = fw.solve(MEAN, COV, holdings=HOLDINGS, buy_cost=0, sell_cost=0, short_cost=0)
    assert np.array_equal(free.corners, fw.solve(MEAN, COV).corners) and not free.is_net


def test_costs_above_any_gain_make_the_holdings_the_top():
    held = np.full(8, 1 / 8)
    top = fw.solve(MEAN, COV, holdings=held, buy_cost=np.ptp(MEAN) + 1e-3).max_return()
    assert np.array_equal(top.weights, held)


def test_the_trades_cost_what_the_return_loses():
    problem = fw.Problem(MEAN, COV, **LIMITS)
    portfolio = problem.solve().dots(num_dots=3)[1]
    trades = problem.trades(portfolio)
    assert_allclose(trades["trade"], portfolio.weights - HOLDINGS)
    assert trades["cost"].sum() == pytest.approx(portfolio.weights @ MEAN - portfolio.mean)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fw.Problem(MEAN, COV, buy_cost=0.01), "buy_cost needs holdings"),
        (lambda: fw.Problem(MEAN, COV, short_cost={"Asset 2": -1}), "negative for Asset 2"),
        (lambda: fw.Problem(MEAN, COV, **LIMITS).solve_inefficient(), "not convex"),
        (lambda: fw.Problem(MEAN, COV, max_assets=2).solve_inefficient(), "max_assets"),
        (lambda: fw.classic.e_constraint(fw.Problem(MEAN, COV, min_weight=0.1)), "min_weight"),
    ],
)
def test_what_cannot_be_done_is_named(make, message):
    with pytest.raises(fw.InputError, match=message):
        make()
