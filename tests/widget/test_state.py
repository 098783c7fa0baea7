import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, product
from unittest.mock import patch

import ipywidgets
import numpy as np
import pytest
import traitlets
from numpy.testing import assert_allclose, assert_array_equal

import frontier_widget as fw
from frontier_widget.frontier import DOT_MODES
from tests.problems import awkward
from tests.widget.parts import PANELS, live_widgets, mark_at, ranges, shown, text, traffic


def state(w):
    return {name: getattr(w, name) for name in w.trait_names() if name not in w.keys}


def test_a_problem_is_solved_and_the_tables_mirror_its_frontier(w, problem):
    assert w.problem is problem
    assert w.segments is w.frontier.segments and w.corners is w.frontier.corners
    assert_array_equal(w.segments, problem.solve().segments)
    assert mark_at(w, w.frontier.dots("arc_length", 30))


def test_an_empty_widget_fills_when_it_solves(make, problem):
    w = make(panels=PANELS)
    assert w.frontier is w.segments is w.dots is w.magnification is None
    w.solve(problem.mean, problem.cov, upper=0.6)
    assert w.corners.max() == pytest.approx(0.6)
    assert mark_at(w, w.dots)
    w.frontier = None
    assert not any(len(mark.x) for mark in w.figure.marks)


def test_a_frontier_drops_the_problem(w, problem):
    other = problem.replace(upper=0.6).solve()
    w.frontier = other
    assert w.problem is None and w.solve_time is None
    assert w.segments is other.segments and w.corners is other.corners


def test_segments_alone_drop_the_corners_which_may_follow(w):
    segments, corners = w.segments, w.corners
    w.segments = segments
    assert w.problem is None and w.corners is None and not w.dots.has_weights
    w.corners = corners
    assert_array_equal(w.frontier.corners, corners)
    assert_allclose(w.dots.weights.sum(axis=1), 1)


def test_corners_alone_keep_the_names_and_drop_the_problem(w, problem):
    w.corners = w.corners[:, ::-1]
    assert w.problem is None and w.frontier.assets == problem.assets
    assert_allclose(w.corners[0], [1, 0, 0])


@pytest.mark.parametrize("order", [("segments", "corners"), ("corners", "segments")])
def test_both_tables_at_once(make, w, order):
    other = fw.examples.random_problem(12).solve()
    with w.hold_trait_notifications():
        for name in order:
            setattr(w, name, getattr(other, name))
    for widget in w, make(**{name: getattr(other, name) for name in order}):
        assert_array_equal(widget.segments, other.segments)
        assert_array_equal(widget.corners, other.corners)


def test_observers_see_one_change_each_with_everything_in_step(w, problem):
    seen, old = [], w.segments

    def look(change):
        in_step = w.segments is w.frontier.segments and mark_at(w, w.dots) is not None
        seen.append((change.name, in_step))
        assert change.name != "segments" or (change.old is old and change.new is w.segments)

    watched = ["corners", "dots", "frontier", "magnification", "problem", "segments"]
    w.observe(look, watched)
    w.problem = problem.replace(upper=0.6)
    assert sorted(seen) == [(name, True) for name in watched]


@pytest.mark.parametrize(
    ("name", "value", "says"),
    [
        ("dot_mode", "even", "arc_length"),
        ("dot_mode", 5, "frontierType"),
        ("num_dots", 1, "from 2 to 2,000"),
        ("num_dots", 2001, "from 2 to 2,000"),
        ("num_dots", 2.5, "whole number"),
        ("dot_pattern", [0, 1.5], "from 0 to 1"),
        ("dot_pattern", np.linspace(0, 1, 2001), "up to 2,000"),
        ("x_range", (1, 0), "low to high"),
        ("x_range", (1, 1 + 1e-15), "too narrow"),
        ("y_range", (0, np.nan), "finite"),
        ("aspect_ratio", 0, "width over height"),
        ("axis_format", "%", "'percent'"),
        ("risk_free", "2%", "must be a number"),
        ("show_assets", "yes", "True or False"),
        ("selected", 3, "one portfolio"),
        ("selected", fw.examples.random_problem(4).solve().max_return(), "other assets"),
        ("panels", ["mix"], "'composition'"),
        ("problem", [1, 2], "solve"),
        ("frontier", "file.json", "must be a Frontier"),
        ("segments", [[1, 2, 3]], "five columns"),
        ("corners", np.eye(3), "need 4 corners"),
    ],
)
def test_a_rejected_value_changes_nothing(w, name, value, says):
    before, seen = state(w), []
    w.observe(seen.append)
    with traffic() as sent, pytest.raises(fw.InputError, match=says) as error:
        setattr(w, name, value)
    assert isinstance(error.value, traitlets.TraitError)
    assert not seen and not sent
    assert all(value is before[name] for name, value in state(w).items())


def test_a_failed_batch_is_undone_whole(w, problem):
    with pytest.raises(fw.InfeasibleError), w.hold_trait_notifications():
        w.num_dots = 5
        w.problem = problem.replace(upper=0.1)
    assert (w.num_dots, w.problem) == (30, problem)


def test_a_failed_constructor_says_why_and_leaks_nothing(problem):
    before = live_widgets()
    with pytest.raises(fw.InputError, match="Did you mean num_dots"):
        fw.FrontierWidget(problem, numdots=3)
    with pytest.raises(fw.InputError, match="Both frontier and problem"):
        fw.FrontierWidget(problem, frontier=problem.solve())
    with pytest.raises(fw.InputError, match="need segments"):
        fw.FrontierWidget(corners=np.eye(3))
    assert live_widgets() <= before


@pytest.mark.parametrize("name", ["plot_size", "magnification", "dots"])
def test_read_only_traits(w, name):
    with pytest.raises(traitlets.TraitError, match="read-only"):
        setattr(w, name, None)


@pytest.mark.parametrize(
    ("x_range", "y_range", "aspect_ratio", "m"),
    [((0.02, 0.16), (0.01, 0.04), 6 / 5, 3.889), ((0, 0.085), (0.005, 0.035), 5 / 4, 2.267)],
)
def test_the_papers_magnifications(w, x_range, y_range, aspect_ratio, m):
    w.x_range, w.y_range, w.aspect_ratio = x_range, y_range, aspect_ratio
    assert w.magnification == pytest.approx(m, abs=5e-4)
    assert ranges(w) == (x_range, y_range)
    assert mark_at(w, w.frontier.dots("arc_length", 30, w.magnification))
    w.aspect_ratio = None
    assert w.plot_size == (600, 480)


@pytest.mark.parametrize("mode", [*DOT_MODES, 0, 1, 2, 3])
def test_a_change_moves_the_same_marks_once_and_never_solves(w, mode):
    marks = list(w.figure.marks)
    with (
        patch.object(fw.Problem, "solve") as solve,
        traffic() as sent,
        w.hold_trait_notifications(),
    ):
        w.dot_mode, w.num_dots = mode, 12
    assert not solve.called and w.figure.marks == marks
    assert w.dot_mode in DOT_MODES
    assert_array_equal(w.dots.mean, w.frontier.dots(mode, 12, w.magnification).mean)
    assert [sender for sender, _ in sent if sender in marks] == [mark_at(w, w.dots)] or not len(
        w.dots
    )


def test_a_pattern_takes_the_place_of_even_spacing(w):
    w.dot_mode, w.dot_pattern = "mean", np.array([0, 0.1, 1])
    low, middle, high = w.dots.mean
    assert middle == pytest.approx(low + 0.1 * (high - low))


def test_widgets_link_and_otherwise_leave_each_other_alone(make, problem):
    one, two = make(problem), make(problem)
    traitlets.link((one, "num_dots"), (two, "num_dots"))
    one.num_dots, one.dot_mode = 7, "mean"
    one.pin()
    assert (len(two.dots), two.dot_mode, two.overlays) == (7, "arc_length", {})


def test_changes_from_two_threads_end_in_step(w):
    def change(i):
        w.num_dots = 5 + i % 40
        w.set_trait("plot_size", (500.0 + i, 400.0))

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(change, range(200)))
    assert mark_at(w, w.frontier.dots("arc_length", w.num_dots, w.magnification))


def test_large_changes_are_small_on_the_wire_and_read_no_weights(make):
    w = make(fw.examples.random_problem(3000), num_dots=100, show_assets=True)
    for name, value in (
        ("dot_mode", "corners"),
        ("dot_mode", 4),
        ("num_dots", 99),
        ("aspect_ratio", 2),
    ):
        with traffic() as sent:
            setattr(w, name, value)
        assert 0 < sum(size for _, size in sent) < 50_000
    assert "corners" not in vars(w.frontier) and "weights" not in vars(w.dots)


def test_a_thousand_changes_leak_nothing_and_close_releases_all(problem):
    before = live_widgets()
    w = fw.FrontierWidget(problem, panels=PANELS)
    opened = live_widgets()
    for i in range(125):
        w.dot_mode, w.num_dots, w.show_assets, w.controls = (
            DOT_MODES[i % 6],
            2 + i,
            i % 2,
            i % 3 > 0,
        )
        w.pin("Before")
        w.set_limits(upper=0.4 + i / 250)
        w.selected = w.frontier.max_return()
        w.remove_overlay("Before")
    assert len(live_widgets()) == len(opened)
    w.controls, w.panels = False, ()
    w.close()
    w.close()
    assert live_widgets() <= before


def test_a_layout_of_the_users_is_not_closed(problem):
    layout = ipywidgets.Layout(width="700px")
    fw.FrontierWidget(problem, layout=layout).close()
    assert layout.comm is not None


def test_a_slow_solve_shows_a_bar_and_can_be_interrupted(w, problem):
    bars, frontier, before = [], w.frontier, live_widgets()

    def interrupt(fraction):
        bars.extend(shown(w, ipywidgets.FloatProgress))
        if fraction == 1:
            raise KeyboardInterrupt

    with (
        pytest.raises(KeyboardInterrupt),
        patch("frontier_widget.widget.controls.progress_bar._DELAY", 0),
    ):
        w.solve(problem, upper=0.5, progress=interrupt)
    assert bars and not shown(w, ipywidgets.FloatProgress)
    assert (w.problem, w.frontier) == (problem, frontier) and live_widgets() <= before


def test_no_bar_within_the_first_second(w, problem):
    bars = []
    with patch("frontier_widget.widget.controls.progress_bar.monotonic", return_value=0.0):
        w.solve(problem, progress=lambda _: bars.extend(shown(w, ipywidgets.FloatProgress)))
    assert not bars


def test_a_cut_frontier_says_so_and_keeps_its_cut(make, problem):
    w = make(problem.replace(lower=None), cut_at=0.02)
    w.set_limits(upper=5)
    assert "cut at a return of 2.00%" in text(w)


def test_active_axes_say_what_they_show(make, problem):
    w = make(problem.replace(benchmark=[0.4, 0.3, 0.3]))
    assert [axis.label for axis in w.figure.axes] == ["Tracking error", "Expected active return"]


def test_the_papers_rounded_tables_draw_in_every_mode_and_at_every_joint(make):
    segments = [
        [0.01370, 0.01190, 0.01747, -3.34735, 191.8733],
        [0.01190, 0.00507, 0.00244, -0.82108, 86.7464],
        [0.00507, 0.00483, 0.00278, -0.95669, 99.1275],
    ]
    corners = [[0, 0, 1], [0.50176, 0, 0.49824], [0.12396, 0.87604, 0], [0.08204, 0.91796, 0]]
    with pytest.warns(fw.FrontierWarning, match="do not meet"):
        w = make(segments=segments, corners=corners, panels=PANELS, show_segments=True)
    w.selected = w.frontier.at(mean=0.01)
    assert "5.39%" in text(w) and "39.7%" in text(w)
    for mode, (joint, *_) in product(DOT_MODES, segments):
        w.dot_mode, w.y_range = mode, (joint - 1e-4, joint + 1e-4)
        assert mark_at(w, w.dots)


def test_too_many_corners_are_thinned_with_a_notice(make):
    edges = np.linspace(2, 1, 2501)
    w = make(segments=[[*pair, 1, 0, 1] for pair in pairwise(edges)], dot_mode=1)
    assert len(w.dots) == 2000 and "2,000 of the 2,501 corners" in text(w)


@pytest.mark.parametrize("seed", range(25))
def test_awkward_problems_draw_with_everything_on(make, seed):
    landmarks = ("show_assets", "show_min_variance", "show_inefficient", "show_segments")
    _, mean, cov, limits = awkward(seed)
    problem = fw.Problem(mean, cov, **limits)
    w = make(problem, panels=PANELS, risk_free=0.0, **dict.fromkeys(landmarks, True))
    w.selected = w.dots[10]
    w.pin()
    for w.dot_mode in DOT_MODES:
        assert mark_at(w, w.dots)
    assert w.holdings().sum() == pytest.approx(w.problem.budget, abs=1e-6)


def test_making_a_widget_loads_no_matplotlib():
    code = (
        "import sys, frontier_widget as fw; fw.FrontierWidget(fw.examples.random_problem(5)); "
        "sys.exit('matplotlib' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
