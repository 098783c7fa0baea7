import numpy as np
import pandas as pd
import pytest

import frontier_widget as fw
from frontier_widget.data.loading import load_problem
from tests.data.samples import CSV, MONTHLY, PRICES, RETURNS

pytestmark = pytest.mark.filterwarnings("error")


def test_a_file_becomes_a_yearly_problem_and_says_how(save):
    loaded = load_problem(save(CSV), upper=0.5)
    np.testing.assert_allclose(loaded.problem.mean, 252 * RETURNS.mean())
    np.testing.assert_allclose(loaded.problem.cov, 252 * RETURNS.cov())
    assert loaded.problem.upper.tolist() == [0.5] * 3
    for fact in ("prices", "daily", "252", "39 returns from 2023-01-03 to 2023-02-24"):
        assert fact in " ".join(loaded.notes)


@pytest.mark.parametrize(
    ("step", "periods"),
    [("D", 365), ("B", 252), ("W", 52), ("2W", 26), ("BME", 12), ("MS", 12), ("QE", 4), ("YE", 1)],
)
def test_the_dates_give_the_frequency(step, periods):
    returns = MONTHLY.set_axis(pd.date_range("1990", periods=30, freq=step))
    loaded = load_problem(100 * returns)
    np.testing.assert_allclose(loaded.problem.mean, periods * returns.mean())
    assert "percent" in loaded.notes[0]


def test_without_dates_nothing_is_annualised():
    loaded = load_problem(PRICES.to_numpy(), assets=["x", "y", "z"])
    np.testing.assert_allclose(loaded.problem.mean, RETURNS.mean())
    assert loaded.problem.assets == ("x", "y", "z")
    assert "per period" in " ".join(loaded.notes)


def test_hourly_dates_ask_for_the_periods():
    returns = MONTHLY.set_axis(pd.date_range("2020", periods=30, freq="h"))
    with pytest.raises(fw.InputError, match="periods_per_year="):
        load_problem(returns)
    mean = load_problem(returns, periods_per_year=8760).problem.mean
    np.testing.assert_allclose(mean, 8760 * returns.mean())


def test_assets_are_chosen_before_the_window_is():
    returns = MONTHLY.assign(BBB=MONTHLY.BBB[20:])
    problem = load_problem(returns, assets=["CCC", "AAA"], factored=True).problem
    np.testing.assert_allclose(problem.cov.to_dense(), 12 * MONTHLY[["CCC", "AAA"]].cov())
    with pytest.warns(fw.FrontierWarning, match="BBB"):
        assert "BBB has only 10" in " ".join(load_problem(returns).notes)


def test_moments_are_used_as_given(save):
    or_library = save("2\n.01 .1\n.02 .2\n1 1 1\n1 2 0\n2 2 1\n", "port.txt")
    for source, options in (
        (or_library, {}),
        ([save(".01\n.02\n", "m.txt")], {"cov_path": save(".01 0\n0 .04\n", "c.txt")}),
    ):
        problem = load_problem(source, **options).problem
        assert problem.mean.tolist() == [0.01, 0.02]
        np.testing.assert_allclose(problem.cov, np.diag([0.01, 0.04]))
    with pytest.raises(fw.InputError, match="Leave out shrinkage"):
        load_problem(or_library, shrinkage="ledoit_wolf")


@pytest.mark.parametrize(
    ("options", "message"), [({"uper": 0.2}, "uper.*upper"), ({"assets": ["X"]}, "no X")]
)
def test_a_wrong_option_is_named(options, message):
    with pytest.raises(fw.InputError, match=message):
        load_problem(PRICES, **options)


def test_assets_are_picked_from_moments_too(save):
    mean, cov = fw.estimate(MONTHLY)
    files = {"source": save(mean.to_csv(), "m.csv"), "cov_path": save(cov.to_csv(), "c.csv")}
    loaded = load_problem(**files, assets=["CCC", "AAA"])
    np.testing.assert_allclose(loaded.problem.cov, cov.loc[["CCC", "AAA"], ["CCC", "AAA"]])
    assert loaded.problem.assets == ("CCC", "AAA") and loaded.sample is None


def test_a_sample_is_taken_as_it_is_or_changed():
    sample = fw.Sample(MONTHLY)
    assert load_problem(sample, upper=0.5).sample is sample
    assert len(load_problem(sample, start="2021").sample.returns) == 18
