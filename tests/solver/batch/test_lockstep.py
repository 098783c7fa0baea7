import numpy as np
import pytest

import frontier_widget as fw
from frontier_widget.solver.batch import suits, trace_batch
from frontier_widget.solver.batch.certify import certified
from frontier_widget.solver.batch.family import Family
from frontier_widget.solver.batch.lockstep import _Walk
from tests.problems import sampled

N, COUNT = 12, 25
GROUPS = np.eye(3)[:, np.arange(N) % 3]
LIMITS = {
    "long only": {},
    "caps that fill the budget exactly": {"upper": 0.25},
    "bounded short sales": {"lower": -0.1, "upper": 0.4},
    "unlimited short sales": {"lower": None},
    "some unlimited short sales": {"lower": [None] * 4 + [0] * 8},
    "a pinned asset": {"lower": {0: 0.1}, "upper": {0: 0.1}},
    "groups": {"upper": 0.2, "A_ub": np.r_[GROUPS, -GROUPS], "b_ub": np.repeat([0.4, -0.2], 3)},
    "equalities that repeat the budget": {"A_eq": GROUPS, "b_eq": [0.5, 0.3, 0.2]},
    "a benchmark": {"benchmark": np.full(N, 1 / N)},
    "no budget": {"budget": 0, "lower": -0.2, "upper": 0.3},
    "a budget in dollars": {"budget": 1e6, "upper": 3e5},
}


def markets():
    rng = np.random.default_rng(0)
    return map(np.array, zip(*(sampled(rng, N) for _ in range(COUNT)), strict=True))


@pytest.mark.parametrize("limits", LIMITS.values(), ids=LIMITS)
def test_the_lockstep_finds_the_corners_of_the_general_trace(limits):
    means, covs = markets()
    problem = fw.Problem(means[0], covs[0], **limits)
    like = problem.solve()
    assert suits(problem.limits)
    start = like.min_variance().weights
    bundle, passed = trace_batch(means, covs, problem.limits, problem.benchmark, start)
    assert len(passed) >= COUNT - 1
    for member, number in enumerate(passed):
        own = problem.with_moments(means[number], covs[number])
        expected = own.solve()
        found = bundle.frontier(member, like)
        found = found.cut(expected.max_return().mean) if expected.is_cut else found
        assert member > 2 or own.verify(found)
        np.testing.assert_allclose(found.corners, expected.corners, atol=1e-9 * own.limits.unit)


def test_what_is_not_unique_is_left_to_the_general_trace():
    means, covs = markets()
    problem = fw.Problem(means[0], covs[0])
    means[1] = 0.01
    means[2, :2] = means[2].max() + 0.01
    best = means[3].argmax()
    clone = np.where(np.arange(N) == (best + 1) % N, best, np.arange(N))
    means[3], covs[3] = means[3, clone], covs[3][np.ix_(clone, clone)]
    covs[4] = 0.0
    _, passed = trace_batch(means, covs, problem.limits, None, np.full(N, 1 / N))
    assert passed.tolist() == [0, *range(5, COUNT)]


def test_the_check_catches_a_wrong_point():
    means, covs = markets()
    family = Family.of(means, covs, fw.Problem(means[0], covs[0]).limits, None)
    with np.errstate(all="ignore"):
        trail = _Walk(family, np.full(N, 1 / N)).trail()
    point = np.flatnonzero(trail.members == 7)[1]
    trail.solutions[point, np.argsort(trail.solutions[point, :N])[-2:]] += [1e-8, -1e-8]
    assert set(range(COUNT)) - set(certified(family, trail)[1]) == {7}
