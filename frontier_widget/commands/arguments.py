"""The three commands, and the parsing of a command line."""

import re
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import NoReturn

from .. import __version__
from . import jupyter_options
from .flags import COLOR, DISPLAY, ESTIMATION, LIMITS, READING, SOLVING, Flags, keyword
from .values import FileToRead, FileToWrite, UsageError, number, size

_ROOT_FLAGS = ("--ServerApp.root_dir", "--ServerApp.notebook_dir", "--NotebookApp.notebook_dir")
_MISSPELT = 0.8  # likeness to one of our flags; none of JupyterLab's comes as near
_NEGATIVE = re.compile(r"-(\.?\d|inf)")
_DATA = "files, folders or patterns of prices or returns, or a table of assumptions"
_PER_ASSET = (
    "EACH is one number for all assets, pairs such as A=0.1,B=0.2, or a file of names and numbers. "
    'WEIGHTS is the same, or "equal", or one asset\'s name. These flags may be repeated.'
)


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}. See {self.prog} --help.")

    @property
    def flags(self) -> list[str]:
        return list(self._option_string_actions)

    def add_flags(self, title: str, flags: Flags, description: str | None = None) -> None:
        group = self.add_argument_group(title, description)
        for spellings, settings in flags.items():
            group.add_argument(
                *spellings.split(), dest=keyword(spellings), default=SUPPRESS, **settings
            )


def parse(argv: Sequence[str]) -> Namespace:
    """The arguments, with the `command`, and under `jupyter` those that are JupyterLab's."""
    parser, commands = _parsers()
    # argparse takes -1/3 or -1e-2 for a flag, but not with a space before it.
    words = [f" {word}" if _NEGATIVE.match(word) else word for word in argv]
    if not words or words[0] not in commands:
        return parser.parse_args(words)  # which answers --help and --version, or objects
    command, *words = words
    chosen, passed = commands[command], list[str]()
    if command == "lab":
        words, passed = jupyter_options.split_off(words, chosen.flags)
    for word in words + passed:
        _refuse_misspelt(word, chosen.flags)
    jupyter = [word.strip() for word in passed]
    return chosen.parse_intermixed_args(words, Namespace(command=command, jupyter=jupyter))


def _parsers() -> tuple[_Parser, dict[str, _Parser]]:
    parser = _Parser(prog="frontier-widget", description="Exact mean-variance efficient frontiers.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, usage: str, purpose: str) -> _Parser:
        usage = f"%(prog)s {usage} [options]"
        added = commands.add_parser(
            name, usage=usage, help=purpose, description=purpose, allow_abbrev=False
        )
        added.add_flags("reading", READING)
        added.add_flags("estimation", ESTIMATION)
        added.add_flags("limits and costs", LIMITS, _PER_ASSET)
        added.add_flags("solving", SOLVING)
        return added

    _add_solve(command("solve", "DATA... [-o FILE]", "solve a frontier, and save or print it"))
    _add_plot(command("plot", "DATA... -o FILE", "draw a frontier for print, or as a live page"))
    _add_lab(command("lab", "[DATA...]", "open the quick start, or your data, in JupyterLab"))
    return parser, commands.choices


def _add_solve(solve: _Parser) -> None:
    solve.add_argument("data", nargs="+", metavar="DATA", help=_DATA)
    written = {
        "-o --output": "a .json file, or a .csv file for the segments",
        "--corners": "a .csv file to write the corners to",
    }
    for flags, purpose in written.items():
        solve.add_argument(*flags.split(), type=FileToWrite, metavar="FILE", help=purpose)
    solve.add_argument(
        "--risk-free", type=number, metavar="X", help="also print the tangency portfolio"
    )


def _add_plot(plot: _Parser) -> None:
    saved = "or a .json frontier, or the segments and then the corners"
    plot.add_argument("data", nargs="+", metavar="DATA", help=f"{_DATA}; {saved}")
    formats = "a .pdf, .svg, .png, .tex or .html file"
    plot.add_argument(
        "-o", "--output", type=FileToWrite, required=True, metavar="FILE", help=formats
    )
    plot.add_argument(
        "--corners", type=FileToRead, metavar="FILE", help="the corners that go with the segments"
    )
    plot.add_argument(
        "--size", type=size, help="in inches: a width, or 6x4; or column, or page, for a journal"
    )
    plot.add_flags("display", DISPLAY | COLOR)


def _add_lab(lab: _Parser) -> None:
    lab.add_argument("data", nargs="*", metavar="DATA", help=_DATA)
    lab.add_argument("--port", type=int, help="default: Jupyter's")
    lab.add_argument("--notebook-dir", type=_folder, metavar="FOLDER", help="default: this one")
    lab.add_argument(*_ROOT_FLAGS, type=_folder, dest="notebook_dir", help=SUPPRESS)
    lab.add_flags("display", DISPLAY)
    lab.epilog = "Other options, such as --no-browser or --browser firefox, go to JupyterLab."


def _folder(text: str) -> Path:
    folder = Path(text).expanduser().resolve()
    if not folder.is_dir():
        raise ArgumentTypeError(f"there is no folder {text}")
    return folder


def _refuse_misspelt(word: str, known: list[str]) -> None:
    flag = word.partition("=")[0]
    ours = [name for name in known if "." not in name]
    if flag.startswith("--") and flag not in (*ours, *jupyter_options.SWITCHES):
        for near in get_close_matches(flag, ours, 1, _MISSPELT):
            raise UsageError(f"There is no option {flag}. Did you mean {near}?")
