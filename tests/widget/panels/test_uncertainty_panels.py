"""What the tab "How sure is this?" says."""

import ipywidgets
import numpy as np
import pytest

import frontier_widget as fw
from frontier_widget.widget.controls.wealth_chart import WealthChart
from tests.widget.histories import prices
from tests.widget.parts import control, field, finish, press, shown, text


def words(w):
    return " ".join(text(w).split()).replace(" ,", ",")


def test_the_sentence_leads_with_promise_against_delivery_for_the_selection():
    w = fw.explore(prices(), panels="uncertainty")
    assert "halfway up" in words(w)
    w.selected = w.frontier.max_return()
    draws = fw.resample(w.sample, 200).at(1.0)
    promised, delivered = draws.mean.mean(), (draws.weights @ w.sample.mean.to_numpy()).mean()
    assert f"promises a return of {promised:.1%} a year but delivers {delivered:.1%}," in words(w)
    assert "do not show where the true frontier lies" in words(w) and "confidence" not in words(w)


def test_moments_alone_are_asked_for_their_periods(w):
    w.panels = "uncertainty"
    assert "How many periods" in words(w) and w.resampled is None
    press(w, "Resample")
    assert "Type how many periods" in w.message
    field(w, "Number of periods").value = "1.5"
    assert "whole number" in w.message
    field(w, "Number of periods").value = "60"
    finish(w)
    first = w.resampled.at(1).mean
    press(w, "Draw again")
    finish(w)
    assert w.resampled.periods == 60 and (w.resampled.at(1).mean != first).all()
    press(w, "Hide")
    assert w.resampled is None and not w.overlays


def test_the_backtest_reads_the_portfolio_nearest_to_the_selection():
    w = fw.explore(prices(), panels="backtest")
    w.selected = w.frontier.dots("mean", pattern=[0.32])[0]
    test = fw.backtest(w.sample, window=60)
    row = test.summary().loc[0.3]
    assert f"30% of the way up, promised a return of {row['promised_mean']:.1%} a year" in words(w)
    assert f"realised {row['mean']:.1%}" in words(w)
    (chart,) = shown(w, WealthChart)
    logs = np.log(test.wealth[[0.3, "equal_weight"]].to_numpy().T)
    heights = [line["heights"] for line in chart.choices["lines"]]
    np.testing.assert_allclose(heights, (logs - logs.min()) / np.ptp(logs), atol=1e-3)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda w: w.set_assumptions(mean={"A": 0.1}), "ignores your edited assumptions"),
        (lambda w: w.set_assumptions(mean={"A": 0.1}), "normal ones from your edited figures"),
        (lambda w: w.set_limits(holdings={"A": 1}, buy_cost=0.01), "ignores holdings, buy_cost"),
        (lambda w: w.set_limits(max_assets=3), "max_assets"),
        (lambda w: w.set_limits(benchmark={"A": 1}), "promises an active return"),
    ],
)
def test_the_panels_say_what_they_leave_out(change, said):
    w = fw.explore(prices(periods=41), panels=["uncertainty", "backtest"])
    change(w)
    assert said in words(w)


def test_a_click_swaps_the_studies_and_their_options_are_kept():
    w = fw.explore(prices(), panels="uncertainty")
    w.resample(30)
    for title, overlay in ("Backtest:", "Backtest"), ("Resample:", "Resampled"):
        control(w, title, ipywidgets.ToggleButton).value = True
        finish(w)
        assert list(w.overlays) == [overlay]
    assert w.resampled.draws == 30


def test_one_period_out_of_sample_shows_no_risk():
    w = fw.explore(prices("AB", periods=4), kind="prices", panels="backtest")
    assert "too short a time to show its risk" in words(w) and "nan" not in words(w)


def test_a_study_that_is_made_again_keeps_its_colours():
    w = fw.explore(prices())
    w.pin("First")
    w.resample(10)
    looks = w.overlays["Resampled"].looks
    w.remove_overlay("First")
    w.remove_overlay("Resampled")
    w.resample(10)
    assert w.overlays["Resampled"].looks == looks
