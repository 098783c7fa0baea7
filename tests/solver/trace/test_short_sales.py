"""Frontiers with no top, and the lower branch."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import frontier_widget as fw
from frontier_widget.solver.trace import whole
from tests import problems
from tests.certificate import Oracle
from tests.problems import sampled

MEAN, COV = sampled(np.random.default_rng(3), 8)
MEAN = MEAN + 0.01
PROBLEM = fw.Problem(MEAN, COV, lower=None)
# Merton (1972)
A, B, C = (
    u @ np.linalg.solve(COV, v) for u, v in ((np.ones(8), MEAN), (MEAN, MEAN), (np.ones(8),) * 2)
)
MERTON = np.array([B, -2 * A, C]) / (B * C - A**2)


def test_merton():
    frontier = PROBLEM.solve()
    assert frontier.is_cut and "cut" in repr(frontier)
    assert_allclose(frontier.segments[:, 1:], [[A / C, *MERTON]], rtol=1e-10)
    assert_allclose(
        PROBLEM.solve_inefficient().segments[:, [0, 2, 3, 4]], [[A / C, *MERTON]], rtol=1e-10
    )


def test_the_default_cut_shows_every_asset():
    top = PROBLEM.solve().max_return()
    assert top.mean > MEAN.max() and top.std > np.sqrt(np.diag(COV)).max()
    assert PROBLEM.solve_inefficient().segments[-1, 1] < MEAN.min()


@pytest.mark.parametrize("cut_at", [A / C + 1e-4, 0.5, 1e4])
def test_tangency_and_ray_do_not_depend_on_the_cut(cut_at):
    frontier, rate = PROBLEM.solve(cut_at=cut_at), A / C - 1e-3
    assert frontier.max_return().mean == cut_at
    expected = np.linalg.solve(COV, MEAN - rate)
    assert_allclose(frontier.max_sharpe(rate).weights, expected / expected.sum(), rtol=1e-8)
    assert_allclose(frontier.ray, np.linalg.solve(COV, C * MEAN - A) / (B * C - A**2), rtol=1e-9)


@pytest.mark.parametrize("above", [0.0, 0.01])
def test_no_tangency_from_the_least_variance_return_up(above):
    with pytest.raises(fw.InputError, match="No tangency"):
        PROBLEM.solve().max_sharpe(A / C + above)


def test_corners_past_the_cut_still_count():
    problem = PROBLEM.replace(lower=[-np.inf] * 2 + [-1] * 6)
    whole = problem.solve(cut_at=50)
    short = problem.solve(cut_at=whole.min_variance().mean + 1e-4)
    assert len(short.segments) < len(whole.segments)
    assert short.max_sharpe(0.012).mean == whole.max_sharpe(0.012).mean > short.max_return().mean


def test_cutting_a_frontier_that_has_a_top():
    problem = fw.examples.rockafellar_uryasev()
    assert not problem.solve(cut_at=1.0).is_cut
    cut = problem.solve(cut_at=0.01)
    assert (
        cut.is_cut and cut.ray is None and cut.max_return().std == pytest.approx(0.05297, abs=1e-5)
    )
    with pytest.raises(fw.InputError, match=r"starts at a return of 0\.0048"):
        problem.solve(cut_at=0.001)


def test_arbitrage_names_its_assets():
    with pytest.raises(fw.InputError, match="buying Bond and selling Bill "):
        fw.solve(
            [0.1, 0.02, 0.03], np.diag([0.04, 0, 0]), lower=None, assets=["Stock", "Bill", "Bond"]
        )


def test_a_limit_that_an_arbitrage_barely_touches_does_not_hide_it():
    with pytest.raises(fw.InputError, match="arbitrage"):
        fw.solve(
            [0.1, 0.02, 0.03],
            np.diag([0.04, 0, 0]),
            lower=None,
            A_ub=[[1, 0, 1e-8]],
            b_ub=[2],
            A_eq=[[1, 0, 0]],
            b_eq=[1],
        )


def test_a_duplicate_is_no_arbitrage():
    twice = [*range(8), 0]
    frontier = fw.solve(MEAN[twice], COV[twice][:, twice], lower=None)
    assert_allclose(frontier.segments[0, 2:], MERTON, rtol=1e-9)


def test_the_lower_branch_has_the_least_variance_at_each_return():
    branch = PROBLEM.replace(lower=0.0).solve_inefficient()
    assert not isinstance(branch, fw.Frontier)
    assert branch.segments[-1, 1] == pytest.approx(MEAN.min())
    levels = np.linspace(branch.segments[0, 0], MEAN.min(), 7)[:-1]
    dots, oracle = branch.at(mean=levels), Oracle(MEAN, COV)
    assert_allclose(dots.variance, [oracle.least_variance(level) for level in levels], rtol=1e-7)
    assert_allclose(dots.weights @ MEAN, levels)
    with pytest.raises(fw.InputError, match="outside the inefficient branch"):
        branch.at(mean=1.0)


def test_the_branches_meet_where_many_returns_share_the_least_variance():
    branch = fw.Problem([0.1, 0.02, 0.03], np.diag([0.04, 0, 0])).solve_inefficient()
    assert_allclose(branch.segments, [[0.03, 0.02, 0, 0, 0]], atol=1e-15)
    assert_allclose(branch.at(mean=0.025).weights, [0, 0.5, 0.5])


def near_clones(seed):
    rng = np.random.default_rng(seed)
    market = problems.MARKETS[seed % 7]
    mean, cov = problems.near_clones(rng, *market(rng, int(rng.integers(2, 10))))
    return mean, cov, np.where(rng.random(len(mean)) < rng.choice([0.3, 1]), -np.inf, 0)


@pytest.mark.filterwarnings("ignore:.*replicate each other")
def test_near_clones_that_overwhelm_the_first_try_are_traced_or_named():
    """Which of them can be traced depends on the last digits, and so on the BLAS."""
    reports = []
    for mean, cov, lower in map(near_clones, [334, 686, 1036, 1094]):
        problem = fw.Problem(mean, cov, lower=lower)
        try:
            reports.append(problem.verify(problem.solve()))
        except fw.NumericalError as error:
            assert "replicate each other" in str(error)
    assert len(reports) >= 3 and all(reports)


def test_near_clones_that_are_all_but_an_arbitrage_are_named_with_advice_that_works(monkeypatch):
    def overwhelmed(*_):
        raise fw.NumericalError

    mean, cov = problems.sampled(np.random.default_rng(0), 3)
    pick = [0, 1, 2, 1]
    problem = fw.Problem(mean[pick], cov[pick][:, pick], lower=None)
    with monkeypatch.context() as patch:
        patch.setattr(whole, "walk_down", overwhelmed)
        with pytest.raises(fw.NumericalError, match=r"Asset 2, Asset 4 replicate.*lower=-10"):
            problem.solve()
    mean, cov, lower = near_clones(214)
    bounded = fw.Problem(mean, cov, lower=np.maximum(lower, -10))
    assert bounded.verify(bounded.solve())
