"""Shift-Tab teaches: every public name has a docstring and real types, and the examples run."""

import doctest
import inspect

import matplotlib
import numpy as np
import pandas as pd
import pytest

import frontier_widget as fw
from tests.release.interface import members

MAIN = """Constraint FactorCovariance Frontier.at Frontier.dots Frontier.max_sharpe FrontierWidget
Problem Problem.explain Problem.solve Sample backtest black_litterman covariance estimate explore
plot read_returns resample solve to_html to_latex""".split()  # noqa: SIM905


def public():
    for name in fw.__all__:
        yield name, (value := getattr(fw, name))
        if inspect.isclass(value) or inspect.ismodule(value):
            for member in sorted({member for member in members(value) if member[0] != "_"}):
                part = getattr(value, member)
                if callable(part) or isinstance(part, property) or hasattr(part, "func"):
                    yield f"{name}.{member}", part


PUBLIC = dict(public())
WITH_EXAMPLES = [name for name, value in PUBLIC.items() if ">>>" in (value.__doc__ or "")]


def test_everything_public_has_a_docstring_and_the_main_ones_an_example():
    assert [name for name, value in PUBLIC.items() if not inspect.getdoc(value)] == []
    assert [name for name in MAIN if name not in WITH_EXAMPLES] == []


def test_no_named_parameter_is_of_any_type():
    vague = [
        f"{name}({parameter.name})"
        for name, value in PUBLIC.items()
        if inspect.isfunction(function := value.__init__ if inspect.isclass(value) else value)
        for parameter in inspect.signature(function).parameters.values()
        if str(parameter.annotation) in ("typing.Any", "Any") and "VAR" not in parameter.kind.name
    ]
    assert vague == []


def test_every_traitlet_has_help():
    traits = fw.FrontierWidget.class_traits()
    ours = [name for name in members(fw.FrontierWidget) if name in traits and name[0] != "_"]
    assert len(ours) > 25 and [name for name in ours if not traits[name].help] == []


@pytest.mark.parametrize("function", [fw.solve, fw.explore, fw.Problem])
def test_every_limit_shows_in_the_help(function):
    shown = f"{inspect.signature(function)} {function.__doc__}"
    keywords = list(inspect.signature(fw.Problem).parameters)[2:]
    assert [name for name in keywords if name not in shown and name != "yearly"] == []


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_examples_run(name, tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    names = {"fw": fw, "np": np, "pd": pd}
    test = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, None)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert runner.run(test).failed == 0
