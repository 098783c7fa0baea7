"""`plot` on axes that someone else has set up or drawn on."""

import inspect

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

import frontier_widget as fw
from frontier_widget.publish.building import PLOT_OPTIONS
from tests.publish.files import legend_texts

PROBLEM = fw.examples.random_problem(20, seed=1)
FRONTIER, CAPPED = PROBLEM.solve(), PROBLEM.replace(upper=0.1)
CLOUD = np.random.default_rng(0).uniform(-0.3, 0.5, (30, 2))


def in_view(ax, points):
    ax.figure.draw_without_rendering()
    return all(ax.viewLim.contains(*point) for point in points)


def tick_labels(axis):
    axis.figure.draw_without_rendering()
    return [label.get_text() for label in axis.get_ticklabels()]


@pytest.mark.parametrize("order", [1, -1])
def test_shared_axes_hold_both_frontiers(order):
    axes = Figure().subplots(1, 2, sharex=True, sharey=True)
    for ax, problem in zip(axes, [PROBLEM, CAPPED][::order], strict=True):
        fw.plot(problem, ax)
    for dots in FRONTIER.dots(), CAPPED.solve().dots():
        assert in_view(axes[0], zip(dots.std, dots.mean, strict=True))


def test_the_users_points_titles_and_legend_stay(ax):
    ax.scatter(*CLOUD.T, label="Funds")
    ax.set(xlabel="Volatility")
    ax.legend(title="Mine", loc="upper center", frameon=False)
    fw.plot(CAPPED, ax)
    fw.plot(PROBLEM, ax, label="Free")
    assert in_view(ax, CLOUD) and not ax.xaxis.get_gridlines()[0].get_visible()
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Volatility", "Expected return")
    assert legend_texts(ax) == ["Funds", "Cap 10%", "Free"]
    legend = ax.get_legend()
    assert (legend.get_title().get_text(), legend.get_frame_on()) == ("Mine", False)
    box = legend.get_window_extent()
    assert (box.x0 + box.x1) / 2 == pytest.approx((ax.bbox.x0 + ax.bbox.x1) / 2)


def test_points_that_come_later_are_in_view_too(ax):
    fw.plot(FRONTIER, ax).scatter(*CLOUD.T)
    assert in_view(ax, CLOUD)


def test_a_legend_made_between_two_plots_lists_each_curve_once(ax):
    fw.plot(CAPPED, ax)
    ax.plot([0.05], [0.01], "o", label="Fund")
    ax.legend()
    fw.plot(PROBLEM, ax)
    assert legend_texts(ax) == ["Fund", "Cap 10%", "Efficient frontier"]


def test_the_users_limits_and_ticks_stay(ax):
    ax.set_xlim(0, 0.5)
    ax.xaxis.set_major_locator(MultipleLocator(0.25))
    ax.yaxis.set_major_formatter("{x:.3f} pa")
    fw.plot(FRONTIER, ax)
    assert ax.get_xlim() == (0, 0.5)
    assert {"0%", "25%", "50%"} <= set(tick_labels(ax.xaxis))
    assert all(label.endswith(" pa") for label in tick_labels(ax.yaxis))


def test_matplotlibs_tick_settings_work_afterwards(ax):
    before = tick_labels(fw.plot(FRONTIER, ax).xaxis)
    ax.locator_params(axis="x", nbins=2)
    ax.ticklabel_format(axis="y", style="sci", scilimits=(0, 0))
    assert len(tick_labels(ax.xaxis)) < len(before)
    assert "%" not in "".join(tick_labels(ax.yaxis))
    assert ax.yaxis.get_offset_text().get_text() == "1e−2"


def test_percent_ticks_say_their_values(ax):
    fw.plot(FRONTIER, ax).set_xticks([0.025, 0.05, 0.0625])
    assert tick_labels(ax.xaxis) == ["2.50%", "5.00%", "6.25%"]


def test_a_legend_that_the_user_moves_stays_there(ax):
    fw.plot(FRONTIER, ax, label="Mine").get_legend().set_loc("center")
    ax.figure.draw_without_rendering()
    centre = ax.get_legend().get_window_extent().get_points().mean(axis=0)
    assert centre == pytest.approx(ax.bbox.get_points().mean(axis=0))


def test_a_sample_is_plotted_by_the_year(ax):
    returns = np.random.default_rng(0).normal(0.01, 0.04, (60, 4))
    dates = pd.date_range("2015-01-31", periods=60, freq="ME")
    fw.plot(fw.Sample(pd.DataFrame(returns, dates, list("ABCD"))), ax)
    assert ax.get_xlabel() == "Standard deviation a year"
    assert ax.get_ylabel() == "Expected return a year"


def test_every_keyword_is_in_the_signature_and_the_help():
    assert PLOT_OPTIONS.keys() <= inspect.signature(fw.plot).parameters.keys()
    assert all(f"\n{name} : " in fw.plot.__doc__ for name in PLOT_OPTIONS)
    with pytest.raises(fw.InputError, match="Did you mean compare"):
        fw.plot(FRONTIER, compares={})
