"""Slips in stating a problem are named, and the advice works when it is followed."""

import pickle
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose

import frontier_widget as fw
from tests.problems import sampled

NAMES = ["SPY", "MSFT", "XOM", "CVX"]
MU, SIGMA = sampled(np.random.default_rng(0), 4)
MEAN, COV = pd.Series(MU, NAMES), pd.DataFrame(SIGMA, NAMES, NAMES)


@pytest.fixture(autouse=True)
def no_other_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error", fw.FrontierWarning)
        yield


def test_a_budget_of_zero_needs_a_negative_floor():
    with pytest.warns(fw.FrontierWarning, match="lower=-1") as caught:
        problem = fw.Problem(MEAN, COV, budget=0)
    assert caught[0].filename == __file__
    assert problem.replace(lower=-1).solve().max_return().mean > 0


def test_holdings_in_percent():
    with pytest.warns(fw.FrontierWarning, match="holdings sum to 100.*not percent"):
        fw.Problem(MEAN, COV, holdings={"SPY": 60, "XOM": 40}, buy_cost=0.01)
    fw.Problem(MEAN, COV, holdings={"SPY": 0.6}, buy_cost=0.01)


def test_correlations_given_as_covariances():
    std = np.sqrt(np.diag(SIGMA))
    correlation = COV / np.outer(std, std)
    with pytest.warns(fw.FrontierWarning, match=r"fw.covariance\(std, correlation\)"):
        fw.Problem(MEAN, correlation)
    assert_allclose(fw.Problem(MEAN, fw.covariance(std, correlation)).cov, SIGMA)


def test_daily_means_beside_a_yearly_matrix():
    mean, cov = np.array([0.12, 0.08, 0.03]), np.diag([0.25, 0.2, 0.05]) ** 2
    with pytest.warns(fw.FrontierWarning, match="implausibly small"):
        fw.Problem(mean / 252, cov)
    with pytest.warns(fw.FrontierWarning, match="implausibly large"):
        fw.Problem(mean, cov / 252)
    for periods, unit in (1, 1), (252, 1), (252, 100), (252 * 390, 1), (12, 100):
        fw.Problem(mean * unit / periods, cov * unit**2 / periods)
    fw.Problem(np.zeros(3), cov)


@pytest.mark.parametrize("shuffled", ["mean", "cov", "specific"])
def test_shuffled_positions_beside_unlabelled_data_are_aligned(shuffled):
    order, loadings, specific = [1, 2, 3, 0], np.arange(4.0)[:, None] / 20, np.diag(SIGMA)
    with pytest.warns(fw.FrontierWarning, match=f"{shuffled} is labelled 1, 2, 3, 0"):
        if shuffled == "specific":
            model = fw.FactorCovariance(loadings, pd.Series(specific).iloc[order])
            assert np.array_equal(model.specific, specific)
            return
        mean = pd.Series(MU).iloc[order] if shuffled == "mean" else MU
        cov = pd.DataFrame(SIGMA).iloc[order, order] if shuffled == "cov" else SIGMA
        problem = fw.Problem(mean, cov)
    assert np.array_equal(problem.mean, MU) and np.array_equal(problem.cov, SIGMA)


@pytest.mark.parametrize(
    "labels", [[10107, 14593, 11850, 14541], pd.RangeIndex(4), [("US", i) for i in range(4)]]
)
def test_weights_come_back_under_the_labels_given(labels):
    labels = pd.Index(labels)
    mean, cov = pd.Series(MU, labels), pd.DataFrame(SIGMA, labels, labels)
    for problem in fw.Problem(mean, cov), fw.Problem(MU, cov), fw.Problem(MU, SIGMA, assets=labels):
        for portfolio in problem.solve().min_variance(), problem.evaluate(np.full(4, 0.25)):
            assert (mean * portfolio.to_series()).sum() == pytest.approx(portfolio.mean)
        assert problem.assets == tuple(map(str, labels))


@pytest.mark.parametrize("count", [25, 7, 30])
@pytest.mark.parametrize("side", ["lower", "upper"])
def test_bounds_in_single_precision_can_fill_the_budget(count, side):
    mean, cov = sampled(np.random.default_rng(0), count)
    each = np.full(count, 1 / count, np.float32)
    for bounds in each[0], each, pd.Series(each), list(each):
        assert_allclose(fw.solve(mean, cov, **{side: bounds}).corners, 1 / count, rtol=1e-12)


def test_groups_in_single_precision_can_fill_the_budget():
    ends = zip([NAMES[:2], NAMES[2:]], np.float32([0.04, 0.96]), strict=True)
    groups = [fw.Constraint(assets=group, upper=cap) for group, cap in ends]
    assert_allclose(fw.solve(MEAN, COV, constraints=groups).corners[:, :2].sum(axis=1), 0.04)


@pytest.mark.parametrize(("periods", "count"), [(20, 200), (3, 400)])
def test_a_singular_matrix_computed_in_single_precision(periods, count):
    rng = np.random.default_rng(0)
    returns = rng.normal(0.01, 0.01, (periods, count)) + rng.normal(0, 0.05, (periods, 1))
    cov = np.cov(returns.astype(np.float32), rowvar=False, dtype=np.float32) * np.float32(12)
    problem = fw.Problem(12 * returns.mean(0), cov)
    assert_allclose(problem.cov, cov, atol=1e-5 * cov.max())
    assert problem.verify(problem.solve())


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        ({"upper": (0, 0.4)}, "lower=0, upper=0.2"),
        ({"lower": [(0, 0.4)] * 4}, "lower=0, upper=0.2"),
        ({"upper": {"XOM": (0, 0.4)}}, "lower={'A': 0.05}"),
        ({"upper": np.tile([0, 0.4], (4, 1))}, "pairs"),
        ({"weight_bounds": (0, 0.4)}, "lower=0, upper=0.2"),
        ({"market_neutral": True}, "budget=0, with a negative floor"),
        ({"uper": 0.4}, "Did you mean upper"),
        ({"mean": None}, r"np.zeros\(len\(cov\)\)"),
        ({"holdings": "equal"}, r"not among the assets.*\[1 / 4\] \* 4"),
        ({"benchmark": "SPY"}, "benchmark={'SPY': 1}.*upper={'SPY': 0}"),
    ],
)
@pytest.mark.parametrize("make", [fw.Problem, fw.solve])
def test_other_libraries_ways_are_shown_ours(make, slip, advice):
    with pytest.raises(fw.InputError, match=advice):
        make(**{"mean": MEAN, "cov": COV} | slip)


def test_an_unknown_keyword_is_still_a_type_error():
    with pytest.raises(TypeError, match="Did you mean assets"):
        fw.Constraint(asset=NAMES, upper=1)


def test_the_advice_for_no_mean_and_for_an_index_works():
    safest = fw.solve(np.zeros(len(COV)), COV).min_variance()
    assert_allclose(safest.weights, fw.solve(MEAN, COV).min_variance().weights)
    tracking = fw.solve(MEAN, COV, benchmark={"SPY": 1}, upper={"SPY": 0})
    assert not tracking.corners[:, 0].any() and tracking.min_variance().std > 0


@pytest.mark.parametrize("table", [pl.DataFrame, pa.table])
def test_polars_and_arrow_tables_are_aligned_by_name(table):
    columns = {name: COV[name].to_numpy()[::-1].copy() for name in NAMES[::-1]}
    by_name = table({"ticker": NAMES[::-1], "value": MU[::-1].copy()})
    caps = table({"ticker": ["XOM"], "cap": [0.3]})
    for mean, cov in (
        (by_name, table(columns)),
        (
            table({name: [value] for name, value in MEAN.items()}),
            table({"": NAMES[::-1]} | columns),
        ),
    ):
        problem = fw.Problem(mean, cov, upper=caps, assets=NAMES)
        assert np.array_equal(problem.mean, MU) and np.array_equal(problem.cov, SIGMA)
        assert problem.upper.tolist() == [np.inf, np.inf, 0.3, np.inf]
    weights = table({"CVX": [1.0, 0.0], "SPY": [0.0, 1.0]})
    assert problem.evaluate(weights).mean.tolist() == [MU[3], MU[0]]


def test_stated_limits_state_the_same_problem_in_any_order_of_assets():
    problem = fw.Problem(
        MEAN, COV, lower={"XOM": None}, upper=0.9, A_ub=[[1, 0, 2, 0]], b_ub=[0.8], budget=1.2,
        constraints=[fw.Constraint(coefficients=[0, 1, 0, 3], lower=0.1)], max_gross=2,
        holdings=[0, 0, 0, 1], buy_cost=0.001, sell_cost={"CVX": 0.002}, max_assets=3,
    )  # fmt: skip
    again = fw.Problem(MEAN[::-1], COV, **pickle.loads(pickle.dumps(problem.stated())))
    assert_allclose(again.solve().corners[:, ::-1], problem.solve().corners, atol=1e-12)
    assert fw.Problem(MEAN, COV).stated() == {}
