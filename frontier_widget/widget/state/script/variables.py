"""The variables at the top of a script, and how it reaches data that it cannot spell out."""

import pickle
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from IPython import get_ipython

from ....errors import InputError
from .syntax import Call, Code, statement


class Copies:
    """The files that a widget has made for its uploads and its scripts.

    They are not deleted with the widget, so that a script still runs after the kernel restarts.
    """

    def __init__(self) -> None:
        self._folders: list[Path] = []
        self._pickles: list[tuple[Any, Path]] = []

    def new_folder(self) -> Path:
        self._folders.append(Path(mkdtemp(prefix="frontier-widget-")))
        return self._folders[-1]

    def holds(self, path: Any) -> bool:
        return isinstance(path, str) and Path(path).parent in self._folders

    def pickled(self, value: Any, stem: str) -> Path:
        for known, path in self._pickles:
            if known is value and path.exists():
                return path
        try:
            contents = pickle.dumps(value)
        except (pickle.PicklingError, AttributeError, TypeError):
            raise InputError(
                f"The script cannot reach the {type(value).__name__} that the widget uses. "
                "Assign it to a variable of the notebook."
            ) from None
        path = self.new_folder() / f"{stem}.pickle"
        path.write_bytes(contents)
        self._pickles.append((value, path))
        return path


class Variables:
    def __init__(self, copies: Copies) -> None:
        self.copies = copies
        self.lines: list[str] = []
        self.needs_pandas = False
        self._notebook: dict[str, Any] = dict(getattr(get_ipython(), "user_ns", {}))
        self._known: list[tuple[Any, str]] = []

    def name_of(self, value: Any) -> str | None:
        return next((name for known, name in self._known if known is value), None)

    def comment(self, text: str) -> None:
        if (line := f"# {text}") not in self.lines:
            self.lines.append(line)

    def define(self, value: Any, stem: str, expression: Any) -> str:
        """Under a name that the notebook does not use, so that the script overwrites no data."""
        taken = {*self._notebook, *(name for _, name in self._known)}
        names = (stem if i == 1 else f"{stem}_{i}" for i in range(1, len(taken) + 2))
        name = next(name for name in names if name not in taken)
        self._known.append((value, name))
        self.lines.append(statement(expression, name))
        return name

    def refer(self, value: Any, stem: str) -> Code:
        """By its variable in the notebook or, where it has none, through a copy."""
        if (name := self.name_of(value)) is not None:
            return Code(name)
        for name, held in self._notebook.items():
            if held is value and name != "w" and name.isidentifier() and name[0] != "_":
                self._known.append((value, name))
                self.comment(f"This needs the notebook's {type(value).__name__} named {name}.")
                return Code(name)
        self.needs_pandas = True
        self.comment("What came from no file was copied to a temporary folder. Keep the copy.")
        copy = self.copies.pickled(value, stem)
        return Code(self.define(value, stem, Call("pd.read_pickle", (copy,))))
