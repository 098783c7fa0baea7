"""Every number that an error offers must work when it is typed back."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import frontier_widget as fw

NUMBER = r"(-?[\d.]*\d(?:e[-+]\d+)?)"


def offered(pattern, ask, *arguments, **keywords):
    with pytest.raises(fw.InputError) as caught:
        ask(*arguments, **keywords)
    return [float(x) for x in re.search(pattern.replace("#", NUMBER), str(caught.value)).groups()]


def market(seed, cash=False):
    random = np.random.default_rng(seed)
    mean, cov = random.uniform(0.1, 0.2, 4), np.diag(random.uniform(0.01, 0.09, 4))
    if cash:
        mean[-1], cov[-1, -1] = random.uniform(-0.01, 0.1), 0.0
    return mean, cov


@pytest.mark.parametrize("lower", [0, -0.5, None])
def test_the_riskless_rate(lower):
    for seed in range(20):
        frontier = fw.solve(*market(seed, cash=True), lower=lower)
        for wrong in (-1, 50):
            (rate,) = offered("[Uu]se risk_free = #", frontier.max_sharpe, wrong)
            assert frontier.max_sharpe(rate).weights[-1] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(("lower", "pattern"), [(0, "return is #;"), (None, "a rate below #")])
def test_a_rate_below(lower, pattern):
    for seed in range(20):
        frontier = fw.solve(*market(seed), lower=lower)
        (limit,) = offered(pattern, frontier.max_sharpe, 1.0)
        assert frontier.max_sharpe(limit - 1e-10).sharpe(limit - 1e-10) > 0


def test_no_rate_is_offered_where_none_works():
    for rate in (0.0, 0.1):
        with pytest.raises(fw.InputError, match="no rate gives a tangency"):
            fw.solve([0.05], [[0.0]]).max_sharpe(rate)
    # Two risky assets hedge each other, so with two holdings, leverage beats any mix with cash.
    cov = [[0.04, 0.039, 0], [0.039, 0.04, 0], [0, 0, 0]]
    frontier = fw.solve([0.1, 0.05, 0.08], cov, lower=None, max_assets=2)
    for rate in (0.0, 0.08, 0.1):
        with pytest.raises(fw.InputError, match="no rate gives a tangency; bound"):
            frontier.max_sharpe(rate)


def test_the_ends_of_a_range_and_the_start_of_a_cut():
    for seed in range(20):
        frontier = fw.solve(*market(seed)).cut(0.19)
        for measure in ("mean", "std"):
            ends = offered("from # to #", frontier.at, **{measure: -1})
            assert_allclose(getattr(frontier.at(**{measure: ends}), measure), ends)
        (start,) = offered("a return of #", frontier.cut, 0.0)
        assert frontier.cut(start + 1e-12).is_cut


@pytest.mark.parametrize(
    ("floor", "cap", "cash"),
    [(-1, 1, 0), (-np.inf, 1, 0), (-0.5, 0.3, 0), (0.25, 1, 0.25), (-2, -0.5, -0.5)],
)
def test_a_tie_with_cash_goes_to_the_least_cash(floor, cap, cash):
    mean, cov = [0.1, 0.06, 0.02], np.diag([0.04, 0.01, 0])
    frontier = fw.solve(mean, cov, lower=[0, 0, floor], upper=[np.inf, np.inf, cap])
    expected = [(1 - cash) / 3, (1 - cash) * 2 / 3, cash]
    for same in (frontier, fw.Frontier.from_state(frontier.to_state())):
        assert_allclose(same.max_sharpe(0.02).weights, expected, atol=1e-12)


@pytest.mark.parametrize("labels", [[7203, 6758], [("US", 1), ("JP", 2)], ["a", "b"]])
def test_weights_come_back_under_their_labels(labels):
    solved = fw.solve([0.1, 0.05], np.diag([0.04, 0.01]))
    frontier = fw.Frontier.from_tables(solved.segments, pd.DataFrame(solved.corners, None, labels))
    for same in (frontier.cut(0.09), fw.Frontier.from_state(frontier.to_state())):
        assert_allclose(same.dots()[0].to_series()[labels], [0.2, 0.8])
    with pytest.raises(fw.InputError, match=r"portfolios\[0\]"):
        frontier.dots().to_series()
