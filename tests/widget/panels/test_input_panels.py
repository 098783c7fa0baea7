"""The panels of the tab Data, with the browser's side played by hand."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import frontier_widget as fw
from frontier_widget.widget.controls.date_range import DateRange
from frontier_widget.widget.controls.tick_list import TickList
from frontier_widget.widget.controls.upload import Upload
from frontier_widget.widget.panels import PANELS
from frontier_widget.widget.panels.inputs.assumptions_panel import FigureTable
from frontier_widget.widget.panels.inputs.correlations_panel import HeatMap
from frontier_widget.widget.panels.inputs.pair_editor import CorrelationSlider
from tests.widget.histories import Diagonal, prices
from tests.widget.parts import control, live_widgets, press, shown, text


def part(w, kind):
    (found,) = shown(w, kind)
    return found


def do(w, kind_of_control, event, buffers=(), **fields):
    part(w, kind_of_control)._handle_custom_msg({"event": event, **fields}, list(buffers))


def upload(w, files):
    do(w, Upload, "begin")
    for number, (name, contents) in enumerate(files):
        for piece in contents[:100], contents[100:]:
            do(w, Upload, "piece", [piece.encode()], number=number, name=name)
    do(w, Upload, "end")


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2010-01-01", periods=121, freq="MS"),
        pd.bdate_range("2010-01-01", periods=121),
        pd.date_range("2010-01-04 09:30", periods=121, freq="min", tz="America/New_York"),
        pd.RangeIndex(121),
    ],
    ids=["months", "days", "minutes", "undated"],
)
def test_the_window_holds_the_returns_between_its_handles(index):
    w = fw.explore(prices().set_axis(index), periods_per_year=12, panels="data")
    whole = w.sample.returns
    do(w, DateRange, "move", ends=[10, 69], is_final=True)
    pd.testing.assert_frame_equal(w.sample.returns, whole.iloc[10:70])
    assert part(w, DateRange).shown["ends"] == [10, 69]
    do(w, DateRange, "move", ends=[0, 119], is_final=True)
    assert w.sample.options == {"periods_per_year": 12}


def test_the_track_spans_what_the_ticked_assets_share():
    late = prices()
    late.iloc[:60, 0] = np.nan
    w = fw.explore(late, panels="data")
    assert part(w, DateRange).choices["first"][0] == "2015-02" and "A begins at" in text(w)
    do(w, TickList, "tick", ticked="011111")
    assert part(w, DateRange).choices["first"][0] == "2010-02" and "begins at" not in text(w)
    do(w, DateRange, "type", name="start", text="soon")
    assert "year first" in w.message and len(w.sample.returns) == 120


def test_a_list_can_be_built_up_from_none_under_a_cap():
    w = fw.explore(prices(), upper=0.4, panels="data")
    for ticked, reason in ("000000", "No asset is ticked"), ("100000", "caps"), ("100010", "caps"):
        do(w, TickList, "tick", ticked=ticked)
        assert reason in w.message and part(w, TickList).shown["ticked"] == ticked
    do(w, TickList, "tick", ticked="100011")
    assert w.problem.assets == ("A", "E", "F") and not w.message
    do(w, TickList, "tick", ticked="000011")
    w.num_dots = 5  # the reason goes, and with it the refused ticks
    assert part(w, TickList).shown["ticked"] == "100011"


def test_the_menus_show_and_change_the_estimator():
    w = fw.explore(prices(), shrinkage=Diagonal(), panels="data")
    risks, half_life = control(w, "Risks"), control(w, "Half-life")
    assert risks.label == "Diagonal"
    half_life.value = "24"
    assert "cannot go with half_life" in w.message and half_life.value == ""
    risks.label = "As observed"
    half_life.value = "24"
    control(w, "Returns").label = "Bayes-Stein"
    assert w.sample.options == {"mean_shrinkage": "bayes_stein", "half_life": 24}
    assert risks.label == "As observed"


def test_an_upload_takes_the_keywords_and_a_later_one_keeps_the_limits(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    w = fw.explore(upper=0.5, start="2012")
    upload(w, [("notes.txt", "Nothing to read here.")])
    assert w.message and w.frontier is None
    upload(w, [("../a.csv", prices("AB").to_csv()), ("c.csv", prices("C", seed=1).to_csv())])
    assert w.problem.assets == (*"ABC",) and len(w.sample.returns) == 97
    assert all(Path(path).parent.parent == tmp_path for path in w.sample.source)
    upload(w, [("other.csv", prices("XYZ").to_csv())])
    assert w.problem.assets == (*"XYZ",) and w.problem.upper.tolist() == [0.5] * 3
    assert "Your upload" in w.to_code()
    table = "Asset,Expected return,Volatility,P,Q\nP,8%,20%,1,0.3\nQ,3%,5%,0.3,1\n"
    upload(w, [("assumptions.csv", table)])
    assert w.sample is None and w.problem.cov[0, 1] == pytest.approx(0.003)


def test_typed_figures_are_marked_and_reset(w):
    w.panels = "assumptions"
    do(w, FigureTable, "edit", name="Gov Bond", kind="std", text="3")
    shown = part(w, FigureTable).shown
    assert shown["figures"]["std"][1] == "3.00%"
    assert shown["estimates"] == {"mean": [], "std": [("Gov Bond", "2.23%")]}
    do(w, FigureTable, "edit", name="Gov Bond", kind="mean", text="much")
    assert "not a number" in w.message
    do(w, FigureTable, "edit", name="Gov Bond", kind="std", text="")
    assert w.assumptions == {}
    w.set_assumptions(mean={"S&P 500": 0.02})
    press(w, "Reset all")
    assert w.assumptions == {}


def test_a_large_market_is_searched_and_mapped_in_part(make):
    w = make(fw.examples.random_problem(120), panels=["assumptions", "correlations"])
    w.move_asset("Asset 99", std=0.05, mean=0.02)
    table = part(w, FigureTable)
    assert table.choices["names"][-1] == table.shown["latest"] == "Asset 99"
    do(w, FigureTable, "search", text="t 12")
    assert table.choices["names"] == ["Asset 12", "Asset 120"]
    control(w, "First asset").value, control(w, "Second asset").value = "Asset 119", "Asset 120"
    low, high = part(w, CorrelationSlider).shown["allowed"]
    for end in low, high:
        do(w, CorrelationSlider, "slide", value=end, is_final=True)
        heat = part(w, HeatMap).shown
        ((i, j),) = heat["edited"]
        assert heat["values"][i][j] == end and len(heat["names"]) <= 22
        assert {heat["names"][i], heat["names"][j]} == {"Asset 119", "Asset 120"}
    do(w, CorrelationSlider, "slide", value=high + 0.011, is_final=True)
    assert f"to {high:g}," in w.message


def test_a_click_on_the_assumptions_lends_the_markers(w):
    control(w, "Data").value = True
    assert w.show_assets
    control(w, "Limits").value = True
    assert not w.show_assets


def test_every_panel_bears_every_change_of_source_and_is_released(problem):
    before = live_widgets()
    w = fw.explore(prices(), panels=list(PANELS))
    cash = prices("AB").assign(Cash=100 * 1.002 ** np.arange(121))
    for sample in w.sample.replace(assets=["A"]), fw.Sample(cash, warn=False):
        w.sample = sample
        w.selected = w.dots[0]
    w.problem = problem
    w.frontier = problem.solve()
    w.frontier = None
    w.sample = fw.Sample(prices("XY"))
    assert not w.message and w.resampled is not None
    w.close()
    assert live_widgets() <= before


def test_a_held_asset_that_shortens_the_sample_does_so_everywhere():
    late = prices()
    late.iloc[:60, 0] = np.nan
    w = fw.explore(late, holdings={"A": 1}, start="2008", panels="data")
    do(w, TickList, "tick", ticked="011111")
    dates = part(w, DateRange).shown
    assert (dates["summary"], dates["texts"][0]) == ("60 returns", "2015-02")
    assert "Take it out of your portfolio" in text(w) and "60 of 120 returns" in w._warnings()[0]
    assert len(w.backtest(24, step=12).sample.returns) == w.resample(5).periods == 60
    w.panels = "backtest"
    assert "the last 24 months" in text(w)
    w.set_limits(holdings=None)
    assert len(w.backtested.sample.returns) == w.resampled.periods == 120


def test_an_upload_of_another_market_drops_what_named_the_old_assets(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    group = fw.Constraint(assets=["A", "B"], upper=0.5, name="Old")
    w = fw.explore(prices(), upper=0.6, constraints=[group], panels="data")
    w.set_my_portfolio({"A": 1})
    w.set_limits(buy_cost=0.01, max_turnover=1.5, lower={"C": 0.1})
    w.set_assumptions(mean={"A": 0.1})
    upload(w, [("other.csv", prices("XYZ").to_csv())])
    assert w.problem.stated() == {"upper": 0.6} and w.problem.assets == (*"XYZ",)
    assert not (w.message or w.assumptions or w.overlays) and "Old" not in text(w)


def test_too_few_ticks_for_the_cap_count_only_the_ticked_assets():
    w = fw.explore(prices(), upper=0.3, holdings=dict.fromkeys("ABCDEF", 1 / 6), panels="data")
    do(w, TickList, "tick", ticked="111000")
    assert "Tick others" in w.message and "all 3 assets must be at least 0.3334" in w.message


def test_two_assets_have_a_slider_and_no_map():
    w = fw.explore(prices("AB"), panels="correlations")
    do(w, CorrelationSlider, "slide", value=-0.5, is_final=True)
    assert w.assumptions == {"correlation": {("A", "B"): -0.5}} and not shown(w, HeatMap)
