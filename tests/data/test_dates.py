import numpy as np
import pandas as pd
import pytest

import frontier_widget as fw
from tests.data.samples import CSV, DAYS, MONTHLY, PRICES, RETURNS, assert_same, spelt, with_cell

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("heading", ["Date", ""])
@pytest.mark.parametrize(
    "spelling",
    [
        *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%y", "%m/%d/%y", "%y/%m/%d", "%Y/%m/%d"),
        *("%Y%m%d", "%d %b %Y", "%d-%b-%y", "%b %d, %Y", "%A, %B %d, %Y", "%d%b%Y", "%Y年%m月%d日"),
        *("%Y-%m-%dT00:00:00Z", "%Y-%m-%d 16:00", "%m/%d/%Y 4:00:00 PM", "%Y-%m-%d 00:00:00+0900"),
    ],
)
def test_spellings_of_days(read, spelling, heading):
    assert_same(read(spelt(PRICES, spelling).rename_axis(heading)[::-1].to_csv()), RETURNS)


@pytest.mark.parametrize("spelling", ["%Y%m", "%Y-%m", "%m/%Y", "%b-%y", "%B %Y", "%YM%m", "%Y.%m"])
def test_a_month_is_dated_at_its_end(read, spelling):
    assert_same(read(spelt(MONTHLY, spelling).to_csv()), MONTHLY)


def test_months_with_a_thousands_separator(read):
    months = [f"{month.year * 100 + month.month:,}" for month in MONTHLY.index]
    assert_same(read(MONTHLY.set_axis(months).to_csv()), MONTHLY)


@pytest.mark.parametrize("frequency", ["Q", "Y"])
def test_quarters_and_years(read, frequency):
    periods = pd.period_range("1990", periods=30, freq=frequency)
    expected = MONTHLY.set_axis(periods.to_timestamp(how="end").normalize())
    assert_same(read(MONTHLY.set_axis(periods).to_csv()), expected)
    assert_same(fw.read_returns(MONTHLY.set_axis(periods)), expected)


@pytest.mark.parametrize("heading", ["Date", "Kursdatum"])
@pytest.mark.parametrize(("origin", "unit"), [("1899-12-30", "D"), ("1970", "s"), ("1970", "ms")])
def test_serial_numbers(read, origin, unit, heading):
    serials = (DAYS - pd.Timestamp(origin)) // pd.Timedelta(1, unit)
    assert_same(read(PRICES.set_axis(serials.rename(heading)).to_csv()), RETURNS)


def test_other_languages_month_names(read):
    content = spelt(MONTHLY, "%d. %b %Y").to_csv().replace("Mar", "März").replace("Dec", "déc.")
    assert_same(read(content), MONTHLY)


def test_separate_columns_for_year_and_month(read):
    frame = MONTHLY.assign(Year=MONTHLY.index.year, Month=MONTHLY.index.month)
    assert_same(read(frame.to_csv(index=False)), MONTHLY)
    assert_same(read(frame.to_csv()), MONTHLY)


def test_daylight_saving_does_not_move_the_day(read):
    days = pd.bdate_range("2023-03-01", periods=40)
    local = PRICES.set_axis(days.tz_localize("Europe/Berlin"))
    assert_same(read(local.to_csv()), RETURNS.set_axis(days[1:]))
    assert_same(fw.read_returns(local), RETURNS.set_axis(days[1:]))


def test_two_digit_years_run_on_across_a_century(read):
    years = pd.date_range("1926-12-31", periods=90, freq="YE")
    frame = pd.concat([MONTHLY] * 3).set_axis(years)
    assert_same(read(spelt(frame, "%b-%y").to_csv()), frame)


@pytest.mark.parametrize("spelling", ["%d/%m/%Y", "%m/%d/%Y"])
def test_first_days_of_months_show_their_order_only_past_a_year(read, spelling):
    frame = MONTHLY.set_axis(pd.date_range("2020-01-01", periods=30, freq="MS"))
    assert_same(read(spelt(frame, spelling).to_csv()), frame)
    one_year = spelt(frame[:12], spelling).to_csv()
    with pytest.raises(fw.InputError, match=r"row 3.*dayfirst=True"):
        read(one_year)
    assert_same(read(one_year, dayfirst=spelling[1] == "d"), frame[:12])


def test_dayfirst_that_contradicts_the_file_is_refused(read):
    with pytest.raises(fw.InputError, match=r"13/01/2023.*dayfirst=False"):
        read(spelt(PRICES, "%d/%m/%Y").to_csv(), dayfirst=False)
    assert_same(read(CSV, dayfirst=True), RETURNS)


def test_dates_that_a_spreadsheet_half_swapped_are_refused(read):
    swapped = [f"{day:%Y-%d-%m}" if day.day <= 12 else f"{day:%d/%m/%Y}" for day in DAYS]
    with pytest.raises(fw.InputError, match="swaps day and month"):
        read(PRICES.set_axis(swapped).to_csv())


def test_a_row_without_a_date_is_a_total_only_at_the_end(read):
    with pytest.warns(fw.FrontierWarning, match="row 42,.*total"):
        assert_same(read(CSV + ",1.5,2.5,3.5"), RETURNS)
    for row in (2, 9):
        with pytest.raises(fw.InputError, match=f"row {row},.*no date"):
            read(with_cell(row, 1, ""))


def test_an_empty_row_without_dates_may_be_a_gap(read):
    with pytest.warns(fw.FrontierWarning, match=r"empty rows.*\(4\)"):
        read("A,B\n100,50\n101,51\n,\n103,52\n102,51\n")


def test_returns_of_two_frequencies_are_warned_of(read):
    with pytest.warns(fw.FrontierWarning, match="taken as daily"):
        read(pd.concat([MONTHLY[:12], RETURNS]).to_csv())


def test_a_few_prices_are_not_taken_for_years_or_serial_numbers(read):
    for start in (2000, 30_000):
        assert list(read(f"N225,B\n{start},50.5\n{start + 1},51\n{start + 2},52\n")) == [
            "N225",
            "B",
        ]


@pytest.mark.parametrize("row", [2, 9, 41])
@pytest.mark.parametrize("text", ["2023-02-30", "2O23-01-05", "12"])
def test_a_bad_date_is_named(read, row, text):
    with pytest.raises(fw.InputError, match=f"row {row},"):
        read(with_cell(row, 1, text))


def test_a_bad_month_number_is_named(read):
    with pytest.raises(fw.InputError, match="row 5,"):
        read(with_cell(5, 1, "202013", spelt(MONTHLY, "%Y%m").rename_axis("").to_csv()))


def test_a_date_with_two_prices_is_refused(read):
    with pytest.raises(fw.InputError, match=r"2023-01-04 appears twice.*row 4.*row 5"):
        read(with_cell(5, 1, "2023-01-04"))


@pytest.mark.parametrize(("step", "dropped"), [("B", 13), ("D", 17), ("W", 2), ("ME", 1)])
def test_no_return_is_computed_across_a_long_hole(read, step, dropped):
    prices = PRICES.set_axis(pd.date_range("2020-01-01", periods=40, freq=step))
    prices = prices.drop(prices.index[10 : 10 + dropped])
    expected = (prices / prices.shift() - 1)[1:]
    expected.iloc[9] = np.nan
    with pytest.warns(fw.FrontierWarning, match="Rows are missing"):
        assert_same(read(prices.to_csv()), expected)


def test_a_holiday_is_no_gap(read):
    prices = PRICES.drop(DAYS[10])
    assert_same(read(prices.to_csv()), (prices / prices.shift() - 1)[1:])


def test_a_coin_that_trades_at_weekends_does_not_cost_the_stocks_their_mondays(read):
    prices = PRICES.asfreq("D")
    prices["CCC"] = prices.CCC.interpolate().round(2)
    assert_same(read(prices.to_csv()), RETURNS)


def test_weekend_returns_are_compounded_into_monday(read):
    prices = PRICES.asfreq("D").CCC.interpolate()
    returns = RETURNS.asfreq("D").assign(CCC=prices / prices.shift() - 1)
    assert_same(read(returns.to_csv()), RETURNS)


@pytest.mark.parametrize(
    "content",
    [
        PRICES.to_csv(index=False),
        PRICES.reset_index(drop=True).to_csv(),
        PRICES.set_axis(pd.RangeIndex(1, 41, name="Week"))[::-1].to_csv(),
        PRICES.set_axis(pd.Index([f"Day {n}" for n in range(40)], name="Day")).to_csv(),
    ],
    ids=["none", "row numbers", "weeks, newest first", "words"],
)
def test_without_dates(read, content):
    assert_same(read(content), RETURNS, dated=False)
