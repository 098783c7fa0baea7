"""`to_code`: each script is run, and its widget compared with the one that wrote it."""

import datetime
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import frontier_widget as fw
from frontier_widget.scene.options import OPTIONS
from frontier_widget.widget.state.script import variables
from tests.widget.histories import AWKWARD, Diagonal, prices


@pytest.fixture(autouse=True)
def copies_go_to_tmp_path(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))


def points(thing):
    if isinstance(thing, fw.Study | fw.Backtest):
        return thing.summary().to_numpy()
    if isinstance(thing, fw.Frontier):
        return thing.segments[:, :2]
    return [] if thing is None else [thing.mean, thing.std]


def rebuilt(w, **notebook):
    code = w.to_code()
    exec(compile(code, "script", "exec"), notebook)
    again = notebook["w"]
    assert again.frontier.assets == w.frontier.assets
    np.testing.assert_allclose(again.corners, w.corners, atol=1e-9)
    np.testing.assert_allclose(points(again.frontier), points(w.frontier), atol=1e-12)
    np.testing.assert_allclose(points(again.selected), points(w.selected), atol=1e-12)
    assert list(again.overlays) == list(w.overlays)
    for name, overlay in w.overlays.items():
        np.testing.assert_allclose(points(again.overlays[name].source), points(overlay.source))
    for name in {*OPTIONS, "panels", "controls"} - {"selected"}:
        assert getattr(again, name) == getattr(w, name), name
    assert (again.sample and again.sample.assets) == (w.sample and w.sample.assets)
    again.close()
    return code


def test_everything_at_once_with_awkward_names(tmp_path):
    a, b, c, d, e, f = names = [name.replace("\n", " ") for name in AWKWARD[:5]] + ["w"]
    path = tmp_path / "Łódź 'prices' {1}.csv"
    prices(names).to_csv(path)
    w = fw.explore(path, upper=0.6, risk_free=0.01)
    w.pin(AWKWARD[2])
    w.set_assumptions(mean={a: 0.1}, std={b: 0.2}, correlation={(c, d): 0.1})
    w.set_limits(holdings={a: 0.5, f: 0.5}, buy_cost=0.002, sell_cost={f: 0.01}, lower={e: -0.1})
    w.set_limits(constraints=[fw.Constraint(assets=[a, b, f], upper=0.7, name=AWKWARD[0])])
    w.sample = w.sample.replace(start=datetime.date(2012, 3, 1), assets=names[:5], half_life=40)
    w.pin("Edited")
    w.move_asset(a, std=0.1, mean=0.08)
    w.add_portfolio({a: 0.25, f: 0.75}, AWKWARD[1])
    w.resample(10, seed=2)
    w.backtest(60, step=12)
    w.as_of, w.selected, w.dot_mode, w.x_range = "2018", w.dots[7], "std", (0, 0.3)
    w.panels = ["limits"]
    code = rebuilt(w)
    assert "pickle" not in code and len(code.splitlines()) < 70


def test_plain_pointing_is_a_few_lines(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    prices().to_csv("prices.csv")
    w = fw.explore("prices.csv")
    w.sample = w.sample.replace(start="2012-03")
    w.set_limits(upper=0.4)
    w.set_limits(upper={"F": 0.1})
    w.selected = w.frontier.at(std=0.07)
    assert rebuilt(w).splitlines()[2:] == [
        'sample = fw.Sample("prices.csv", start="2012-03")',
        'w = fw.explore(sample, upper=dict.fromkeys(sample.assets, 0.4) | {"F": 0.1})',
        "w.selected = w.frontier.at(std=0.07)",
        "w",
    ]


def moments(tmp_path):
    sample = fw.Sample(prices())
    sample.mean.to_csv(tmp_path / "mean.csv")
    sample.cov.to_csv(tmp_path / "cov.csv")
    return fw.explore(tmp_path / "mean.csv", cov_path=tmp_path / "cov.csv", assets=[*"FEDA"])


def several_files(tmp_path):
    prices("ABC").to_csv(tmp_path / "one.csv")
    return fw.explore([tmp_path / "one.csv", prices("DEF", seed=1)])


def given(problem, **options):
    return lambda _: fw.FrontierWidget(problem, **options)


SOURCES = {
    "frame": lambda _: fw.explore(prices(AWKWARD), shrinkage=Diagonal()),
    "integer labels": lambda _: fw.explore(prices(range(10, 16)), assets=[12, 11, 10]),
    "array": lambda _: fw.explore(prices().to_numpy(), assets=[*"UVWXYZ"], start=12),
    "several files": several_files,
    "moments": moments,
    "example": given(fw.examples.random_problem(30)),
    "few numbers": given(fw.Sample(prices(AWKWARD)).problem(lower=None), cut_at=0.4),
    "many numbers": given(fw.examples.random_problem(30, 5).replace(lower=-0.1, max_gross=1.5)),
    "factors": given(
        fw.Sample(prices(), factored=True).problem(A_ub=[[1, 1, 0, 0, 0, 0]], b_ub=[0.5])
    ),
}


@pytest.mark.parametrize("kind", SOURCES)
def test_every_kind_of_source(kind, tmp_path):
    w = SOURCES[kind](tmp_path)
    first = w.problem.assets[0]
    w.pin()
    w.set_limits(upper=0.6, lower={first: 0.0}, max_gross=None)
    w.set_assumptions(std={first: 0.1})
    w.selected = w.dots[-1]
    assert len(rebuilt(w).splitlines()) < 55


def test_a_frontier_without_a_problem_and_other_overlays(make, problem):
    w = make(problem.solve(), controls=False)
    w.compare(problem.replace(lower=None).solve(cut_at=0.02))
    w.compare(problem.evaluate(np.eye(3)), "Alone")
    w.compare(problem.replace(upper=0.5))
    w.selected = w.overlays["Alone"].source[0]
    rebuilt(w)
    assert make().to_code().endswith("w = fw.FrontierWidget()\nw\n")


def test_data_in_a_notebook_go_by_their_variable_and_none_is_overwritten(monkeypatch):
    notebook = {"_3": (frame := prices()), "my_prices": frame, "sample": "something else"}
    monkeypatch.setattr(variables, "get_ipython", lambda: SimpleNamespace(user_ns=notebook))
    assert "sample_2 = fw.Sample(my_prices)" in rebuilt(fw.explore(frame), **notebook)


def test_a_long_list_of_assets_is_written_by_what_it_leaves_out():
    names = [f"S{i}" for i in range(60)]
    w = fw.explore(prices(names), assets=names[2:], holdings=dict.fromkeys(names[1:51], 0.02))
    assert 'left_out = ["S0", "S1"]' in rebuilt(w)


def test_a_correlation_that_gave_way_is_written_as_it_is_used(make):
    returns = fw.Sample(prices("ABC")).returns
    close = pd.DataFrame({name: returns["C"] + 0.2 * returns[name] for name in "ABC"})
    w = make(sample=fw.Sample(returns), assumptions={"correlation": {("A", "B"): -0.5}})
    w.sample = fw.Sample(close)
    rebuilt(w)


@pytest.mark.parametrize("ticked", [slice(None), slice(1, None), slice(5), None])
def test_names_that_were_given_to_unnamed_columns_survive(tmp_path, ticked):
    names = [f"Stock {i}" for i in range(40)]
    np.savetxt(tmp_path / "bare.txt", prices(names))
    w = fw.explore(tmp_path / "bare.txt", assets=names, upper=0.3)
    w.sample = w.sample.replace(assets=ticked and names[ticked], start=10)
    rebuilt(w)
