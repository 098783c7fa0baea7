"""Programs written against release 0.1, and what they pickled, go on working."""

import importlib
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import frontier_widget as fw
from tests.release.interface import described

HERE = Path(__file__).parent
PINNED = json.loads((HERE / "interface_0.1.json").read_text())
BY_POSITION = "POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"
# The fields of a Frontier are its storage. Programs get one from solve, a file or from_tables.
NOT_CALLED = {"Frontier"}


@pytest.fixture(scope="module")
def present():
    return described()


def test_every_name_is_still_offered_where_it_was(present):
    assert PINNED["names"].keys() - present["names"].keys() == set()
    for module, names in PINNED["modules"].items():
        assert [name for name in names if not hasattr(importlib.import_module(module), name)] == []


@pytest.mark.parametrize(
    "name", [name for name, taken in PINNED["names"].items() if taken and name not in NOT_CALLED]
)
def test_every_call_still_fits(name, present):
    old, new = PINNED["names"][name], present["names"][name]
    defaults = {keyword: default for keyword, _, default in new}
    takes_any = any(kind == "VAR_KEYWORD" for _, kind, _ in new)
    for position, (keyword, kind, default) in enumerate(old):
        if kind in BY_POSITION:
            assert new[position][1] in (kind, "POSITIONAL_OR_KEYWORD")
            assert kind == "POSITIONAL_ONLY" or new[position][0] == keyword
            assert default is None or new[position][2] == default
        elif kind == "KEYWORD_ONLY":
            assert defaults.get(keyword, default if takes_any else "gone") == default
    required = [p for p, kind, default in new if default is None and not kind.startswith("VAR")]
    assert len(required) <= sum(default is None for _, _, default in old)


def test_every_traitlet_keeps_its_default_and_every_flag_stays(present):
    assert {name: present["traitlets"].get(name) for name in PINNED["traitlets"]} == PINNED[
        "traitlets"
    ]
    assert set(PINNED["flags"]) <= set(present["flags"])


@pytest.mark.parametrize("case", ["limits", "factors", "endless"])
def test_old_pickles_load_and_work(case, tmp_path):
    pytest.importorskip("numpy._core", reason="this NumPy cannot read the arrays of NumPy 2")
    problem, frontier, dots = pickle.loads((HERE / "pickles_0.1.pickle").read_bytes())[case]
    assert_allclose(problem.solve().corners, frontier.corners, atol=1e-12)
    assert_allclose(frontier.dots("arc_length", 7).weights, dots.weights, atol=1e-12)
    assert problem.verify(frontier) and frontier.gap == 0 and len(frontier.pieces) == 1
    assert problem.explain(dots[3]).assets["risk_share"].sum() == pytest.approx(1)
    assert dots[3].to_series().sum() == pytest.approx(1)
    assert problem.replace(short_cost=0.001).solve().is_net
    fw.write_frontier(frontier, tmp_path / "frontier.json")
    assert np.array_equal(fw.read_frontier(tmp_path / "frontier.json").corners, frontier.corners)
    assert len(fw.FrontierWidget(frontier).dots) == 30
