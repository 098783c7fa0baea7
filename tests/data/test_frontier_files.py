import csv
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import frontier_widget as fw
from frontier_widget.frontier import DOT_MODES

pytestmark = pytest.mark.filterwarnings("error")
TABLE_1 = fw.examples.rockafellar_uryasev()
# As printed in Qi, Hirschberger and Steuer (2009), with the misprint 86.7464.
TABLE_2 = [
    ".01370 .01190 .01747 -3.34735 191.8733",
    ".01190 .00507 .00244 -0.82108 86.7464",
    ".00507 .00483 .00278 -0.95669 99.1275",
]
TABLE_3 = [".0 .0 1.0", ".50176 .0 .49824", ".12396 .87604 .0", ".08204 .91796 .0"]
VERSION_2 = Path(__file__).with_name("frontier_version_2.json")
FRONTIERS = {
    "plain": lambda: TABLE_1.solve(),
    "large": lambda: fw.examples.random_problem(60).solve(),
    "one point": lambda: fw.solve([0.1], [[0.04]]),
    "two assets": lambda: fw.solve([0.1, 0.2], [[0.01, 0.015], [0.015, 0.04]]),
    "spaced": lambda: fw.solve([0.1], [[0.04]], assets=[" line\nbreak"]),
    "cut": lambda: TABLE_1.replace(lower=None).solve(),
    "active": lambda: TABLE_1.replace(benchmark=[0.5, 0.3, 0.2]).solve(),
    "pieces": lambda: TABLE_1.replace(min_weight=0.2).solve(),
    "endless pieces": lambda: TABLE_1.replace(lower=None, max_assets=2).solve(),
}


def typed(rows, header, label, separator):
    lines = [[label.format(n + 3, n + 4)] * bool(label) + row.split() for n, row in enumerate(rows)]
    return "\n".join(separator.join(cells) for cells in [header, *lines] if cells)


def assert_same_tables(found, frontier):
    np.testing.assert_array_equal(found.segments, frontier.segments)
    np.testing.assert_array_equal(found.corners, frontier.corners)
    assert found.assets == frontier.assets


@pytest.mark.parametrize("name", FRONTIERS)
def test_json_round_trips_exactly(tmp_path, name):
    frontier = FRONTIERS[name]()
    fw.write_frontier(frontier, tmp_path / "f.JSON")
    found = fw.read_frontier(tmp_path / "f.JSON")
    assert_same_tables(found, frontier)
    assert (found.kind, found.is_cut) == (frontier.kind, frontier.is_cut)
    np.testing.assert_equal(found.ray, frontier.ray)


def test_a_file_of_version_1_still_reads():
    """Uncorrelated assets without bounds: the tangency weights are as mean over variance."""
    frontier = fw.read_frontier(Path(__file__).with_name("frontier_version_1.json"))
    assert (frontier.assets, frontier.kind, frontier.is_cut) == (("=A1", "Bé"), "total", True)
    np.testing.assert_allclose(frontier.min_variance().weights, [0.8, 0.2])
    np.testing.assert_allclose(frontier.max_sharpe(0.09).weights, np.array([1, 2.75]) / 3.75)


def test_a_file_of_version_2_still_reads():
    """Two uncorrelated assets, neither held below 30 %: an arc, and the better asset alone."""
    frontier = fw.read_frontier(VERSION_2)
    assert (len(frontier.pieces), frontier.gap, frontier.is_yearly) == (2, 0.004, True)
    assert frontier.at(mean=0.075).variance == pytest.approx(0.0125)
    assert frontier.at(mean=0.09).to_series().to_dict() == {7203: 1, 6758: 0}
    assert fw.Problem([0.1, 0.05], np.diag([0.04, 0.01]), min_weight=0.3).verify(frontier).ok


@pytest.mark.parametrize(
    "change",
    [
        {"pieces": [2]},
        {"pieces": [1, 2]},
        {"pieces": [1.5, 0.5]},
        {"pieces": "ab"},
        {"gap": -1},
        {"labels": [1]},
        {"is_net": 1},
    ],
)
def test_a_damaged_file_of_version_2_is_refused(save, change):
    with pytest.raises(fw.InputError, match="damaged"):
        fw.read_frontier(save(json.dumps(json.loads(VERSION_2.read_text()) | change), "f.json"))


def test_only_pieces_or_a_gap_need_version_2_and_json(tmp_path):
    plain, broken = FRONTIERS["plain"]().described(is_net=True), FRONTIERS["pieces"]()
    for frontier, version in ((plain, 1), (broken, 2), (fw.Frontier.from_pieces([plain], 0.1), 2)):
        fw.write_frontier(frontier, tmp_path / "f.json")
        assert json.loads((tmp_path / "f.json").read_text())["version"] == version
        if version == 2:
            with pytest.raises(fw.InputError, match="JSON"):
                fw.write_frontier(frontier, tmp_path / "s.csv", tmp_path / "c.csv")
    assert [path.name for path in tmp_path.iterdir()] == ["f.json"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text.replace('"version": 1', '"version": 3'), "version 3.*Upgrade"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "damaged"),
        (lambda text: text.replace('"version": 1', '"version": null'), "damaged"),
        (lambda text: text.replace('"corners"', '"other"'), "damaged"),
        (lambda text: text[:99], "not valid JSON"),
        (lambda text: "[" * 100_000, "not valid JSON"),
        (lambda text: json.dumps({"cells": []}), "not a frontier"),
        (pickle.dumps, "pickle"),
    ],
)
def test_other_json_is_refused(save, change, message):
    path = save("", "f.json")
    fw.write_frontier(TABLE_1.solve(), path)
    with pytest.raises(fw.InputError, match=message):
        fw.read_frontier(save(change(path.read_text()), "f.json"))


@pytest.mark.parametrize("suffix", [".csv", ".txt"])
@pytest.mark.parametrize("name", ["plain", "large", "one point", "two assets"])
def test_the_two_tables_round_trip(tmp_path, name, suffix):
    frontier, paths = FRONTIERS[name](), (tmp_path / f"s{suffix}", tmp_path / f"c{suffix}")
    fw.write_frontier(frontier, *paths)
    assert_same_tables(fw.read_frontier(*paths), frontier)
    assert not fw.read_frontier(paths[0]).has_corners


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("name", ["plain", "one point", "two assets"])
def test_tables_that_numpy_and_pandas_saved(tmp_path, name, index):
    frontier, paths = FRONTIERS[name](), (tmp_path / "s.csv", tmp_path / "c.csv")
    for write in (np.savetxt, lambda path, table: pd.DataFrame(table).to_csv(path, index=index)):
        write(paths[0], frontier.segments)
        write(paths[1], frontier.corners)
        found = fw.read_frontier(*paths)
        np.testing.assert_array_equal(found.segments, frontier.segments)
        np.testing.assert_array_equal(found.corners, frontier.corners)


@pytest.mark.parametrize(
    "names",
    [
        ("=A1", '+B, "b"', "@c"),
        ("'=A1", "-", "NA"),
        ("7203", "0005", "1.5"),
        ("corner", "Total", "#1"),
        ("Société;a", "腾讯", "2024-01-31"),
    ],
)
def test_names_stay_text_and_survive(tmp_path, names):
    frontier = fw.solve(TABLE_1.mean, TABLE_1.cov, assets=names)
    paths = tmp_path / "s.csv", tmp_path / "c.csv"
    fw.write_frontier(frontier, *paths)
    header = next(csv.reader(paths[1].read_text("utf-8-sig").splitlines()))
    assert not any(cell.startswith(tuple("=+-@")) for cell in header)
    assert_same_tables(fw.read_frontier(*paths), frontier)


@pytest.mark.parametrize(
    ("name", "message"), [("cut", "ray"), ("active", "kind"), ("spaced", "names")]
)
def test_the_tables_warn_of_what_they_cannot_hold(tmp_path, name, message):
    with pytest.warns(fw.FrontierWarning, match=message):
        fw.write_frontier(FRONTIERS[name](), tmp_path / "s.csv", tmp_path / "c.csv")


@pytest.mark.parametrize("separator", [" ", "\t", ",", "   "])
@pytest.mark.parametrize("has_header", [False, True])
@pytest.mark.parametrize(
    "labels", [("", ""), ("z{} to z{}", "x{}"), ("{}", "{}"), ("z{}-z{}", "x^{}")]
)
def test_tables_typed_from_print(save, labels, has_header, separator):
    headers = (
        ["Hyperbolic Segment"] * bool(labels[0]) + ["μ^upper", "μ^lower", "a_0", "a_1", "a_2"],
        ["Corner Portfolio"] * bool(labels[0]) + ["x1", "x2", "x3"],
    )
    paths = [
        save(typed(rows, header * has_header, label, separator), name)
        for rows, header, label, name in zip((TABLE_2, TABLE_3), headers, labels, "sc", strict=True)
    ]
    with pytest.warns(fw.FrontierWarning, match="segments 1 and 2.*2 and 3"):
        frontier = fw.read_frontier(*paths)
    point = frontier.at(mean=0.010)
    assert point.std == pytest.approx(0.05389, abs=5e-6)
    assert point.weights == pytest.approx([0.39666, 0.24370, 0.35964], abs=5e-6)
    assert frontier.assets == (
        ("x1", "x2", "x3") if has_header else ("Asset 1", "Asset 2", "Asset 3")
    )
    for mode in DOT_MODES[2:]:
        assert np.isfinite(frontier.dots(mode, 30).std).sum() == 30


def test_segment_columns_are_found_by_their_headings(save):
    frontier = TABLE_1.solve()
    found = fw.read_frontier(save(frontier.segments_frame().iloc[:, ::-1].to_csv()))
    np.testing.assert_array_equal(found.segments, frontier.segments)


def test_the_corner_numbers_may_stand_in_any_column(save):
    rows = [f"{row} {number}" for number, row in enumerate(TABLE_3, 1)]
    with pytest.warns(fw.FrontierWarning, match="do not meet"):
        found = fw.read_frontier(
            save("\n".join(TABLE_2), "s"), save("\n".join(["A B C Corner", *rows]))
        )
    assert found.assets == ("A", "B", "C")
    np.testing.assert_array_equal(found.corners, np.loadtxt(TABLE_3))


def test_tables_that_do_not_fit_are_refused(save):
    segments, corners = save("\n".join(TABLE_2), "s"), "\n".join(TABLE_3)
    with pytest.raises(fw.InputError, match="second file"):
        fw.read_frontier(save(corners))
    with pytest.raises(fw.InputError, match="holds the segments, so it goes first"):
        fw.read_frontier(save(corners), segments)
    with pytest.raises(fw.InputError, match="need 4 corners"):
        fw.read_frontier(segments, save("\n".join(TABLE_3[1:])))
    with pytest.raises(fw.InputError, match="row 3 has weights that sum"):
        fw.read_frontier(segments, save(corners.replace(".87604", ".37604")))


def test_neither_table_is_replaced_unless_both_can_be(tmp_path, save):
    path = save("old")
    for corners, message in (
        (tmp_path / "absent" / "c.csv", "no folder"),
        (tmp_path / "c.xlsx", r"\.xlsx"),
        (path, "two different"),
    ):
        with pytest.raises(fw.InputError, match=message):
            fw.write_frontier(TABLE_1.solve(), path, corners)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("column", ["mu_upper", "a2"])
def test_a_table_of_segments_that_lacks_a_column_is_refused_for_that(tmp_path, column):
    TABLE_1.solve().segments_frame().drop(columns=column).to_csv(tmp_path / "segments.csv")
    with pytest.raises(fw.InputError, match=f"no numbers under {column}"):
        fw.read_frontier(tmp_path / "segments.csv")
