"""The `frontier-widget` command."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from .commands.arguments import parse
from .commands.flags import COLOR, DISPLAY, ESTIMATION, FLAG_OF, LIMITS, READING, SOLVING, given
from .commands.messages import escape_unprintable, reported, tell
from .commands.values import UsageError
from .errors import FrontierError
from .frontier import Frontier
from .solver import Problem
from .solver.progress import TextBar

# pandas and matplotlib are imported where they are used, so that --help answers at once.

_INTERRUPTED, _PIPE_CLOSED = 130, 141  # the statuses that a shell gives for those signals


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. A failure is one line on standard error.

    Parameters
    ----------
    argv : list of str, optional
        The words after `frontier-widget`. By default, the program's own.

    Returns
    -------
    int
        The exit status: 0, or 1 for a failure, or 2 for a wrong command line.
    """
    escape_unprintable()
    try:
        arguments = parse(sys.argv[1:] if argv is None else argv)
        from .commands.paths import settle_paths

        settle_paths(arguments)
        {"solve": _solve, "plot": _plot, "lab": _lab}[arguments.command](arguments)
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except (FrontierError, OSError, MemoryError) as error:
        tell("error", str(error) or "Out of memory. Use fewer assets, or --factored.")
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        tell("error", "Interrupted.")
        return _INTERRUPTED
    return 0


def _solve(arguments: Namespace) -> None:
    from .data.frontier_files import write_frontier

    if arguments.corners and not arguments.output:
        raise UsageError("--corners goes with -o, which names the file of segments.")
    with reported() as notes:
        frontier, _ = _frontier(arguments, None, notes)
        rate = arguments.risk_free
        tangency = None if rate is None else frontier.max_sharpe(rate)
        if arguments.output:
            write_frontier(frontier, arguments.output, arguments.corners)
    print(repr(frontier).strip("<>"))
    if tangency is not None:
        figures = repr(tangency).strip("<>").partition(": ")[2]
        print(f"Tangency: Sharpe ratio {tangency.sharpe(rate):.4g}, {figures}")
    if not arguments.output:
        print(frontier.segments_frame().to_string())


def _plot(arguments: Namespace) -> None:
    from .publish.saving import check_request, save_plot
    from .scene.plotted import PlottedFrontier

    check_request(arguments.output, arguments.size)  # before a long solve
    with reported() as notes:
        plotted = PlottedFrontier(*_frontier(arguments, arguments.corners, notes))
        save_plot(plotted, arguments.output, arguments.size, **given(arguments, DISPLAY, COLOR))


def _lab(arguments: Namespace) -> None:
    from .commands import lab
    from .commands.stating import problem_keywords, stated_problem
    from .scene.options import Display

    lab.require_jupyterlab()
    if arguments.data:
        with reported() as notes:  # a fault is easier to put right here than in a notebook
            Display.checked(**given(arguments, DISPLAY))
            keywords = problem_keywords(arguments)
            stated_problem(arguments.data, keywords, notes)
    elif idle := given(arguments, READING, ESTIMATION, LIMITS, SOLVING, DISPLAY):
        raise UsageError(f"{FLAG_OF[next(iter(idle))]} needs DATA to apply to.")
    folder = lab.copy_notebooks(arguments.notebook_dir)
    notebook = folder / lab.QUICK_START
    if arguments.data:
        keywords |= given(arguments, SOLVING, DISPLAY)
        notebook = lab.data_notebook(folder, arguments.data, keywords)
    print(f"Opening {notebook}. Press Ctrl+C twice to stop.", flush=True)
    port = [] if arguments.port is None else [f"--port={arguments.port}"]
    root = [] if arguments.notebook_dir is None else [f"{lab.ROOT}={arguments.notebook_dir}"]
    lab.launch(notebook, root + port + arguments.jupyter)


def _frontier(
    arguments: Namespace, corners: str | None, notes: list[str]
) -> tuple[Frontier, Problem | None]:
    """Read the frontier if it is a saved one, or else solve it."""
    from .commands.stating import problem_keywords, stated_problem
    from .data.frontier_files import holds_frontier, read_frontier
    from .data.tables.files import source_files

    files = source_files(arguments.data)
    options = given(arguments, READING, ESTIMATION, LIMITS, SOLVING)
    reading = {name: options.pop(name) for name in ("decimal", "encoding") if name in options}
    tables = files if len(files) == 2 else files[:1]  # the second too, in case they are swapped
    is_folder = any(os.path.isdir(os.path.expanduser(path)) for path in arguments.data)
    if not corners and (is_folder or not any(holds_frontier(file, **reading) for file in tables)):
        problem = stated_problem(arguments.data, problem_keywords(arguments), notes)
        with TextBar() as progress:
            return problem.solve(progress=progress, **given(arguments, SOLVING)), problem
    saved = [*files, corners] if corners else files
    if options:
        flag = FLAG_OF[next(iter(options))]
        raise UsageError(f"{files[0]} is a solved frontier, so {flag} cannot change it.")
    if len(saved) > 2:
        raise UsageError("A frontier is at most two files: the segments, then the corners.")
    return read_frontier(*saved, **reading), None
