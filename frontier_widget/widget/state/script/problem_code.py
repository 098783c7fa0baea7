"""The expressions that state a problem again: its data, its limits and its assumptions."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ....data import examples
from ....data.sample import Sample
from ....errors import FrontierError
from ....solver import FactorCovariance, Problem
from ..inputs.edited_moments import correlations, risks
from ..inputs.origin import GivenMoments, Origin
from .limit_code import changes_from, limits_of
from .syntax import Call, Code, is_literal, statement
from .variables import Variables

_WINDOW = ("assets", "start", "end")
_MOST_SPELT = 10  # assets whose covariance is written out
_MOST_LISTED = 30  # ticked assets that are listed even if the unticked are fewer
_MOST_RECOGNISED = 2_000  # assets; making a larger example to compare with takes too long
_SAME_CORRELATION = 1e-12  # what scaling by the risks and back can lose


class ProblemCode:
    def __init__(self, variables: Variables) -> None:
        self._variables = variables

    def widget(self, problem: Problem, origin: Origin, shown: dict[str, Any]) -> Call:
        """A call that makes a widget of the problem, with the keywords `shown`."""
        data = origin.data
        if origin.edits:
            shown = {"assumptions": _in_force(problem, origin)} | shown
        if isinstance(data, Sample):
            name = self._sample(data)
            limits = limits_of(problem, data.assets, f"{name}.assets")
            return Call("fw.explore", (Code(name),), limits | shown)
        if isinstance(data, GivenMoments):
            keywords = self._options(data.options) | limits_of(problem, problem.assets, None)
            return Call("fw.explore", (self._source(data.source),), keywords | shown)
        assert isinstance(data, Problem)
        return Call("fw.FrontierWidget", (self._varied(data, problem),), shown)

    def problem(self, problem: Problem, origin: Origin) -> Call | Code:
        data = origin.data
        if isinstance(data, Problem) and not origin.edits:
            return self._varied(data, problem)
        if isinstance(data, Sample) and not origin.edits and data.assets == problem.assets:
            name = self._sample(data)
            return Call(f"{name}.problem", (), limits_of(problem, data.assets, f"{name}.assets"))
        return replace(self.widget(problem, origin, {}), suffix=".problem")

    def _sample(self, sample: Sample) -> str:
        variables = self._variables
        if (name := variables.name_of(sample)) is not None:
            return name
        options, unticked = self._options(sample.options), _few_unticked(sample)
        quiet = {"warn": False} if sample.warnings or unticked else {}  # the widget has the notes
        later: dict[str, Any] = {}  # what can be chosen only once the columns have their names
        if sample.is_renamed and options.get("assets") != list(sample.available):
            later = {"assets": None} | {k: options.pop(k) for k in _WINDOW if k in options}
            options["assets"] = list(sample.available)
        elif unticked:
            del options["assets"]
        call = Call("fw.Sample", (self._source(sample.source),), options | quiet)
        name = variables.define(sample, "sample", call)
        if unticked:
            left_out = variables.define(unticked, "left_out", unticked)
            rest = f"[name for name in {name}.available if name not in {left_out}]"
            later["assets"] = Code(variables.define(rest, "ticked", Code(rest)))
        if later:
            choice = Call(f"{name}.replace", (), later | {"warn": False})
            variables.lines.append(statement(choice, name))
        return name

    def _source(self, source: Any) -> Any:
        if isinstance(source, list | tuple):
            return [self._source(item) for item in source]
        if self._variables.copies.holds(source):
            self._variables.comment(
                "Your upload is in a temporary folder. Name your own file here."
            )
        return source if is_literal(source) else self._variables.refer(source, "data")

    def _options(self, options: Mapping[str, Any]) -> dict[str, Any]:
        written: dict[str, Any] = {}
        for name, value in options.items():
            if name == "assets" and value is not None:
                written[name] = [label if isinstance(label, int) else str(label) for label in value]
            else:
                written[name] = value if is_literal(value) else self._variables.refer(value, name)
        return written

    def _varied(self, given: Problem, problem: Problem) -> Call | Code:
        """`problem` as a change in the limits of the problem that the widget was `given`."""
        variables, plain = self._variables, _spelt_out(given)
        if plain is None:
            name, before = variables.refer(given, "problem").text, given.stated()
        else:
            known = variables.name_of(given.market)
            name, before = known or variables.define(given.market, "problem", plain), {}
        changes = changes_from(before, problem, f"{name}.assets")
        return Call(f"{name}.replace", (), changes) if changes else Code(name)


def _few_unticked(sample: Sample) -> list[str]:
    """The assets left out of a long list, if that is the shorter way to say which are in."""
    ticked = set(sample.assets)
    unticked = [name for name in sample.available if name not in ticked]
    in_order = tuple(name for name in sample.available if name in ticked) == sample.assets
    if "assets" not in sample.options or len(ticked) <= max(_MOST_LISTED, len(unticked)):
        return []
    try:
        sample.replace(assets=None, warn=False)
    except FrontierError:  # the script could not start from all of them
        return []
    return unticked if in_order else []


def _spelt_out(problem: Problem) -> Call | None:
    """Its data without its limits, if they are few or are one of the examples."""
    count, cov = len(problem.assets), problem.cov
    if isinstance(cov, FactorCovariance):
        return None
    candidates = [(Call("fw.examples.rockafellar_uryasev"), examples.rockafellar_uryasev())]
    if count <= _MOST_RECOGNISED:
        call = Call("fw.examples.random_problem", (count,))
        candidates.append((call, examples.random_problem(count)))
    for call, example in candidates:
        is_named_alike = (example.assets, example.yearly) == (problem.assets, problem.yearly)
        if is_named_alike and (example.mean == problem.mean).all() and np.all(example.cov == cov):
            return call
    if count > _MOST_SPELT:
        return None
    labels = problem.market.labels or ()
    assets = labels if labels and all(isinstance(label, int) for label in labels) else None
    keywords = {"mean": problem.mean, "cov": cov, "assets": list(assets or problem.assets)}
    return Call("fw.Problem", (), keywords | ({"yearly": True} if problem.yearly else {}))


def _in_force(problem: Problem, origin: Origin) -> dict[str, dict[Any, float]]:
    """The edits, with each correlation that had to give way at the value that it took."""
    edits = {kind: dict(values) for kind, values in origin.edits.items()}
    for pair, value in edits.get("correlation", {}).items():
        places = problem.market.universe.positions(pair, "correlation")
        used = float(correlations(problem, places)[0, 1])
        if risks(problem)[places].all() and abs(used - value) > _SAME_CORRELATION:
            edits["correlation"][pair] = used
    return edits
