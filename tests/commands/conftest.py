from pathlib import Path

import pytest

import frontier_widget as fw
from frontier_widget.commands import lab
from tests.data.samples import CSV


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The working folder and the home folder, with prices and a saved frontier."""
    monkeypatch.chdir(tmp_path)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    Path("prices.csv").write_text(CSV)
    frontier = fw.examples.rockafellar_uryasev().solve()
    fw.write_frontier(frontier, "f.json")
    fw.write_frontier(frontier, "segments.csv", "corners.csv")
    return tmp_path


@pytest.fixture
def launched(monkeypatch):
    calls = []
    monkeypatch.setattr(lab, "launch", lambda *call: calls.append(call))
    return calls
