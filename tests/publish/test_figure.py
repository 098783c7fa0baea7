import re
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import frontier_widget as fw
from frontier_widget.frontier import DOT_MODES
from frontier_widget.publish.saving import save_plot
from frontier_widget.scene import name_placement
from tests.publish.files import compiled, gaps_along, markers, svg_markers, uneven

PROBLEM = fw.examples.random_problem(20, seed=1)
FRONTIER = PROBLEM.solve()
ODD_NAMES = ["S&P_500", "$x^{$ and 5%", r"<b>\#1</b>"]
EVERYTHING = {
    "show_assets": True,
    "show_min_variance": True,
    "show_inefficient": True,
    "show_segments": True,
    "risk_free": 0.002,
}


def oddly_named():
    plain = fw.examples.rockafellar_uryasev()
    return fw.Problem(plain.mean, plain.cov, assets=ODD_NAMES)


@pytest.mark.parametrize("page", [(9, 3), (4, 7)])
def test_dots_are_even_in_the_saved_figure(page, tmp_path):
    figure = Figure(figsize=page)
    fw.plot(FRONTIER, figure.subplots())
    figure.savefig(tmp_path / "page.svg")
    assert len(svg_markers(tmp_path / "page.svg", "dots")) == 30
    assert uneven(tmp_path / "page.svg") < 0.005


@pytest.mark.parametrize(
    "change",
    [
        lambda ax: ax.figure.tight_layout(),
        lambda ax: ax.figure.set_layout_engine("constrained"),
        lambda ax: ax.figure.set_size_inches(14, 3),
        lambda ax: ax.set_xlim(0, 0.4),
        lambda ax: ax.set_aspect(2),
        lambda ax: ax.invert_yaxis(),
    ],
)
def test_dots_stay_even_after_later_changes(change, tmp_path):
    ax = fw.plot(FRONTIER, Figure().subplots(1, 2)[0], num_dots=12)
    change(ax)
    ax.figure.savefig(tmp_path / "page.svg", bbox_inches="tight")
    assert uneven(tmp_path / "page.svg") < 0.005


def test_the_measure_tells_uneven_dots(tmp_path):
    save_plot(FRONTIER, tmp_path / "page.svg", dot_mode="mean")
    assert uneven(tmp_path / "page.svg") > 0.2


@pytest.mark.parametrize("mode", DOT_MODES[1:])
def test_the_papers_parameters(mode):
    ranges = {"x_range": (0, 0.085), "y_range": (0.005, 0.035)}
    ax = fw.plot(FRONTIER, dot_mode=mode, num_dots=9, aspect_ratio=5 / 4, **ranges)
    ax.figure.draw_without_rendering()
    plt.close(ax.figure)
    assert (ax.get_xlim(), ax.get_ylim()) == tuple(ranges.values())
    assert_allclose(markers(ax, "dots")[:, 1], FRONTIER.dots(mode, 9, 0.085 / 0.03 / 1.25).mean)


def test_overlays_have_dots_and_a_legend(ax):
    capped, rough = PROBLEM.replace(upper=0.2), FRONTIER.dots("risk_tolerance", 5)
    compare = {"_capped": capped, "Classic": rough}
    fw.plot(PROBLEM, ax, "mean", 7, compare=compare, portfolios={"Equal": np.full(20, 0.05)})
    assert_allclose(markers(ax, "dots:_capped")[:, 1], capped.solve().dots("mean", 7).mean)
    assert_allclose(markers(ax, "portfolios:Classic")[:, 0], rough.std)
    assert [text.get_text() for text in ax.get_legend().texts] == ["Efficient frontier", *compare]
    assert [text.get_text() for text in ax.texts] == ["Equal"]


def test_a_second_frontier_on_the_same_axes_widens_them_and_takes_a_new_colour(ax):
    fw.plot(PROBLEM.replace(upper=0.1), ax, label="Capped")
    fw.plot(FRONTIER, ax, label="Free")
    assert ax.get_ylim()[1] > FRONTIER.max_return().mean
    assert len({line.get_color() for line in ax.lines}) == len(ax.get_legend().texts) == 2


@pytest.mark.parametrize("page", [(3.5, 3), (9, 5)])
def test_names_neither_collide_nor_clip(page):
    ax = fw.plot(PROBLEM, Figure(figsize=page).subplots(), **EVERYTHING)
    ax.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in ax.texts if text.get_visible()]
    assert len(boxes) >= 3
    assert all(ax.bbox.contains(*corner) for box in boxes for corner in box.corners())
    boxes.append(ax.get_legend().get_window_extent())
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_names_of_close_neighbours_do_not_change_places():
    anchors = np.array([[200.0, 200.0], [210.0, 200.0]])
    left, right = name_placement.place(["Left", "Right"], 2, anchors, np.empty((0, 2)), (400, 400))
    assert left[0] <= 200 and right[0] >= 210


def test_names_are_not_read_as_mathematics(ax):
    fw.plot(oddly_named(), ax, show_assets=True, label=ODD_NAMES[1])
    ax.figure.draw_without_rendering()
    assert {text.get_text() for text in ax.texts} == set(ODD_NAMES)


def test_a_cut_and_active_frontier_says_so(ax):
    fw.plot(PROBLEM.replace(lower=None, benchmark=np.full(20, 0.05)), ax)
    assert (ax.get_xlabel(), ax.texts[0].get_text()) == ("Tracking error", "Cut here")


def test_a_frontier_of_one_point_draws(ax):
    fw.plot(fw.Problem([0.1], [[0.04]]), ax, **EVERYTHING)
    ax.figure.draw_without_rendering()
    assert_allclose(markers(ax, "dots"), [[0.2, 0.1]] * 30)


def test_a_missing_tangency_is_a_warning(ax):
    with pytest.warns(fw.FrontierWarning, match="No portfolio returns more"):
        fw.plot(FRONTIER, ax, risk_free=1)


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"xrange": (0, 1)}, "Did you mean x_range"),
        ({"show_assets": True}, "Plot the Problem"),
        ({"compare": FRONTIER}, "dict by name"),
        ({"compare": {"A": 1}}, "Compare with a Frontier"),
        ({"color": "sea"}, "matplotlib colour"),
        ({"num_dots": 1}, "num_dots"),
    ],
)
def test_bad_options_leave_the_axes_empty(ax, options, says):
    with pytest.raises(fw.InputError, match=says):
        fw.plot(FRONTIER, ax, **options)
    assert not ax.has_data()


@pytest.mark.parametrize(
    ("name", "start"), [("f.pdf", b"%PDF"), ("f.svg", b"<?xml"), ("f.PNG", b"\x89PNG")]
)
def test_files_are_the_same_every_time(name, start, tmp_path):
    contents = []
    for _ in range(2):
        save_plot(FRONTIER, tmp_path / name)
        contents.append((tmp_path / name).read_bytes())
    assert contents[0].startswith(start) and contents[0] == contents[1]


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(fw.InputError, match=r"\.pdf, \.svg, \.png or \.tex"):
        save_plot(FRONTIER, tmp_path / "f.doc")


def test_pgfplots_dots_are_even_for_the_size_in_the_source(tmp_path):
    save_plot(FRONTIER, tmp_path / "f.tex", aspect_ratio=2)
    source = (tmp_path / "f.tex").read_text()
    given = {key: float(value) for key, value in re.findall(r"(\w+)=([-\d.]+)", source)[::-1]}
    sides = ("x", "width"), ("y", "height")
    scale = [given[side] / (given[f"{a}max"] - given[f"{a}min"]) for a, side in sides]
    curve, dots = (
        np.array(re.findall(r"\((.*),(.*)\)", part), dtype=float) * scale
        for part in source.split("coordinates")[1:]
    )
    gaps = gaps_along(curve, dots)
    assert_allclose(gaps, gaps.mean(), rtol=0.005)


def test_pgfplots_source_compiles(tmp_path):
    problem = oddly_named()
    compare = {name: problem.replace(upper=0.6) for name in ODD_NAMES}
    save_plot(problem, tmp_path / "whole.tex", compare=compare, **EVERYTHING)
    close = {"x_range": (0.05297, 0.05298), "y_range": (0.009999, 0.010001)}
    save_plot(problem, tmp_path / "close.tex", **close, **EVERYTHING)
    assert "Capital market line" in compiled(tmp_path, r"\input{whole}\par\input{close}")
