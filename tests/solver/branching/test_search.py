"""What a search promises: known answers, honest gaps, and a way to stop it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import frontier_widget as fw
from frontier_widget.solver.branching import subproblems
from tests.problems import sampled


def stop_after(steps):
    shares = []

    def progress(share):
        shares.append(share)
        if len(shares) > steps:
            raise fw.StopSearch

    return progress


@pytest.fixture(scope="module")
def problem():
    return fw.Problem(*sampled(np.random.default_rng(3), 20), max_assets=4, min_weight=0.05)


@pytest.fixture(scope="module")
def exact(problem):
    return problem.solve()


def test_one_holding_gives_the_undominated_assets():
    frontier = fw.solve([0.02, 0.05, 0.04, 0.09], np.diag([0.01, 0.04, 0.05, 0.16]), max_assets=1)
    assert frontier.lone_points().weights.argmax(axis=1).tolist() == [0, 1, 3]
    assert_allclose(
        frontier.segments[:, :3], [[0.09, 0.09, 0.16], [0.05, 0.05, 0.04], [0.02, 0.02, 0.01]]
    )


def test_a_least_size_in_closed_form():
    # The first weight is 0, 1, or from 0.3 to 0.7, and the least variance would be at 0.2.
    frontier = fw.solve([0.1, 0.05], np.diag([0.04, 0.01]), min_weight=0.3)
    assert_allclose(frontier.corners[:, 0], [1, 1, 0.7, 0.3])
    assert frontier.at(mean=0.09).weights.tolist() == [1, 0]
    assert frontier.at(std=0.19).mean == pytest.approx(0.085)


def test_limits_that_never_bind_leave_the_ordinary_frontier():
    convex = fw.examples.rockafellar_uryasev()
    frontier = convex.replace(max_assets=3).solve()
    assert len(frontier.pieces) == 1 and "pieces" not in frontier.to_state()
    assert_allclose(frontier.corners, convex.solve().corners, atol=1e-12)


def test_an_arbitrage_that_needs_too_many_assets_is_none():
    loadings = np.array([[1.0, 0], [0, 1], [1, 1], [2, -1.5]]) / 10
    convex = fw.Problem([0.05, 0.06, 0.1, 0.02], loadings @ loadings.T, lower=None)
    with pytest.raises(fw.InputError, match="arbitrage"):
        convex.solve()
    few = convex.replace(max_assets=2)
    assert few.verify(few.solve()).ok


@pytest.mark.parametrize("steps", [1, 10, 40, 80])
def test_the_gap_of_a_stopped_search_is_a_true_bound(problem, exact, steps):
    frontier = problem.solve(progress=stop_after(steps))
    means = np.r_[exact.dots("mean", 500).mean, frontier.dots("corners").mean + 1e-10]
    means = np.minimum(means, exact.max_return().mean)
    found = frontier.at(mean=means.clip(frontier.min_variance().mean, None)).std
    excess = found / exact.at(mean=means.clip(exact.min_variance().mean, None)).std - 1
    assert excess.min() > -1e-9 and excess.max() <= frontier.gap < np.inf
    verification = problem.verify(frontier)
    assert verification.ok and "stopped early" in verification.note


def test_a_time_limit_warns_with_the_gap(problem):
    with pytest.warns(fw.FrontierWarning, match="stopped early.*%.*time_limit"):
        assert problem.solve(time_limit=1e-9).gap > 0


def test_progress_rises_to_one_and_may_interrupt(problem):
    shares = []
    problem.solve(progress=shares.append)
    assert (shares[0], shares[-1]) == (0, 1) and shares == sorted(shares) and len(set(shares)) > 9

    def interrupt(share):
        if share:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        problem.solve(progress=interrupt)


@pytest.mark.parametrize("factored", [False, True])
@pytest.mark.parametrize("stated", [{}, {"lower": -0.2}, {"benchmark": np.full(9, 1 / 9)}])
def test_the_general_trace_agrees_with_the_warm_start(monkeypatch, factored, stated):
    random = np.random.default_rng(0)
    cov = fw.FactorCovariance(random.normal(0.05, 0.1, (9, 2)), random.uniform(0.01, 0.05, 9))
    mean = random.uniform(0.02, 0.12, 9)
    problem = fw.Problem(mean, cov if factored else cov.to_dense(), max_assets=3, **stated)
    warm = problem.solve().dots("mean", 200)
    monkeypatch.setattr(subproblems, "_MOST_WARM", 0)
    monkeypatch.setattr(subproblems, "_MOST_FACTORED", 0)
    assert_allclose(problem.solve().dots("mean", 200).std, warm.std, rtol=1e-9)


def test_verify_says_what_it_leaves_to_the_search(problem, exact):
    verification = problem.verify(exact)
    assert verification.ok and "completeness" in repr(verification)


def test_verify_finds_each_kind_of_fault(problem, exact):
    assert problem.replace(max_assets=3).verify(exact).feasibility > 0.01
    assert problem.replace(min_weight=0.2).verify(exact).feasibility > 0.01
    assert problem.replace(lower={"Asset 1": 0.05}).verify(exact).feasibility > 0.01
    assert not problem.verify(problem.replace(upper=0.4).solve()).ok
    assert not problem.verify(problem.replace(max_assets=None, min_weight=None).solve()).ok


def test_the_loss_on_the_hang_seng(reference_data):
    """A separate search, on these 200 returns, put the mean excess of variance at 0.0032 %."""
    convex = fw.Problem(*fw.read_moments(reference_data / "or-library" / "port1.txt"))
    frontier = convex.replace(max_assets=10, min_weight=0.01).solve()
    dots = convex.solve().dots("mean", 200)
    loss = frontier.at(mean=dots.mean.clip(frontier.min_variance().mean)).variance / dots.variance
    assert frontier.gap == 0 and 100 * (loss.mean() - 1) == pytest.approx(0.0032, abs=2e-4)
