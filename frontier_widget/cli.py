"""The `frontier-widget` command."""

import os
import re
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import TextIOWrapper

from .commands import paths
from .commands.arguments import (
    DISPLAY,
    ESTIMATION,
    LIMITS,
    READING,
    FileToRead,
    FileToWrite,
    UsageError,
    given,
    keyword,
    parse,
)
from .errors import FrontierError, FrontierWarning
from .frontier import Frontier
from .solver import Problem
from .solver.progress import TextBar

# pandas and matplotlib are imported where they are used, so that --help answers at once.


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. A failure is one line on standard error."""
    _escape_unprintable()
    try:
        arguments = parse(list(sys.argv[1:] if argv is None else argv))
        _find_inputs(arguments)
        {"solve": _solve, "plot": _plot, "lab": _lab}[arguments.command](arguments)
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (FrontierError, OSError, MemoryError) as error:
        _tell("error", str(error) or "Out of memory. Use fewer assets, or --factored.")
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        _tell("error", "Interrupted.")
        return 130
    return 0


def _solve(arguments: Namespace) -> None:
    from .data.frontier_files import write_frontier

    if arguments.corners and not arguments.output:
        raise UsageError("--corners goes with -o, which names the file of segments.")
    with _reported() as notes:
        frontier, _ = _frontier(arguments, None, notes)
        if arguments.output:
            write_frontier(frontier, arguments.output, arguments.corners)
    print(repr(frontier).strip("<>"))
    if not arguments.output:
        print(frontier.segments_frame().to_string())


def _plot(arguments: Namespace) -> None:
    from .publish.figure import save_plot
    from .scene.plotted import PlottedFrontier

    with _reported() as notes:
        plotted = PlottedFrontier(*_frontier(arguments, arguments.corners, notes))
        save_plot(plotted, arguments.output, **given(arguments, DISPLAY))


def _lab(arguments: Namespace) -> None:
    from .commands import lab

    lab.require_jupyterlab()
    options = given(arguments, READING, ESTIMATION, LIMITS)
    if arguments.data:
        with _reported() as notes:  # a fault is easier to put right here than in a notebook
            _problem(arguments, notes)
    elif options:
        raise UsageError(f"{_flag(next(iter(options)))} needs DATA to apply to.")
    folder = lab.copy_notebooks(arguments.notebook_dir)
    notebook = folder / lab.QUICK_START
    if arguments.data:
        notebook = lab.data_notebook(folder, arguments.data, options)
    print(f"Opening {notebook}. Press Ctrl+C twice to stop.", flush=True)
    port = [] if arguments.port is None else [f"--port={arguments.port}"]
    root = [] if arguments.notebook_dir is None else [f"{lab.ROOT}={arguments.notebook_dir}"]
    lab.launch(notebook, root + port + arguments.jupyter)


def _frontier(
    arguments: Namespace, corners: str | None, notes: list[str]
) -> tuple[Frontier, Problem | None]:
    """Read the frontier if it is a saved one, or else solve it."""
    from .data.frontier_files import holds_frontier, read_frontier

    files, options = arguments.data, given(arguments, READING, ESTIMATION, LIMITS)
    reading = {name: options.pop(name) for name in ("decimal", "encoding") if name in options}
    tables = files if len(files) == 2 else files[:1]  # the second too, in case they are swapped
    if not corners and not any(holds_frontier(file, **reading) for file in tables):
        problem = _problem(arguments, notes)
        with TextBar() as progress:
            return problem.solve(options.get("cut_at"), progress), problem
    files = [*files, corners] if corners else files
    if options:
        raise UsageError(
            f"{files[0]} is a solved frontier, so {_flag(next(iter(options)))} cannot change it."
        )
    if len(files) > 2:
        raise UsageError("A frontier is at most two files: the segments, then the corners.")
    return read_frontier(*files, **reading), None


def _problem(arguments: Namespace, notes: list[str]) -> Problem:
    from .data.loading import load_problem

    options = given(arguments, READING, ESTIMATION, LIMITS)
    options.pop("cut_at", None)
    loaded = load_problem(arguments.data, **options)
    notes += loaded.notes
    return loaded.problem


def _find_inputs(arguments: Namespace) -> None:
    """Expand the names of the files to read, and see that none of them is to be written."""
    arguments.data = [path for name in arguments.data for path in paths.matches(name)]
    read, written = list(arguments.data), []
    for name, value in list(vars(arguments).items()):
        if isinstance(value, FileToRead):
            read.append(paths.only_match(value))
            setattr(arguments, name, read[-1])
        elif isinstance(value, FileToWrite):
            written.append(value)
    paths.refuse_overwriting(read, written)


def _escape_unprintable() -> None:
    """A console that has no Ł shows an escape for it, as Python's standard error does."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
            stream.reconfigure(errors="backslashreplace")


@contextmanager
def _reported() -> Iterator[list[str]]:
    """Tell the notes and warnings once the work has succeeded, so that an error stands alone."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FrontierWarning)
        yield notes
    warned = [str(warning.message) for warning in caught]
    for sentence in dict.fromkeys(notes + warned):
        _tell("warning" if sentence in warned else "note", sentence)


def _tell(level: str, message: str) -> None:
    """One line, with any keyword that it recommends spelt as its flag."""

    def as_flag(match: re.Match[str]) -> str:
        flag, value = _flag(match[1]), (match[2] or "").strip("\"'")
        if flag is None:
            return match[0]
        return {"True": flag, "False": "--no-" + flag[2:], "": flag}.get(value, f"{flag} {value}")

    message = re.sub(r"""(?<![\w-])(\w+)=("[^"]*"|'[^']*'|True|False)?""", as_flag, message)
    print(f"frontier-widget: {level}: {' '.join(message.split())}", file=sys.stderr)


def _flag(name: str) -> str | None:
    options = (flags for flags in READING | ESTIMATION | LIMITS | DISPLAY if keyword(flags) == name)
    return next((flags.split()[0] for flags in options), None)
