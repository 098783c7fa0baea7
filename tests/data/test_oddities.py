"""Columns that are no risky asset are told apart, and assets with such names are not."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import frontier_widget as fw
from tests.data.samples import download

pytestmark = pytest.mark.filterwarnings("error")
MONTHS = pd.date_range("2010-01-31", periods=120, freq="ME", name="Date")
NOISE = np.random.default_rng(3).normal(size=(6, 120))
RETURNS = pd.DataFrame(0.007 + 0.04 * NOISE[:2].T, MONTHS, ["Alder", "Birch"])
PRICES = 50 * (1 + RETURNS).cumprod()
SLOW = lfilter([0.3], [1, -0.95], NOISE[2])  # wanders about 0, by about 1
STOCK = 12 * np.exp(0.05 * NOISE[3].cumsum())
VOLUME = np.round(3e6 * np.exp(0.4 * NOISE[4]))


@pytest.mark.parametrize(
    ("base", "name", "values"),
    [
        (RETURNS, "RF", 0.003 + 0.0005 * SLOW),
        (RETURNS, "Geldmarkt", 0.003 + 0.0005 * SLOW),
        (RETURNS, "Euro overnight", 0.0005 + 0.0003 * SLOW),
        (100 * RETURNS, "T-Bill", 4 + 0.5 * SLOW),
        (PRICES, "^IRX", 4 + SLOW),
        (PRICES, "DGS10", 4 + SLOW),
        (PRICES, "Euribor 3M", 4 + SLOW),
        (PRICES, "Long Interest Rate", 4 + SLOW),
        (PRICES, "10Y Treasury Yield (%)", 4 + SLOW),
        (PRICES, "CPI", 200 * np.exp((0.002 + 0.002 * NOISE[5]).cumsum())),
        (PRICES, "Consumer Price Index", 200 * np.exp((0.002 + 0.002 * NOISE[5]).cumsum())),
        (PRICES, "US 10Y", 4 + SLOW),
        (PRICES, "3M Bill (%)", 4 + SLOW),
        (PRICES, "TÜFE", 200 * np.exp((0.002 + 0.002 * NOISE[5]).cumsum())),
        (PRICES, "Verðlag", 200 * np.exp(lfilter([0.003], [1, -0.6], NOISE[5]).cumsum())),
        (PRICES, "E", 80 * np.exp(0.01 * SLOW.cumsum())),
        (PRICES, "Earnings", np.repeat(STOCK[::3], 3)),
    ],
)
def test_a_sample_leaves_out_what_is_no_asset_unless_it_is_named(base, name, values):
    sample = fw.Sample(base.assign(**{name: values}))
    name = name.removesuffix(" (%)")
    assert sample.assets == ("Alder", "Birch")
    assert any(name in note and "assets=" in note for note in sample.notes)
    assert sample.replace(assets=["Alder", name], warn=False).assets == ("Alder", name)


@pytest.mark.parametrize(
    ("base", "name", "values", "rate"),
    [
        (RETURNS, "RF", 0.003 + 0.0001 * NOISE[5], 0.036),
        (100 * RETURNS, "T-Bill", 4 + 0.1 * NOISE[5], 0.04),
        (RETURNS, "T-Bill", 4 + 0.1 * NOISE[5], 0.04),
        (PRICES, "SOFR", 0.04 + 0.001 * NOISE[5], 0.04),
        (PRICES, "Bund yield", SLOW - SLOW.mean() + 0.5, 0.005),
        (PRICES, "Schatz", SLOW - SLOW.mean() + 0.5, 0.005),
        (PRICES, "T-bills", np.cumprod(np.r_[1, 1.003 + 0.0004 * NOISE[5, 1:]]), 0.036),
        (PRICES, "Yield", [f"{4 + x / 10:.2f}%" for x in NOISE[5]], 0.04),
        (PRICES, "Bill index", np.cumprod(1.003 + 0.0004 * NOISE[5]), 0.036),
    ],
)
def test_the_note_on_a_rate_gives_it_by_the_year(base, name, values, rate):
    sample = fw.Sample(base.assign(**{name: values}), warn=False)
    (note,) = [note for note in sample.notes if "risk_free=" in note]
    assert sample.assets == ("Alder", "Birch")
    assert float(note.split("risk_free=")[1].split()[0].strip(".")) == pytest.approx(rate, abs=1e-3)


@pytest.mark.parametrize("name", ["^IRX", "DTB3"])
def test_a_file_of_yields_among_files_of_prices(save, name):
    files = [save(PRICES[a].rename("Close").to_csv(), f"{a}.csv") for a in PRICES]
    rates = pd.Series(np.abs(0.1 * SLOW).round(2), MONTHS, name="Close")
    sample = fw.Sample([*files, save(rates.to_csv(), f"{name}.csv")], warn=False)
    assert sample.assets == ("Alder", "Birch")
    assert any(name in note and "yield" in note for note in sample.notes)


@pytest.mark.parametrize(
    "name",
    [
        "RF",
        "CPI",
        "EPS",
        "High Yield",
        "Floating Rate",
        "EUR rate",
        "M2",
        "YLD",
        "Yield Plus",
        "3M",
        "Dividend",
        "Cash",
    ],
)
def test_a_traded_asset_may_have_any_name(name):
    if name not in ("EPS", "Dividend"):  # which, beside prices and never negative, are accounts
        assert name in fw.Sample(PRICES.assign(**{name: STOCK})).assets
    returns = RETURNS.assign(**{name: 0.005 + 0.04 * NOISE[3]})
    assert name in fw.Sample(returns).assets
    fw.estimate(returns)


def test_the_tiny_returns_of_minutes_are_not_riskless():
    minutes = pd.date_range("2024-01-02 09:00", periods=120, freq="min")
    returns = RETURNS.set_axis(minutes) * [0.1, 0.003]
    assert len(fw.Sample(returns, periods_per_year=1).assets) == 2


def test_cash_and_short_bonds_stay():
    assert len(fw.Sample(RETURNS.assign(Bills=0.002, Short=0.002 + 0.004 * NOISE[5])).assets) == 4
    assert (
        len(fw.Sample(PRICES.assign(Konto=(100 * 1.002 ** np.arange(120)).round(2), Par=1)).assets)
        == 4
    )


@pytest.mark.parametrize(
    "clock",
    [
        MONTHS.year + (MONTHS.month - 0.5) / 12,
        MONTHS.year * 100 + MONTHS.month,
        (MONTHS - pd.Timestamp("1899-12-30")).days,
        MONTHS.as_unit("s").asi8,
        MONTHS.year,
        MONTHS.month,
    ],
)
@pytest.mark.parametrize("base", [PRICES, RETURNS])
def test_dates_written_as_numbers(base, clock):
    assert list(fw.read_returns(base.assign(Stichtag=clock))) == ["Alder", "Birch"]


def test_a_volume_under_any_name():
    with pytest.warns(fw.FrontierWarning, match="Stück.*volume"):
        assert list(fw.read_returns(PRICES.assign(Stück=VOLUME))) == ["Alder", "Birch"]


@pytest.mark.parametrize(
    ("name", "levels", "reason"),
    [
        ("Stück", VOLUME, "a volume"),
        ("^TNX", 4 + SLOW, "a yield"),
        ("CPI", 200 * np.exp((0.002 + 0.002 * NOISE[5]).cumsum()), "a figure of the economy"),
        ("Serial", 40_000 + (MONTHS - MONTHS[0]).days, "a riskless rate"),
    ],
)
def test_estimate_warns_of_them(name, levels, reason):
    with pytest.warns(fw.FrontierWarning, match=f"{name.strip('^')} looks like {reason}"):
        fw.estimate(PRICES.assign(**{name: levels}).pct_change())


def test_estimate_warns_of_a_whole_download():
    with pytest.warns(fw.FrontierWarning) as caught:
        fw.estimate(download().pct_change())
    said = " ".join(str(warning.message) for warning in caught)
    assert "('Volume', 'AAA')" in said
    assert "second quote" in said
    assert "Adj Close" not in said


def test_no_public_asset_is_taken_for_one(reference_data):
    for path in (reference_data / "user-files").iterdir():
        if path.name != "cov_matrix.csv":
            sample = fw.Sample(path, warn=False)
            assert sample.assets == sample.available
    sample = fw.Sample(reference_data / "sp500/price476_time.txt", warn=False)
    assert len(sample.assets) == 476
