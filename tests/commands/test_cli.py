import json
import os
import subprocess
import sys
from pathlib import Path
from socket import socket
from time import sleep
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import numpy as np
import pandas as pd
import pytest

import frontier_widget as fw
from frontier_widget import cli
from frontier_widget.publish.saving import save_plot
from tests.data.samples import MONTHLY, RETURNS, spelt, with_cell

TABLE_1 = fw.examples.rockafellar_uryasev()


def run(line):
    return cli.main(line.split())


def test_solve_saves_the_frontier_and_says_what_it_assumed(capsys):
    assert run("solve prices.csv -o out.json --upper 0.6 --limit AAA,BBB 0.5 none") == 0
    group = fw.Constraint(assets=["AAA", "BBB"], lower=0.5)
    expected = fw.solve(252 * RETURNS.mean(), 252 * RETURNS.cov(), upper=0.6, constraints=[group])
    np.testing.assert_allclose(fw.read_frontier("out.json").corners, expected.corners, atol=1e-12)
    assert "note: The data are daily" in capsys.readouterr().err


def test_solve_prints_the_segments_without_an_output(capsys):
    np.savetxt("mean.txt", TABLE_1.mean)
    np.savetxt("cov.txt", TABLE_1.cov)
    assert run("solve mean.txt --cov cov.txt") == 0
    assert "85.746" in capsys.readouterr().out


@pytest.mark.parametrize("files", ["STOCK.csv CASH.csv", "CASH.csv STOCK.csv"])
def test_a_steady_price_is_not_taken_for_segments(files):
    stock = 100 * (1 + RETURNS["AAA"]).cumprod().rename_axis("Date")
    for name, price in (("STOCK", stock), ("CASH", stock / stock)):
        fields = dict.fromkeys(["Open", "High", "Low", "Close"], price)
        pd.DataFrame(fields).assign(Volume=1000).to_csv(f"{name}.csv")
    assert run(f"solve {files} -o out.json") == 0
    assert sorted(fw.read_frontier("out.json").assets) == ["CASH", "STOCK"]


def test_swapped_tables_are_told_their_order(capsys):
    assert run("plot corners.csv segments.csv -o f.pdf") == 1
    assert "segments.csv holds the segments, so it goes first" in capsys.readouterr().err


def test_plot_shows_the_assets_beside_a_frontier_that_is_cut():
    assert run("plot prices.csv -o f.tex --lower none --cut-at 2 --show-assets") == 0
    assert "Cut here" in Path("f.tex").read_text()


def test_short_sales_are_cut_and_the_tables_warn(capsys):
    assert run("solve prices.csv --lower none --cut-at 2 -o s.csv --corners c.csv") == 0
    assert fw.read_frontier("s.csv", "c.csv").max_return().mean == 2
    assert "warning: The tables cannot hold the ray" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("suffix", "start"), [("pdf", b"%PDF"), ("png", b"\x89PNG"), ("svg", b"<?xml"), ("tex", b"%")]
)
def test_plot_writes_each_format(suffix, start):
    assert run(f"plot prices.csv -o f.{suffix} --mode arc_length --dots 30 --show-assets") == 0
    assert Path(f"f.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize(
    "source",
    [
        "f.json",
        "segments.csv",
        "segments.csv corners.csv",
        "bare.txt",
        "bare.txt --corners corners.csv",
    ],
)
def test_plot_takes_saved_frontiers_and_the_papers_parameters(source):
    np.savetxt("bare.txt", TABLE_1.solve().segments)
    settings = (
        "--frontier-type 2 --num-dots 7 --x-range 0 .1 --y-range -.005 .035 --aspect-ratio 6/5"
    )
    assert run(f"plot {source} -o found.tex {settings}") == 0
    save_plot(
        fw.read_frontier("f.json" if source == "f.json" else "segments.csv"),
        "expected.tex",
        dot_mode="mean",
        num_dots=7,
        x_range=(0, 0.1),
        y_range=(-0.005, 0.035),
        aspect_ratio=1.2,
    )
    assert Path("found.tex").read_text() == Path("expected.tex").read_text()


def test_five_assets_are_not_taken_for_a_table_of_segments(capsys):
    MONTHLY.assign(D=MONTHLY.AAA * 2, E=-MONTHLY.BBB).to_csv("five.csv", index=False, header=False)
    assert run("solve five.csv") == 0
    assert "Frontier of 5 assets" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("", 2, "required"),
        ("solve prices.csv --uper 1", 2, "--uper"),
        ("solve prices.csv --limit AAA 0 x", 2, "two numbers"),
        ("solve prices.csv --corners c.csv", 2, "-o"),
        ("plot f.json -o f.pdf --aspect-ratio 1/0", 2, "1/0"),
        ("plot f.json -o f.pdf --upper 0.5", 2, "--upper cannot"),
        ("lab --upper 0.5", 2, "needs DATA"),
        ("solve absent.csv", 1, "absent.csv"),
        ("lab absent.csv", 1, "absent.csv"),
        ("solve bad.csv", 1, "row 5, column 2"),
        ("solve days.csv", 1, "--dayfirst or --no-dayfirst"),
        ("solve prices.csv --upper 0.1", 1, "budget"),
        ("solve prices.csv -o prices.csv", 1, "also an input"),
        ("solve prices.csv -o absent/f.json", 1, "no folder"),
        ("plot f.json -o f.doc", 1, ".pdf"),
        ("plot f.json -o f.pdf --mode even", 1, "arc_length"),
    ],
)
def test_an_error_is_one_line_and_changes_nothing(folder, capsys, line, status, message):
    Path("bad.csv").write_text(with_cell(5, 2, "oops"))
    spelt(RETURNS[:4], "%d/%m/%Y").to_csv("days.csv")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert run(line) == status
    (error,) = capsys.readouterr().err.splitlines()
    assert error.startswith("frontier-widget: error: ")
    assert message in error
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_slow_solve_shows_a_bar(monkeypatch, capsys):
    monkeypatch.setattr(cli, "TextBar", lambda bar=cli.TextBar: bar(delay=0))
    assert run("solve prices.csv") == 0
    assert "Solving [" in capsys.readouterr().err


def test_the_module_runs_as_a_program():
    command = [sys.executable, "-m", "frontier_widget", "solve", "absent.csv"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)


def test_lab_never_overwrites_an_edited_copy(folder, launched):
    assert run("lab --no-browser --port 9999") == 0
    copy = folder / "frontier-notebooks/quick_start.ipynb"
    assert launched == [(copy, ["--port=9999", "--no-browser"])]
    assert json.loads(copy.read_bytes())["cells"]
    copy.write_text("edited")
    assert run("lab") == 0
    assert copy.read_text() == "edited"


def test_lab_makes_one_notebook_for_each_call_on_data(launched):
    for options in ("--upper 0.5 --limit AAA,BBB 0.2 none",) * 2 + ("",):
        assert run(f"lab prices.csv {options}") == 0
    first, again, other = (notebook for notebook, _ in launched)
    assert first == again != other
    names = {}
    exec(json.loads(first.read_bytes())["cells"][0]["source"], names)
    assert names["w"].problem.upper.tolist() == [0.5] * 3
    assert names["w"].problem.constraints[0].lower == 0.2
    names["w"].close()


def test_lab_says_how_to_get_jupyterlab(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "jupyterlab", None)
    assert run("lab") == 1
    assert "pip install jupyterlab" in capsys.readouterr().err


def test_lab_serves_the_quick_start_on_loopback_behind_a_token(folder):
    kept = {name: value for name, value in os.environ.items() if not name.startswith("JUPYTER")}
    places = {f"JUPYTER_{name}_DIR": str(folder / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    command = [sys.executable, "-m", "frontier_widget", "lab", "--no-browser"]
    environment = kept | places | {"PATH": os.defpath}
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as server:
        try:
            next(line for line in server.stderr if "To access the server" in line)
            info = json.loads(next(folder.glob("RUNTIME/jpserver-*.json")).read_bytes())
            assert urlsplit(info["url"]).hostname in ("localhost", "127.0.0.1")
            while True:  # some versions announce their address before they listen on it
                with socket() as probe:
                    if probe.connect_ex(("127.0.0.1", info["port"])) == 0:
                        break
                assert server.poll() is None
                sleep(0.1)
            fetch = build_opener(ProxyHandler({})).open
            address = info["url"] + "api/contents/frontier-notebooks/quick_start.ipynb"
            with fetch(f"{address}?token={info['token']}") as reply:
                assert json.load(reply)["type"] == "notebook"
            with pytest.raises(HTTPError, match="403"):
                fetch(address)
        finally:
            server.terminate()
            server.communicate()
