"""The flags that stand for keywords in Python. Each is stored under the keyword's name."""

import argparse
from collections.abc import Sequence
from typing import Any

from ..frontier import DOT_MODES
from ..solver import Constraint
from ..solver.problem import TIME_LIMIT
from .per_asset import entry
from .values import FileToRead, bound, name_list, number, number_or_name

Settings = dict[str, Any]  # of `add_argument`
Flags = dict[str, Settings]  # by the flag's spellings: the usual one first, the keyword's last


class _GroupLimit(argparse.Action):
    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: str | Sequence[Any] | None,
        flag: str | None = None,
    ) -> None:
        assets, *bounds = words = list(values or ())
        try:
            lower, upper = map(bound, bounds)
        except ValueError:
            parser.error(f"{flag} takes assets and two numbers or none, not {' '.join(words)}")
        limit = Constraint(assets=name_list(assets), lower=lower, upper=upper)
        vars(namespace).setdefault(self.dest, []).append(limit)


def _switch(text: str) -> Settings:
    return {"action": argparse.BooleanOptionalAction, "help": text}


def _numbers(text: str, *names: str) -> Settings:
    return {"type": number, "nargs": len(names), "metavar": names, "help": text}


def _number(text: str, name: str = "X") -> Settings:
    return {"type": number, "metavar": name, "help": text}


def _per_asset(text: str, name: str = "EACH") -> Settings:
    return {"type": entry, "action": "append", "metavar": name, "help": text}


READING: Flags = {
    "--kind": {"choices": ["prices", "returns"], "help": "what the numbers are"},
    "--percent": _switch("whether a return of 1.5 means 1.5 %%"),
    "--table": {"type": number_or_name, "help": "a sheet or stacked table, by name or from 0"},
    "--column": {"help": "the price field, such as Close, or the column of expected returns"},
    "--dayfirst": _switch("whether 01/02/2024 is in February"),
    "--decimal": {"choices": [".", ","], "metavar": "MARK", "help": "a point or a comma"},
    "--encoding": {"help": "a code page, such as cp1250"},
    "--cov --cov-path": {
        "type": FileToRead,
        "metavar": "FILE",
        "help": "covariances or correlations; DATA is then expected returns and volatilities",
    },
}
ESTIMATION: Flags = {
    "--start": {"metavar": "DATE", "help": "the first return to use, such as 2015 or 2015-06"},
    "--end": {"metavar": "DATE", "help": "the last"},
    "--assets": {"type": name_list, "metavar": "A,B,C", "help": "use only these"},
    "--periods-per-year": _number("default: from the dates"),
    "--shrinkage": {"choices": ["ledoit_wolf", "constant_correlation"], "help": "of covariances"},
    "--mean-shrinkage": {"choices": ["bayes_stein"], "help": "of expected returns"},
    "--half-life": _number("weigh recent returns more", "PERIODS"),
    "--missing": {"choices": ["common", "pairwise", "fill"], "help": "how to treat gaps"},
    "--factored": _switch("never form the covariance matrix"),
    "--repair": _switch("use the nearest valid covariance"),
    "--yearly": _switch("whether the axes say that figures are for a year"),
}
LIMITS: Flags = {
    "--lower": _per_asset("least weight, or none (default: 0)"),
    "--upper": _per_asset("greatest weight (default: none)"),
    "--limit --constraints": {
        "action": _GroupLimit,
        "nargs": 3,
        "metavar": ("A,B,C", "LOW", "HIGH"),
        "help": "bounds on a group's weight; may be repeated",
    },
    "--budget": _number("the sum of the weights (default: 1)"),
    "--max-gross": _number("the most that absolute weights may sum to"),
    "--max-assets": {"type": int, "metavar": "N", "help": "hold at most this many"},
    "--min-weight": _per_asset("a weight is 0, or at least this in size"),
    "--benchmark": _per_asset("measure return and risk against these", "WEIGHTS"),
    "--holdings": _per_asset("what trading starts from", "WEIGHTS"),
    "--max-turnover": _number("the most that purchases and sales may sum to"),
    "--buy-cost": _per_asset("return lost per unit of weight bought"),
    "--sell-cost": _per_asset("the same for selling"),
    "--short-cost": _per_asset("return lost per unit of weight held short"),
}
SOLVING: Flags = {
    "--cut-at": _number("the return at which to end the frontier"),
    "--time-limit": {
        "type": bound,
        "metavar": "SECONDS",
        "help": f"for the search among few holdings, or none (default: {TIME_LIMIT:g})",
    },
}
DISPLAY: Flags = {
    "--mode --frontier-type --dot-mode": {
        "type": number_or_name,
        "metavar": "MODE",
        "help": f"{', '.join(DOT_MODES)}, or the paper's 0 to 4 (default: arc_length)",
    },
    "--dots --num-dots": {"type": int, "metavar": "N", "help": "how many (default: 30)"},
    "--dot-pattern": {**_number("fractions from 0 to 1 in place of even spacing"), "nargs": "+"},
    "--x-range": _numbers("the axis of standard deviation", "xL", "xU"),
    "--y-range": _numbers("the axis of expected return", "yL", "yU"),
    "--aspect-ratio": _number("width over height (default: 5/4)"),
    "--axis-format": {"choices": ["auto", "percent", "number"], "help": "how numbers are written"},
    "--label": {"type": str.strip, "help": "the frontier's name (default: from its limits)"},
    "--risk-free": _number("draw the tangency portfolio and the capital market line"),
    "--borrow-rate": _number("a higher rate for borrowing, which gives a second tangency"),
    "--show-assets": _switch("mark each asset"),
    "--show-min-variance": _switch("mark the least risky portfolio"),
    "--show-inefficient": _switch("draw the lower branch"),
    "--show-segments": _switch("colour the segments in turn"),
    "--show-unrestricted": _switch("draw the frontier without costs or few holdings (default)"),
}
COLOR: Flags = {"--color": {"help": "of the frontier, such as black"}}  # the widget's is fixed


def keyword(spellings: str) -> str:
    """The keyword in Python that a flag stands for."""
    return spellings.split()[-1].lstrip("-").replace("-", "_")


FLAG_OF = {
    keyword(spellings): spellings.split()[0]
    for spellings in READING | ESTIMATION | LIMITS | SOLVING | DISPLAY | COLOR
}


def given(arguments: argparse.Namespace, *groups: Flags) -> dict[str, Any]:
    """The flags of these groups that the user set, as keywords."""
    keywords = [keyword(spellings) for group in groups for spellings in group]
    return {name: getattr(arguments, name) for name in keywords if name in arguments}
