from pathlib import Path
from unittest.mock import patch

import bqplot
import ipywidgets
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import frontier_widget as fw
from frontier_widget.widget.panels.composition_panel import band_outlines
from tests.widget.parts import PANELS, control, field, markup, ranges, shown, slider, text


def test_the_toolbar_is_linked_both_ways(w):
    mode, count = control(w, "Where the dots"), control(w, "Dots")
    mode.value, count.value, control(w, "Export").value = "std", 12, True
    assert (w.dot_mode, w.num_dots, w.panels) == ("std", 12, ("export",))
    w.dot_mode, w.num_dots, w.panels = "corners", 500, ()
    assert (mode.value, count.value, count.disabled) == ("corners", 500, True)
    assert not control(w, "Export").value


def test_the_axes_panel_is_linked_both_ways(w):
    w.panels = "axes"
    field(w, "Most risk").value, field(w, "Width over").value = "12", "5:4"
    assert (w.x_range, w.aspect_ratio) == ((0, 0.12), 1.25)
    w.y_range = 0.005, 0.035
    assert field(w, "Most return").value == "3.5%"
    field(w, "Most risk").value = ""
    assert w.x_range is None and field(w, "Most risk").value


@pytest.mark.parametrize(("typed", "says"), [("abc", "not a number"), ("-1", "low to high")])
def test_a_bad_entry_is_explained_and_taken_back(w, typed, says):
    w.panels = "axes"
    before = field(w, "Most risk").value
    field(w, "Most risk").value = typed
    assert says in text(w) and w.x_range is None and field(w, "Most risk").value == before


def test_closed_panels_do_no_work(w):
    w.selected, w.panels = w.dots[3], PANELS
    w.panels = ()
    with patch.object(fw.Problem, "binding") as binding:
        w.selected = w.dots[4]
    assert not binding.called and "weights" not in vars(w.selected)


def test_what_cannot_be_offered_is_hidden(make, w):
    bare = make(segments=w.segments, panels=PANELS)
    bare.selected = bare.dots[3]
    tabs = {tab.description for tab in shown(bare.children[0], ipywidgets.ToggleButton)}
    assert tabs - {"Data"} == {"Holdings", "Composition", "Plot", "Export"}
    assert not shown(bare, bqplot.Figure)[1:] and not shown(bare, ipywidgets.SelectionSlider)
    assert len(shown(bare, ipywidgets.Checkbox)) == 3
    assert shown(bare, ipywidgets.ToggleButtons)[0]._options_labels == ("Dots", "Segments")


def test_the_slider_along_the_curve_is_linked_to_the_selection(w):
    w.panels = "holdings"
    along = control(w, "Move along")
    along.value = along.max // 2
    assert w.selected.mean == pytest.approx(w.frontier.at(arc_length=0.5).mean)
    w.selected = w.frontier.at(arc_length=0.2)
    assert along.value == along.max // 5


def test_holdings_are_sorted_and_pooled_with_shorts_and_binding_limits(make):
    w = make(fw.examples.random_problem(60).replace(lower=-0.03, upper=0.2))
    w.selected = w.dots[12]
    held, weights = w.holdings(), w.selected.weights
    named = held[held.index.isin(w.problem.assets)]
    assert len(held) <= 14 and named.is_monotonic_decreasing
    assert held[held < 0].sum() == pytest.approx(weights[weights < 0].sum())
    assert held.sum() == pytest.approx(1)
    assert all(words in text(w) for words in [*held.index, *w.problem.binding(weights)])


def test_composition_is_the_corners_with_small_assets_pooled(make):
    w = make(fw.examples.random_problem(200).replace(lower=0.001))
    table = w.composition()
    assert table.shape == (len(w.corners), 11) and table.columns[-1] == "190 others"
    assert_allclose(table.sum(axis=1), 1)
    assert_allclose(table.iloc[::-1, :-1], w.frontier.corners_frame()[table.columns[:-1]])


def test_bands_are_exact_where_a_weight_turns_short():
    x, y = band_outlines(np.array([0.0, 1.0]), np.array([[0.5, 0.5], [-1.5, 2.5]]))
    assert_allclose(x[:3], [0, 0.25, 1])
    assert_allclose(y[0, :6], [0, 0, 0, 0, 0, 0.5])  # long until it reaches zero
    assert_allclose(y[0, 6:], [0, 0, 0, -1.5, 0, 0])  # and short from there
    assert_allclose(y[1, :6], [0.5, 0, 0, 2.5, 1, 1])


def test_an_asset_keeps_its_colour_across_panels_and_limits(make):
    w = make(fw.examples.random_problem(80), panels=["holdings", "composition"])
    bands, marker = shown(w, bqplot.Figure)[1].marks
    before = dict(zip(w.composition(), bands.fill_colors, strict=False))
    w.selected = w.dots[15]
    assert list(marker.x) == [w.selected.mean] * 2
    largest = w.holdings().index[0]
    assert before[largest] in markup(w).split(f">{largest}</span><div")[1].split("</div>")[0]
    w.set_limits(upper=0.1)
    after = dict(zip(w.composition(), bands.fill_colors, strict=False))
    assert len(set(after.values())) == 11
    assert all(after[name] == before[name] for name in after.keys() & before.keys())


def test_the_tangency_switch_brings_a_rate(w):
    w.panels = "landmarks"
    control(w, "Tangency").value = control(w, "Individual").value = True
    assert (w.risk_free, w.show_assets) == (0, True)
    field(w, "The riskless rate").value = "0.2%"
    assert w.risk_free == 0.002


def test_limits_solve_again_and_keep_the_axes_still(make, problem):
    group = fw.Constraint(assets=["S&P 500", "Small Cap"], lower=0.1, upper=0.9, name="Shares")
    w = make(problem.replace(constraints=[group]), panels="limits")
    before = ranges(w)
    slider(w, "Weight cap").value = 0.6
    slider(w, "Weight floor").value = 0.05
    slider(w, "Shares ≤").value = 0.7
    assert_allclose([w.corners.max(), w.corners.min(), w.corners[0, 1]], [0.6, 0.05, 0.3])
    assert ranges(w) == before and field(w, "Shares ≤").value == "70%"
    field(w, "Weight cap").value = ""
    assert np.isinf(w.problem.upper).all()
    w.set_limits(upper=0.55)
    assert slider(w, "Weight cap").value == 0.55
    w.reset_view()
    assert ranges(w) != before


def test_the_cap_leaves_tighter_caps_alone(make, problem):
    w = make(problem.replace(upper={"Small Cap": 0.3}), panels="limits")
    for cap in 0.4, 0.8:
        slider(w, "Weight cap").value = cap
        assert list(w.problem.upper) == [cap, cap, 0.3]


def test_an_impossible_limit_shows_why_and_keeps_the_frontier(w):
    w.panels, frontier = "limits", w.frontier
    field(w, "Weight cap").value = "20"
    assert w.frontier is frontier and "less than the budget" in text(w)
    slider(w, "Weight cap").value = 0.5
    assert w.frontier is not frontier and "budget" not in text(w)


def test_pins_are_named_for_their_limits(w):
    w.panels = "limits"
    control(w, "Pin").click()
    w.set_limits(upper=0.5)
    control(w, "Pin").click()
    control(w, "Pin").click()
    assert list(w.overlays) == ["No cap", "Cap 50%", "Cap 50%, pin 1"]


def test_tables_show_each_table_a_page_at_a_time(w):
    w.panels, w.num_dots = "tables", 70
    assert markup(w).count("<tr><td>") == 50
    control(w, "The rows").value = 50
    assert markup(w).count("<tr><td>") == 20
    (choice,) = shown(w, ipywidgets.ToggleButtons)
    choice.value = "segments"
    assert f"{w.segments[1, 4]:.6g}" in text(w)
    choice.value = "corners"
    assert "50.2%" in text(w) and markup(w).count("<tr><td>") == 4


def test_the_status_line(w):
    assert w.status in text(w)
    assert w.status.startswith("3 assets · 3 segments · solved in ")
    assert w.status.endswith(f"m = {w.magnification:.4g}")


def test_export_asks_before_it_overwrites(w, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    w.panels, file = "export", Path("dots.csv")
    control(w, "What to save").value = "dots", ".csv"
    file.write_text("precious")
    for answer in "Keep it", "Replace it":
        control(w, "Save", ipywidgets.Button).click()
        control(w, "Save", ipywidgets.Button).click()
        assert file.read_text() == "precious" and "already exists" in text(w)
        control(w, answer).click()
    assert_allclose(pd.read_csv(file)["mean"], w.dots.mean)


def test_export_writes_every_choice(w, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    w.panels = "export"
    choice = control(w, "What to save")
    for index in range(len(choice.options)):
        choice.index = index
        control(w, "Save", ipywidgets.Button).click()
    assert len(list(tmp_path.iterdir())) == 12
    assert_allclose(fw.read_frontier("frontier.json").corners, w.corners)
    field(w, "A path").value = "nowhere/corners.tex"
    control(w, "Save", ipywidgets.Button).click()
    assert "no folder" in text(w)


def test_users_text_stays_text(make, problem):
    name = "<b>A&B</b>"
    group = fw.Constraint(assets=[name], upper=0.5, name=name)
    marked = fw.Problem(problem.mean, problem.cov, assets=[name, "B", "C"], constraints=[group])
    w = make(marked, panels=PANELS, notes=name)
    w.pin(name)
    w.selected = w.dots[15]
    assert name not in markup(w) and text(w).count(name) >= 6
