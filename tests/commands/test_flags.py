"""Each flag gives what its keyword gives in Python."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

import frontier_widget as fw
from frontier_widget.cli import main
from frontier_widget.commands.flags import FLAG_OF
from frontier_widget.data.loading import OPTIONS, load_problem
from tests.problems import sampled

MINE = {"AAA": 0.7, "CCC": 0.3}
FILES = {
    "column.csv": "Asset,Weight\nCCC,30%\nAAA,70%\nTotal,100%\n",
    "row.csv": "AAA;CCC\n0,7;0,3\n",
    "bare.txt": "0.7\n0\n0.3\n",
    "mandate.csv": "Asset,Holdings,Upper,Buy cost\nAAA,0.7,0.8,0.01\nBBB,0,,0.02\nCCC,0.3,0.5,0\n",
}


@pytest.fixture(autouse=True)
def files(folder):
    for name, text in FILES.items():
        Path(name).write_text(text)


def run(line):
    return main(shlex.split(line))


def test_every_keyword_has_a_flag_but_the_matrices():
    assert set(OPTIONS) - FLAG_OF.keys() == {"A_ub", "b_ub", "A_eq", "b_eq"}


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--shrinkage constant_correlation", {"shrinkage": "constant_correlation"}),
        ("--mean-shrinkage bayes_stein", {"mean_shrinkage": "bayes_stein"}),
        ("--half-life 5 --missing fill", {"half_life": 5, "missing": "fill"}),
        ("--upper 50%,BBB=0.1", {"upper": [0.5, 0.1, 0.5]}),
        ("--upper 0.9 --upper AAA=none --upper 0.5", {"upper": [None, 0.5, 0.5]}),
        (
            "--lower -1/3,CCC=0 --short-cost 0.02",
            {"lower": [-1 / 3, -1 / 3, 0], "short_cost": 0.02},
        ),
        ("--benchmark equal", {"benchmark": [1 / 3] * 3}),
        ("--benchmark BBB --upper BBB=0", {"benchmark": {"BBB": 1}, "upper": {"BBB": 0}}),
        ("--benchmark column.csv", {"benchmark": MINE}),
        ("--benchmark row.csv", {"benchmark": MINE}),
        ("--benchmark bare.txt", {"benchmark": MINE}),
        ("--holdings AAA=0.7,CCC=0.3 --max-turnover 0.2", {"holdings": MINE, "max_turnover": 0.2}),
        ("--holdings 0 --buy-cost 1%", {"holdings": [0, 0, 0], "buy_cost": 0.01}),
        (
            "--holdings mandate.csv --upper mandate.csv --buy-cost mandate.csv --sell-cost 0.1",
            {
                "holdings": MINE,
                "upper": [0.8, None, 0.5],
                "buy_cost": [0.01, 0.02, 0],
                "sell_cost": 0.1,
            },
        ),
        ("--max-assets 2 --min-weight 0.3", {"max_assets": 2, "min_weight": 0.3}),
    ],
)
def test_a_flag_is_its_keyword(flags, keywords):
    assert run(f"solve prices.csv -o out.json {flags}") == 0
    expected = load_problem("prices.csv", warn=False, **keywords).problem.solve()
    assert fw.read_frontier("out.json").to_state() == expected.to_state()


def test_a_window_of_dates():
    dates = fw.Sample("prices.csv").dates
    assert run(f"solve prices.csv -o out.json --start {dates[3]:%F} --end {dates[-3]:%F}") == 0
    returns = fw.read_returns("prices.csv")[dates[3] : dates[-3]]
    assert fw.read_frontier("out.json").max_return().mean == pytest.approx(
        252 * returns.mean().max()
    )


def test_a_table_of_assumptions():
    Path("a.csv").write_text("Asset,Expected return,Volatility\nShares,8%,20%\nBonds,3%,10%\n")
    Path("c.csv").write_text(",Shares,Bonds\nShares,1,\nBonds,0,1\n")
    assert run("solve a.csv --cov c.csv --yearly -o out.json") == 0
    frontier = fw.read_frontier("out.json")
    np.testing.assert_allclose(frontier.min_variance().weights, [0.2, 0.8])
    assert frontier.is_yearly


def test_a_search_that_stops_early_says_so_everywhere(capsys):
    for name, values in zip(("mean", "cov"), sampled(np.random.default_rng(0), 60), strict=True):
        np.savetxt(f"{name}.txt", values)
    assert run("solve mean.txt --cov cov.txt --max-assets 8 --time-limit 1e-6 -o out.json") == 0
    told = capsys.readouterr()
    assert "stopped early" in told.out and "warning" in told.err and "--time-limit" in told.err
    assert fw.read_frontier("out.json").gap > 0
    assert run("plot out.json -o f.tex") == 0
    assert "stopped early" in Path("f.tex").read_text()


def test_a_page_is_that_of_to_html():
    flags = "--label 'My fund' --risk-free 0.001 --borrow-rate 0.004"
    assert run(f"plot f.json -o f.html {flags}") == 0
    options = {"label": "My fund", "risk_free": 0.001, "borrow_rate": 0.004}
    assert Path("f.html").read_text() == fw.to_html(fw.read_frontier("f.json"), **options)


def test_solve_tells_the_tangency(capsys):
    assert run("solve f.json --risk-free 0.003") == 0
    best = fw.read_frontier("f.json").max_sharpe(0.003)
    assert f"Tangency: Sharpe ratio {best.sharpe(0.003):.4g}, mean" in capsys.readouterr().out


def test_a_figure_takes_a_size():
    assert run("plot f.json -o f.png --size 4x2.5") == 0
    assert imread("f.png").shape[:2] == (750, 1200)


def test_lab_writes_the_weights_into_its_notebook(launched):
    assert (
        run("lab prices.csv --holdings column.csv --buy-cost 1% --upper 0.9,BBB=inf --dots 9") == 0
    )
    names = {}
    exec(json.loads(launched[0][0].read_bytes())["cells"][0]["source"], names)
    problem = names["w"].problem
    assert names["w"].num_dots == 9
    names["w"].close()
    assert (problem.holdings.tolist(), problem.upper[1]) == ([0.7, 0, 0.3], np.inf)


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--upper lots", 2, "--upper takes a number"),
        ("--holdings absent.csv", 1, "Cannot read absent.csv"),
        ("--holdings AAB=1", 1, "Unknown assets"),
        ("--benchmark mandate.csv", 1, 'head the right one "benchmark"'),
        ("--upper 1 --upper bare.txt", 1, "must be the only --upper"),
        ("--buy-cost 0.01", 1, "--buy-cost needs --holdings"),
        ("--max-assets 1 -o s.csv", 1, ".json"),
    ],
)
def test_a_fault_is_named(capsys, flags, status, message):
    assert run(f"solve prices.csv {flags}") == status
    assert message in capsys.readouterr().err


def test_tickers_may_be_numbers():
    pd.read_csv("prices.csv", index_col=0).set_axis([7203, 6758, 9984], axis=1).to_csv("tokyo.csv")
    Path("index.csv").write_text("Code,Weight\n9984,0.3\n7203,0.7\n")
    assert run("solve tokyo.csv --benchmark index.csv -o out.json") == 0
    weights = fw.read_frontier("out.json").min_variance().weights
    np.testing.assert_allclose(weights, [0.7, 0, 0.3], atol=1e-12)
