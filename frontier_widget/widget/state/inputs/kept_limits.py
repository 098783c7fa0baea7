"""A problem's limits by asset name, so that they outlive a change of its assets."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from math import isfinite
from typing import Any, cast

import pandas as pd

from ....solver import Constraint, Problem
from ....wording import listed

Keywords = dict[str, Any]

# The keywords that take a value for each asset, and the value of an asset that is left out.
PER_ASSET = {
    "lower": 0.0, "upper": None, "buy_cost": 0.0, "sell_cost": 0.0, "short_cost": 0.0,
    "min_weight": 0.0,
}  # fmt: skip
PORTFOLIOS = ("holdings", "benchmark")
_IMPERSONAL = ("budget", "max_gross", "max_assets")
_ROWS = {"A_ub": "b_ub", "A_eq": "b_eq"}


@dataclass(frozen=True)
class Rule:
    """One value for every asset, present or not, but for those that have their own."""

    common: float | None
    own: Mapping[str, float | None] = field(default_factory=dict)

    def of(self, asset: str) -> float | None:
        return self.own.get(asset, self.common)

    def updated(self, values: Mapping[str, float | None], named: Collection[str]) -> "Rule":
        """The common value has moved if all the assets that followed it have left it together.

        The values of the `named` assets were given for them alone, and say nothing of others.
        """
        unnamed = {name: value for name, value in values.items() if name not in named}
        followers = Counter(value for name, value in unnamed.items() if name not in self.own)
        followers = followers or Counter(v for name, v in unnamed.items() if v != self.own[name])
        common = self.common
        if followers and common not in followers:
            value, count = followers.most_common(1)[0]
            common = value if count > 1 or len(followers) == 1 else common
        own = {name: value for name, value in self.own.items() if name not in values}
        return Rule(common, own | {name: v for name, v in values.items() if v != common})


@dataclass(frozen=True)
class KeptLimits:
    """The keywords of `Problem.stated`, with what they said of assets that are now left out."""

    rules: Mapping[str, Rule] = field(
        default_factory=lambda: {name: Rule(value) for name, value in PER_ASSET.items()}
    )
    others: Keywords = field(default_factory=dict)

    def updated(
        self, problem: Problem, pinned: Collection[str] = (), changes: Keywords | None = None
    ) -> "KeptLimits":
        """With all that `problem` says, except the bounds that hold the `pinned` assets at 0.

        `changes` are the keywords that it came from, where they are known.
        """
        stated, present = problem.stated(), set(problem.assets)
        rules = {}
        for keyword, default in PER_ASSET.items():
            given = stated.pop(keyword, default)
            rule = Rule(default, given) if isinstance(given, Mapping) else Rule(given)
            unread = pinned if keyword in ("lower", "upper") else ()
            values = {name: rule.of(name) for name in problem.assets if name not in unread}
            named = _named(changes or {}, keyword)
            # A bound for a pinned asset waits until it is ticked. One of 0 is just the pin again.
            values |= {name: _finite(named[name]) for name in unread if named.get(name, 0) != 0}
            rules[keyword] = self.rules[keyword].updated(values, named)
        for keyword in PORTFOLIOS:
            if keyword in self.others:
                self._restore_portfolio(stated, keyword, present)
        for matrix, side in _ROWS.items():
            if matrix in stated:
                earlier = self.others.get(matrix, ())
                stated[matrix] = [_whole_row(row, earlier, present) for row in stated[matrix]]
            elif matrix in self.others and not self._rows(matrix, present):
                stated |= {matrix: self.others[matrix], side: self.others[side]}
        earlier = self.others.get("constraints", ())
        stated["constraints"] = [
            *(_whole_constraint(c, earlier, present) for c in stated.get("constraints", ())),
            *(c for c in earlier if present.isdisjoint(_terms(c))),
        ]
        return KeptLimits(rules, stated)

    def by_name(self) -> Keywords:
        """All that is said of particular assets."""
        return self.others | {keyword: rule.own for keyword, rule in self.rules.items()}

    def held(self) -> set[str]:
        return named_by(self.others, PORTFOLIOS)

    def without(self, keywords: Collection[str]) -> "KeptLimits":
        rules = {k: Rule(PER_ASSET[k]) if k in keywords else r for k, r in self.rules.items()}
        return KeptLimits(rules, {k: v for k, v in self.others.items() if k not in keywords})

    def impersonal(self) -> "KeptLimits":
        """Those that name no asset, and rest on no holdings."""
        rules = self.without(("buy_cost", "sell_cost")).rules
        others = {name: value for name, value in self.others.items() if name in _IMPERSONAL}
        return KeptLimits({name: Rule(rule.common) for name, rule in rules.items()}, others)

    def keywords(self, assets: Collection[str], pinned: Collection[str] = ()) -> Keywords:
        """The limits of a problem of these assets."""
        present, keywords = set(assets), dict(self.others)
        for keyword, default in PER_ASSET.items():
            rule = self.rules[keyword]
            values = dict.fromkeys(assets, rule.common) | _among(rule.own, present)
            if keyword in ("lower", "upper"):
                values |= dict.fromkeys(pinned, 0.0)
            if (distinct := set(values.values())) != {default}:
                keywords[keyword] = distinct.pop() if len(distinct) == 1 else values
        for keyword in PORTFOLIOS:
            if keyword in keywords:
                keywords[keyword] = _among(keywords[keyword], present)
        if self._has_lost_benchmark(present):
            del keywords["benchmark"]
        for matrix, side in _ROWS.items():
            keywords.pop(matrix, None)
            keywords.pop(side, None)
            if rows := self._rows(matrix, present):
                keywords |= {matrix: rows, side: self.others[side]}
        keywords["constraints"] = [
            _with_terms(constraint, terms)
            for constraint in self.others.get("constraints", ())
            if (terms := _among(_terms(constraint), present)) or not _terms(constraint)
        ]
        return keywords

    def remarks(self, assets: Collection[str]) -> list[str]:
        """What could not be carried over to these assets."""
        present, remarks = set(assets), []
        idle = [
            constraint.name or f"The limit on {listed(_terms(constraint), 3)}"
            for constraint in self.others.get("constraints", ())
            if _terms(constraint) and present.isdisjoint(_terms(constraint))
        ]
        idle += [m for m in _ROWS if m in self.others and not self._rows(m, present)]
        if self._has_lost_benchmark(present):
            idle.append("The benchmark")
        remarks += [f"{name} does not apply while none of its assets is in." for name in idle]
        for keyword in PORTFOLIOS:
            lost = [name for name in self.others.get(keyword, ()) if name not in present]
            if lost and not (keyword == "benchmark" and self._has_lost_benchmark(present)):
                remarks.append(f"The data have no {listed(lost)}: left out of the {keyword}.")
        return remarks

    def _has_lost_benchmark(self, present: set[str]) -> bool:
        benchmark = self.others.get("benchmark")
        return bool(benchmark) and present.isdisjoint(benchmark or ())

    def _restore_portfolio(self, stated: Keywords, keyword: str, present: set[str]) -> None:
        if keyword in stated:
            stated[keyword] = _whole_row(stated[keyword], [self.others[keyword]], present)
        elif keyword == "benchmark" and self._has_lost_benchmark(present):
            stated[keyword] = self.others[keyword]

    def _rows(self, matrix: str, present: set[str]) -> list[dict[str, float]]:
        """No rows at all if they name none of these assets."""
        rows = [_among(row, present) for row in self.others.get(matrix, ())]
        return rows if any(rows) else []


def named_by(limits: Keywords, keywords: Iterable[str]) -> set[str]:
    """The assets for which these keywords give a value by name."""
    return {name for keyword in keywords for name in _named(limits, keyword)}


def _named(limits: Keywords, keyword: str) -> dict[str, Any]:
    given = limits.get(keyword)
    if not isinstance(given, Mapping | pd.Series):
        return {}
    return {str(name): value for name, value in given.items()}


def _finite(bound: float | None) -> float | None:
    return float(bound) if bound is not None and isfinite(bound) else None


def _among(terms: Mapping[str, Any], present: set[str]) -> dict[str, Any]:
    return {name: value for name, value in terms.items() if name in present}


def _whole_row(
    row: Mapping[str, float], earlier: Collection[Mapping[str, float]], present: set[str]
) -> Mapping[str, float]:
    """The `earlier` row of which `row` is the present part, or `row` itself if it is new."""
    return next((whole for whole in earlier if _among(whole, present) == row), row)


def _terms(constraint: Constraint) -> Mapping[str, float]:
    """`Problem.stated` gives coefficients by name."""
    if constraint.assets is None:
        return cast(Mapping[str, float], constraint.coefficients)
    return dict.fromkeys(map(str, constraint.assets), 1.0)


def _with_terms(constraint: Constraint, terms: Mapping[str, float]) -> Constraint:
    if terms == _terms(constraint):
        return constraint
    if constraint.assets is None:
        return constraint.replace(coefficients=terms)
    return constraint.replace(assets=list(terms))


def _whole_constraint(
    constraint: Constraint, earlier: Collection[Constraint], present: set[str]
) -> Constraint:
    namesakes = [_terms(other) for other in earlier if other.name == constraint.name]
    return _with_terms(constraint, _whole_row(_terms(constraint), namesakes, present))
