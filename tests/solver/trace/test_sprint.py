"""The short way down gives what the careful walk gives, or gives up."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import frontier_widget as fw
from frontier_widget.solver.trace import sifting, tableau, whole
from tests import problems

N = 240
SECTORS = np.eye(6)[:, np.arange(N) % 6]
EVEN = np.full(N, 1 / N)


def by(way, problem):
    """The frontier, with the other way shut."""
    with pytest.MonkeyPatch.context() as patch:
        if way == "sprint":
            patch.setattr(whole, "walk_down", lambda *_: pytest.fail("The sprint gave up"))
        else:
            patch.setattr(whole, "sprint", lambda *_: None)
        return problem.solve()


@pytest.mark.parametrize(
    "limits",
    [
        {}, {"upper": 0.025}, {"lower": -0.1, "upper": 0.2}, {"benchmark": EVEN},
        {"upper": 0.05, "A_ub": np.vstack([SECTORS, -SECTORS]), "b_ub": np.repeat([0.2, -0.1], 6)},
        {"holdings": EVEN, "buy_cost": 0.001, "sell_cost": 0.002},
    ],
    ids=lambda limits: "+".join(limits),
)  # fmt: skip
def test_ordinary_problems_take_the_short_way_to_the_same_corners(limits):
    problem = fw.examples.random_problem(N).replace(**limits)
    short, careful = by("sprint", problem), by("walk", problem)
    assert_allclose(short.corners, careful.corners, atol=1e-10)
    assert_allclose(short.dots("corners").std, careful.dots("corners").std, rtol=1e-10)


@given(st.integers(0, 2**32 - 1))
def test_the_curve_does_not_depend_on_the_way(seed):
    rng = np.random.default_rng(seed)
    mean, cov = problems.MARKETS[seed % 4](rng, 12)
    problem = fw.Problem(*rng.choice(problems.TWISTS)(rng, mean, cov), upper=rng.choice([0.25, 1]))
    either, careful = problem.solve().dots("mean", 9), by("walk", problem).dots("mean", 9)
    assert_allclose(either.mean, careful.mean, atol=1e-7 * np.abs(problem.mean).max())
    assert_allclose(either.variance, careful.variance, atol=1e-9 * problem.cov.max())


@pytest.mark.parametrize("upper", [None, 0.01])
def test_a_factor_models_shortlists_give_the_same_corners_either_way(monkeypatch, upper):
    rng, legs, sprint_leg = np.random.default_rng(0), [], sifting.sprint_leg
    model = fw.FactorCovariance(rng.normal(0.02, 0.01, (4000, 3)), rng.uniform(0.002, 0.01, 4000))
    problem = fw.Problem(rng.normal(0.01, 0.005, 4000), model, upper=upper)
    monkeypatch.setattr(sifting, "sprint_leg", lambda *a: legs.append(sprint_leg(*a)) or legs[-1])
    short = problem.solve()
    monkeypatch.setattr(sifting, "sprint_leg", lambda *_: None)
    assert len(legs) > 3 and all(legs)
    assert_allclose(short.corners, problem.solve().corners, atol=1e-10)


@pytest.mark.parametrize("damaged_pivot", [1, 8, 20])
def test_a_damaged_tableau_is_caught(monkeypatch, damaged_pivot):
    problem = fw.examples.random_problem(60)
    expected, column, calls = by("walk", problem), tableau.Tableau.column, []

    def damaged(self, item):
        calls.append(item)
        found = column(self, item)
        found *= 1 + 1e-7 * np.arange(len(found)) * (len(calls) == damaged_pivot)
        return found

    monkeypatch.setattr(tableau.Tableau, "column", damaged)
    assert np.array_equal(problem.solve().corners, expected.corners)
    assert len(calls) >= damaged_pivot
