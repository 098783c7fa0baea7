"""Files laid out as vendors lay them out, in their own languages, with invented numbers."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import frontier_widget as fw
from tests.data.samples import MONTHLY, PRICES, RETURNS, assert_same, long

pytestmark = pytest.mark.filterwarnings("error")


def bars(seed=0, start=40.0):
    """Every column that a vendor may give. The open is near the close before it."""
    noise = np.random.default_rng(seed).normal(size=(5, 61))
    close = (start * np.exp(0.015 * noise[0].cumsum())).round(2)
    before = np.roll(close, 1)
    opening = (before * (1 + 0.003 * noise[1])).round(2)
    volume = np.round(4e6 * np.exp(0.5 * noise[2])).astype(int)
    columns = {
        "o": opening,
        "h": (np.maximum(opening, close) * (1 + 0.005 * np.abs(noise[3]))).round(2),
        "l": (np.minimum(opening, close) * (1 - 0.005 * np.abs(noise[4]))).round(2),
        "c": close,
        "a": (close * np.where(np.arange(61) < 30, 0.98, 1)).round(4),
        "p": before,
        "v": volume,
        "m": [f"{x / 1e6:.2f}M" for x in volume],
        "t": (volume * close).round(2),
        "d": (close - before).round(2),
        "r": (100 * (close / before - 1)).round(2),
        "%": [f"{x:.2%}" for x in close / before - 1],
        "q": [f"{x:.2%}".replace(".", ",") for x in close / before - 1],
    }
    return pd.DataFrame(columns, pd.bdate_range("2023-02-28", periods=61))[1:]


def moves(prices):
    return (prices / prices.shift() - 1).to_numpy()[1:]


EUROPEAN = {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y"}
QUOTES = {
    "Datum;Zuletzt;Eröffn.;Hoch;Tief;Vol.;+/- %": ("cohlmq", EUROPEAN),
    "Tarih;Şimdi;Açılış;Yüksek;Düşük;Hac.;Fark %": ("cohlmq", EUROPEAN),
    "Дата;Цена;Откр.;Макс.;Мин.;Объём;Изм. %": ("cohlmq", EUROPEAN),
    "Ngày,Lần cuối,Mở,Cao,Thấp,KL,% Thay đổi": ("cohlm%", {"date_format": "%d/%m/%Y"}),
    "Date,Price,Open,High,Low,Vol.,Change %": ("cohlm%", {"date_format": "%m/%d/%Y"}),
    "Datum;Öppning;Högst;Lägst;Stängning;Antal;Omsättning": ("ohlcvt", EUROPEAN),
    "Päivä;Avaus;Ylin;Alin;Päätös": ("ohlc", EUROPEAN),
    "Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie,Wolumen": ("ohlcv", {}),
    "日期,开盘,收盘,最高,最低,成交量,成交额,涨跌幅,涨跌额": ("ochlvtrd", {}),
    "日期,開盤價,最高價,最低價,收盤價,漲跌價差,成交股數": ("ohlcdv", {}),
    "日付,始値,高値,安値,終値,出来高,調整後終値": ("ohlcva", {"date_format": "%Y/%m/%d"}),
    "Fecha,Abrir,Máx.,Mín.,Cierre*,Cierre ajus.**,Volumen": ("ohlcav", {}),
    "date,1. open,2. high,3. low,4. close,5. adjusted close,6. volume": ("ohlcav", {}),
    "trade_date,open,high,low,close,pre_close,change,pct_chg,vol": ("ohlcpdrv", {}),
    "Dato;Forrige;Åpning;Høy;Lav;Siste": ("pohlc", EUROPEAN),
    "Dátum;Árfolyam;Változás;Változás %": ("cdq", EUROPEAN),
    "Datum;Koers;Volume;Verschil": ("cmr", EUROPEAN),
    "": ("ohlcv", {"date_format": "%Y.%m.%d"}),
}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("header", QUOTES)
def test_one_assets_quotes(read, header, order):
    columns, style = QUOTES[header]
    returns = read(header + "\n" + bars()[list(columns)][::order].to_csv(header=False, **style))
    assert returns.shape == (59, 1)
    assert_allclose(returns.iloc[:, 0], moves(bars()["a" if "a" in columns else "c"]), atol=1e-14)


@pytest.mark.parametrize(
    "header", ["Tarih;Şimdi;Açılış;Yüksek;Düşük;Hac.;Fark %", *list(QUOTES)[-3:-1]]
)
def test_a_folder_of_them_is_named_by_its_files(save, header):
    columns, style = QUOTES[header]
    for seed, name in enumerate(["A", "B"]):
        body = bars(seed)[list(columns)].to_csv(header=False, **style)
        path = save(f"{header}\n{body}", f"{name}.csv")
    assert list(fw.read_returns(path.parent)) == ["A", "B"]


def test_an_exchanges_candles_without_a_header(read):
    table = bars()[list("ohlcv")]
    opening = table.index.as_unit("ms").asi8
    content = (
        table.assign(end=opening + 86_399_999, t=bars().t).set_axis(opening).to_csv(header=False)
    )
    assert_allclose(read(content).iloc[:, 0], moves(bars().c))


def test_a_long_table_of_quotes_in_an_unknown_language(read):
    parts = {name: bars(seed)[list("ohlcv")] for seed, name in enumerate(["A", "B"])}
    table = pd.concat(parts, names=["Hisse", "Tarih"])
    returns = read(
        table.set_axis(["Açılış", "Yüksek", "Düşük", "Kapanış", "Hacim"], axis=1).to_csv()
    )
    assert_allclose(returns.B, moves(parts["B"].c))


@pytest.mark.parametrize(
    "derive",
    [
        lambda prices: prices.pct_change(),
        lambda prices: (100 * prices.pct_change()).round(2),
        lambda prices: np.log(prices).diff(),
        lambda prices: prices.diff(),
    ],
)
def test_prices_beside_their_changes(read, derive):
    assert_same(read(PRICES.join(derive(PRICES).add_suffix(" Δ")).to_csv()), RETURNS)


@pytest.mark.parametrize("derive", [lambda x: 1000 * x, lambda x: x, lambda x: x - 1])
def test_returns_beside_their_running_product(read, derive):
    wealth = derive((1 + MONTHLY).cumprod()).round(4)
    assert_same(read(pd.concat([MONTHLY, wealth], axis=1).to_csv()), MONTHLY)


def test_assets_that_start_together_are_no_quotes():
    moves = np.random.default_rng(0).normal(0, 0.01, (200, 1)) + np.linspace(0, 0.001, 4)
    prices = pd.DataFrame(100 * (1 + moves).cumprod(axis=0), pd.bdate_range("2020", periods=200))
    assert fw.read_returns(prices.add_prefix("Class ")).shape == (199, 4)


def test_crsp_with_codes_a_shared_ticker_and_numbers_for_dates(read):
    table = long(MONTHLY, "RET").astype({"RET": object})
    table.insert(0, "PERMNO", table.ticker.map({"AAA": 10001, "BBB": 10002, "CCC": 10003}))
    table["Date"] = table.Date.dt.strftime("%Y%m%d")
    table["ticker"] = table.ticker.replace("BBB", "AAA")
    table.loc[[0, 30, 89], "RET"] = ["C", -66, "B"]
    table.loc[89, "ticker"] = ""
    returns = read(table.to_csv(index=False))
    assert list(returns) == ["AAA (10001)", "AAA (10002)", "CCC"]
    assert returns.count().tolist() == [29, 29, 29]


@pytest.mark.parametrize("heading", ["ISIN", "SecID"])
def test_a_ticker_that_changes_under_any_lasting_identifier(read, heading):
    table = long().assign(**{heading: lambda frame: "XS000" + frame.ticker})
    table.loc[:19, "ticker"] = "OLD"
    assert_same(read(table.to_csv(index=False)), RETURNS)


def test_two_classes_of_one_company_stay_two_assets(read):
    table = long().assign(gvkey=lambda frame: frame.ticker.map({"AAA": 7, "BBB": 7, "CCC": 9}))
    assert_same(read(table.to_csv(index=False)), RETURNS)


def test_crsps_negative_prices_are_midpoints(read):
    table = long(value="PRC")
    table.loc[::7, "PRC"] *= -1
    assert_same(read(table.to_csv(index=False)), RETURNS)


def test_a_stock_that_moves_to_another_series_stays_one_asset(read):
    table = long(value="Close").assign(Series="EQ")
    table.loc[10:19, "Series"] = "BE"
    block_deals = table[25:30].assign(Series="BL", Close=1.0)
    assert_same(read(pd.concat([block_deals, table]).to_csv(index=False)), RETURNS)


def test_a_long_table_with_a_column_of_fields(read):
    parts = [
        long(value="value").assign(field="Close"),
        long(9 * PRICES**2, "value").assign(field="Volume"),
    ]
    assert_same(read(pd.concat(parts[::-1]).to_csv(index=False)), RETURNS)


@pytest.mark.parametrize("time", ["16:00", "9:31 AM", "13:02 ET"])
def test_a_live_quote_at_either_end(read, time):
    header, *rows = PRICES.to_csv().splitlines()
    for lines in ([*rows, f"{time},1,2,3"], [f"{time},1,2,3", *rows[::-1]]):
        assert_same(read("\n".join([header, *lines])), RETURNS)
