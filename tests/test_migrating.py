"""Each row of the table in docs/migrating.md gives what PyPortfolioOpt gives."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import frontier_widget as fw

pypfopt = pytest.importorskip("pypfopt")

NAMES = list("ABCDEF")
RNG = np.random.default_rng(3)
RETURNS = RNG.normal(6e-4, 0.012, (500, 6)) * np.linspace(0.6, 1.6, 6) + RNG.normal(
    0, 6e-3, (500, 1)
)
PRICES = pd.DataFrame(100 * np.cumprod(1 + RETURNS, 0), pd.bdate_range("2020", periods=500), NAMES)
MEAN, COV = fw.estimate(fw.read_returns(PRICES), periods_per_year=252)
HELD, ROW = np.full(6, 1 / 6), np.arange(6.0)


def theirs(**keywords):
    return pypfopt.EfficientFrontier(MEAN, COV, solver="CLARABEL", **keywords)


def assert_same(portfolio, weights):
    assert_allclose(portfolio.weights, list(weights.values()), atol=2e-4)


def test_estimates():
    history = pypfopt.expected_returns.mean_historical_return
    assert_allclose(MEAN, history(PRICES, compounding=False))
    assert_allclose(COV, pypfopt.risk_models.sample_cov(PRICES))
    _, shrunk = fw.estimate(fw.read_returns(PRICES), periods_per_year=252, shrinkage="ledoit_wolf")
    assert_allclose(shrunk, pypfopt.CovarianceShrinkage(PRICES).ledoit_wolf())


def test_each_assets_own_history():
    prices = PRICES.copy()
    prices.iloc[:200, 0] = np.nan
    mean, cov = fw.estimate(fw.read_returns(prices), periods_per_year=252, missing="pairwise")
    assert_allclose(
        mean, pypfopt.expected_returns.mean_historical_return(prices, compounding=False)
    )
    assert_allclose(cov, pypfopt.risk_models.sample_cov(prices))


def test_queries():
    problem = fw.Problem(MEAN, COV)
    frontier = problem.solve()
    middle = frontier.dots("mean", 3)[1]
    assert_same(frontier.min_variance(), theirs().min_volatility())
    assert_same(frontier.max_sharpe(0.02), theirs().max_sharpe(0.02))
    assert_same(frontier.at(mean=middle.mean), theirs().efficient_return(middle.mean))
    assert_same(frontier.at(std=middle.std), theirs().efficient_risk(middle.std))
    assert_same(frontier.at(risk_tolerance=2 / 5), theirs().max_quadratic_utility(5))
    equal, performance = problem.evaluate(HELD), pypfopt.base_optimizer.portfolio_performance
    assert_allclose([equal.mean, equal.std], performance(HELD, MEAN, COV)[:2])


def test_many_portfolios():
    means, stds, _ = pypfopt.CLA(MEAN, COV).efficient_frontier(30)
    assert_allclose(fw.solve(MEAN, COV).at(mean=means).std, stds)


def group(optimiser):
    sectors = {name: "Tech" if name < "D" else "Other" for name in NAMES}
    optimiser.add_sector_constraints(sectors, {"Tech": 0.2}, {"Tech": 0.25})


def turnover(optimiser):
    import cvxpy

    optimiser.add_constraint(lambda x: cvxpy.norm1(x - HELD) <= 0.3)


def costs(optimiser):
    optimiser.add_objective(pypfopt.objective_functions.transaction_cost, w_prev=HELD, k=0.02)


@pytest.mark.parametrize(
    ("ours", "keywords", "add"),
    [
        ({"lower": 0.05, "upper": 0.3}, {"weight_bounds": (0.05, 0.3)}, None),
        ({"lower": -1, "upper": 1}, {"weight_bounds": (None, None)}, None),
        ({"constraints": [fw.Constraint(assets=NAMES[:3], lower=0.2, upper=0.25)]}, {}, group),
        ({"A_ub": [ROW], "b_ub": [1.5]}, {}, lambda o: o.add_constraint(lambda x: ROW @ x <= 1.5)),
        ({"holdings": HELD, "max_turnover": 0.3}, {}, turnover),
        ({"holdings": HELD, "buy_cost": 0.02, "sell_cost": 0.02}, {}, costs),
    ],
)
def test_limits(ours, keywords, add):
    optimiser = theirs(**keywords)
    if add:
        add(optimiser)
    portfolio = fw.solve(MEAN, COV, **ours).at(risk_tolerance=2 / 3)
    assert_same(portfolio, optimiser.max_quadratic_utility(3))


@pytest.mark.filterwarnings("ignore:Market neutrality")
def test_market_neutral():
    portfolio = fw.solve(MEAN, COV, budget=0, lower=-1, upper=1).at(std=0.4)
    assert_same(portfolio, theirs().efficient_risk(0.4, market_neutral=True))
