"""The trace on awkward problems, against independent solvers and against its own symmetries."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import frontier_widget as fw
from frontier_widget.solver.trace import basis, sifting, walk
from tests import problems
from tests.certificate import Oracle, certified

seeds = st.integers(0, 2**32 - 1)


def assert_same_curve(one, other, unit=1.0):
    ours, theirs = one.dots("mean", 9), other.dots("mean", 9)
    assert_allclose(theirs.mean, unit * ours.mean, atol=1e-7 * unit * abs(ours.mean).max())
    assert_allclose(theirs.variance, unit**2 * ours.variance, atol=1e-7 * theirs.variance.max())


@pytest.mark.parametrize("twist", problems.TWISTS)
@pytest.mark.parametrize("market", problems.MARKETS)
def test_every_market_with_every_twist(market, twist):
    rng = np.random.default_rng(len(market.__name__ + twist.__name__))
    assert certified(*twist(rng, *market(rng, 9)), upper=0.25)


@given(seeds)
def test_any_combination_is_feasible_and_optimal(seed):
    _, mean, cov, limits = problems.awkward(seed, 8)
    certified(mean, cov, **limits)


@given(seeds)
def test_the_order_of_assets_does_not_matter(seed):
    rng = np.random.default_rng(seed)
    mean, cov = problems.clones(rng, *problems.tied_returns(rng, *problems.sampled(rng, 10)))
    upper, rows, order = rng.choice([0.125, 0.25], 13), rng.random((2, 13)), rng.permutation(13)
    assert_same_curve(
        fw.solve(mean, cov, upper=upper, A_ub=rows, b_ub=rows.mean(1)),
        fw.solve(mean[order], cov[order][:, order], upper=upper[order], A_ub=rows[:, order],
                 b_ub=rows.mean(1)),
    )  # fmt: skip


@given(seeds, st.integers(-12, 12), st.integers(-12, 12), st.integers(-3, 9))
def test_units_do_not_matter(seed, of_returns, of_rows, of_money):
    rng = np.random.default_rng(seed)
    mean, cov = problems.sampled(rng, 10)
    rows, unit, row, money = rng.random((3, 10)), 10.0**of_returns, 10.0**of_rows, 10.0**of_money
    plain = fw.solve(mean, cov, upper=0.3, A_ub=rows, b_ub=rows.mean(1))
    scaled = fw.solve(unit * mean, unit**2 * cov, budget=money, upper=0.3 * money,
                      A_ub=row * rows, b_ub=row * money * rows.mean(1))  # fmt: skip
    assert_same_curve(plain, scaled, unit * money)
    assert_allclose(scaled.corners / money, plain.corners, atol=1e-8)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "limits",
    [
        {"lower": None, "max_gross": 1.6},
        {"lower": -0.2, "upper": 0.2, "budget": 0.0, "max_gross": 2.0},
        {"max_turnover": 0.2, "holdings": np.full(20, 0.05)},
        {"benchmark": np.full(20, 0.05), "upper": 0.15},
        {"lower": -0.1, "max_gross": 1.3, "max_turnover": 0.9, "holdings": np.arange(20) / 190,
         "benchmark": np.full(20, 0.05)},
    ],
)  # fmt: skip
def test_gross_turnover_and_benchmark_agree_with_clarabel(limits, seed):
    mean, cov = problems.sampled(np.random.default_rng(seed), 20)
    frontier, oracle = fw.solve(mean, cov, **limits), Oracle(mean, cov, **limits)
    dots = frontier.dots("mean", 8)[:-1]
    expected = [oracle.least_variance(level) for level in dots.mean]
    assert_allclose(dots.variance, expected, atol=1e-7 * dots.variance.max())
    assert frontier.kind == ("active" if "benchmark" in limits else "total")
    assert_allclose(frontier.corners.sum(1), limits.get("budget", 1.0), atol=1e-12)


def test_a_slack_limit_adds_no_corners():
    mean, cov = problems.sampled(np.random.default_rng(0), 12)
    plain = fw.solve(mean, cov, lower=-0.2)
    assert_allclose(fw.solve(mean, cov, lower=-0.2, max_gross=50).corners, plain.corners, atol=1e-9)


def test_tied_returns_start_at_the_least_variance_of_the_tie():
    frontier = fw.solve([0.1, 0.1, 0.05], np.diag([0.04, 0.01, 0.01]))
    assert_allclose(frontier.corners[0], [0.2, 0.8, 0.0], atol=1e-14)


def test_returns_that_differ_in_the_seventh_digit_keep_their_variances():
    frontier = fw.solve([0.1, 0.1 - 1e-8, 0.05], np.diag([0.04, 0.01, 0.01]))
    assert frontier.max_return().weights.tolist() == [1, 0, 0]
    assert frontier.max_return().variance == pytest.approx(0.04, rel=1e-11)
    assert frontier.at(mean=0.1 - 0.5e-8).variance == pytest.approx(0.0125, rel=1e-7)


def test_cash_gives_a_riskless_end():
    frontier = fw.solve([0.1, 0.06, 0.02], np.diag([0.04, 0.01, 0.0]))
    assert frontier.min_variance().std == 0
    assert frontier.min_variance().weights.tolist() == [0, 0, 1]


def test_hundreds_of_simultaneous_ties():
    frontier = certified(np.arange(200) % 4 * 0.01, np.eye(200), upper=0.01)
    assert_allclose(frontier.min_variance().weights, 0.005)


@pytest.mark.parametrize("bound", [1e4, 1e9])
def test_far_bounds_leave_the_bottom_exact(bound):
    mean, cov = problems.sampled(np.random.default_rng(0), 15)
    expected = np.linalg.solve(cov, np.ones(15))
    least = fw.solve(mean, cov, lower=-bound, upper=bound).min_variance()
    assert_allclose(least.weights, expected / expected.sum(), atol=1e-12)


def factor_market(rng, n, k=3):
    return rng.normal(0.01, 0.005, n), rng.normal(0.01, 0.02, (n, k)), rng.uniform(1e-3, 1e-2, n)


@given(seeds)
def test_factor_form_under_any_limits(seed):
    rng = np.random.default_rng(seed)
    _, mean, _, limits = problems.awkward(seed, 8)
    _, loadings, specific = factor_market(rng, len(mean))
    certified(
        mean, fw.FactorCovariance(loadings, specific * rng.integers(0, 2, len(mean))), **limits
    )


@pytest.mark.parametrize(
    "limits", [{"lower": -0.01}, {"lower": None, "max_gross": 6.0}, {"lower": None}]
)
def test_factor_form_with_most_assets_free_matches_dense(limits):
    mean, loadings, specific = factor_market(np.random.default_rng(1), 600)
    specific[:2] = 0
    cov = fw.FactorCovariance(loadings, specific, [[2, 0.5, 0], [0.5, 1, 0], [0, 0, 1]])
    dense = loadings @ cov.factor_cov @ loadings.T + np.diag(specific)
    assert_same_curve(fw.solve(mean, cov, **limits), fw.solve(mean, dense, **limits))


@pytest.mark.parametrize("lower", [0.0, None])
def test_factor_form_never_forms_the_matrix(lower):
    mean, loadings, specific = factor_market(np.random.default_rng(2), 20_000)
    problem = fw.Problem(mean, fw.FactorCovariance(loadings + 0.02, specific), lower=lower)
    tracemalloc.start()
    frontier = problem.solve()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20_000**2 * 8 / 10
    least = frontier.min_variance()
    assert problem.evaluate(least.weights).std == pytest.approx(least.std)


@pytest.mark.parametrize("seed", range(6))
def test_a_shortlist_that_is_far_too_short_changes_nothing(monkeypatch, seed):
    rng = np.random.default_rng(seed)
    mean, loadings, specific = factor_market(rng, 300)
    sectors = np.eye(4)[:, np.arange(300) % 4]
    problem = fw.Problem(
        mean.round(rng.choice([3, 9])),
        fw.FactorCovariance(loadings + 0.02, specific * (seed % 3 > 0)),
        upper=rng.choice([0, 0.05, 1], 300),
        A_ub=sectors,
        b_ub=np.full(4, 0.3),
    )
    expected = problem.solve()
    monkeypatch.setattr(sifting, "_SHORTLIST", 1)
    sifted = problem.solve()
    assert_same_curve(expected, sifted)
    assert len(sifted.segments) == len(expected.segments) and problem.verify(sifted).ok


def test_a_damaged_inverse_is_repaired(monkeypatch, careful):
    problem = fw.examples.random_problem(60)
    expected, update = problem.solve(), basis.dgemm
    monkeypatch.setattr(basis, "dgemm", lambda scale, *rest: update(1.01 * scale, *rest))
    assert_allclose(problem.solve().corners, expected.corners, atol=1e-9)


def test_a_missed_corner_raises_rather_than_return_a_wrong_frontier(monkeypatch, careful):
    monkeypatch.setattr(walk, "first_event", lambda *_: walk.CLEAR)
    with pytest.raises(fw.NumericalError):
        fw.examples.random_problem(30).solve()


def test_progress_rises_to_one_and_can_interrupt():
    problem, shares = fw.examples.random_problem(100), []
    expected = problem.solve(progress=shares.append)
    assert shares == sorted(shares) and (shares[0], shares[-1]) == (0, 1) and len(set(shares)) > 10

    def interrupt(share):
        if share > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        problem.solve(progress=interrupt)
    assert np.array_equal(problem.solve().corners, expected.corners)
