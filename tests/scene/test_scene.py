"""Lines, landmarks, names and colours, before anything draws them."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import frontier_widget as fw
from frontier_widget.publish.building import build_scene
from frontier_widget.scene import palette
from frontier_widget.scene.naming import limits_name
from frontier_widget.scene.plotted import PlottedFrontier

PROBLEM = fw.examples.random_problem(20, seed=1)
EQUAL = np.full(20, 0.05)
TECH = fw.Constraint(assets=["Asset 1", "Asset 2"], upper=0.3, name="iTech")


def layer(scene, key):
    (found,) = (layer for layer in scene.layers if layer.key == key)
    return found


def titles(scene):
    return [entry.title for entry in scene.fixed.legend]


def in_pieces(gap=0.0):
    """An arc of two assets, a jump, another arc, and a lone point at the top."""
    mean, cov = [0.04, 0.06, 0.1, 0.13, 0.2], np.diag([0.01, 0.02, 0.09, 0.12, 0.25])
    held = [0, 0, 0, 0, 1], [0, 0, 1, 1, 0], [1, 1, 0, 0, 0]
    return fw.Frontier.from_pieces([fw.solve(mean, cov, upper=caps) for caps in held], gap=gap)


def test_two_rates_give_the_textbook_line():
    mean, variance = np.array([0.08, 0.12, 0.16]), np.array([0.04, 0.09, 0.16])
    problem = fw.Problem(mean, np.diag(variance), lower=None)
    scene = build_scene(problem, risk_free=0.01, borrow_rate=0.06)
    std, height = layer(scene, "market line").points
    for key, rate, at in ("tangency", 0.01, 1), ("borrowing tangency", 0.06, 3):
        weights = (mean - rate) / variance
        best = problem.evaluate(weights / weights.sum())
        assert_allclose(np.ravel(layer(scene, key).points), [best.std, best.mean])
        assert_allclose([std[at], height[at]], [best.std, best.mean])
    assert (std[0], height[0]) == (0, 0.01) and np.isnan(std[2]) and std[4] > std[3]
    assert (height[4] - 0.06) / std[4] == pytest.approx(best.sharpe(0.06))
    assert titles(scene)[-1] == "Lending at 1.00%, borrowing at 6.00%"


def test_borrowing_that_never_pays_ends_the_line_at_the_tangency():
    with pytest.warns(fw.FrontierWarning, match="more than borrow_rate = 1"):
        scene = build_scene(PROBLEM, risk_free=0.002, borrow_rate=1)
    assert layer(scene, "market line").points[0][-1] == layer(scene, "tangency").points[0]


def test_borrowing_below_the_riskless_rate_is_refused():
    with pytest.raises(fw.InputError, match=r"borrow_rate = 0\.001 is below risk_free"):
        build_scene(PROBLEM, risk_free=0.002, borrow_rate=0.001)


def test_costs_are_on_the_axis_with_the_free_frontier_behind_and_no_lower_branch():
    costly = PROBLEM.replace(holdings=EQUAL, buy_cost=0.002, sell_cost=0.002)
    with pytest.warns(fw.FrontierWarning, match="lower branch is not convex"):
        scene = build_scene(costly, show_inefficient=True)
    assert scene.notation.reward_title == "Expected return, net of costs"
    assert titles(scene) == ["With costs", "Without costs"]
    std, mean = layer(scene, "unrestricted").points
    assert_allclose(std, PROBLEM.solve().at(mean=mean).std)
    assert not len(layer(scene, "inefficient"))
    assert titles(build_scene(costly, show_unrestricted=False)) == []


@pytest.mark.parametrize("view", [{}, {"x_range": (0.13, 0.24), "y_range": (0.059, 0.121)}])
def test_no_line_crosses_a_jump(view):
    frontier = in_pieces()
    std, mean = layer(build_scene(frontier, show_segments=True, **view), "curve").points
    middle = (mean[1:] + mean[:-1]) / 2
    drawn = ~np.isnan(middle)
    on_curve = frontier.at(mean=middle[drawn])
    assert_allclose(on_curve.mean, middle[drawn])
    assert_allclose(on_curve.std, (std[1:] + std[:-1])[drawn] / 2, rtol=1e-3)


@pytest.mark.parametrize("mode", ["arc_length", "risk_tolerance", "curve"])
def test_a_lone_point_is_drawn_in_every_mode(mode):
    scene = build_scene(in_pieces(), dot_mode=mode, compare={"Other": in_pieces()})
    for key in "lone", "lone:Other":
        assert_allclose(np.ravel(layer(scene, key).points), [0.5, 0.2])


def test_a_search_that_stopped_early_says_so_in_the_legend_and_the_tables():
    stopped = in_pieces(gap=0.00912)
    assert titles(build_scene(stopped)) == ["Efficient frontier (search stopped early, gap 0.92%)"]
    assert "gap 0.92%" in titles(build_scene(in_pieces(), compare={"Few": stopped}))[1]
    for source in stopped, stopped.dots():
        assert "0.92\\%" in fw.to_latex(source) and "0.92\\%" in fw.to_latex(
            source, table="holdings"
        )
    assert "segment & piece &" in fw.to_latex(stopped)


@pytest.mark.parametrize(
    ("limits", "name"),
    [
        ({}, ""),
        ({"upper": 0.1, "lower": 0.01}, "Cap 10%, floor 1%"),
        ({"lower": None, "max_gross": 1.6}, "Short sales, gross ≤ 160%"),
        ({"upper": {"Asset 3": 0.2}}, "With Asset 3 ≤ 20%"),
        ({"constraints": [TECH]}, "iTech ≤ 30%"),
        ({"A_ub": [EQUAL], "b_ub": [1]}, "1 constraint"),
        ({"max_assets": 5, "min_weight": 0.05}, "At most 5 assets, none below 5%"),
    ],
)
def test_a_frontier_is_named_by_its_limits(limits, name):
    assert limits_name(PROBLEM.replace(**limits)) == name


def test_a_frontier_takes_no_overlays_name():
    capped = PROBLEM.replace(upper=0.2)
    assert titles(build_scene(capped, compare={"Cap 20%": capped}))[0] == "Cap 20% (current)"


@pytest.mark.parametrize("count", [20, 60])
def test_assets_keep_their_colours_while_limits_move(count):
    problem, plotted, seen, markers = fw.examples.random_problem(count), None, {}, set()
    for cap in None, 0.3, 0.1, 0.055, None:
        limited = problem.replace(upper=cap)
        plotted = PlottedFrontier(limited.solve(), limited, plotted)
        shown = build_scene(plotted, show_assets=True).layers
        markers.add(tuple((one.names, one.colors) for one in shown if "assets" in one.key))
        for i in range(count):
            assert seen.setdefault(i, plotted.color_of(i)) == plotted.color_of(i)
    assert len(markers) == 1 and len(set(seen.values())) == count
    assert set(seen.values()).isdisjoint(look.color for look in palette.LOOKS)


def test_overlays_remember_their_problem_and_never_share_a_look():
    problems = {str(cap): PROBLEM.replace(upper=cap / 100) for cap in range(10, 19)}
    scene = build_scene(PROBLEM, compare=problems)
    assert {name: overlay.problem for name, overlay in scene.overlays.items()} == problems
    assert layer(scene, "dots:12").overlay == "12"
    assert len({(look.dashes, look.shape) for look in scene.looks}) == 10


def test_a_crowded_name_gets_a_leader_from_its_own_marker():
    scene = replace(build_scene(PROBLEM, show_assets=True), size=(420, 340))
    assets, labels = layer(scene, "assets"), scene.labels()
    led = [label for label in labels if label.leader]
    assert len(labels) == 20 and led
    for label in led:
        own = np.array(assets.points)[:, assets.names.index(label.text)]
        start, marker = scene.fixed.fractions(np.transpose([label.leader[0], own])) * scene.size
        assert np.hypot(*(start - marker)) == pytest.approx(5)


def test_compared_problems_show_their_lower_branches_too():
    capped = PROBLEM.replace(upper=0.1)
    scene = build_scene(capped, compare={"Free": PROBLEM}, show_inefficient=True)
    assert layer(scene, "inefficient:Free").points[1][0] == pytest.approx(PROBLEM.mean.min())
    assert scene.ranges[1][0] < PROBLEM.mean.min()
