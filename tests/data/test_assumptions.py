"""Expected returns, volatilities and correlations, laid out as courses and allocators do."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import frontier_widget as fw
from frontier_widget.data.loading import load_problem

pytestmark = pytest.mark.filterwarnings("error")
NAMES = ["US Equity", "Absolute Return", "Low Vol", "Bonds"]
MEAN = pd.Series([0.08, 0.055, 0.065, 0.035], NAMES)
STD = pd.Series([0.16, 0.07, 0.12, 0.05], NAMES)
CORR = pd.DataFrame(
    [[1, 0.6, 0.85, -0.1], [0.6, 1, 0.5, 0], [0.85, 0.5, 1, 0.15], [-0.1, 0, 0.15, 1]], NAMES, NAMES
)
COV = CORR * np.outer(STD, STD)
LOWER = np.tri(4, dtype=bool)
STATS = pd.DataFrame({"Expected Return": MEAN, "Volatility": STD})
PERCENT = (100 * STATS).round(6)
BOTH = STATS.join(CORR)


def headed(*headings, frame=PERCENT):
    return frame.set_axis(headings, axis=1)


def assert_right(mean, cov):
    assert list(mean.index) == list(cov.index) == list(cov.columns) == NAMES
    assert_allclose(mean, MEAN, rtol=1e-12)
    assert_allclose(cov, COV, rtol=1e-12)


SHEETS = {
    "side by side": BOTH.to_csv(),
    "percent and a lower triangle": PERCENT.join(CORR.where(LOWER)).to_csv(),
    "an upper triangle": PERCENT.join(CORR.where(LOWER.T)).to_csv(),
    "percent signs": BOTH.map("{:.1%}".format).to_csv(),
    "everything in percent": (100 * BOTH).round(6).to_csv(),
    "numbered columns": STATS.join(CORR.set_axis([1, 2, 3, 4], axis=1)).to_csv(),
    "short names": STATS.join(CORR.set_axis(["EQ", "AR", "LV", "FI"], axis=1)).to_csv(),
    "names last": BOTH.reset_index().iloc[:, ::-1].to_csv(index=False),
    "the matrix first": CORR.join(STATS).to_csv(),
    "an asset a column": BOTH.T.to_csv(),
    "statistics under the matrix": CORR.to_csv() + "\n" + STATS.T.to_csv(header=False),
    "stacked": f"Assumptions 2025\n\n{PERCENT.to_csv()}\nCorrelations\n{CORR.to_csv()}\nA note",
    "stacked without a gap": STATS.to_csv() + CORR.iloc[::-1, [1, 0, 3, 2]].to_csv(),
    "stacked and numbered": STATS.to_csv() + "\n" + CORR.set_axis([1, 2, 3, 4], axis=1).to_csv(),
    "the matrix above": CORR.where(LOWER).to_csv() + "\n" + STATS.to_csv(),
    "no diagonal": STATS.to_csv() + "\n" + CORR.where(~LOWER.T).iloc[1:, :-1].to_csv(),
    "names twice": STATS.assign(gap="", Asset=NAMES).join(CORR).to_csv(),
    "compound first": headed(
        "Compound Return",
        "Arithmetic Return",
        frame=PERCENT[["Volatility"]].assign(b=PERCENT.iloc[:, 0]) - [1, 0],
    )
    .assign(**{"Annualized Volatility (%)": PERCENT.Volatility, "Sharpe ratio": 0.3})
    .join(CORR.where(LOWER))
    .to_csv(),
    "two header rows": ",Geometric,Arithmetic,Standard\n"
    + headed("Return", "Return", "Deviation", frame=PERCENT.iloc[:, [1, 0, 1]])
    .pipe(lambda f: pd.concat([f, CORR], axis=1))
    .to_csv(),
    "sections": BOTH.to_csv()
    .replace("US Equity,0.08", "Growth\nUS Equity,0.08")
    .replace("\nBonds", "\n\nDefensive\nBonds"),
    "a column of groups": BOTH.assign(Group=["Growth"] * 3 + ["Safe"])
    .set_index("Group", append=True)
    .swaplevel()
    .to_csv(),
    "variances": headed("Mean", "Variance", frame=STATS ** [1, 2]).join(CORR).to_csv(),
    "covariances": MEAN.rename("mu").to_frame().join(COV).to_csv(),
    "German": headed("Erwartete Rendite", "Volatilität").join(CORR).to_csv(sep=";", decimal=","),
    "French": headed("Rendement espéré", "Écart-type").join(CORR).to_csv(sep=";", decimal=","),
    "Chinese": headed("预期收益率", "波动率").join(CORR).to_csv(),
    "symbols": headed("E[R]", "σ").join(CORR).to_csv(),
    "run together": headed("ExpRet", "StdDev").join(CORR).to_csv(),
}


@pytest.mark.parametrize("layout", SHEETS)
def test_one_sheet(save, layout):
    path = save(SHEETS[layout])
    assert_right(*fw.read_moments(path))
    assert_allclose(load_problem(path).problem.cov, COV, rtol=1e-12)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (PERCENT.to_csv(), CORR.iloc[::-1, ::-1].to_csv()),
        (STATS.to_csv(), CORR.where(LOWER).to_csv(header=False, index=False)),
        (STATS.to_csv(index=False), CORR.to_csv()),
        (STATS.T.to_csv(), (100 * CORR).round().to_csv(index=False)),
        (STATS.iloc[:, :1].to_csv(), STATS.iloc[:, 1:].join(CORR).to_csv()),
        (CORR.to_csv(), STATS.to_csv()),
        (STATS.to_csv(), COV.to_csv()),
    ],
    ids=range(7),
)
def test_two_files(save, first, second):
    paths = save(first, "a.csv"), save(second, "b.csv")
    assert_right(*fw.read_moments(*paths))
    for source in (list(paths), paths[0].parent):
        assert_allclose(load_problem(source).problem.cov, COV, rtol=1e-12)


@pytest.mark.parametrize(("suffix", "engine"), [("xlsx", "openpyxl"), ("ods", "odf")])
def test_two_sheets_of_a_workbook(tmp_path, suffix, engine):
    with pd.ExcelWriter(path := tmp_path / f"a.{suffix}", engine=engine) as book:
        CORR.where(LOWER).to_excel(book, sheet_name="Correlation", startrow=2, startcol=1)
        PERCENT.add([1, 0]).to_excel(book, sheet_name="EUR")
        PERCENT.to_excel(book, sheet_name="USD")
    assert_right(*fw.read_moments(path, table="USD"))
    assert_allclose(load_problem(path).problem.mean, MEAN + 0.01)


def test_dataframes():
    assert_right(*fw.read_moments(PERCENT, CORR))
    assert_right(*fw.read_moments(pl.from_pandas(BOTH.reset_index())))
    assert_allclose(load_problem(BOTH).problem.cov, COV)


def test_column_and_percent_overrule(save):
    path = save(SHEETS["compound first"])
    assert "Arithmetic Return" in " ".join(fw.read_moments(path)[0].attrs["notes"])
    with pytest.warns(fw.FrontierWarning, match="compound return"):
        assert_allclose(fw.read_moments(path, column="Compound Return")[0], STD - 0.01)
    assert_allclose(fw.read_moments(path, percent=False)[0], 100 * MEAN)
    with pytest.raises(fw.InputError, match=r"column= with one of.*'Arithmetic Return'"):
        fw.read_moments(path, column="Yield")


def test_returns_and_volatilities_in_different_units_are_warned_of(save):
    for scale in ([100, 1], [1, 100]):
        with pytest.warns(fw.FrontierWarning, match="percent="):
            assert_right(*fw.read_moments(save((STATS * scale).join(CORR).to_csv())))


def test_an_asset_without_a_return_is_left_out_by_name():
    with pytest.warns(fw.FrontierWarning, match="Left out US Equity"):
        assert list(fw.read_moments(STATS[1:], CORR)[0].index) == NAMES[1:]


@pytest.mark.parametrize(
    "table",
    [
        headed("Odchylenie", "Zwrot", frame=PERCENT.iloc[:, ::-1]).assign(Udział=[40, 10, 20, 30]),
        headed("Tuotto", "Volatility"),
        headed("Getiri", "Oynaklık").assign(Bileşik=100 * (MEAN - STD**2 / 2)),
    ],
)
def test_unknown_headings_are_told_by_their_numbers(save, table):
    for sources in ([save(table.join(CORR).to_csv())], [table, CORR]):
        with pytest.warns(fw.FrontierWarning, match="which is larger"):
            assert_right(*fw.read_moments(*sources))


def test_a_row_without_correlations_is_left_out_by_name(save):
    with pytest.warns(fw.FrontierWarning, match="Left out Inflation"):
        assert_right(*fw.read_moments(save(STATS.to_csv() + "Inflation,0.02,0.01\n"), CORR))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (BOTH.to_csv().replace("0.055", ""), "Absolute Return has no number"),
        (BOTH.to_csv().replace("0.08", "about 8"), "US Equity has no number"),
        (BOTH.to_csv().replace("0.055", "tbd"), "Absolute Return has no number"),
        (BOTH.to_csv().replace("0.85", "0.58", 1), "US Equity and Low Vol.*0.58.*0.85"),
        (BOTH.to_csv().replace("0.85", "8.5"), "from -1 to 1"),
        (BOTH.to_csv().replace("0.85", "-0.85"), "contradict"),
        (STATS.to_csv().replace("Bonds", "Gilts") + "\n" + CORR.to_csv(), "Gilts.*Bonds"),
        (BOTH.drop(columns="Volatility").to_csv(), "Volatility"),
        (CORR.to_csv(), "Return or Volatility"),
    ],
    ids=range(9),
)
def test_a_fault_is_named(save, content, message):
    with pytest.raises(fw.InputError, match=message):
        fw.read_moments(save(content))


def test_a_history_with_statistics_beside_it_stays_a_history(save):
    days = pd.date_range("2020-01-31", periods=24, freq="ME", name="Date")
    returns = pd.DataFrame(np.random.default_rng(0).normal(0, 0.04, (24, 4)), days, NAMES)
    assert fw.read_returns(save(returns.to_csv() + "\nSummary\n" + BOTH.to_csv())).shape == (24, 4)


@pytest.mark.parametrize(
    "correlation",
    [
        CORR,
        CORR.iloc[::-1, [2, 0, 1, 3]],
        CORR.where(LOWER),
        100 * CORR,
        CORR.to_numpy(),
        np.tril(CORR),
        CORR.astype("float32"),
        pl.from_pandas(CORR),
        [row[: n + 1] for n, row in enumerate(CORR.to_numpy().tolist())],
    ],
    ids=range(9),
)
def test_covariance(correlation):
    pd.testing.assert_frame_equal(fw.covariance(STD, correlation), COV, rtol=1e-6)


def test_covariance_of_plain_numbers_and_of_integer_labels():
    assert_allclose(fw.covariance([0.1, 0.2], 0.5), [[0.01, 0.01], [0.01, 0.04]])
    assert isinstance(fw.covariance([0.1, 0.2], np.eye(2)), np.ndarray)
    assert_allclose(fw.covariance([0, 0.2], [[np.nan] * 2, [np.nan, 1]]), np.diag([0, 0.04]))
    numbered = CORR.set_axis(range(4)).set_axis(range(4), axis=1)
    found = fw.covariance(STD.set_axis(range(4))[[1, 2, 0, 3]], numbered)
    assert_allclose(found.sort_index().sort_index(axis=1), COV)


@pytest.mark.parametrize(
    ("std", "correlation", "message"),
    [
        (-STD, CORR, "volatility of US Equity"),
        (STD, COV, "covariance already"),
        (STD[:3], CORR, "Bonds on one side"),
        ([0.1, 0.2], np.eye(3), "2 x 2"),
        ([0.1] * 3, [[1], [0.8, 1], [0.8, 0.2, 1]], "more than rounding"),
        ([0.1] * 3, -0.6, "more than rounding"),
    ],
)
def test_covariance_refuses(std, correlation, message):
    with pytest.raises(fw.InputError, match=message):
        fw.covariance(std, correlation)


@pytest.mark.parametrize(("assets", "factors", "digits"), [(6, 3, 2), (60, 8, 2), (30, 5, 3)])
def test_rounded_correlations_are_repaired(save, assets, factors, digits):
    loadings = np.random.default_rng(0).normal(size=(assets, factors))
    printed = pd.DataFrame(loadings.T - loadings.mean()).add_prefix("A").corr().round(digits)
    assert np.linalg.eigvalsh(printed)[0] < -1e-4
    table = pd.DataFrame({"Return": np.linspace(3, 9, assets), "Risk": 10}, printed.index)
    with pytest.warns(fw.FrontierWarning, match="repaired"):
        problem = load_problem(save(table.join(printed).to_csv())).problem
    assert np.linalg.eigvalsh(problem.cov)[0] > 0
    assert_allclose(np.diag(problem.cov), 0.01)
    assert_allclose(100 * problem.cov, printed, atol=2 * 10.0**-digits)
    assert problem.solve().min_variance().std < 0.1


def test_a_rounded_covariance_is_repaired_too(save):
    loadings = np.random.default_rng(0).normal(0, 0.1, (8, 3))
    printed = pd.DataFrame(loadings @ loadings.T).round(4).to_csv(header=False, index=False)
    with pytest.warns(fw.FrontierWarning, match="repaired"):
        _, cov = fw.read_moments(save("0.05\n" * 8, "mean.csv"), save(printed))
    assert np.linalg.eigvalsh(cov)[0] > 0
    assert_allclose(cov, np.loadtxt(io.StringIO(printed), delimiter=","), atol=1e-4)
