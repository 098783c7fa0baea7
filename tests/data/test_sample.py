import datetime
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

import frontier_widget as fw
from frontier_widget.data.loading import load_problem
from tests.data.samples import MONTHLY

pytestmark = pytest.mark.filterwarnings("error")

PRICES = 100 * (1 + MONTHLY).cumprod()
WITH_RATE = MONTHLY.assign(RF=np.linspace(0.0030, 0.0036, 30).round(4))


def test_a_sample_holds_what_estimate_gives():
    options = {"shrinkage": "ledoit_wolf", "half_life": 9, "mean_shrinkage": "bayes_stein"}
    sample = fw.Sample(PRICES, start="2020-06", end=2021, assets=["CCC", "AAA"], **options)
    expected = MONTHLY.loc["2020-06":"2021", ["CCC", "AAA"]]
    np.testing.assert_allclose(sample.returns, expected)
    mean, cov = fw.estimate(expected, periods_per_year=12, **options)
    pd.testing.assert_series_equal(sample.mean, mean)
    pd.testing.assert_frame_equal(sample.cov, cov)
    problem = sample.problem(upper=0.8)
    assert problem.yearly and problem.assets == sample.assets == ("CCC", "AAA")
    assert sample.periods_per_year == 12 and len(sample.dates) == 29


def test_replace_widens_without_the_file(save):
    path = save(PRICES.to_csv())
    whole, narrow = fw.Sample(path), fw.Sample(path, start="2021", assets=["BBB"])
    path.unlink()
    wide = pickle.loads(pickle.dumps(narrow)).replace(start=None, assets=None)
    pd.testing.assert_frame_equal(wide.cov, whole.cov)
    assert wide.notes == whole.notes and narrow.returns.shape == (18, 1)
    assert narrow.options == {"start": "2021", "assets": ["BBB"]} and wide.options == {}


def test_nothing_changes_a_sample():
    source = MONTHLY.copy()
    sample = fw.Sample(source)
    for table in (source, sample.returns, sample.cov, sample.mean, sample.history):
        table.iloc[0] = 9.0
    with pytest.raises(AttributeError, match="replace"):
        sample.start = "2021"
    for same in (sample, sample.replace()):
        np.testing.assert_allclose(same.returns, MONTHLY)
        np.testing.assert_allclose(same.problem().mean, 12 * MONTHLY.mean())
        np.testing.assert_allclose(same.cov, 12 * MONTHLY.cov())


@pytest.mark.parametrize(
    "end",
    ["2021-03", "2021Q1", "2021-03-31", "31 March 2021", datetime.date(2021, 3, 31),
     pd.Timestamp("2021-03-31 12:00", tz="UTC"), np.datetime64("2021-03-31"), pd.Period("2021-03")],
)  # fmt: skip
def test_an_end_includes_all_of_itself(end):
    assert fw.Sample(MONTHLY, end=end).returns.index[-1] == pd.Timestamp("2021-03-31")


def test_without_dates_periods_are_counted():
    sample = fw.Sample(MONTHLY.to_numpy(), start=10, end=19)
    np.testing.assert_allclose(sample.mean, MONTHLY[10:20].mean())
    assert sample.dates is None and not sample.problem().yearly


def test_notes_speak_only_of_the_window_and_its_assets():
    prices = PRICES.copy()
    prices.iloc[:4, 0] /= 100
    with pytest.warns(fw.FrontierWarning, match="price of AAA") as caught:
        sample = fw.Sample(prices)
    assert caught[0].filename == __file__
    for other in (sample.replace(start="2021"), sample.replace(assets=["BBB", "CCC"])):
        assert "AAA" not in " ".join(other.notes)
    assert sample.replace(end="2021").warnings == fw.Sample(prices, warn=False).warnings != ()


def test_an_asset_that_is_not_yet_listed_is_left_out_unless_it_is_named():
    late = MONTHLY.assign(BBB=MONTHLY.BBB["2021":])
    with pytest.warns(fw.FrontierWarning, match="Left out BBB"):
        assert fw.Sample(late, end="2020").returns.shape == (12, 2)
    with pytest.raises(fw.InputError, match="fewer than two returns for BBB"):
        fw.Sample(late, end="2020", assets=["AAA", "BBB"])


def test_a_riskless_rate_is_left_out_and_cash_stays():
    sample = fw.Sample(WITH_RATE.assign(Cash=0.002), shrinkage="ledoit_wolf")
    assert sample.assets == ("AAA", "BBB", "CCC", "Cash") and "RF" in sample.available
    assert "risk_free=0.039" in " ".join(sample.notes) and sample.cov.loc["Cash", "Cash"] == 0
    assert sample.replace(assets=["AAA", "RF"]).assets == ("AAA", "RF")


@pytest.mark.parametrize(
    "limits",
    [
        {"upper": {"RF": 0.1}},
        {"upper": [1, 1, 1, None]},
        {"lower": np.zeros(4)},
        {"benchmark": pd.Series({"RF": 1.0})},
        {"holdings": pd.Series([0.25] * 4)},
        {"constraints": [fw.Constraint(assets=["RF"], upper=0.1)]},
        {"constraints": fw.Constraint(coefficients=[0, 0, 0, 1], upper=0.1)},
        {"A_ub": [[0, 0, 0, 1]], "b_ub": [0.1]},
        {"A_ub": [{"RF": 1}], "b_ub": [0.1]},
    ],
    ids=str,
)
def test_a_limit_that_means_the_rate_keeps_it(limits):
    assert fw.Sample(WITH_RATE).problem(**limits).assets == tuple(WITH_RATE)
    loaded = load_problem(WITH_RATE, **limits)
    assert loaded.sample.assets == tuple(WITH_RATE) and "Left out" not in " ".join(loaded.notes)


def test_other_limits_do_not_keep_the_rate():
    limits = {"upper": [0.5] * 3, "A_ub": np.ones((4, 3)), "b_ub": np.ones(4)}
    assert len(fw.Sample(WITH_RATE).problem(**limits).assets) == 3


def test_labels_stay_as_they_were_given():
    sample = fw.Sample(MONTHLY.set_axis([30, 10, 20], axis=1), assets=[20, 30])
    weights = sample.problem().solve().min_variance().to_series()
    assert list(weights.index) == list(sample.returns) == [20, 30]


def test_a_polars_table_is_a_source():
    sample = fw.Sample(pl.from_pandas(PRICES.reset_index()), start="2021")
    np.testing.assert_allclose(sample.mean, 12 * MONTHLY["2021":].mean())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda sample: sample.replace(start="2030"), "start=2030.*run from 2020-01-31"),
        (lambda sample: sample.replace(start="2022", end="2021"), "too little"),
        (lambda sample: sample.replace(start="01/02/2021"), "year first"),
        (lambda sample: sample.replace(end=12), "year first"),
        (lambda sample: sample.replace(assets=[]), "assets is empty"),
        (lambda sample: sample.replace(assets="AAA"), "list of names"),
        (lambda sample: sample.replace(percent=True), "new Sample"),
        (lambda sample: sample.replace(strat="2021"), "Did you mean start"),
        (lambda sample: sample.problem(shrinkage="ledoit_wolf"), "replace"),
        (lambda sample: fw.Sample(MONTHLY, shrinkge=None), "Did you mean shrinkage"),
        (lambda sample: fw.Sample(MONTHLY.to_numpy(), start="2021-01"), "no dates"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(fw.InputError, match=message):
        call(fw.Sample(MONTHLY))


def test_periods_per_year_of_another_frequency_draws_a_warning():
    days = pd.bdate_range("2020", periods=60)
    returns = pd.DataFrame(np.random.default_rng(0).normal(0, 0.01, (60, 2)), days, ["A", "B"])
    with pytest.warns(fw.FrontierWarning, match="daily, so periods_per_year=12 gives"):
        fw.Sample(returns, periods_per_year=12)
    assert not fw.Sample(returns, periods_per_year=260).warnings
    assert not fw.Sample(returns, periods_per_year=1).warnings
