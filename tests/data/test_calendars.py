"""Markets that keep different days, hours and zones: no move is lost, and none is misdated."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import frontier_widget as fw
from tests.data.samples import long

pytestmark = pytest.mark.filterwarnings("error")
YEARS = pd.bdate_range("2021-01-04", "2023-12-29")


def walk(dates, seed=0, name="A", step=0.01):
    moves = np.random.default_rng(seed).normal(0, step, len(dates))
    return pd.Series(100 * np.exp(moves.cumsum()), dates.rename("Date"), name=name)


def with_holidays(prices, seed, count=45):
    inside = prices.index[2:-2]
    return prices.drop(inside[np.random.default_rng(seed).choice(len(inside), count, False)])


def side_by_side(series):
    return pd.concat(series, axis=1, sort=True)


def growth(returns):
    return (1 + returns).prod()


MARKETS = [
    with_holidays(walk(YEARS, 1, "Brazil"), 1),
    with_holidays(walk(YEARS, 2, "US"), 2),
    walk(pd.date_range(YEARS[0], YEARS[-1]), 3, "Coin"),
]
GROWTH = [prices.iloc[-1] / prices.iloc[0] for prices in MARKETS]
OWN_RETURNS = [(prices / prices.shift() - 1)[1:] for prices in MARKETS]
FORMS = {
    "a table each": MARKETS,
    "wide": side_by_side(MARKETS),
    "long": long(side_by_side(MARKETS)).dropna(),
    "returns, a table each": OWN_RETURNS,
    "returns, wide": side_by_side(OWN_RETURNS),
    "prices and returns": [MARKETS[0], OWN_RETURNS[1], MARKETS[2]],
}


@pytest.mark.parametrize("form", FORMS)
def test_every_asset_keeps_its_growth(form):
    returns, sample = fw.read_returns(FORMS[form]), fw.Sample(FORMS[form])
    assert_allclose(growth(returns.dropna()), GROWTH)
    assert_allclose(growth(sample.returns), GROWTH)
    assert_allclose(fw.estimate(returns)[0], returns.mean())


def test_the_yearly_mean_does_not_depend_on_the_other_markets_holidays():
    sample = fw.Sample(MARKETS)
    years = (YEARS[-1] - YEARS[0]).days / 365.25
    assert sample.periods_per_year == pytest.approx(len(sample.returns) / years, rel=0.01)
    assert sample.periods_per_year < 0.95 * 260
    assert pytest.approx(OWN_RETURNS[1].sum() / years, abs=0.002) == sample.mean.US


def test_assets_that_are_left_out_do_not_thin_the_calendar():
    assert len(fw.Sample(MARKETS, assets=["Coin"]).returns) == len(MARKETS[2]) - 1
    assert fw.Sample(MARKETS, assets=["Coin"]).periods_per_year == 365


def test_different_holidays_do_not_weaken_a_correlation():
    prices = walk(YEARS)
    returns = fw.read_returns([with_holidays(prices, 1), with_holidays(prices, 2).rename("B")])
    assert returns.A.corr(returns.B) == pytest.approx(1)


@pytest.mark.parametrize("others", [[], [walk(YEARS, 1, "B")]])
def test_two_weeks_are_a_closure_and_a_month_is_a_hole(others):
    prices = walk(YEARS)
    closed = fw.read_returns([prices.drop(YEARS[100:110]), *others])
    assert growth(closed.A) == pytest.approx(prices.iloc[-1] / prices.iloc[0])
    with pytest.warns(fw.FrontierWarning, match="missing.*2021-05-21 to 2021-06-21"):
        suspended = fw.read_returns([prices.drop(YEARS[100:120]), *others])
    across = prices.iloc[120] / prices.iloc[99]
    assert growth(suspended.A) == pytest.approx(prices.iloc[-1] / prices.iloc[0] / across)


def test_a_hole_outside_the_window_is_not_mentioned():
    prices = walk(YEARS).drop(YEARS[100:130])
    prices.iloc[300:] /= 10
    assert "no return" not in " ".join(fw.Sample(prices, start="2023").notes)
    assert "misprint" not in " ".join(fw.Sample(prices, start="2023").notes)


def test_a_first_or_last_price_on_anothers_holiday_is_kept():
    short = walk(YEARS[50:200], 1, "B")
    returns = fw.read_returns([walk(YEARS).drop(YEARS[[50, 199]]), short])
    assert growth(returns.B) == pytest.approx(short.iloc[-1] / short.iloc[0])


def test_scattered_gaps_in_many_stocks_do_not_eat_the_calendar():
    prices = side_by_side([with_holidays(walk(YEARS, n, f"S{n}"), n, 10) for n in range(200)])
    returns = fw.read_returns(prices)
    assert len(returns.dropna()) == len(YEARS) - 1
    assert_allclose(growth(returns), prices.iloc[-1] / prices.iloc[0])


def test_sparse_returns_are_missing_and_no_holidays():
    returns = side_by_side([OWN_RETURNS[0], OWN_RETURNS[0][::2].rename("B")])
    assert_allclose(fw.read_returns(returns), returns)


def test_a_sunday_to_thursday_market():
    days = pd.bdate_range(YEARS[0], "2023-12-28", freq="C", weekmask="Sun Mon Tue Wed Thu")
    markets = [walk(days), walk(YEARS[:-1], 1, "B")]
    assert fw.Sample(markets[0]).periods_per_year == 252
    sample = fw.Sample(markets)
    assert_allclose(growth(sample.returns), [p.iloc[-1] / p.iloc[0] for p in markets])
    assert sample.periods_per_year == pytest.approx(4 * 52.18, rel=0.01)


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        (pd.bdate_range("2020", periods=600, freq="C", weekmask="1111110"), 313),
        (pd.date_range("2020", periods=40, freq="28D"), 13),
        (pd.bdate_range("2020-01-06", periods=5), 252),
        (pd.date_range("2020", periods=4, freq="BME"), 12),
    ],
)
def test_periods_a_year_are_those_observed(dates, expected):
    sample = fw.Sample(walk(dates))
    assert sample.periods_per_year == pytest.approx(expected, rel=0.005)
    assert ("observed" in " ".join(sample.notes)) == (expected in (313, 13))


@pytest.mark.parametrize("as_one_table", [False, True])
@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("W-MON", "W-FRI"),
        ("W-FRI", "W-SUN"),
        ("MS", "ME"),
        ("BME", "ME"),
        ("QS", "BQE"),
        ("YS", "YE"),
    ],
)
def test_slow_data_are_joined_by_period(one, other, as_one_table):
    a = walk(pd.date_range("2018-01-01", periods=30, freq=one))
    series = [a, a.set_axis(pd.date_range("2018-01-01", periods=30, freq=other)).rename("B")]
    returns = fw.read_returns(side_by_side(series) if as_one_table else series)
    assert_allclose(returns, np.tile((a / a.shift() - 1).to_numpy()[1:, None], 2))


def test_a_week_that_is_dated_on_the_sunday_before_it():
    a = walk(pd.date_range("2018-01-05", periods=60, freq="W-FRI"))
    returns = fw.read_returns([a, a.shift(-5, "D").rename("B")])
    assert returns.count().tolist() == [59, 59]
    assert returns.A.corr(returns.B) == pytest.approx(1)


def test_a_price_of_the_first_day_goes_with_the_month_before():
    a = walk(pd.date_range("2018-01-31", periods=60, freq="ME"))
    returns = fw.read_returns([a, a.shift(1, "D").rename("B")])
    assert returns.A.corr(returns.B) == pytest.approx(1)


def test_month_ends_then_a_quote_from_within_the_month():
    prices = walk(pd.date_range("2020-01-31", periods=20, freq="ME"))
    assert len(fw.read_returns(pd.concat([prices, prices[-1:].shift(9, "D")]))) == 19


@pytest.mark.parametrize("as_text", [False, True])
@pytest.mark.parametrize(
    "zone", ["Asia/Tokyo", "Asia/Kolkata", "Australia/Sydney", "Europe/London", "America/Sao_Paulo"]
)
@pytest.mark.parametrize("step", ["B", "W-MON", "MS"])
def test_local_midnights_put_into_utc(save, zone, step, as_text):
    a = walk(pd.date_range("2021-01-04", periods=160, freq=step))
    table = side_by_side(
        [
            a.tz_localize("America/New_York").tz_convert("UTC"),
            a.tz_localize(zone).tz_convert("UTC").rename("B"),
        ]
    )
    returns = fw.read_returns(save(table.to_csv()) if as_text else table)
    assert list(returns.index) == list(a.index[1:])
    assert_allclose(returns.A, returns.B)


def test_closing_times_in_utc_keep_their_day():
    a = walk(YEARS[:60])
    closes = [a.shift(21, "h"), a.shift(990, "min").rename("B")]
    returns = fw.read_returns(side_by_side(closes).tz_localize("UTC"))
    assert list(returns.index) == list(a.index[1:])


@pytest.mark.parametrize("spelling", ["%Y-%m-%dT%H:%M:%S%z", "%d.%m.%Y %H:%M %Z", None])
def test_hours_are_joined_by_instant_across_a_change_of_clocks(save, spelling):
    a = walk(pd.date_range("2023-10-27", periods=300, freq="h", tz="UTC"))
    series = [a.tz_convert("Europe/Berlin"), a.tz_convert("America/New_York").rename("B")]
    if spelling:
        series = [save(s.to_csv(date_format=spelling), f"{s.name}.csv") for s in series]
    returns = fw.read_returns(series)
    assert returns.count().tolist() == [299, 299]
    assert_allclose(returns.A, returns.B)


def test_times_without_a_zone_beside_times_with_one_are_warned_of():
    a = walk(pd.date_range("2023-06-01", periods=50, freq="h"))
    with pytest.warns(fw.FrontierWarning, match="times of A state no zone"):
        fw.read_returns([a, a.tz_localize("Asia/Tokyo").rename("B")])
