"""The traitlet `sample`, and the limits that it keeps by name."""

import numpy as np
import pandas as pd
import pytest

import frontier_widget as fw
from tests.widget.histories import prices


def tick(w, names):
    w.sample = w.sample.replace(assets=list(names))


def assert_same(w, problem):
    assert w.problem.assets == problem.assets
    np.testing.assert_allclose(w.corners, problem.solve().corners, atol=1e-12)


def test_a_new_sample_is_estimated_and_solved_under_the_same_limits(make, sample):
    w, seen = make(sample=sample), []
    w.set_limits(upper=0.3)
    assert w.sample is sample
    w.observe(lambda change: seen.append((change.new, w.problem.mean[0])), "sample")
    w.sample = later = sample.replace(start="2015")
    assert_same(w, later.problem(upper=0.3))
    assert seen == [(later, later.mean.iloc[0])] and w.notes == later.notes


@pytest.mark.parametrize("name", ["problem", "frontier", "segments"])
def test_the_sample_goes_when_the_user_assigns_what_is_shown(make, sample, name):
    w = make(sample=sample)
    w.set_assumptions(mean={"A": 0.2})
    setattr(w, name, getattr(w, name))
    assert w.sample is None and w.assumptions == {}


def test_solve_drops_the_sample_and_none_keeps_the_problem(make, sample):
    w = make(sample=sample)
    problem, w.sample = w.problem, None
    assert w.problem is problem
    w.sample = sample
    w.solve(sample.mean, sample.cov)
    assert w.sample is None


def test_a_sample_takes_over_the_limits_of_a_plain_problem(make, sample):
    w = make(sample.problem(upper={"F": 0.1}))
    w.sample = reordered = sample.replace(assets=[*"FEA"])
    assert_same(w, reordered.problem(upper={"F": 0.1}))


def test_every_kind_of_limit_comes_back_with_its_asset(make, sample):
    limits = {
        "upper": dict.fromkeys("ABCDE", 0.5) | {"F": 0.1},
        "lower": {"F": 0.02, "A": -0.1},
        "short_cost": {"F": 0.01},
        "constraints": [
            fw.Constraint(assets=[*"EF"], upper=0.3, name="Risky"),
            fw.Constraint(assets=["F"], lower=0.03),
            fw.Constraint(coefficients=np.arange(6.0), upper=3),
        ],
        "A_ub": [[0, 0, 1, 0, 0, 2]],
        "b_ub": [0.35],
        "A_eq": [[0, 0, 0, 0, 0, 1]],
        "b_eq": [0.05],
        "max_gross": 1.1,
    }
    w = make(sample=sample)
    w.set_limits(**limits)
    tick(w, "ABCDE")
    assert [c.assets for c in w.problem.constraints] == [("E",), None]
    assert sum("does not apply" in note for note in w._warnings()) == 2
    tick(w, "ABCD")
    tick(w, "ABCDEF")
    assert_same(w, sample.problem(**limits))
    assert not w._warnings()


def test_limits_that_move_while_an_asset_is_out_reach_it_too(make, sample):
    w = make(sample=sample)
    w.set_limits(upper=0.5, constraints=[fw.Constraint(assets=[*"DEF"], upper=0.6, name="G")])
    w.set_limits(upper={"E": 0.1})
    tick(w, "ABCD")
    w.set_limits(upper=0.3, constraints=[w.problem.constraints[0].replace(upper=0.4)])
    tick(w, "ABCDEF")
    assert w.problem.upper.tolist() == [0.3, 0.3, 0.3, 0.3, 0.1, 0.3]
    (group,) = w.problem.constraints
    assert (group.assets, group.upper) == ((*"DEF",), 0.4)


def test_an_asset_that_was_never_in_gets_the_common_limits(make, sample):
    w = make(sample=sample.replace(assets=[*"ABC"]))
    w.set_limits(lower=-0.2, upper={"A": 0.4})
    tick(w, "ABCD")
    assert (w.problem.lower[3], w.problem.upper[3]) == (-0.2, np.inf)


@pytest.mark.parametrize("keyword", ["holdings", "benchmark"])
def test_an_unticked_asset_that_is_held_stays_at_zero(make, sample, keyword):
    held = {keyword: {"A": 0.6, "F": 0.4}}
    w = make(sample=sample)
    w.set_limits(upper=0.5, **held)
    tick(w, "ABCDE")
    assert w.sample.assets == (*"ABCDE",) and w.problem.assets == sample.assets
    w.set_limits(lower=0.01, upper=0.45)
    assert_same(w, sample.problem(lower=[0.01] * 5 + [0], upper=[0.45] * 5 + [0], **held))
    tick(w, "ABCDEF")
    assert_same(w, sample.problem(lower=0.01, upper=0.45, **held))
    tick(w, "ABCDE")
    w.set_limits(upper={"F": 0.2})
    assert w.problem.upper[5] == 0
    tick(w, "ABCDEF")
    assert w.problem.upper[5] == 0.2


def test_the_sale_of_an_unticked_asset_counts(make, sample):
    w = make(sample=sample)
    w.set_limits(holdings={"A": 0.6, "F": 0.4}, max_turnover=0.7)
    with pytest.raises(fw.InfeasibleError, match="max_turnover"):
        tick(w, "ABCDE")  # selling 40 % and buying as much is a turnover of 80 %
    assert w.sample is sample and w.problem.upper[5] == np.inf


def test_holdings_bring_an_unticked_asset_in_and_let_it_go(make, sample):
    w = make(sample=sample.replace(assets=[*"ABC"]))
    w.set_assumptions(mean={"A": 0.3})
    w.set_limits(holdings=pd.Series({"A": 0.5, "F": 0.5}), upper=0.6)
    assert w.problem.assets == (*"ABCF",) and w.problem.upper.tolist() == [0.6, 0.6, 0.6, 0]
    with pytest.raises(fw.InfeasibleError):
        w.set_limits(holdings={"E": 1}, max_turnover=0.1)
    w.set_limits(holdings=None)
    assert w.problem.assets == (*"ABC",) and w.problem.mean[0] == 0.3


def test_other_data_say_which_limits_they_cannot_keep(make, sample):
    w = make(sample=sample)
    w.set_limits(upper=0.6, benchmark={"A": 1})
    w.sample = other = fw.Sample(prices("XYZ"))
    assert_same(w, other.problem(upper=0.6))
    assert w._warnings() == ("The benchmark does not apply while none of its assets is in.",)
    w.sample = sample
    assert w.frontier.kind == "active"


def test_a_sample_and_its_limits_are_one_change(make, sample):
    w = make(sample=sample.replace(assets=[*"AB"]))
    with w.hold_trait_notifications():
        w.sample = sample
        w.set_limits(upper={"F": 0.1})
    assert_same(w, sample.problem(upper={"F": 0.1}))
    with w.hold_trait_notifications():
        w.problem = sample.problem()
        w.set_limits(upper=0.5)
    assert w.sample is None


def test_what_is_no_sample_is_refused(make, sample, problem):
    with pytest.raises(fw.InputError, match=r"fw\.Sample"):
        make().sample = "prices.csv"
    with pytest.raises(fw.InputError, match="Both problem and sample"):
        make(problem, sample=sample)


def test_bounds_by_name_do_not_reach_an_asset_that_comes_in_later(sample):
    w = fw.explore(sample, assets=[*"AB"], upper={"A": 0.7, "B": 0.7})
    w.set_limits(lower={"A": 0.1, "B": 0.1})
    tick(w, "ABC")
    assert (w.problem.lower.tolist(), w.problem.upper.tolist()) == (
        [0.1, 0.1, 0],
        [0.7, 0.7, np.inf],
    )


def test_a_column_that_is_no_risky_asset_stays_while_a_limit_names_it(make):
    table = fw.Sample(prices("AB")).returns.assign(RF=np.linspace(0.001, 0.003, 120))
    w = make(sample=(plain := fw.Sample(table, warn=False)))
    assert w.problem.assets == ("A", "B")
    w.set_limits(upper={"RF": 0.3})
    w.sample = plain.replace(start="2012", warn=False)
    assert w.problem.assets == w.sample.assets == ("A", "B", "RF") and w.problem.upper[2] == 0.3
