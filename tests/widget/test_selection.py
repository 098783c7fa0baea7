"""Choosing a portfolio by pointing, by typing and with the keys."""

import ipywidgets
import numpy as np
import pytest

from tests.widget.parts import field, from_probe, mark_at, markup, place_of, point_at, shown, text


def test_a_click_on_the_curve_selects_there_and_one_beside_it_does_not(w):
    w.dot_mode, wanted = "curve", w.frontier.at(mean=0.0077)
    x, y = place_of(w, wanted)
    from_probe(w, event="click", at=[x + 0.1, y - 0.1])
    assert w.selected is None
    from_probe(w, event="click", at=[x, y])
    assert w.selected.mean == pytest.approx(0.0077, rel=1e-4) and w.panels == ("holdings",)


def test_a_dragged_dot_slides_the_selection_and_opens_holdings_at_the_end(w):
    drag = {"event": "drag", "start": place_of(w, w.dots[5]), "at": place_of(w, w.dots[20])}
    from_probe(w, **drag, is_last=False)
    assert w.selected.mean == pytest.approx(w.dots[20].mean, rel=1e-4) and not w.panels
    from_probe(w, **drag, is_last=True)
    assert w.panels == ("holdings",)


def test_a_dragged_asset_moves_by_as_much_as_the_pointer(w):
    w.show_assets, bond = True, w.problem.single_assets()[1]
    (x, y), (low, high) = place_of(w, bond), w._scene.ranges[1]
    start = [x + 0.004, y + 0.004]  # within the marker, off its centre
    for up in 0.1, 0.2:
        from_probe(w, event="drag", start=start, at=[start[0], start[1] + up], is_last=up == 0.2)
    moved = w.problem.single_assets()[1]
    assert (moved.std, moved.mean) == pytest.approx(
        (bond.std, bond.mean + 0.2 * (high - low)), 1e-4
    )
    assert w.selected is None


def test_arrow_keys_step_from_dot_to_dot_and_escape_clears(w):
    visited = []
    for by in 1, 1, 1, -1, -1, -1:
        from_probe(w, event="step", by=by)
        visited.append(list(w.dots.mean).index(w.selected.mean))
    assert visited == [0, 1, 2, 1, 0, 0]
    w.selected = w.frontier.at(mean=w.dots.mean[7:9].mean())
    from_probe(w, event="step", by=1)
    assert w.selected.mean == w.dots.mean[8]
    from_probe(w, event="clear")
    assert w.selected is None


def test_a_typed_target_selects_and_one_out_of_reach_gets_the_range(w):
    w.panels = "holdings"
    field(w, "Target return").value = "1"
    assert w.selected.mean == pytest.approx(0.01) and not field(w, "Target return").value
    field(w, "Target risk").value = "4%"
    assert w.selected.std == pytest.approx(0.04)
    field(w, "Target risk").value = "50"
    assert w.selected.std == pytest.approx(0.04) and "from 2.18% to 8.74%" in w.message
    field(w, "Target risk").value = "8.74"
    assert w.selected.std == pytest.approx(w.frontier.max_return().std, rel=1e-3)


def test_the_composition_chart_and_the_tables_select(w):
    w.panels = "composition"
    from_probe(w, event="chart", x=0.25)
    assert w.selected.mean == pytest.approx(w.frontier.dots("mean", 5).mean[1])
    w.panels = "tables"
    from_probe(w, event="row", index=4)
    from_probe(w, event="row step", by=-1)
    assert w.selected.mean == w.dots.mean[5] and '<tr class="fw-chosen"><td>6<' in markup(w)
    (choice,) = shown(w, ipywidgets.ToggleButtons)
    choice.value = "corners"
    from_probe(w, event="row", index=1)
    assert np.array_equal(w.selected.weights, w.corners[1])
    choice.value = "segments"
    from_probe(w, event="row", index=1)
    assert w.segments[1, 1] < w.selected.mean < w.segments[1, 0]


def test_a_pinned_portfolio_is_named_and_judged_by_its_own_limits(w):
    w.pin()
    pinned = w.dots
    w.set_limits(upper=0.4)
    point_at(
        mark_at(w, w.overlays["No cap"].source.dots("arc_length", 30, w.magnification)),
        28,
        "element_click",
    )
    selected = w.selected
    assert selected.mean == pinned.mean[28] and selected.weights.max() > 0.4
    assert "“No cap”" in text(w) and "At the cap" not in text(w)
    w.set_limits(upper=0.5)
    assert w.selected is selected
    w.remove_overlay("No cap")
    assert "Not on the present frontier" in text(w) and "bind" not in text(w)


def test_the_sharpe_ratio_names_its_rate(w):
    w.selected = w.dots[9]
    assert "Sharpe ratio, rate 0%" in text(w)
    w.risk_free = 0.002
    assert "Sharpe ratio, rate 0.2%" in text(w)


def test_arrow_keys_stay_on_a_pinned_curve(w):
    pinned = w.dots
    w.pin("Before")
    w.set_limits(upper=0.4)
    w.selected = pinned[-1]
    from_probe(w, event="step", by=-1)
    assert w.selected.mean == pytest.approx(pinned.mean[-2]) and "“Before”" in text(w)


def test_an_asset_can_be_dragged_past_the_edge_and_the_axes_then_make_room(w):
    w.show_assets = True
    (x, y), (low, high) = place_of(w, w.problem.single_assets()[2]), w._scene.ranges[1]
    from_probe(w, event="drag", start=[x, y], at=[x, 1.3], is_last=False)
    assert w._scene.ranges[1] == (low, high)
    from_probe(w, event="drag", start=[x, y], at=[x, 1.3], is_last=True)
    assert w.problem.mean[2] == pytest.approx(low + 1.3 * (high - low), rel=1e-4)
    assert w._scene.ranges[1][1] > w.problem.mean[2]


def test_a_dot_lies_above_a_studys_ring_and_the_ring_says_whose_it_is(w):
    w.resample(20, periods=60)
    averaged = w.resampled.average(12)
    assert w.figure.marks.index(mark_at(w, averaged)) < w.figure.marks.index(mark_at(w, w.dots))
    point_at(mark_at(w, averaged), 6, "element_click")
    assert "Resampled: averaged portfolios”, not on the present frontier" in text(w)
