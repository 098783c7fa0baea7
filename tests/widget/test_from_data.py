"""`explore`."""

import inspect
import warnings

import numpy as np
import pytest

import frontier_widget as fw
from frontier_widget.data.loading import OPTIONS
from tests.widget.histories import prices
from tests.widget.parts import live_widgets


def test_it_is_built_on_a_sample_and_takes_one():
    w = fw.explore(prices(), start="2012", upper=0.4, num_dots=7, cut_at=0.1)
    assert len(w.sample.returns) == 97 and len(w.dots) == 7 and w.frontier.is_cut
    again = fw.explore(w.sample, upper=0.4, cut_at=0.1)
    assert again.sample is w.sample and (again.corners == w.corners).all()
    assert fw.explore(w.sample, end="2015").sample.options == {"start": "2012", "end": "2015"}


def test_its_notes_are_not_also_warnings():
    late = prices()
    late.iloc[:60, 0] = np.nan
    with warnings.catch_warnings():
        warnings.simplefilter("error", fw.FrontierWarning)
        w = fw.explore(late)
        w.set_limits(upper=0.5)
    assert "share only" in w._warnings()[0] and w._warnings()[0] in w.notes


def test_every_keyword_is_in_the_signature_and_a_slip_gets_the_nearest():
    parameters = inspect.signature(fw.explore).parameters
    assert {*OPTIONS, "num_dots", "panels", "assumptions", "cut_at"} <= parameters.keys()
    assert parameters["lower"].default == 0 and parameters["num_dots"].default == 30
    for wrong, right in ("uper", "upper"), ("num_dot", "num_dots"), ("shrink", "shrinkage"):
        with pytest.raises(fw.InputError, match=rf"Did you mean {right}\?"):
            fw.explore(prices(), **{wrong: 1})


def test_holdings_may_name_an_asset_that_is_left_out():
    w = fw.explore(prices(), assets=[*"AB"], holdings={"A": 0.5, "F": 0.5}, upper=0.8)
    assert w.sample.assets == ("A", "B") and w.problem.upper.tolist() == [0.8, 0.8, 0]


def test_moments_in_files_have_no_sample(tmp_path):
    sample = fw.Sample(prices())
    sample.mean.to_csv(tmp_path / "mean.csv")
    sample.cov.to_csv(tmp_path / "cov.csv")
    w = fw.explore(tmp_path / "mean.csv", cov_path=tmp_path / "cov.csv", upper=0.5)
    np.testing.assert_allclose(w.corners, sample.problem(upper=0.5).solve().corners, atol=1e-9)
    assert w.sample is None and "as given" in " ".join(w.notes)


def test_a_refusal_leaves_no_widget_behind(problem):
    before = live_widgets()
    with pytest.raises(fw.InfeasibleError):
        fw.explore(prices(), upper=0.1)
    with pytest.raises(fw.InputError, match="FrontierWidget"):
        fw.explore(problem)
    assert live_widgets() <= before
