"""Studies and backtests as overlays and as tables."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path
from numpy.testing import assert_allclose

import frontier_widget as fw
from frontier_widget.publish.building import build_scene
from frontier_widget.publish.saving import save_plot
from tests.publish.files import compiled

RETURNS = np.random.default_rng(0).normal(np.linspace(0.004, 0.012, 6), 0.04, (150, 6))
DATES = pd.date_range("2010-01-31", periods=150, freq="ME")
SAMPLE = fw.Sample(pd.DataFrame(RETURNS, DATES, list("ABCDEF")))
STUDY = fw.resample(SAMPLE, draws=200)
TEST = fw.backtest(SAMPLE, window=60, step=6)


def layers(source, **options):
    return {one.key: one for one in build_scene(SAMPLE, compare={"X": source}, **options).layers}


def test_a_study_promises_above_the_frontier_and_delivers_below_it():
    drawn, frontier = layers(STUDY), STUDY.frontier
    ends = STUDY.summary([0, 1])
    for word in "promised", "delivered":
        expected = ends[[f"{word}_std", f"{word}_mean"]].to_numpy().T
        assert_allclose(np.array(drawn[f"{word}:X"].points)[:, [0, -1]], expected)

    def excess(key):
        std, mean = drawn[key].points
        return mean - frontier.at(std=std.clip(*frontier.dots("std", 2).std)).mean

    assert (excess("promised:X")[1:] > 0).all()
    assert all((excess(f"{key}:X") < 1e-12).all() for key in ("delivered", "delivered band"))
    assert_allclose(drawn["averaged:X"].portfolios.weights, STUDY.average(12).weights)


def test_the_promised_band_holds_nine_draws_in_ten():
    band = Path(np.transpose(layers(STUDY)["promised band:X"].points))
    promises = [f.at(std=min(0.09, f.max_return().std)).mean for f in STUDY.frontiers]
    inside = band.contains_points([(0.09, mean) for mean in promises])
    assert inside.mean() == pytest.approx(0.9, abs=0.02)


def test_a_backtest_joins_each_promise_to_its_outcome():
    drawn, summary = layers(TEST), TEST.summary()
    assert_allclose(drawn["promised:X"].points, summary[["promised_std", "promised_mean"]].T)
    assert_allclose(drawn["realised:X"].points, summary[["std", "mean"]].T)
    assert_allclose(drawn["shortfall:X"].points[1][:2], summary[["promised_mean", "mean"]].iloc[0])
    assert drawn["named:X"].names == ["Min variance", "Max Sharpe", "Equal weight"]


@pytest.mark.parametrize(
    "source",
    [
        lambda: fw.resample(SAMPLE, draws=1),
        lambda: fw.resample(SAMPLE, draws=20, lower=None),
        lambda: fw.resample(SAMPLE, draws=20, upper=1 / 6),
        lambda: fw.backtest(SAMPLE, window=149, portfolios=["equal_weight"]),
        lambda: fw.backtest(SAMPLE, window=100, step=25, portfolios=[0.5]),
    ],
    ids=["one draw", "no top", "one point", "one period", "one position"],
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_degenerate_studies_draw(source, tmp_path):
    for name in "f.svg", "f.tex":
        save_plot(SAMPLE, tmp_path / name, compare={"X": source()})
        assert "nan" not in (tmp_path / name).read_text().replace("(nan,nan)", "")


def test_an_active_study_is_refused_on_total_axes():
    with pytest.raises(fw.InputError, match="active return cannot share axes"):
        layers(fw.resample(SAMPLE, draws=5, benchmark=np.full(6, 1 / 6)))


def test_their_figure_and_tables_fit_a_page(tmp_path):
    save_plot(SAMPLE, tmp_path / "f.tex", compare={"Draws": STUDY, "Test": TEST})
    tables = [
        fw.to_latex(one, caption="T") for one in (STUDY, TEST, TEST.summary(), STUDY.band()[:9])
    ]
    text = compiled(tmp_path, r"\input{f}\par" + "".join(tables) + fw.to_latex(STUDY, table="band"))
    assert all(words in text for words in ("Draws: promised", "Draws: delivered", "Test: realised"))
    assert f"{TEST.summary().loc['equal_weight', 'sharpe']:.5f}" in text
