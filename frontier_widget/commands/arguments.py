"""The command line's arguments. Each is stored under the name of its keyword in Python."""

import argparse
from difflib import get_close_matches
from fractions import Fraction
from pathlib import Path
from typing import Any, NoReturn

from .. import __version__
from ..errors import InputError
from ..frontier import DOT_MODES
from ..solver import Constraint
from . import jupyter_options

_ROOT_FLAGS = ("--ServerApp.root_dir", "--ServerApp.notebook_dir", "--NotebookApp.notebook_dir")
_MISSPELT = 0.8  # likeness to one of our flags; none of JupyterLab's comes as near


class UsageError(InputError):
    """The command line itself is wrong."""


class FileToRead(str):
    """The type of a flag that names an input, which is then safe from being written over."""


class FileToWrite(str):
    """The type of a flag that names an output."""


def number(text: str) -> float:
    """Also a ratio, as in the paper's 5/4."""
    try:
        return float(Fraction(text)) if "/" in text else float(text)
    except ZeroDivisionError:
        raise ValueError(text) from None


def _as_value(word: str) -> str:
    """argparse takes -1/3 or -1e-2 for a flag, but not with a space before it."""
    try:
        number(word)
    except ValueError:
        return word
    return f" {word}" if word.startswith("-") else word


def _folder(text: str) -> Path:
    folder = Path(text).expanduser().resolve()
    if not folder.is_dir():
        raise argparse.ArgumentTypeError(f"there is no folder {text}")
    return folder


def bound(text: str) -> float | None:
    return None if text.lower() == "none" else number(text)


def _number_or_name(text: str) -> int | str:
    return int(text) if text.isdecimal() and len(text) < 4 else text


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


class _Limit(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, values: Any, flag: Any = None) -> None:
        assets, *bounds = values
        try:
            lower, upper = map(bound, bounds)
        except ValueError:
            parser.error(f"{flag} takes assets and two numbers or none, not {' '.join(values)}")
        limit = Constraint(assets=_names(assets), lower=lower, upper=upper)
        vars(namespace).setdefault(self.dest, []).append(limit)


Options = dict[str, dict[str, Any]]  # the flags, with the keyword's last, and their settings


def _switch(text: str) -> dict[str, Any]:
    return {"action": "store_true", "help": text}


def _either(text: str) -> dict[str, Any]:
    return {"action": argparse.BooleanOptionalAction, "help": text}


def _numbers(text: str, *names: str) -> dict[str, Any]:
    return {"type": number, "nargs": len(names), "metavar": names, "help": text}


def _number(text: str) -> dict[str, Any]:
    return {"type": number, "metavar": "X", "help": text}


READING: Options = {
    "--kind": {"choices": ["prices", "returns"], "help": "what the numbers are"},
    "--percent": _either("whether a return of 1.5 means 1.5 %%"),
    "--table": {"type": _number_or_name, "help": "a sheet or stacked table, by name or from 0"},
    "--column": {"help": "the price field, such as Close"},
    "--dayfirst": _either("whether 01/02/2024 is in February"),
    "--decimal": {"choices": [".", ","], "metavar": "MARK", "help": "a point or a comma"},
    "--encoding": {"help": "a code page, such as cp1250"},
    "--cov --cov-path": {
        "type": FileToRead,
        "metavar": "FILE",
        "help": "covariances; DATA is then expected returns",
    },
}
ESTIMATION: Options = {
    "--assets": {"type": _names, "metavar": "A,B,C", "help": "use only these"},
    "--periods-per-year": _number("default: from the dates"),
    "--shrinkage": {"choices": ["ledoit_wolf"]},
    "--missing": {"choices": ["common", "pairwise"], "help": "which periods to use"},
    "--factored": _switch("never form the covariance matrix"),
    "--repair": _switch("use the nearest valid covariance"),
}
LIMITS: Options = {
    "--lower": {"type": bound, "metavar": "X", "help": "least weight, or none (default: 0)"},
    "--upper": {"type": bound, "metavar": "X", "help": "greatest weight (default: none)"},
    "--budget": _number("the sum of the weights (default: 1)"),
    "--max-gross": _number("the most that absolute weights may sum to"),
    "--cut-at": _number("the return at which to end the frontier"),
    "--limit --constraints": {
        "action": _Limit,
        "nargs": 3,
        "metavar": ("A,B,C", "LOW", "HIGH"),
        "help": "bounds on a group's weight; may be repeated",
    },
}
DISPLAY: Options = {
    "--mode --frontier-type --dot-mode": {
        "type": _number_or_name,
        "metavar": "MODE",
        "help": f"{', '.join(DOT_MODES)}, or the paper's 0 to 4 (default: arc_length)",
    },
    "--dots --num-dots": {"type": int, "metavar": "N", "help": "how many (default: 30)"},
    "--dot-pattern": {**_number("fractions from 0 to 1 in place of even spacing"), "nargs": "+"},
    "--x-range": _numbers("the axis of standard deviation", "xL", "xU"),
    "--y-range": _numbers("the axis of expected return", "yL", "yU"),
    "--aspect-ratio": _number("width over height (default: 5/4)"),
    "--axis-format": {"choices": ["auto", "percent", "number"]},
    "--risk-free": _number("draw the tangency portfolio and the capital market line"),
    "--show-assets": _switch("mark each asset"),
    "--show-min-variance": _switch("mark the least risky portfolio"),
    "--show-inefficient": _switch("draw the lower branch"),
    "--show-segments": _switch("colour the segments in turn"),
    "--color": {"help": "of the frontier, such as black"},
}


def keyword(flags: str) -> str:
    return flags.split()[-1].lstrip("-").replace("-", "_")


def given(arguments: argparse.Namespace, *groups: Options) -> dict[str, Any]:
    """The options of these groups that the user set, as keywords."""
    keywords = [keyword(flags) for group in groups for flags in group]
    return {name: getattr(arguments, name) for name in keywords if name in arguments}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}. See {self.prog} --help.")


def parse(argv: list[str]) -> argparse.Namespace:
    parser = _Parser(prog="frontier-widget", description="Exact mean-variance efficient frontiers.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    groups = {"reading": READING, "estimation": ESTIMATION, "limits": LIMITS}

    def command(name: str, purpose: str, **more: Options) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        for title, options in (groups | more).items():
            group = added.add_argument_group(title)
            for flags, settings in options.items():
                group.add_argument(
                    *flags.split(), dest=keyword(flags), default=argparse.SUPPRESS, **settings
                )
        return added

    solve = command("solve", "solve a frontier, and save or print it")
    solve.add_argument("data", nargs="+", metavar="DATA", help="files of prices or returns")
    solve.add_argument(
        "-o", "--output", type=FileToWrite, help="a .json file, or a .csv file for the segments"
    )
    solve.add_argument(
        "--corners", type=FileToWrite, metavar="FILE", help="a .csv file to write the corners to"
    )

    plot = command("plot", "draw a frontier for print", display=DISPLAY)
    plot.add_argument(
        "data",
        nargs="+",
        metavar="DATA_OR_FRONTIER",
        help="files of prices or returns, a .json frontier, or the segments and then the corners",
    )
    plot.add_argument(
        "-o", "--output", type=FileToWrite, required=True, help="a .pdf, .svg, .png or .tex file"
    )
    plot.add_argument(
        "--corners", type=FileToRead, metavar="FILE", help="the corners that go with the segments"
    )

    lab = command("lab", "open the quick start, or your data, in JupyterLab")
    lab.add_argument("data", nargs="*", metavar="DATA", help="files of prices or returns")
    lab.add_argument("--port", type=int, help="default: Jupyter's")
    lab.add_argument("--notebook-dir", type=_folder, metavar="FOLDER", help="default: this one")
    lab.add_argument(*_ROOT_FLAGS, type=_folder, dest="notebook_dir", help=argparse.SUPPRESS)
    lab.epilog = (
        "Other options, such as --no-browser or --browser firefox, are passed to JupyterLab."
    )

    words = [_as_value(word) for word in argv]
    if not words or words[0] not in commands.choices:
        return parser.parse_args(words)  # which answers --help and --version, or objects
    chosen, words, passed = commands.choices[words[0]], words[1:], list[str]()
    if chosen is lab:
        words, passed = jupyter_options.split_off(words, lab._option_string_actions)
    for word in words + passed:
        _refuse_misspelt(word, chosen)
    arguments = chosen.parse_intermixed_args(words)
    arguments.command, arguments.jupyter = argv[0], [word.strip() for word in passed]
    return arguments


def _refuse_misspelt(word: str, parser: argparse.ArgumentParser) -> None:
    flag = word.partition("=")[0]
    flags = [known for known in parser._option_string_actions if "." not in known]
    if flag.startswith("--") and flag not in (*flags, *jupyter_options.SWITCHES):
        for near in get_close_matches(flag, flags, 1, _MISSPELT):
            raise UsageError(f"There is no option {flag}. Did you mean {near}?")
