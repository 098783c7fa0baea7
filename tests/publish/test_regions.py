import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.path import Path
from scipy.optimize import linprog

import frontier_widget as fw
from frontier_widget.publish.feasible_set import feasible_polygon

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
TABLE_1 = fw.examples.rockafellar_uryasev()
TABLE_3 = [[0, 0, 1], [0.50176, 0, 0.49824], [0.12396, 0.87604, 0], [0.08204, 0.91796, 0]]
GROUP = fw.Constraint(assets=["S&P 500", "Small Cap"], lower=0.3, upper=0.8)


def drawn(problem):
    return fw.plot_regions(problem, Figure(figsize=(9, 4)).subplots(1, 2))


def points(ax, gid):
    (artist,) = ax.findobj(lambda artist: artist.get_gid() == gid)
    return artist.get_xydata() if hasattr(artist, "get_xydata") else artist.get_xy()


def weights(xy):
    """From the triangle with the assets at (0, 0), (1, 0) and its apex."""
    third = xy[:, 1] * 2 / np.sqrt(3)
    second = xy[:, 0] - third / 2
    return np.column_stack([1 - second - third, second, third])


def test_figure_2_has_the_papers_points_under_its_numbers():
    left, right = drawn(TABLE_1)
    expected = np.array([[1, 0, 0], [0, 1, 0], *TABLE_3])
    np.testing.assert_allclose(weights(points(left, "points")), expected, atol=1e-4)
    np.testing.assert_allclose(points(right, "points")[:, 1], expected @ TABLE_1.mean, atol=1e-6)
    assert [text.get_text() for text in right.texts] == [
        rf"$\mathbf{{z}}^{{{number}}}$" for number in range(1, 7)
    ]


def test_the_coloured_curves_are_the_hyperbolas_of_table_2():
    _, right = drawn(TABLE_1)
    for number, (upper, lower, a0, a1, a2) in enumerate(TABLE_1.solve().segments, 1):
        std, mean = points(right, f"segment {number}").T
        np.testing.assert_allclose(mean[[0, -1]], [upper, lower])
        np.testing.assert_allclose(std**2, a0 + a1 * mean + a2 * mean**2)


def test_the_polygon_reaches_as_far_as_a_linear_programme_in_every_direction():
    problem = TABLE_1.replace(lower=-0.1, upper=[0.6, 0.9, 0.5], constraints=[GROUP])
    polygon = weights(points(drawn(problem)[0], "S"))
    bounds = [(-0.1, 0.6), (-0.1, 0.9), (-0.1, 0.5)]
    for cost in np.random.default_rng(0).normal(size=(30, 3)):
        best = linprog(cost, [[1, 0, 1], [-1, 0, -1]], [0.8, -0.3], [[1, 1, 1]], [1], bounds)
        assert (polygon @ cost).min() == pytest.approx(best.fun, abs=1e-9)


def test_gross_exposure_makes_a_hexagon():
    polygon = feasible_polygon(TABLE_1.replace(lower=None, max_gross=1.6), 100)
    np.testing.assert_allclose(np.sort(polygon), [[-0.3, 0, 1.3]] * 6, atol=1e-9)


def test_the_image_holds_every_feasible_portfolio_and_none_beats_the_frontier():
    problem = fw.Problem([0.05, 0.1, 0.15], np.diag([0.01, 0.03, 0.09]), upper=0.7)
    outline = points(drawn(problem)[1], "Z")
    mixes = np.random.default_rng(0).dirichlet(np.ones(3), 500)
    mixes = mixes[mixes.max(axis=1) < 0.69]
    image = np.column_stack([np.sqrt(mixes**2 @ [0.01, 0.03, 0.09]), mixes @ problem.mean])
    assert Path(outline).contains_points(np.add(image, [1e-6, 0])).all()
    std, mean = outline[: len(outline) // 2].T
    frontier = problem.solve()
    efficient = mean >= frontier.min_variance().mean
    np.testing.assert_allclose(std[efficient], frontier.at(mean=mean[efficient]).std, rtol=1e-9)


@pytest.mark.parametrize(
    ("limits", "title", "count"),
    [
        ({"lower": None}, "in part", 2),
        ({"upper": 1 / 3}, "$S$", 1),
        ({"lower": {"Gov Bond": 0.2}, "upper": {"Gov Bond": 0.2}}, "$S$", 2),
        ({"budget": 0, "lower": -1}, "$S$", 5),
        ({"mean": [0.01] * 3}, "$S$", 4),
    ],
    ids=["no end", "a point", "a line", "no budget", "equal returns"],
)
def test_degenerate_sets(limits, title, count):
    left, right = drawn(TABLE_1.replace(**limits))
    assert left.get_title().endswith(title)
    assert len(points(right, "points")) == count


def test_names_stay_text():
    left, _ = drawn(fw.Problem(TABLE_1.mean, TABLE_1.cov, assets=[r"$\bad$", "b", "c"]))
    left.figure.draw_without_rendering()
    assert left.texts[0].get_text() == r"$\bad$"


def test_other_input_is_refused():
    with pytest.raises(fw.InputError, match="has 4"):
        fw.plot_regions(fw.examples.random_problem(4))
    with pytest.raises(fw.InputError, match="needs a Problem"):
        fw.plot_regions(TABLE_1.solve())
    with pytest.raises(fw.InputError, match="two matplotlib Axes"):
        fw.plot_regions(TABLE_1, Figure().subplots())


@pytest.mark.parametrize("limit", [{"short_cost": 0.01}, {"max_assets": 2}, {"min_weight": 0.1}])
def test_costs_and_few_holdings_are_refused_by_name(limit):
    with pytest.raises(fw.InputError, match=f"cannot draw a problem with {next(iter(limit))}"):
        fw.plot_regions(TABLE_1.replace(**limit))
