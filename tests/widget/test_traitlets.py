"""The widget subclasses, validates and notifies as any object with traitlets does."""

import inspect

import ipywidgets
import pytest
import traitlets

import frontier_widget as fw
from tests.widget.parts import live_widgets, mark_at


class Even(fw.FrontierWidget):
    most = traitlets.Int(100)

    @traitlets.validate("num_dots")
    def _round_down(self, proposal):
        if proposal.value > self.most:
            raise traitlets.TraitError("Too many")
        return proposal.value // 2 * 2


def test_a_validator_changes_or_refuses_a_value(problem):
    w = Even(problem, num_dots=151, most=200)
    assert w.num_dots == len(w.dots) == 150
    w.num_dots = 13
    assert w.num_dots == len(w.dots) == 12
    with pytest.raises(traitlets.TraitError, match="Too many"), w.hold_trait_notifications():
        w.dot_mode, w.most, w.num_dots = "mean", 20, 22
    assert (w.dot_mode, w.most, w.num_dots) == ("arc_length", 200, 12)
    w.close()


def test_a_validator_that_refuses_in_the_constructor_leaks_nothing(problem):
    before = live_widgets()
    with pytest.raises(traitlets.TraitError, match="Too many"):
        Even(problem, num_dots=101)
    assert live_widgets() <= before


def test_a_validator_sees_a_frontier_that_follows_from_a_problem(problem):
    class Simple(fw.FrontierWidget):
        @traitlets.validate("frontier")
        def _few_assets(self, proposal):
            if len(proposal.value.assets) > 3:
                raise traitlets.TraitError("Too large")
            return proposal.value

    w = Simple(problem)
    with pytest.raises(traitlets.TraitError, match="Too large"):
        w.problem = fw.examples.random_problem(5)
    assert w.problem is problem and mark_at(w, w.dots)
    w.close()


def test_a_subclass_hears_of_the_first_frontier_with_the_figure_drawn(problem):
    seen = []

    class Watching(fw.FrontierWidget):
        @traitlets.default("num_dots")
        def _fewer(self):
            return 8

        @traitlets.observe("frontier", "corners")
        def _look(self, change):
            seen.append((change.name, change.old, len(mark_at(self, self.dots).x)))

    Watching(problem).close()
    assert sorted(seen) == [("corners", None, 8), ("frontier", None, 8)]


def test_events_stay_in_order_when_an_observer_clamps(w):
    counts, dots = [], []
    w.observe(lambda change: setattr(w, "num_dots", min(change.new, 50)), "num_dots")
    w.observe(lambda change: counts.append((change.old, change.new)), "num_dots")
    w.observe(lambda change: dots.append((len(change.old), len(change.new))), "dots")
    w.num_dots = 80
    assert counts == [(30, 80), (80, 50)] and dots == [(30, 50)]


def test_an_observer_that_fails_does_not_silence_the_other_traits(w):
    seen = []
    w.observe(lambda _: 1 / 0, "num_dots")
    w.observe(seen.append, "dots")
    with pytest.raises(ZeroDivisionError):
        w.num_dots = 5
    assert [len(change.new) for change in seen] == [5]


def test_every_traitlet_has_help_and_every_keyword_shows(w):
    keywords = inspect.signature(fw.FrontierWidget).parameters
    ours = set(w.trait_names()) - set(ipywidgets.VBox.class_trait_names())
    for name in sorted(name for name in ours if name[0] != "_"):
        trait = w.traits()[name]
        assert trait.help and f"\n{name}" in fw.FrontierWidget.__doc__, name
        assert (name in keywords) != trait.read_only, name
