"""Small files that imitate what vendors give, each of a kind that is easily read wrongly."""

import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from matplotlib import cbook

import frontier_widget as fw

pytestmark = pytest.mark.filterwarnings("error", "ignore:Deprecated in traitlets")
INPUTS = Path(__file__).parent / "inputs"


def read(name):
    return fw.read_returns(INPUTS / name)


def noted(source, *facts):
    notes = source.notes if isinstance(source, fw.Sample) else source.attrs["notes"]
    return any(all(fact in note for fact in facts) for note in notes)


@pytest.mark.parametrize(
    ("name", "shape", "asset", "first"),
    [
        ("empty_dividend_rows.csv", (24, 2), "Alder", 0.034737),
        ("nasdaq_live_row.csv", (19, 1), "nasdaq_live_row", 0.02),
        ("datastream_two_requests.xlsx", (23, 4), "ALDER WORLD - TOT RETURN IND", 0.03),
        ("returns_beside_growth.xlsx", (25, 3), "Stocks", 0.12),
        ("investing_pt.csv", (19, 1), "investing_pt", 0.02),
        ("investing_fr.csv", (19, 1), "investing_fr", 0.02),
        ("investing_pt_fx.csv", (19, 1), "investing_pt_fx", 0.02),
        ("rate_and_change_pl.csv", (19, 1), "Kurs średni", 0.01),
        ("nse_series.csv", (19, 1), "ZORBANK", 0.02),
        ("crsp_letter_code.csv", (12, 3), "70001", 0.025),
        ("crsp_ticker_change.csv", (12, 3), "NEWA", 0.059188),
    ],
)
def test_size_and_first_return(name, shape, asset, first):
    returns = read(name)
    assert returns.shape == shape
    assert returns[asset].iloc[0] == pytest.approx(first, abs=5e-7)


def test_two_calendars_lose_no_move():
    sample, returns = fw.Sample(INPUTS / "two_calendars"), read("two_calendars")
    assert (1 + sample.returns.Alder).prod() == pytest.approx(0.9413)
    assert (1 + returns.dropna().Alder).prod() == pytest.approx(0.9413)
    assert fw.estimate(returns)[0].Alder < 0


def test_a_week_of_holidays():
    returns = read("golden_week.csv")
    assert returns.count().tolist() == [24, 24]
    assert returns.Alder["2023-10-09"] == pytest.approx(-0.002137, abs=5e-7)


def test_months_dated_at_either_end():
    returns = read("month_start_and_end")
    assert returns.count().tolist() == [24] * 4
    assert noted(returns, "joined by month")


def test_empty_rows_between_months_cost_nothing():
    assert read("empty_dividend_rows.csv").notna().all(axis=None)


def test_six_days_are_no_month():
    returns = read("trailing_live_row.csv")
    assert returns.shape == (24, 2)
    assert noted(returns, "2023-01-07")


@pytest.mark.parametrize("name", ["two_time_zones", "daily_bars_in_utc.csv"])
def test_the_same_prices_in_two_zones(name):
    returns = read(name)
    assert returns.count().tolist() == [39, 39] == [len(returns)] * 2
    assert returns.Alder.corr(returns.Birch) == pytest.approx(1)


def test_dates_that_are_formulas_without_values():
    with pytest.raises(fw.InputError, match=r"row 2, column 1.*formula.*save it"):
        read("formulas_without_values.xlsx")


@pytest.mark.parametrize("cells", [["C9"], ["A26", "B26", "C26", "D26", "E26"], ["E3", "E4"]])
def test_formulas_among_the_prices(tmp_path, cells):
    book = openpyxl.load_workbook(INPUTS / "xlsx_empty_last_cells.xlsx")
    for cell in cells:
        book.active[cell] = "=B5*2"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(fw.InputError, match=rf"row {cells[0][1:]},.*formula.*save it"):
        fw.read_returns(tmp_path / "a.xlsx")


def test_empty_last_cells_of_a_worksheet():
    with pytest.warns(fw.FrontierWarning, match="missing.*Cedar, Dogwood"):
        returns = read("xlsx_empty_last_cells.xlsx")
    assert returns.count().tolist() == [23, 23, 21, 21]
    assert returns.Alder.iloc[0] == pytest.approx(0.03)


def test_returns_beside_their_growth_keep_their_names_and_the_bills():
    assert fw.Sample(INPUTS / "returns_beside_growth.xlsx").assets == ("Stocks", "Bills", "Bonds")


def test_a_letter_code_is_a_missing_return():
    assert np.isnan(read("crsp_letter_code.csv")["70003"].iloc[0])


@pytest.mark.filterwarnings("ignore:Left out")
def test_a_riskless_rate_is_read_but_not_invested_in():
    rate = 12 * read("factors_rf.csv").RF.mean()
    sample = fw.Sample(INPUTS / "factors_rf.csv")
    assert sample.assets == ("Mkt-RF", "SMB", "HML")
    assert noted(sample, "RF", f"risk_free={rate:.4g}", "assets=")
    assert sample.replace(assets=["SMB", "RF"]).assets == ("SMB", "RF")


@pytest.mark.filterwarnings("ignore:Left out")
def test_a_yield_is_no_price():
    sample = fw.Sample(INPUTS / "tbill_yield_beside_prices.csv")
    assert sample.returns.shape == (23, 2)
    assert noted(sample, "tbill", "yield", "risk_free=0.041")
    with pytest.warns(fw.FrontierWarning, match="tbill looks like a yield"):
        fw.estimate(read("tbill_yield_beside_prices.csv"))


@pytest.mark.parametrize("reader", [fw.read_returns, fw.read_moments, fw.explore])
def test_assumptions_need_correlations(reader):
    with pytest.raises(fw.InputError, match=r"assumptions.*[Cc]orrelations"):
        reader(INPUTS / "cma_return_vol.csv")


def test_assumptions_with_their_correlations():
    widget = fw.explore(INPUTS / "cma_return_vol.csv", cov_path=INPUTS / "cma_correlation.csv")
    least = widget.frontier.min_variance()
    assert len(widget.problem.assets) == 12
    assert (least.std, least.mean) == pytest.approx((0.0387247, 0.0373406), abs=5e-8)


def test_matplotlibs_own_stocks():
    path = cbook.get_sample_data("Stocks.csv", asfileobj=False)
    assert fw.read_returns(path).IBM.count() == 389
    assert len(fw.Sample(path, assets=["IBM", "AAPL"]).returns) == 389
    with warnings.catch_warnings(action="ignore"):  # that Dell's history is short
        assert len(fw.explore(path).problem.assets) == 10
