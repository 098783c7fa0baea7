"""The user's own returns, risks and correlations."""

import re

import numpy as np
import pytest

import frontier_widget as fw
from frontier_widget.widget.state.inputs.correlation_range import allowed_range
from tests.widget.histories import prices


def parts(cov):
    std = np.sqrt(np.diag(cov))
    return std, cov / np.outer(std, std)


def test_edits_change_only_what_they_name_and_can_be_reset(make, sample):
    w = make(sample=sample)
    w.set_limits(upper=0.5)
    w.set_assumptions(mean={"A": 0.2}, std={"B": 0.3})
    w.set_assumptions(correlation={("C", "A"): -0.1})
    mean, (std, correlation) = sample.mean.to_numpy().copy(), parts(sample.cov.to_numpy())
    mean[0], std[1], correlation[0, 2], correlation[2, 0] = 0.2, 0.3, -0.1, -0.1
    expected = fw.solve(mean, correlation * np.outer(std, std), upper=0.5)
    np.testing.assert_allclose(w.corners, expected.corners, atol=1e-10)
    assert w.sample is sample and w.problem.yearly
    assert w._warnings() == ("The frontier rests on edited assumptions: A, B, C.",)
    w.set_assumptions(std={"B": None})
    assert w.assumptions == {"mean": {"A": 0.2}, "correlation": {("A", "C"): -0.1}}
    w.reset_assumptions()
    assert (w.problem.cov == sample.cov.to_numpy()).all() and w.problem.upper[0] == 0.5
    assert w.notes == sample.notes


def test_edits_survive_a_new_estimate_and_an_absence_by_name(make, sample):
    w = make(sample=sample, assumptions={"mean": {"B": 0.2}, "correlation": {("A", "B"): 0}})
    w.sample = sample.replace(start="2014", assets=[*"CB"])
    assert w.problem.mean.tolist() == [w.sample.mean["C"], 0.2]
    w.sample = sample
    assert w.problem.cov[0, 1] == 0 and w.problem.mean[1] == 0.2


def test_returns_given_with_the_limits_count_as_edits(make, sample):
    w = make(sample=sample)
    w.set_limits(mean={"A": 0.2}, upper=0.5)
    assert w.assumptions == {"mean": {"A": 0.2}} and w.sample is sample
    assert (w.problem.mean[0], w.problem.upper[0]) == (0.2, 0.5)


def test_an_impossible_correlation_is_refused_with_a_range_that_works(make):
    cov = 0.04 * np.array([[1, 0.8, 0.9], [0.8, 1, 0.6], [0.9, 0.6, 1]])
    w = make(fw.Problem([0.05, 0.06, 0.07], cov, assets=[*"ABC"]))
    before = w.problem
    with pytest.raises(fw.InputError, match="of B and C must be from") as refusal:
        w.set_assumptions(correlation={("B", "C"): 0}, mean={"A": 0.1})
    assert w.problem is before and w.assumptions == {}
    ends = list(map(float, re.search(r"from (\S+) to (\S+),", str(refusal.value)).groups()))
    assert ends == [0.46, 0.98]  # 0.8 x 0.9 ± √(0.36 x 0.19), rounded inwards
    for end in ends:
        w.set_assumptions(correlation={("B", "C"): end})
        assert w.problem.cov[1, 2] == pytest.approx(0.04 * end)


@pytest.mark.parametrize("periods", [7, 9, 40])
def test_the_range_ends_where_an_eigenvalue_turns_negative(periods):
    returns = np.random.default_rng(periods).normal(size=(periods, 6))
    matrix = np.corrcoef(np.column_stack([returns, returns[:, 5]]).T)  # with a clone
    for end, outwards in zip(allowed_range(matrix, 0, 1), (-1e-3, 1e-3), strict=True):
        for step, is_valid in ((0, True), (outwards, False)):
            matrix[0, 1] = matrix[1, 0] = end + step
            assert (np.linalg.eigvalsh(matrix)[0] > -1e-10) == is_valid


def test_correlations_that_fit_only_together_are_taken_together(make):
    w = make(fw.Problem([0.05, 0.06, 0.07], 0.04 * np.eye(3), assets=[*"ABC"]))
    w.set_assumptions(correlation={("A", "B"): 0.9, ("A", "C"): 0.9, ("B", "C"): 0.9})
    with pytest.raises(fw.InputError, match=r"from 0\.6[23] to"):
        w.set_assumptions(correlation={("B", "C"): None})
    w.reset_assumptions()


def test_an_edit_gives_way_to_an_estimate_that_it_does_not_fit(make):
    free = fw.Sample(prices("ABC"))
    returns = free.returns.assign(A=free.returns["C"] + 0.2 * free.returns["A"])
    returns["B"] = returns["C"] + 0.2 * returns["B"]
    w = make(sample=free, assumptions={"correlation": {("A", "B"): -0.5}})
    w.sample = fw.Sample(returns, kind="returns")
    assert parts(w.problem.cov)[1][0, 1] > 0.9 and "does not fit" in w._warnings()[-1]
    w.set_assumptions(mean={"A": 0.1})
    assert sum("does not fit" in note for note in w.notes) == 1
    w.sample = free
    assert parts(w.problem.cov)[1][0, 1] == pytest.approx(-0.5) and w.notes[1:] == free.notes


def test_more_assets_than_periods_fix_every_correlation(make):
    w = make(sample=fw.Sample(prices("ABCDEFGH", periods=6), warn=False))
    with pytest.raises(fw.InputError, match=r"can only be .* shrinkage"):
        w.set_assumptions(correlation={("A", "B"): 0})
    w.sample = w.sample.replace(shrinkage="ledoit_wolf")
    w.set_assumptions(correlation={("A", "B"): 0})


def test_a_factor_form_stays_one_and_cash_can_be_given_a_risk(make):
    cov = fw.FactorCovariance([[0.1], [0.2], [0.0]], [0.01, 0.02, 0.0], [[0.5]])
    w = make(fw.Problem([0.05, 0.06, 0.01], cov, assets=[*"ABC"]))
    w.set_assumptions(std={"A": 0.3, "C": 0.02})
    std, correlation = parts(w.problem.cov.to_dense())
    np.testing.assert_allclose(std, [0.3, 0.2, 0.02])
    np.testing.assert_allclose(correlation[0], [1, 0.01 / (0.015**0.5 * 0.2), 0])


@pytest.mark.parametrize(
    "limits",
    [
        {},
        {"budget": 2},
        {"benchmark": {"A": 0.3, "D": 0.7}},
        {"holdings": [0] * 6, "buy_cost": 0.01},
    ],
)
def test_a_dragged_marker_lands_under_the_pointer(make, sample, limits):
    w = make(sample.problem(**limits), show_assets=True)
    ranges = w._scene.ranges
    w.move_asset("A", std=0.25, mean=0.07)
    marker = w.problem.single_assets()[0]
    assert (marker.std, marker.mean) == pytest.approx((0.25, 0.07), rel=1e-4)
    assert w._scene.ranges == ranges


@pytest.mark.parametrize(
    ("edit", "advice"),
    [
        ({"mean": {"Gov bond": 0.1}}, "Did you mean Gov Bond"),
        ({"means": {}}, "Did you mean mean"),
        ({"mean": [1, 2, 3]}, "dict by name"),
        ({"mean": {"Gov Bond": np.nan}}, "finite"),
        ({"std": {"Gov Bond": -0.1}}, "0 or more"),
        ({"correlation": {"Gov Bond": 0.1}}, "pair of names"),
        ({"correlation": {("Gov Bond", "Gov Bond"): 0.1}}, "always 1"),
        ({"correlation": {("Gov Bond", "S&P 500"): 30}}, "must be from"),
    ],
)
def test_bad_edits_are_refused_and_change_nothing(w, edit, advice):
    before = w.problem
    with pytest.raises(fw.InputError, match=advice):
        w.set_assumptions(**edit)
    assert w.problem is before and w.assumptions == {}


def test_assumptions_need_a_problem(make, problem):
    with pytest.raises(fw.InputError, match="belong to a Problem"):
        make(problem.solve()).set_assumptions(mean={"Gov Bond": 0.1})
