"""Limits, costs and a few holdings, set by pointing."""

from threading import Event
from unittest.mock import patch

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import frontier_widget as fw
from frontier_widget.widget.controls.tick_list import TickList
from tests.data.samples import PRICES
from tests.widget.parts import (
    control,
    field,
    finish,
    from_probe,
    markup,
    press,
    shown,
    slider,
    text,
)


@pytest.fixture
def w(make):
    return make(fw.examples.random_problem(20, seed=3), panels="limits")


def open_form(w, name):
    control(w, name, ipywidgets.ToggleButton).value = True


def test_no_stop_of_any_slider_is_impossible(make, w):
    group = fw.Constraint(assets=w.problem.assets[:10], lower=0.1, upper=0.3, name="Half")
    limits = {"upper": 0.2, "constraints": [group], "holdings": {"Asset 1": 1}}
    problem = w.problem.replace(**limits).replace(upper={"Asset 2": 0.1})
    w.problem = problem
    assert slider(w, "Weight cap").options[0] == ("7%", 0.07)  # the other ten must hold 70 %
    for name in "Weight cap", "Weight floor", "Half ≥", "Half ≤", "Asset 2 ≤", "Turnover":
        for end in 0, -1:
            w.problem = problem.replace()
            slider(w, name).value = slider(w, name).options[end][1]
            assert not w.message, name


def test_a_track_ends_where_other_limits_together_leave_no_room(w):
    assets = w.problem.assets
    groups = {"A": (assets[:5], 0.5), "B": (assets[5:10], 0.2), "C": (assets[10:15], 0.1)}
    limits = [fw.Constraint(assets=a, lower=least, name=n) for n, (a, least) in groups.items()]
    w.set_limits(constraints=limits)

    def most(name):
        return slider(w, name).options[-1][1]

    assert [most(f"{name} ≥") for name in groups] == pytest.approx([0.7, 0.4, 0.3])
    assert most("Weight floor") == pytest.approx(0.03)  # A and B leave 30 % to ten assets
    from_probe(w, event="grip", is_held=True)
    slider(w, "A ≥").value = 0.6
    assert most("B ≥") == pytest.approx(0.4)  # nothing moves under the pointer
    from_probe(w, event="grip", is_held=False)
    assert [most(f"{name} ≥") for name in groups] == pytest.approx([0.7, 0.3, 0.2])


def test_a_group_limit_is_added_and_removed(w):
    open_form(w, "Group")
    field(w, "Most weight of the group").value = "15"
    press(w, "Add this limit")
    assert "Tick the assets" in w.message
    members = [w.problem.assets[i] for i in w.corners[2].argsort()[-2:]]
    shown(w, TickList)[0].value, field(w, "Name of the group").value = members, "Tech"
    press(w, "Add this limit")
    assert w.frontier.corners_frame()[members].sum(axis=1).max() == pytest.approx(0.15)
    assert field(w, "Tech ≤").value == "15%" and not shown(w, TickList)
    press(w, "Remove Tech ≤")
    assert w.problem.constraints == ()


@pytest.mark.parametrize("own", [0.05, 0.5])
def test_one_assets_bound_outlives_a_move_of_the_cap_and_is_removed(w, own):
    w.set_limits(upper=0.2)
    open_form(w, "One asset")
    control(w, "The asset to bound").value = "Asset 4"
    field(w, "Most weight of the asset").value = f"{own:.0%}"
    press(w, "Add this limit")
    slider(w, "Weight cap").value = 0.3
    assert sorted(set(w.problem.upper)) == sorted([0.3, own]) and w.problem.upper[3] == own
    slider(w, "Asset 4 ≤").value = 0.1
    slider(w, "Weight cap").value = 0.07
    slider(w, "Weight cap").value = 0.25
    assert (w.problem.upper[3], w.problem.upper[0]) == (0.1, 0.25)
    press(w, "Remove Asset 4 ≤")
    assert set(w.problem.upper) == {0.25}


def test_short_sales_come_with_a_floor_and_a_limit_on_gross_exposure(w):
    control(w, "Allow short").value = True
    assert w.corners.min() == pytest.approx(-0.1)
    slider(w, "Gross exposure").value = 1.6
    assert np.abs(w.corners).sum(axis=1).max() == pytest.approx(1.6)
    control(w, "Allow short").value = False
    assert w.corners.min() == 0


@pytest.mark.parametrize(
    "typed",
    ["Asset 1 60%\nAsset 3: 40 %", "Asset 1\t0,6\n\nAsset 3\t0,4", "asset 1, 60\nAsset 3, 40"],
)
def test_my_portfolio_is_typed_or_pasted(w, typed):
    open_form(w, "My portfolio")
    control(w, "My holdings").value = typed
    press(w, "Use")
    assert_allclose(w.problem.holdings[:4], [0.6, 0, 0.4, 0])
    assert_allclose(w.overlays["My portfolio"].source.weights, w.problem.holdings)


@pytest.mark.parametrize(
    ("typed", "says"),
    [("Asset 1 60%", "sum to 60%"), ("Nobody 100%", "Nobody"), ("all", "not a name and a weight")],
)
def test_a_slip_in_my_portfolio_is_explained_and_the_text_stays(w, typed, says):
    open_form(w, "My portfolio")
    control(w, "My holdings").value = typed
    press(w, "Use")
    assert says in w.message and control(w, "My holdings").value == typed


def test_costs_ask_for_my_portfolio_and_then_show_the_trades(w):
    field(w, "Cost of buying").value = "0.1%"
    assert "Enter My portfolio" in w.message
    press(w, "Equal")
    field(w, "Cost of buying").value = "0.1%"
    w.selected, w.panels = w.dots[25], ["limits", "trades"]
    x = w.selected.weights
    bought = np.maximum(x - 0.05, 0)
    assert w.selected.mean == pytest.approx(w.problem.mean @ x - 0.001 * bought.sum())
    assert f"buy {bought.max():.1%}" in text(w) and f"Turnover {2 * bought.sum():.1%}" in text(w)
    assert w.trades()["cost"].sum() == pytest.approx(0.001 * bought.sum())
    assert "net of costs" in w.figure.axes[1].label
    w.set_my_portfolio(None)
    assert w.problem.stated() == {} and not w.overlays


def test_my_portfolio_warns_if_it_is_not_whole_and_goes_with_its_overlay(w):
    with pytest.warns(fw.FrontierWarning, match="sum to 0.8"):
        w.set_my_portfolio({"Asset 1": 0.5, "Asset 2": 0.3})
    w.set_limits(buy_cost=0.001)
    w.remove_overlay("My portfolio")
    assert w.problem.stated() == {} and not w.overlays


def test_my_portfolio_may_hold_an_unticked_asset(make):
    sample = fw.Sample(PRICES, warn=False)
    w = make(sample.replace(assets=sample.assets[1:], warn=False), panels="limits")
    open_form(w, "My portfolio")
    control(w, "My holdings").value = f"{sample.assets[0]} 100%"
    press(w, "Use")
    assert w.problem.stated()["holdings"] == {sample.assets[0]: 1}


def test_the_selection_returns_to_its_risk_and_names_its_limits_as_the_controls_do(w):
    w.selected = chosen = w.dots[20]
    w.set_limits(upper=0.06)
    assert w.selected.std < chosen.std
    best = [w.problem.assets[chosen.weights.argmax()]]
    w.set_limits(upper=None, constraints=[fw.Constraint(assets=best, upper=0.02, name="Tech")])
    assert w.selected.std == pytest.approx(chosen.std)
    assert "Tech at its upper limit of 2%" in text(w)


def test_each_limit_shows_the_return_that_it_costs(w):
    assert "Select a portfolio" in text(w)
    free = w.frontier
    w.set_limits(upper=0.15)
    w.selected = w.dots[20]
    gain = free.at(std=w.selected.std).mean - w.selected.mean
    assert f"<b>{gain:.2%}</b>" in markup(w)


def test_why_shows_costs_risk_shares_and_hurdles(w):
    w.set_limits(upper=0.15)
    w.selected, w.panels = w.dots[20], "why"
    x = w.selected.weights
    shares = x * (w.problem.cov @ x) / w.selected.variance
    nearest = w.explain().assets["hurdle"].loc[lambda hurdle: hurdle > 0].idxmin()
    assert f"{shares.max():.1%}" in text(w) and "Weight caps" in text(w)
    assert nearest in text(w).split("Nearest to being bought")[1]
    w.selected = w.problem.evaluate(np.full(20, 0.05))
    assert "not efficient" in text(w)


def test_slow_pricing_goes_on_a_thread(w):
    w.selected = w.dots[20]
    with patch("frontier_widget.widget.state.explaining._QUICK", 0):
        slider(w, "Weight cap").value = 0.15
        assert "Pricing the limits…" in text(w)
        finish(w)
    assert f"<b>{w.explain().limits['cost']['upper']:.2%}</b>" in markup(w)


def test_a_few_holdings_are_searched_for_and_shown_everywhere(w):
    w.panels = "limits", "holdings", "composition", "tables", "why"
    field(w, "Most assets").value = "3"
    field(w, "Least weight of an asset").value = "10"
    finish(w)
    exact = w.problem.solve()
    assert w.problem.max_assets == 3 and w.frontier.gap == 0 and len(exact.pieces) > 1
    assert_allclose(w.corners, exact.corners)
    w.selected = w.dots[8]
    assert np.count_nonzero(w.selected.weights) <= 3 and "taken as fixed" in text(w)
    assert "if the same assets stay held" in text(w) and "max_assets" not in text(w)
    field(w, "Weight cap").value = "10"
    assert "max_assets" in w.message and w.problem.upper.max() == np.inf


def test_a_search_that_is_stopped_keeps_its_best_frontier_and_says_so(make, tmp_path):
    w = make(fw.examples.random_problem(120, seed=2), panels="limits")
    has_bar = Event()
    report = w._report
    with (
        patch("frontier_widget.widget.state.searching._FIRST_LOOK", 1e-6),
        patch("frontier_widget.widget.state.jobs._FIRST_REPORT", 0),
        patch.object(w, "_report", lambda *job: (report(*job), has_bar.set())),
    ):
        field(w, "Most assets").value = "6"
        assert has_bar.wait(30)
        press(w, "Stop")
        finish(w)
    assert w.frontier.gap > 0 and np.count_nonzero(w.corners, axis=1).max() <= 6
    assert w.frontier.caveat in text(w) and "stopped early" in w.status
    assert not shown(w, ipywidgets.FloatProgress) and not w.message
    w.save_table("dots", tmp_path / "dots.csv")
    assert_allclose(pd.read_csv(tmp_path / "dots.csv")["gap"], w.frontier.gap)
    with pytest.raises(fw.InputError, match="JSON"):
        w.save_table("segments", tmp_path / "segments.csv")


def test_each_cost_stands_beside_the_bound_that_causes_it(w):
    def cost(name):
        (row,) = (box for box in shown(w, ipywidgets.Box) if slider(w, name) in box.children)
        return text(row).split()[-1]

    def without(**changes):
        gain = w.problem.replace(**changes).solve().at(std=w.selected.std).mean - w.selected.mean
        assert gain > 1e-4
        return f"{gain:.2%}"

    w.selected = w.dots[15]
    first, *others = (w.problem.assets[i] for i in np.argsort(-w.selected.weights)[:4])
    group = fw.Constraint(assets=others, lower=0.02, upper=0.1, name="Next")
    w.set_limits(upper={first: 0.02}, constraints=[group])
    assert (cost("Next ≥"), cost("Next ≤")) == ("0.00%", without(constraints=[]))
    assert cost(f"{first} ≤") == without(upper=None)
    w.set_limits(upper=dict.fromkeys(w.problem.assets, 0.9) | {first: 0.02})
    assert (cost("Weight cap"), cost(f"{first} ≤")) == ("0.00%", without(upper=0.9))
