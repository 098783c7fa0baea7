import os
import shutil
from pathlib import Path

import numpy as np
import pytest

import frontier_widget as fw
from frontier_widget.cli import main
from tests.data.samples import RETURNS


@pytest.fixture(autouse=True)
def inputs(folder):
    Path("data").mkdir()
    for name in RETURNS:
        RETURNS[[name]].to_csv(f"data/{name}.csv")
    problem = fw.examples.rockafellar_uryasev()
    np.savetxt("mean.txt", problem.mean)
    np.savetxt("cov.txt", problem.cov)
    Path("weights.csv").write_text("AAA,0.5\nBBB,0.5\n")
    os.link("prices.csv", "hard.csv")
    for link, target in {
        "soft.csv": "prices.csv",
        "shortcut": "data",
        "prices.svg": "prices.csv",
        "weights.html": "weights.csv",
        "corners.tex": "corners.csv",
    }.items():
        Path(link).symlink_to(target)
    Path("links").mkdir()
    Path("links/all.csv").symlink_to(folder / "prices.csv")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        "solve data -o data/AAA.csv",
        "solve data/ -o shortcut/AAA.csv",
        "solve shortcut -o out.csv --corners data/BBB.csv",
        "solve ~/data -o data/AAA.csv",
        "solve links -o prices.csv",
        "solve data/*.csv -o data/CCC.csv",
        "solve prices.csv --output=~/prices.csv",
        "solve ~/prices.csv -o prices.csv",
        "solve prices.csv -o absent/../prices.csv",
        "solve prices.csv -o prices.csv/",
        "solve prices.csv -o soft.csv",
        "solve soft.csv -o prices.csv",
        "solve prices.csv -o hard.csv",
        "solve mean.txt --cov cov.txt -o cov.txt",
        "solve mean.txt --cov=~/co?.txt -o out.csv --corners cov.txt",
        "solve segments.csv corners.csv -o corners.csv",
        "solve f.json -o ~/f.json",
        "solve prices.csv --holdings weights.csv -o weights.csv",
        "solve prices.csv --benchmark=~/weights.csv -o out.csv --corners weights.csv",
        "solve prices.csv --upper 1 --upper w*.csv -o weights.csv",
        "plot prices.csv -o prices.svg",
        "plot prices.csv --min-weight weights.csv -o weights.html",
        "plot segments.csv --corners corners.csv -o corners.tex",
    ],
)
def test_no_input_is_written_over(folder, capsys, line):
    before = contents(folder)
    assert main(line.split()) == 1
    assert "also an input" in capsys.readouterr().err
    assert contents(folder) == before


def test_letter_case_counts_as_it_does_for_the_file_system():
    is_one_file = Path("PRICES.CSV").exists()
    before = Path("prices.csv").read_bytes()
    assert main(["solve", "prices.csv", "-o", "PRICES.CSV"]) == (1 if is_one_file else 0)
    assert Path("prices.csv").read_bytes() == before


def test_a_result_beside_the_data_can_be_made_again():
    for _ in range(2):
        assert main(["solve", "data", "-o", "data/frontier.json"]) == 0


@pytest.mark.parametrize("pattern", ["data/*.csv", "~/d*/???.csv", "data/[ABC]*", "[old]/*.csv"])
def test_a_pattern_is_expanded_where_the_shell_left_it(pattern):
    shutil.copytree("data", "[old]")
    assert main(["solve", pattern, "-o", "out.json"]) == 0
    assert fw.read_frontier("out.json").assets == ("AAA", "BBB", "CCC")


def test_a_name_that_exists_is_no_pattern():
    shutil.copy("prices.csv", "data/[A]AA.csv")
    assert main(["solve", "data/[A]AA.csv", "-o", "out.json"]) == 0
    assert len(fw.read_frontier("out.json").assets) == 3


@pytest.mark.parametrize(
    ("line", "message"),
    [("solve data/*.xls", "no file to read"), ("solve mean.txt --cov *.txt", "matches 2 files")],
)
def test_a_pattern_must_match(capsys, line, message):
    assert main(line.split()) == 1
    assert message in capsys.readouterr().err
