"""Vendors' layouts: only the price is taken, never a volume."""

import zipfile

import numpy as np
import pandas as pd
import pytest

import frontier_widget as fw
from tests.data.samples import MONTHLY, PRICES, RETURNS, assert_same, download, long, quotes

pytestmark = pytest.mark.filterwarnings("error")


def flattened(pattern):
    return download().set_axis([pattern.format(*pair) for pair in download().columns], axis=1)


STACKED = pd.concat({asset: quotes(asset) for asset in PRICES}, names=["Symbol"])
LAYOUTS = {
    "wide": PRICES,
    "yfinance": download(),
    "yfinance by ticker": download().swaplevel(axis=1).sort_index(axis=1),
    "yfinance, one field": download()[["Adj Close"]],
    "field then ticker": flattened("{}_{}"),
    "ticker then field": flattened("{1}.{0}"),
    "tuples": flattened("('{}', '{}')"),
    "long": long().set_index("Date"),
    "long by date": long().sort_values(["Date", "ticker"]).set_index("Date"),
    "long with a value column": long(value="value").set_index("ticker"),
    "long with other names": long(value="x").rename(columns={"ticker": "Aktie"}).set_index("Date"),
    "long with quotes": STACKED,
    "long with company names": long().assign(name=lambda f: f.ticker + " Inc").set_index("name"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_as_text_a_workbook_and_a_frame(read, tmp_path, layout):
    frame = LAYOUTS[layout]
    before = frame.copy()
    frame.to_excel(tmp_path / "a.xlsx", merge_cells=frame.columns.nlevels > 1)
    assert_same(read(frame.to_csv()), RETURNS)
    assert_same(fw.read_returns(tmp_path / "a.xlsx"), RETURNS)
    assert_same(fw.read_returns(frame), RETURNS)
    assert_same(fw.read_returns(frame.reset_index()), RETURNS)
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize("frame", [download(), STACKED, flattened("{1} {0}")])
def test_column_picks_the_field(read, frame):
    close = download()["Close"]
    assert_same(read(frame.to_csv(), column="close"), (close / close.shift() - 1)[1:])
    with pytest.raises(fw.InputError, match=r"no column 'Bid'.*'Adj Close'"):
        read(frame.to_csv(), column="Bid")


def test_one_yfinance_ticker_keeps_its_name(read):
    assert_same(
        read(download().xs("BBB", axis=1, level=1, drop_level=False).to_csv()), RETURNS[["BBB"]]
    )


def test_a_ticker_that_failed_to_download_is_named(read):
    frame = download().astype(float)
    frame.loc[:, (slice(None), "CCC")] = np.nan
    with pytest.warns(fw.FrontierWarning, match="CCC"):
        assert_same(read(frame.to_csv()), RETURNS[["AAA", "BBB"]])


def test_one_file_a_ticker_as_a_list_a_folder_an_archive_and_sheets(save, tmp_path_factory):
    paths = [save(quotes(asset).to_csv(), f"{asset}.csv") for asset in PRICES]
    other = tmp_path_factory.mktemp("packed")
    with zipfile.ZipFile(other / "a.zip", "w") as archive, pd.ExcelWriter(other / "a.xlsx") as book:
        for path in paths:
            archive.write(path, path.name)
            quotes(path.stem).to_excel(book, sheet_name=path.stem)
    for source in (paths, paths[0].parent, other / "a.zip", other / "a.xlsx"):
        assert_same(fw.read_returns(source), RETURNS)


def test_a_day_that_one_file_lacks_counts_towards_the_next(save):
    a, b = save(quotes("AAA").to_csv(), "AAA.csv"), quotes("BBB").drop(PRICES.index[5])
    prices = PRICES[["AAA", "BBB"]].drop(PRICES.index[5])
    expected = (prices / prices.shift() - 1)[1:]
    assert_same(fw.read_returns([a, save(b.to_csv(), "BBB.csv")]), expected)


def test_files_that_follow_one_another_in_time(save):
    early, late = save(PRICES[:21].to_csv(), "1.csv"), save(PRICES[20:].to_csv(), "2.csv")
    assert_same(fw.read_returns([late, early]), RETURNS)
    with pytest.raises(fw.InputError, match="different values for AAA"):
        fw.read_returns([early, save((2 * PRICES[20:]).to_csv())])


def test_files_of_different_frequency_are_refused(save):
    with pytest.raises(fw.InputError, match="daily, X is monthly"):
        fw.read_returns([PRICES, MONTHLY.AAA.rename("X")])


@pytest.mark.parametrize(
    "header",
    [
        "Date,Close/Last,Volume,Open,High,Low",
        "date,PRICE,Vol.,Open,High,Low",
        "<DATE>,<CLOSE>,<VOL>,<OPEN>,<HIGH>,<LOW>",
        "Datum,Schlusskurs,Stücke,Erster,Hoch,Tief",
        "Dates,PX_LAST,PX_VOLUME,SMA,RSI,Beta",
    ],
)
def test_other_vendors_names(save, header):
    body = quotes("AAA")[["Adj Close", "Volume", "Open", "High", "Low"]].to_csv(header=False)
    assert_same(fw.read_returns(save(f"{header}\n{body}", "AAA.csv")), RETURNS[["AAA"]])


@pytest.mark.parametrize("kept", [["Adj Close", "Volume"], ["Open", "High", "Low", "Close"]])
def test_fields_under_unknown_names_are_not_taken_for_assets(read, kept):
    frame = quotes("AAA")[kept].set_axis(list("abcd")[: len(kept)], axis=1)
    with pytest.raises(fw.InputError, match="column="):
        read(frame.to_csv())
    assert read(frame.to_csv(), column="a").iloc[0, 0] == frame.a.iloc[1] / frame.a.iloc[0] - 1


@pytest.mark.parametrize(
    "names",
    [
        ["LOW", "OPEN", "NA"],
        ["7203", "0005", "600519"],
        ["Low Vol", "High Yield", "Total Return"],
        ["USD", "EUR", "GBP"],
        ["MAR", "T", "N"],
        ["Value", "Growth", "Index"],
        ["Lo 30", "Med 40", "Hi 30"],
    ],
)
def test_assets_whose_names_look_like_something_else(read, names):
    prices, expected = PRICES.set_axis(names, axis=1), RETURNS.set_axis(names, axis=1)
    assert_same(read(prices.to_csv()), expected)
    assert_same(read(long(prices).to_csv(index=False)), expected)
    assert_same(read(prices.to_csv(index=False)), expected, dated=False)


def test_a_table_without_a_header_loses_no_row(read):
    names = ["Asset 1", "Asset 2", "Asset 3"]
    expected = RETURNS.set_axis(names, axis=1)
    assert_same(read(PRICES.to_csv(header=False)), expected)
    assert_same(read(PRICES.to_csv(header=False, index=False)), expected, dated=False)
    assert_same(fw.read_returns(PRICES.to_numpy()), expected, dated=False)
    assert_same(read(long().to_csv(header=False, index=False)), RETURNS)


def test_each_asset_with_its_own_dates(read):
    parts = [PRICES.AAA.reset_index(), PRICES.BBB[5:].reset_index()]
    expected = RETURNS[["AAA", "BBB"]].copy()
    expected.iloc[:5, 1] = np.nan
    assert_same(read(pd.concat(parts, axis=1).to_csv(index=False)), expected)


def test_each_asset_named_above_its_own_dates(read):
    parts = [PRICES[asset].rename("PX_LAST").reset_index() for asset in PRICES]
    content = "AAA,,BBB,,CCC,\n" + pd.concat(parts, axis=1).to_csv(index=False)
    assert_same(read(content), RETURNS)


def test_an_asset_without_an_adjusted_close_is_named(read):
    with pytest.warns(fw.FrontierWarning, match="no Adj Close for BBB"):
        read(download().drop(columns=("Adj Close", "BBB")).to_csv())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MONTHLY.cov().to_csv(), "covariance"),
        (MONTHLY.mean().rename("mu").rename_axis("ticker").to_csv(), "read_moments"),
        ("State,Probability,A\nBoom,0.3,0.2\nNormal,0.5,0.1\nBust,0.2,-0.1\n", "probabilities"),
    ],
    ids=["covariances", "means", "scenarios"],
)
def test_what_is_no_history_is_refused(read, content, message):
    with pytest.raises(fw.InputError, match=message):
        read(content)


def test_row_labels_that_are_no_dates_are_warned_of(read):
    with pytest.warns(fw.FrontierWarning, match="transpose"):
        read("AAA,100,101,102\nBBB,90,91.5,90\n")


def test_a_ticker_in_two_letter_cases_is_one_asset(read):
    assert_same(read(long().to_csv(index=False).replace("AAA", "aaa ", 1)), RETURNS)


def test_a_long_table_with_two_prices_for_a_day_is_refused(read):
    with pytest.raises(fw.InputError, match=r"AAA on 2023-01-02 appears twice.*row 2.*row 122"):
        read(long().to_csv(index=False) + "2023-01-02,AAA,1.5\n")


def test_a_long_table_with_two_unknown_values_asks_for_column(read):
    content = long(value="x").assign(y=1.5).to_csv(index=False)
    with pytest.raises(fw.InputError, match="column= with one of 'x', 'y'"):
        read(content)
    assert_same(read(content, column="x"), RETURNS)
