"""What a referee would object to: hidden data, lost names, small text, curves alike in grey."""

import re
import warnings
from itertools import combinations

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import frontier_widget as fw
from frontier_widget.publish.building import build_scene
from frontier_widget.publish.figure import image, laid_out
from frontier_widget.publish.mpl.fonts import missing_letters
from frontier_widget.publish.paper import Paper
from frontier_widget.publish.saving import save_plot
from tests.publish.files import compiled, legend_texts, svg_markers, uneven

PROBLEM = fw.examples.random_problem(20, seed=1)
PROBLEM = fw.Problem(PROBLEM.mean, PROBLEM.cov, assets=[f"S{i}" for i in range(20)])
PINS = {f"Cap {cap:.0%}": PROBLEM.replace(upper=cap) for cap in (0.1, 0.2, 0.4)}
BUSY = {"compare": PINS, "show_assets": True, "show_inefficient": True, "risk_free": 0.002}


def named(*assets):
    plain = fw.examples.rockafellar_uryasev()
    return fw.Problem(plain.mean, plain.cov, assets=assets)


def on_axes(**figure):
    return fw.plot(PROBLEM, Figure(**figure).subplots(), **BUSY)


def in_file(size, **options):
    return laid_out(build_scene(PROBLEM, **BUSY, **options), size and Paper.of(size)).axes[0]


def drawn_pixels(ax):
    """Markers, and close points along every line but the leaders."""
    parts = [np.asarray(markers.get_offsets()) for markers in ax.collections]
    for line in (line.get_xydata() for line in ax.lines if line.get_gid() != "leaders"):
        steps = np.linspace(0, 1, 200 if len(line) < 9 else 3)[:, None, None]
        parts.append((line[:-1] + steps * np.diff(line, axis=0)).reshape(-1, 2))
    return ax.transData.transform(np.vstack(parts))


@pytest.mark.parametrize(
    "draw",
    [
        lambda: on_axes(),
        lambda: on_axes(figsize=(4, 4), layout="constrained"),
        lambda: in_file(None, aspect_ratio=2),
        lambda: in_file("column"),
        lambda: in_file((7, 3)),
    ],
    ids=["plain axes", "constrained", "wide", "column", "width and height"],
)
def test_every_name_is_written_and_no_text_hides_anything(draw):
    ax = draw()
    ax.figure.draw_without_rendering()
    names = [text for text in ax.texts if text.get_visible()]
    assert {text.get_text() for text in names} == {*PROBLEM.assets, "Tangency"}
    boxes = [artist.get_window_extent() for artist in (*names, ax.get_legend())]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert [box.count_contains(drawn_pixels(ax)) for box in boxes] == [0] * len(boxes)
    boxes += [ax.xaxis.label.get_window_extent(), ax.yaxis.label.get_window_extent()]
    assert all(ax.figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_curves_differ_without_their_colours(ax):
    fw.plot(PROBLEM, ax, compare=PINS)
    fw.plot(PROBLEM.replace(upper=0.07), ax)
    icons = ax.get_legend().legend_handles
    assert len({icon.get_marker() for icon in icons}) == len(icons) == 5


def test_pgfplots_curves_differ_without_their_colours(tmp_path):
    save_plot(PROBLEM, tmp_path / "f.tex", compare=PINS)
    source = (tmp_path / "f.tex").read_text()
    assert len(set(re.findall(r"% curve.*\n.*?, (.*?), line width", source))) == 4
    assert len(set(re.findall(r"% dots.*\n.* mark=(.*?),.*?(rotate=\d+)?}", source))) == 4


def test_the_legend_explains_every_mark_that_has_no_name(ax):
    many = fw.examples.random_problem(60).replace(upper=0.2)
    fw.plot(many, ax, show_assets=True, show_segments=True, selected=many.solve().dots()[9])
    expected = ["Cap 20%", "Assets", "Every other segment", "Selected portfolio"]
    assert legend_texts(ax) == expected


@pytest.mark.parametrize(
    ("size", "inches"), [("column", [3.15]), (5, [5]), ((3.5, 2.8), [3.5, 2.8])]
)
def test_a_file_has_the_size_asked_for_with_even_dots(size, inches, tmp_path):
    for kind in "png", "svg":
        save_plot(PROBLEM, tmp_path / f"f.{kind}", size, compare=PINS)
    pixels = Image.open(tmp_path / "f.png").size[: len(inches)]
    assert pixels == pytest.approx(300 * np.array(inches), abs=1)
    assert uneven(tmp_path / "f.svg") < 0.005


def test_text_at_one_column_is_eight_points_or_more():
    texts = in_file("column").figure.findobj(mpl.text.Text)
    assert min(text.get_fontsize() for text in texts if text.get_text()) >= 8


@pytest.mark.parametrize("options", ["twocolumn", "twocolumn,12pt"])
def test_pgfplots_fits_one_column(options, tmp_path):
    costly = PROBLEM.replace(holdings=np.full(20, 0.05), buy_cost=0.001, yearly=True)
    with pytest.warns(fw.FrontierWarning, match="not convex"):
        save_plot(costly, tmp_path / "f.tex", "column", **BUSY, label="A long name " * 6)
    text = compiled(tmp_path, r"\begin{figure}\centering\input{f}\end{figure}", options)
    assert "net of costs" in text and all(name in text for name in PROBLEM.assets)


@pytest.mark.parametrize(
    ("name", "size", "says"),
    [
        ("f.pdf", "wide", '"column", "page"'),
        ("f.pdf", (85, 60), "in inches"),
        ("f.tex", (1, 2, 3), "width, height"),
        ("f.png", (2, 1.5), "no room"),
        ("f.html", 5, "Leave size out"),
    ],
)
def test_a_bad_size_is_explained(name, size, says, tmp_path):
    with pytest.raises(fw.InputError, match=says):
        save_plot(PROBLEM, tmp_path / name, size, **BUSY)
    assert not any(tmp_path.iterdir())


def test_control_characters_make_valid_svg(tmp_path):
    problem = named("a\x01b", "c\x0b\ufffe", "d--\x9f")
    save_plot(problem, tmp_path / "f.svg", show_assets=True, compare={"x\x02": problem})
    assert len(svg_markers(tmp_path / "f.svg", "assets")) == 3


@pytest.mark.skipif(bool(missing_letters("茅台")), reason="needs a Chinese font")
@pytest.mark.parametrize("kind", ["png", "pdf", "svg"])
def test_chinese_names_find_a_font(kind, tmp_path):
    with warnings.catch_warnings(action="error", category=UserWarning):
        problem = named("贵州茅台", "トヨタ", "삼성")
        save_plot(problem, tmp_path / f"f.{kind}", show_assets=True, label="有效前沿")


def test_letters_that_no_font_has_give_one_warning(tmp_path):
    with pytest.warns(UserWarning) as caught:
        save_plot(named("\U0010fff0\U0010fff1", "b", "c"), tmp_path / "f.png", show_assets=True)
    assert ["No installed font" in str(warning.message) for warning in caught] == [True]


def test_usetex_without_latex_still_gives_a_picture(tmp_path, monkeypatch):
    scene = build_scene(PROBLEM)
    plain = image(scene, dpi=30)
    monkeypatch.setenv("PATH", str(tmp_path))
    with mpl.rc_context({"text.usetex": True, "text.latex.preamble": f"% {tmp_path}"}):
        assert image(scene, dpi=30) == plain
        with pytest.warns(fw.FrontierWarning, match="could not run LaTeX"):
            save_plot(PROBLEM, tmp_path / "f.pdf")
    assert (tmp_path / "f.pdf").read_bytes().startswith(b"%PDF")
