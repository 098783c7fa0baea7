import pickle

import numpy as np
import pandas as pd
import pytest

import frontier_widget as fw

pytestmark = pytest.mark.filterwarnings("error::frontier_widget.FrontierWarning")

EVEN = np.full(6, 1 / 6)


@pytest.mark.parametrize(("lower", "sharpe"), [(None, 0.1554), (0, 0.1425), (1 / 22, 0.1451)])
def test_the_sharpe_ratios_of_demiguel_garlappi_and_uppal(reference_data, lower, sharpe):
    table = pd.read_csv(reference_data / "published" / "dgu_industry.txt", sep="\t", index_col=0)
    table.index = pd.to_datetime(table.index.astype(str))
    sample = fw.Sample(table.drop(columns="RF"), start="1963-07")
    test = fw.backtest(sample, 120, portfolios=["equal_weight", "min_variance"], lower=lower)
    np.testing.assert_allclose(test.summary().sharpe / 12**0.5, [0.1353, sharpe], atol=5e-5)


@pytest.mark.parametrize(
    ("estimation", "limits"),
    [
        ({}, {"upper": 0.4}),
        ({"half_life": 12, "shrinkage": "ledoit_wolf"}, {"lower": None}),
        ({"factored": True, "mean_shrinkage": "bayes_stein"}, {}),
        ({}, {"benchmark": EVEN, "lower": -0.2}),
        ({}, {"lower": -0.3, "short_cost": 0.03}),
    ],
    ids=str,
)
def test_each_window_is_solved_as_a_sample_of_its_own(returns, estimation, limits):
    rate = 0 if "benchmark" in limits else -0.1
    test = fw.backtest(fw.Sample(returns, **estimation), 36, 7, risk_free=rate, **limits)
    assert list(test.frontiers) == list(returns.index[35:-1:7])
    promises = []
    for end in test.frontiers:
        problem = fw.Sample(returns[:end][-36:], **estimation).problem(**limits)
        frontier = problem.solve()
        np.testing.assert_allclose(test.frontiers[end].corners, frontier.corners, atol=1e-9)
        bottom, top = frontier.min_variance(), frontier.max_return()
        expected = {
            "min_variance": bottom,
            "max_sharpe": frontier.max_sharpe(rate),
            "equal_weight": problem.evaluate(EVEN),
            0.3: frontier.at(mean=0.7 * bottom.mean + 0.3 * top.mean),
        }
        for column, portfolio in expected.items():
            np.testing.assert_allclose(test.weights[column].loc[end], portfolio.weights, atol=1e-9)
        promises.append([[own.mean, own.std] for own in expected.values()])
    promised = test.summary().loc[list(expected), ["promised_mean", "promised_std"]]
    np.testing.assert_allclose(promised, np.mean(promises, axis=0), atol=1e-9)


@pytest.mark.parametrize("limits", [{}, {"lower": None}, {"max_gross": 1.5, "lower": None}])
def test_the_future_changes_no_earlier_weight(returns, limits):
    changed = returns.copy()
    changed.iloc[50:] = 1.5 * changed.iloc[50:, ::-1].to_numpy()
    one, other = (fw.backtest(fw.Sample(r), 30, warn=False, **limits) for r in (returns, changed))
    last = returns.index[49]
    for column, weights in one.weights.items():
        np.testing.assert_array_equal(weights[:last], other.weights[column][:last])
    assert not one.weights[0.5].equals(other.weights[0.5])


def test_accounts_kept_in_money_agree(sample):
    cost, rate = 0.004, 0.024
    test = fw.backtest(sample, 30, 4, [0.8], cost, 0.01, lower=-0.4, short_cost=rate)
    returns, targets = sample.returns, test.weights[0.8]
    wealth, holdings, path, traded = 1.0, np.zeros(6), [1.0], []
    for before, moves in zip(returns.index[29:], returns.to_numpy()[30:], strict=False):
        if before in targets.index:
            traded.append(np.abs(targets.loc[before] - holdings / wealth).sum())
            wealth *= 1 - cost * traded[-1]
            holdings = wealth * targets.loc[before].to_numpy()
        wealth += holdings @ moves + holdings.clip(max=0).sum() * rate / 12
        holdings = holdings * (1 + moves)
        path.append(wealth)
    path = pd.Series(path)
    np.testing.assert_allclose(test.wealth[0.8], path)
    np.testing.assert_allclose(test.turnover[0.8], traded)
    mean, std = 12 * path.pct_change().mean(), 12**0.5 * path.pct_change().std()
    drawdown = (1 - path / path.cummax()).max()
    expected = [mean, std, (mean - 0.01) / std, 3 * np.mean(traded[1:]), drawdown]
    np.testing.assert_allclose(test.summary().iloc[0, 2:], expected)


def test_against_a_benchmark_the_summary_is_active(sample):
    test = fw.backtest(sample, 36, portfolios=["min_variance", 1], benchmark=EVEN)
    index = sample.returns[36:].mean(axis=1)
    np.testing.assert_allclose(test.returns["min_variance"], index)
    assert test.summary()["std"][1.0] == pytest.approx(12**0.5 * (test.returns[1] - index).std())


def test_a_window_without_an_answer_keeps_its_drifted_weights(sample):
    with pytest.warns(fw.FrontierWarning, match="no answer for max_sharpe.*No portfolio returns"):
        test = fw.backtest(sample, 12, portfolios=["max_sharpe"], risk_free=0.3)
    weights, returns = test.weights["max_sharpe"], sample.returns
    dates = [date for date, _ in test.failures if date != weights.index[0]]
    assert 0 < len(dates) < len(weights) - 1
    for date in dates:
        grown = weights.shift().loc[date] * (1 + returns.loc[date])
        np.testing.assert_allclose(weights.loc[date], grown / grown.sum())
        assert test.turnover.loc[date, "max_sharpe"] == 0


def test_without_any_frontier_the_least_variance_is_bought_and_held(sample):
    test = fw.backtest(sample, 4, lower=None, warn=False)
    first = sample.replace(end=test.wealth.index[0]).problem(lower=None)
    assert first.evaluate(test.weights[0.5].iloc[0]).std < 1e-7
    assert not test.frontiers and test.summary().promised_std.notna().sum() == 1


def test_wealth_stops_at_0(returns):
    returns.iloc[50] = -0.6
    with pytest.warns(fw.FrontierWarning, match="equal_weight loses everything at 2014-03-31"):
        test = fw.backtest(fw.Sample(returns), 36, 1, ["equal_weight"], budget=2)
    wealth = test.wealth["equal_weight"]
    assert (wealth["2014-03":] == 0).all() and (wealth[:"2014-02"] > 0).all()
    assert test.summary().max_drawdown.item() == 1


def test_an_asset_is_bought_only_once_it_has_a_past(returns):
    returns.iloc[:45, 0] = returns.iloc[-2:, 1] = np.nan
    with pytest.warns(fw.FrontierWarning, match="2 missing returns of B"):
        test = fw.backtest(fw.Sample(returns, missing="fill", warn=False), 30)
    assert not test.failures and test.returns.notna().all(axis=None)
    assert all((weights.A[: returns.index[45]] == 0).all() for weights in test.weights.values())
    assert test.weights["equal_weight"].iloc[[0, -1], -1].tolist() == [1 / 5, 1 / 6]


def test_cash_has_no_sharpe_ratio(returns):
    test = fw.backtest(fw.Sample(returns.assign(Cash=0.002)), 36, risk_free=0.024, start="2011")
    cash = test.summary().loc["min_variance"]
    assert cash["std"] == 0 and np.isnan(cash.sharpe) and len(test.returns) == 24


def test_results_are_labelled(sample):
    test = pickle.loads(pickle.dumps(fw.backtest(sample, 60)))
    tenths = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
    assert list(test.returns) == ["min_variance", "max_sharpe", "equal_weight", *tenths]
    assert test.along_frontier == ["min_variance", *tenths]
    assert test.returns.index.equals(sample.returns.index[60:])
    assert test.problems["2015-03-31"].verify(test.frontiers["2015-03"])
    assert "2015" not in test.frontiers and 3 not in test.frontiers
    assert list(fw.backtest(fw.Sample(sample.returns.to_numpy()), 70).frontiers) == [69, 70]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"window": 72}, "shorter window"),
        ({"step": 0}, "step"),
        ({"holdings": EVEN}, "holdings"),
        ({"max_turnover": 0.1}, "cannot take max_turnover"),
        ({"buy_cost": 0.1, "sell_cost": 0.1}, "buy_cost, sell_cost"),
        ({"min_weight": 0.1}, "min_weight"),
        ({"portfolios": ["best"]}, "max_sharpe"),
        ({"portfolios": [50]}, "from 0"),
        ({"portfolios": [0.5, 0.5]}, "once"),
        ({"cost": -0.1}, "cost"),
        ({"benchmark": EVEN, "risk_free": 0.02}, "riskless rate"),
        ({"window": 6, "mean_shrinkage": "bayes_stein"}, "first window.*ledoit_wolf"),
        ({"windows": 6}, "Did you mean window"),
    ],
)
def test_bad_input_is_named(sample, keywords, message):
    with pytest.raises(fw.InputError, match=message):
        fw.backtest(sample, **{"window": 36} | keywords)


def test_too_many_windows_are_refused_at_once():
    sample = fw.Sample(np.random.default_rng(0).normal(0, 0.01, (100_200, 2)))
    with pytest.raises(fw.InputError, match=r"100,000\. Give a step of 2 "):
        fw.backtest(sample, 100)
