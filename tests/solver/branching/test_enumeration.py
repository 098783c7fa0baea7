"""The search against the frontiers of every subset of assets, one by one."""

from contextlib import suppress
from itertools import combinations, product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import frontier_widget as fw
from frontier_widget.errors import ArbitrageError
from tests.problems import awkward, with_costs

pytestmark = pytest.mark.filterwarnings("ignore::frontier_widget.FrontierWarning")
MARKETS = ("plain", "tied", "twins", "cash", "singular", "factors")
LIMITS = ("none", "caps", "short", "endless", "groups", "turnover", "costs", "benchmark", "neutral")


def market(kind, count, random):
    mean = random.uniform(0.02, 0.15, count)
    loadings = random.normal(0.05, 0.1, (count, 3))
    specific = random.uniform(0.05, 0.25, count) ** 2
    if kind == "factors":
        return mean, fw.FactorCovariance(loadings, specific)
    if kind == "tied":
        mean, specific = np.round(mean / 4, 2) * 4, np.round(specific, 2) + 0.01
        loadings = np.round(loadings[:, :1], 1)
    cov = loadings @ loadings.T + np.diag(0 * specific if kind == "singular" else specific)
    if kind == "twins":
        same = np.r_[np.arange(count - 2), 0, 1]
        mean, cov = mean[same], cov[np.ix_(same, same)]
    if kind == "cash":
        mean[0], cov[0], cov[:, 0] = 0.03, 0.0, 0.0
    return mean, cov


def limits(kind, count, random):
    holdings = np.round(random.dirichlet(np.full(count, 0.5)), 1)
    holdings[holdings.argmax()] += 1 - holdings.sum()
    rates = {name: random.choice([0, 0.01, 0.03], count) for name in ("buy_cost", "sell_cost")}
    first, last = np.arange(count) < count // 2, np.arange(count) >= count - 2
    return {
        "none": {},
        "caps": {"upper": random.choice([0.25, 0.5, 1], count), "lower": np.eye(count)[1] / 20},
        "short": {"lower": -0.3, "upper": 1.0, "max_gross": random.choice([1.5, 9])},
        "endless": {"lower": None},
        "groups": {"A_ub": [first * 1.0, last * -1.0], "b_ub": [0.6, -0.2]},
        "turnover": {"holdings": holdings, "max_turnover": random.choice([0.6, 1.2])},
        "costs": {"holdings": holdings, "lower": -0.2, "short_cost": 0.02, **rates},
        "benchmark": {"benchmark": random.dirichlet(np.full(count, 2.0))},
        "neutral": {"budget": 0, "lower": -0.5, "upper": 0.5},
    }[kind]


def subsets(convex, most, least, cut_at):
    """The frontier of each set of assets, on each combination of sides."""
    count = len(convex.assets)
    sizes = range(most + 1) if least.any() else [min(most, count)]
    for held in (list(held) for size in sizes for held in combinations(range(count), size)):
        ranges = []
        for i in held:
            low, high, size = convex.lower[i], convex.upper[i], least[i]
            sides = [(max(low, size), high), (low, min(high, -size))] if size else [(low, high)]
            ranges.append([(a, b) for a, b in sides if a <= b])
        for chosen in product(*ranges):
            lower, upper = np.zeros((2, count))
            lower[held], upper[held] = np.reshape(chosen, (-1, 2)).T
            if (lower >= convex.lower).all() and (upper <= convex.upper).all():
                with suppress(fw.InfeasibleError):
                    yield convex.replace(lower=lower, upper=upper).solve(cut_at)


def least_variance(frontiers, means):
    least = np.full(len(means), np.inf)
    for frontier in frontiers:
        bottom, top = frontier.min_variance().mean, frontier.max_return().mean
        found = frontier.at(mean=means.clip(bottom, top)).variance
        least = np.minimum(least, np.where(means <= top, found, np.inf))
    return least


def assert_agrees(convex, most, least):
    least, unit = np.broadcast_to(least, len(convex.assets)), convex.limits.unit
    typical = (np.abs(convex.mean).max() or 1.0) * unit
    far, nudge = 1e3 * typical, 1e-10 * typical
    try:
        every, error = list(subsets(convex, most, least, far)), fw.InfeasibleError
    except ArbitrageError:
        every, error = [], ArbitrageError
    if not every:
        with pytest.raises(error):
            convex.replace(max_assets=most, min_weight=least).solve()
        return
    problem = convex.replace(max_assets=most, min_weight=least)
    frontier = problem.solve(far)
    assert frontier.gap == 0
    corners = frontier.dots("corners").mean
    bottom, top = corners[0], corners[-1]
    assert top == pytest.approx(max(one.max_return().mean for one in every), abs=nudge)

    # Between the least variances a hair below and above each return, so on both sides of a jump.
    means = np.linspace(bottom, min(top, bottom + 3 * typical), 150)
    means = np.r_[means, corners - 9 * nudge, corners + 9 * nudge].clip(bottom, top)
    found = frontier.at(mean=means)
    noise = 1e-8 * found.variance + 1e-11 * convex.market.cov.variances.max() * unit**2
    assert (found.variance >= least_variance(every, means - nudge) - noise).all()
    assert (found.variance <= least_variance(every, means + nudge) + noise).all()
    assert frontier.min_variance().variance <= least_variance(every, np.array([-far])) + noise[0]

    true = problem.evaluate(found.weights)
    assert_allclose(true.mean, found.mean, rtol=1e-10, atol=nudge)
    assert (np.abs(true.variance - found.variance) <= noise).all()
    assert ((found.weights == 0) | (np.abs(found.weights) >= least)).all()
    assert all(piece.corners.any(axis=0).sum() <= most for piece in frontier.pieces)
    assert problem.verify(frontier).ok
    assert_array_equal(fw.Frontier.from_state(frontier.to_state()).corners, frontier.corners)


def random_case(market_kind, limits_kind, seed):
    random = np.random.default_rng([seed, MARKETS.index(market_kind), LIMITS.index(limits_kind)])
    count = int(random.integers(4, 7))
    convex = fw.Problem(*market(market_kind, count, random), **limits(limits_kind, count, random))
    least = [0.0, 0.1, 0.25, 0.5, random.choice([0, 0.1, 0.3], count)][random.integers(5)]
    return convex, int(random.choice([1, 2, 2, 3, 3, 4])), least


@pytest.mark.parametrize("limits_kind", LIMITS)
@pytest.mark.parametrize("market_kind", MARKETS)
def test_every_market_under_every_limit(market_kind, limits_kind):
    assert_agrees(*random_case(market_kind, limits_kind, 0))


@pytest.mark.parametrize("market_kind", MARKETS)
@pytest.mark.parametrize(("count", "most", "least"), [(12, 3, 0.0), (8, 8, 0.15), (9, 4, 0.05)])
def test_larger_markets(market_kind, count, most, least):
    random = np.random.default_rng(count)
    assert_agrees(fw.Problem(*market(market_kind, count, random)), most, least)


@pytest.mark.parametrize("seed", range(40))
def test_awkward_problems(seed):
    _, mean, cov, stated = awkward(seed, most_assets=4)
    convex = fw.Problem(mean, cov, **(stated if seed % 4 else with_costs(seed, mean, stated)))
    random = np.random.default_rng(seed)
    least = random.choice([0, 0, 0.125, 0.25]) * convex.limits.unit
    assert_agrees(convex, int(random.integers(2, 4)), least)
