"""Takes files from the browser, in pieces, and keeps them in a folder."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...errors import InputError
from .scripted import ScriptedControl, script
from .wiring import Wiring


class Upload(ScriptedControl):
    _esm = script("upload")

    def __init__(self, wiring: Wiring, take: Callable[[list[Path]], Any]) -> None:
        super().__init__("fw-upload")
        self._take, self._new_folder = take, wiring.widget._copies.new_folder
        self._files: dict[int, Path] = {}
        self._fault = ""
        self.listen(
            wiring, begin=self._begin, piece=self._add, end=self._end, unreadable=self._refuse
        )

    def _begin(self) -> None:
        self._files, self._fault, self._folder = {}, "", self._new_folder()

    def _add(self, number: int, name: str, buffers: Any = ()) -> None:
        path = self._folder / (re.sub(r'[\\/:*?"<>|\x00-\x1f]', "_", name).strip(". ") or "data")
        if number not in self._files and path.exists():
            self._fault = f"Two of the files are named {path.name}. Rename one."
        try:
            with self._files.setdefault(number, path).open("ab") as file:
                file.writelines(buffers)
        except OSError as error:
            self._fault = f"{name} could not be stored: {error.strerror}."

    def _end(self) -> None:
        if self._fault:
            raise InputError(self._fault)
        self._take(list(self._files.values()))

    def _refuse(self) -> None:
        raise InputError("The browser could not read that. Choose files, not a folder.")
