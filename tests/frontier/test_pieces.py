"""A frontier in pieces, against a dense cloud of its own portfolios."""

import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import frontier_widget as fw
from frontier_widget.frontier import DOT_MODES

MEAN = np.array([0.02, 0.05, 0.08, 0.12, 0.14])
COV = np.diag([0.0004, 0.01, 0.04, 0.16, 0.25])


def held(lower, upper):
    return fw.solve(MEAN, COV, lower=lower, upper=upper)


def alone(asset):
    return held(0, np.eye(5)[asset])


@pytest.fixture(scope="module")
def broken():
    """From the top down: a point, two arcs and a point, with a jump between each two."""
    upper = held([0, 0, 0.2, 0.5, 0], [0, 0, 1, 1, 0])
    lower = held([0, 0.1, 0.1, 0, 0], [0.2, 1, 1, 0, 0])
    return fw.Frontier.from_pieces([alone(4), upper, lower, alone(0)])


def cloud(frontier):
    parts = [piece.dots("mean", 4001) for piece in frontier.pieces]
    return np.concatenate([p.mean for p in parts]), np.concatenate([p.std for p in parts])


def test_an_ordinary_frontier_is_its_one_piece(paper):
    assert paper.pieces == (paper,) and paper.gap == 0 and paper.caveat == ""
    assert len(paper.lone_points()) == 0 and len(paper.outlines()) == 1


def test_the_tables_are_those_of_the_pieces_stacked(broken):
    assert len(broken.pieces) == 4 and len(broken.corners) == len(broken.segments) + 4
    for table in ("segments", "corners"):
        parts = [getattr(piece, table) for piece in broken.pieces]
        assert_array_equal(getattr(broken, table), np.vstack(parts))
        assert np.bincount(broken.piece_numbers(table))[1:].tolist() == [len(p) for p in parts]
    assert_array_equal(broken.dots("corners").weights[::-1], broken.corners)


def test_queries_give_the_best_portfolio_with_its_own_figures(broken):
    mean, std = cloud(broken)
    for target in np.linspace(0.02, 0.14, 61):
        found = broken.at(mean=target)
        assert found.mean >= target - 1e-15
        assert -1e-4 < found.std - std[mean >= target - 1e-15].min() <= 1e-15
    for target in np.linspace(0.02, 0.5, 61):
        found = broken.at(std=target)
        assert found.std <= target + 1e-15
        assert 1e-4 > found.mean - mean[std <= target + 1e-15].max() >= -1e-15
    for tolerance in np.linspace(0, 8, 81):
        found = broken.at(risk_tolerance=tolerance)
        assert found.variance - tolerance * found.mean <= (std**2 - tolerance * mean).min() + 1e-15


def test_rounding_error_in_a_query_does_not_cross_a_jump(broken):
    assert broken.at(mean=0.112 + 1e-16).weights[3] == pytest.approx(0.8)
    assert broken.at(mean=0.112 + 1e-10).weights[4] == 1
    assert broken.at(std=np.nextafter(0.5, 0)).weights[4] == 1


@pytest.mark.parametrize("mode", DOT_MODES[2:])
def test_dots_run_from_end_to_end_and_are_what_they_claim(broken, mode):
    dots = broken.dots(mode, 25)
    assert len(dots) == 25 and (np.diff(dots.mean) >= 0).all()
    assert_array_equal(dots.weights[[-1, 0]], broken.corners[[0, -1]])
    assert_allclose(dots.weights @ MEAN, dots.mean)
    assert_allclose(np.sum(dots.weights @ COV * dots.weights, 1), dots.variance)


def test_the_last_risk_tolerance_is_the_least_that_gives_the_top(broken):
    dots = broken.dots("risk_tolerance", pattern=[1 - 1e-9, 1])
    assert dots.mean[0] < 0.14 == dots.mean[1]
    mean, std = (values[4001:] for values in cloud(broken))
    steepest_chord = ((0.25 - std**2) / (0.14 - mean)).max()
    below, above = broken.at(risk_tolerance=steepest_chord * np.array([0.9999, 1.0001])).mean
    assert below < 0.14 == above


def test_arc_length_is_even_along_the_pieces_and_skips_the_jumps(broken):
    mean, std = (values.reshape(4, -1)[::-1] for values in cloud(broken))
    steps = np.hypot(np.diff(std, prepend=std[:, :1]), 3 * np.diff(mean, prepend=mean[:, :1]))
    dots = broken.dots("arc_length", 40, magnification=3)
    reached = np.interp(dots.mean, mean.ravel(), steps.cumsum())
    assert_allclose(np.diff(reached), steps.sum() / 39, rtol=1e-4)
    assert broken.arc_length(3).length[-1] == pytest.approx(steps.sum(), rel=1e-4)
    assert_allclose(broken.at(arc_length=[0, 1]).mean, [0.02, 0.14])


def test_lines_and_lone_points_show_every_piece(broken):
    for line, piece in zip(broken.outlines(), broken.pieces[::-1], strict=True):
        assert_array_equal(line.weights[[-1, 0]], piece.corners[[0, -1]])
    assert_allclose(broken.lone_points().mean, [0.02, 0.14])


def test_dots_are_spread_over_a_frontier_of_points():
    points = fw.Frontier.from_pieces(map(alone, range(4, -1, -1)))
    assert_allclose(points.dots("arc_length", 5).mean, MEAN)
    assert_allclose(points.dots("arc_length", 15).mean, np.repeat(MEAN, 3))


@pytest.mark.parametrize("rate", [0.0, 0.019, 0.05, 0.1])
def test_max_sharpe_is_the_best_of_all_pieces(broken, rate):
    mean, std = cloud(broken)
    assert broken.max_sharpe(rate).sharpe(rate) == pytest.approx(((mean - rate) / std).max())


@pytest.mark.parametrize(
    ("cut_at", "top", "pieces"),
    [(0.02, 0.02, 1), (0.03, 0.02, 1), (0.07, 0.07, 2), (0.11, 0.11, 3), (0.13, 0.112, 3)],
)
def test_a_cut_in_a_jump_ends_with_the_piece_below(broken, cut_at, top, pieces):
    cut = broken.cut(cut_at)
    assert cut.is_cut and len(cut.pieces) == pieces
    assert cut.max_return().mean == pytest.approx(top) == cut.corners[0] @ MEAN
    assert cut.cut(1.0) is broken
    again = fw.Frontier.from_state(json.loads(json.dumps(cut.to_state())))
    assert_array_equal(again.corners, cut.corners)


def test_the_top_piece_may_be_endless():
    endless = held([0, 0, None, 1, 0], [0, 0, 0, None, 0])
    frontier = fw.Frontier.from_pieces([endless, alone(0)])
    assert_allclose(frontier.ray, [0, 0, -25, 25, 0])
    assert_allclose(frontier.pieces[0].ray, frontier.ray)
    assert frontier.cut(3).max_return().weights @ MEAN == pytest.approx(3)
    assert frontier.max_sharpe().mean == pytest.approx(0.02)


@pytest.mark.parametrize(("gap", "words"), [(0.00912, "0.92%"), (0.07, " 7%"), (np.inf, "no bo")])
def test_a_gap_is_shown_and_survives(broken, gap, words):
    frontier = fw.Frontier.from_pieces(broken.pieces, gap).described(is_net=True).cut(0.11)
    saved = json.dumps(frontier.to_state(), allow_nan=False)
    for again in (fw.Frontier.from_state(json.loads(saved)), pickle.loads(pickle.dumps(frontier))):
        assert again.gap == gap and again.is_net and len(again.pieces) == 3
        assert words in repr(again) and words in again._repr_html_()
        for frame in (again.segments_frame(), again.corners_frame(), again.dots()[2:].to_frame()):
            assert words in frame.attrs["caveat"]


def test_pieces_must_follow_one_another(paper):
    for pieces in ([], [alone(0), alone(1)], [alone(4), paper], [1]):
        with pytest.raises(fw.InputError, match="pieces"):
            fw.Frontier.from_pieces(pieces)
    with pytest.raises(fw.InputError, match="not efficient"):
        fw.Frontier.from_pieces([held(0, 1).cut(0.04), fw.solve(MEAN / 99, COV)])
