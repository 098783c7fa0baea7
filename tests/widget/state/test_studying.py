"""Resampling and backtests that follow the widget."""

from threading import Event

import numpy as np
import pandas as pd
import pytest

import frontier_widget as fw
from frontier_widget.widget.state.uncertainty import following, running
from frontier_widget.widget.state.uncertainty.following import RESAMPLING


def assert_same_draws(study, expected):
    np.testing.assert_allclose(study.at(0.5).weights, expected.at(0.5).weights, atol=1e-10)


def finish(w):
    for job in list(w._jobs.values()):
        job.thread.join()


def test_the_study_follows_limits_and_sample_until_its_overlay_is_removed(make, sample):
    w = make(sample=sample)
    assert_same_draws(w.resample(20, seed=3), fw.resample(sample, 20, 3))
    w.set_limits(upper=0.3)
    w.sample = later = sample.replace(start="2013", shrinkage="ledoit_wolf")
    assert_same_draws(w.resampled, fw.resample(later, 20, 3, upper=0.3))
    assert w.overlays["Resampled"].source is w.resampled
    w.remove_overlay("Resampled")
    w.set_limits(upper=0.4)
    assert w.resampled is None and not w.overlays


def test_edited_assumptions_are_drawn_from_and_a_backtest_ignores_them(make, sample):
    w = make(sample=sample)
    test = w.backtest(60, step=6)
    w.resample(20, block=3)
    w.set_assumptions(mean={"A": 0.3})
    assert w.resampled.method == "normal" and w.backtested is test
    assert_same_draws(w.resampled, fw.resample(w.problem, 20, periods=120, periods_per_year=12))
    w.reset_assumptions()
    assert_same_draws(w.resampled, fw.resample(sample, 20, block=3))


def test_moments_alone_need_their_periods_and_a_new_problem_ends_the_study(w, problem):
    with pytest.raises(fw.InputError, match="how many periods"):
        w.resample()
    with pytest.raises(fw.InputError, match="needs a history"):
        w.backtest()
    assert_same_draws(w.resample(20, periods=60), fw.resample(problem, 20, periods=60))
    w.problem = problem.replace(upper=0.5)
    assert w.resampled is None and not w.overlays


def test_a_limit_that_studies_refuse_only_suspends_them(make, sample):
    w = make(sample=sample)
    w.resample(10)
    w.set_limits(max_assets=2)
    assert w.resampled is None and "max_assets" in w._obstacles[RESAMPLING] and not w.overlays
    w.set_limits(max_assets=None)
    assert w.resampled.draws == 10


def test_weight_ranges_are_those_of_the_selected_position(make, sample):
    w = make(sample=sample)
    w.resample(30)
    assert w.weight_ranges() is None
    w.selected = w.frontier.dots("mean", 5)[1]
    expected = np.quantile(w.resampled.at(0.25).weights, [0.05, 0.95], axis=0).T
    np.testing.assert_allclose(w.weight_ranges()[["low", "high"]], expected, atol=1e-9)
    w.selected = w.problem.evaluate([1 / 6] * 6)
    assert w.weight_ranges() is None


def test_a_backtest_follows_limits_and_rate_but_not_holdings(make, sample):
    w = make(sample=sample.replace(assets=[*"ABCD"]))
    w.backtest(60, step=6, cost=0.001)
    w.set_limits(upper=0.5, holdings={"A": 0.8, "F": 0.2}, buy_cost=0.01)
    w.risk_free = 0.02
    expected = fw.backtest(w.sample, 60, 6, cost=0.001, risk_free=0.02, upper=0.5)
    pd.testing.assert_frame_equal(w.backtested.returns, expected.returns)


def test_as_of_moves_a_frontier_through_time_on_still_axes(make, sample):
    w = make(sample=sample)
    with pytest.raises(fw.InputError, match="needs a backtest"):
        w.as_of = "2016"
    w.backtest(60, step=12)
    w.as_of = "2015-06"
    ranges, w.as_of = w._scene.ranges, "2017-06"
    w.set_limits(upper=0.5)
    expected = sample.replace(start="2012-02", end="2017-01").problem(upper=0.5).solve()
    np.testing.assert_allclose(
        w.overlays["As of 2017-01-01"].source.corners, expected.corners, atol=1e-9
    )
    assert w._scene.ranges == ranges
    for wrong, advice in ("2012", "too early"), ("soon", "like 2019-01-01"), (3.5, "like"):
        with pytest.raises(fw.InputError, match=advice):
            w.as_of = wrong
    w.remove_overlay("Backtest")
    assert w.as_of is None and not w.overlays


@pytest.fixture
def gate(monkeypatch):
    """Holds each resampling back, reporting its progress, until the gate is set."""
    gate = Event()
    monkeypatch.setattr(following, "_QUICK", 0.0)

    def held_back(*arguments, progress, **options):
        while not gate.wait(0.01):
            progress(0.5)
        return fw.resample(*arguments, **options)

    monkeypatch.setattr(running, "resample", held_back)
    yield gate
    gate.set()


def test_long_work_leaves_the_widget_usable_and_ends_on_the_last_limits(make, sample, gate):
    w = make(sample=sample)
    with w._pointing():
        w._ask(RESAMPLING, {"draws": 10})
        w.set_limits(upper=0.5)
        w.set_limits(upper=0.3)
    assert w.resampled is None and w.corners.max() == pytest.approx(0.3)
    ranges = w._scene.ranges
    gate.set()
    finish(w)
    assert_same_draws(w.resampled, fw.resample(sample, 10, upper=0.3))
    assert w._scene.ranges == ranges
    gate.clear()
    with w._pointing():
        w.set_limits(upper=0.4)
    assert w.resampled is None and not w.overlays  # never a band of other limits


def test_a_stopped_study_stays_stopped(make, sample, gate):
    w = make(sample=sample)
    with w._pointing():
        w._ask(RESAMPLING, {"draws": 10})
    (job,) = w._jobs.values()
    job.stop()
    job.thread.join()
    gate.set()
    w.set_limits(upper=0.5)
    assert w.resampled is None and not w._jobs
