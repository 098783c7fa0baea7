"""A record of what was assumed on the way from a file to a problem."""

from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from ..errors import warn


class Note(NamedTuple):
    """A sentence, and what it is about. No assets means all of them, and no period likewise."""

    sentence: str
    is_warning: bool
    assets: tuple[str, ...] = ()
    period: Hashable = None


class Notes:
    """Sentences for the user, each said once. Those that may call for action are also warnings."""

    def __init__(self) -> None:
        self._notes: dict[str, Note] = {}

    def __iter__(self) -> Iterator[Note]:
        return iter(self._notes.values())

    @property
    def sentences(self) -> tuple[str, ...]:
        return tuple(self._notes)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(note.sentence for note in self if note.is_warning)

    def add(self, sentence: str, assets: Iterable[str] = (), period: Hashable = None) -> None:
        self.include(Note(sentence, False, tuple(assets), period))

    def warn(self, sentence: str, assets: Iterable[str] = (), period: Hashable = None) -> None:
        self.include(Note(sentence, True, tuple(assets), period))

    def include(self, note: Note) -> None:
        """A sentence said again is about the assets of both sayings."""
        if old := self._notes.get(note.sentence):
            assets = old.assets + note.assets if old.assets and note.assets else ()
            note = Note(note.sentence, old.is_warning or note.is_warning, assets, old.period)
        self._notes[note.sentence] = note

    def close(self) -> tuple[str, ...]:
        """Issue the warnings, and return every note."""
        for sentence in self.warnings:
            warn(sentence)
        return self.sentences
