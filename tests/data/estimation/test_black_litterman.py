import json

import numpy as np
import pandas as pd
import pytest

import frontier_widget as fw

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["A", "B", "C"]
COV = pd.DataFrame([[0.04, 0.01, 0.0], [0.01, 0.09, 0.02], [0.0, 0.02, 0.01]], NAMES, NAMES)
PRIOR = pd.Series([0.05, 0.08, 0.03], NAMES)


@pytest.mark.parametrize("number", ["4", "5", "6", "7"])
def test_the_tables_of_he_and_litterman(reference_data, number):
    paper = json.loads((reference_data / "published" / "he_litterman.json").read_text())
    table, std = paper["tables"][number], np.array(paper["std"]) / 100
    cov = np.outer(std, std) * paper["correlation"]
    prior = fw.implied_returns(cov, np.array(paper["market_weights"]) / 100, paper["delta"])
    np.testing.assert_allclose(100 * prior, paper["implied_returns"], atol=0.05)
    rows = zip(table["P"], table["q"], table["omega_multiple"], strict=True)
    views = [fw.View(p, q / 100, 1 / (1 + multiple)) for p, q, multiple in rows]
    mean, cov = fw.black_litterman(prior, cov, views, paper["tau"])
    np.testing.assert_allclose(100 * mean, table["mean"], atol=0.05)
    weights = np.linalg.solve(paper["delta"] * cov, mean)
    np.testing.assert_allclose(100 * weights, table["weights"], atol=0.05)


def test_the_posterior_is_that_of_bayes_rule():
    p, q, c, tau = np.array([[1, -1, 0], [0, 0.5, 0.5]]), np.array([0.02, 0.04]), [0.3, 0.8], 0.1
    omega = tau * np.diag(p @ COV.to_numpy() @ p.T) * (1 / np.array(c) - 1)
    precision = np.linalg.inv(tau * COV)
    posterior = np.linalg.inv(precision + p.T / omega @ p)
    views = [fw.View(pd.Series({"B": -1, "A": 1}), q[0], c[0]), fw.View(p[1], q[1], c[1])]
    mean, cov = fw.black_litterman(PRIOR, COV.iloc[::-1, ::-1], views, tau)
    np.testing.assert_allclose(mean, posterior @ (precision @ PRIOR + p.T / omega @ q))
    np.testing.assert_allclose(cov, COV + posterior)
    assert list(mean.index) == list(cov.columns) == NAMES


@pytest.mark.parametrize("confidence", [0, 0.25, 1])
def test_a_view_moves_its_portfolio_by_its_confidence(confidence):
    mean, _ = fw.black_litterman(PRIOR, COV, fw.View({"A": 1}, 0.09, confidence))
    assert mean["A"] == pytest.approx(0.05 + 0.04 * confidence)


def test_without_views_only_the_priors_error_is_added():
    mean, cov = fw.black_litterman(PRIOR, COV, [])
    np.testing.assert_allclose(mean, PRIOR)
    np.testing.assert_allclose(cov, 1.05 * COV)


def test_certain_views_may_repeat_but_not_contradict():
    views = [fw.View({"A": 1}, 0.07, 1), fw.View({"B": 1}, 0.06, 1)]
    mean, _ = fw.black_litterman(PRIOR, COV, [*views, fw.View({"A": 1, "B": -1}, 0.01, 1)])
    np.testing.assert_allclose(mean[:2], [0.07, 0.06])
    with pytest.raises(fw.InputError, match="0, 1, 2 are certain"):
        fw.black_litterman(PRIOR, COV, [*views, fw.View({"A": 1, "B": -1}, 0.02, 1)])


def test_the_market_is_the_tangency_of_its_implied_returns():
    cov = fw.FactorCovariance(pd.DataFrame([[0.2], [0.1], [0.15]], [7, 3, 5]), 0.01)
    prior = fw.implied_returns(cov, {3: 0.5, 5: 0.2, 7: 0.3}, risk_free=0.02)
    assert list(prior.index) == [7, 3, 5]
    for moments in ((prior, cov), fw.black_litterman(prior, cov, [])):
        best = fw.solve(*moments).max_sharpe(0.02).to_series()
        assert best.to_dict() == pytest.approx({3: 0.5, 5: 0.2, 7: 0.3})


def test_the_weights_name_an_unlabelled_matrix():
    prior = fw.implied_returns(COV.to_numpy(), dict.fromkeys("XYZ", 1 / 3))
    assert list(prior.index) == ["X", "Y", "Z"]


def test_percent_is_warned_of():
    with pytest.warns(fw.FrontierWarning, match="sum to 100"):
        fw.implied_returns(COV, [50, 30, 20])
    with pytest.warns(fw.FrontierWarning, match="write 0.05"):
        fw.black_litterman(PRIOR, COV, [fw.View({"A": 1}, 5)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fw.View("A", 0.05), "{'A': 1}"),
        (lambda: fw.View({"A": 0}, 0.05), "not all 0"),
        (lambda: fw.View({"A": 1}, 0.05, 50), "from 0 to 1"),
        (lambda: fw.black_litterman(PRIOR, COV, {"A": 0.05}), "fw.View"),
        (lambda: fw.black_litterman(PRIOR, COV, [fw.View({"a": 1}, 0.05)]), "Did you mean A"),
        (lambda: fw.black_litterman(PRIOR, COV, [], tau=0), "tau"),
        (lambda: fw.black_litterman([0, 1], np.diag([0, 4]), fw.View([1, 0], 1)), "without risk"),
        (lambda: fw.implied_returns([0.5, 0.5], np.eye(2)), "comes first"),
        (lambda: fw.implied_returns(COV, {"D": 1}), "Unknown assets"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(fw.InputError, match=message):
        call()
