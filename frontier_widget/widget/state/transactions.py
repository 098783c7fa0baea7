"""Traitlets that change together or not at all.

Plain traitlets tell observers of each change as it happens. Here a change first settles all that
follows from it, so that no observer sees a half-changed widget and a failure leaves no trace.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any

from traitlets import All, HasTraits, TraitError, TraitType

from ...checks import Check
from ...errors import InputError


class RejectedValue(InputError, TraitError):
    """An `InputError` that code written for traitlets catches too."""


class Setting(TraitType):
    """A trait of a `Transactional`, whose values pass through `check`."""

    def __init__(self, default: Any = None, check: Check | None = None, **options: Any) -> None:
        super().__init__(default, **options)
        self._check = check

    def set(self, obj: Any, value: Any) -> None:
        with obj.hold_trait_notifications():
            obj._store(self.name, self._check(value, str(self.name)) if self._check else value)


class Mirror(Setting):
    """Reads as the attribute of its name on the trait `of`, and so costs nothing until read."""

    def __init__(self, of: str) -> None:
        super().__init__()
        self.of = of

    def get(self, obj: Any, cls: Any = None) -> Any:
        if self.name in (obj._assigned or ()):
            return obj._trait_values[self.name]
        return self.seen_in(getattr(obj, self.of))

    def seen_in(self, source: Any) -> Any:
        return getattr(source, str(self.name), None)


class Transactional(HasTraits):
    """Each assignment, or each `hold_trait_notifications` block, is one transaction."""

    def setup_instance(self, *args: Any, **kwargs: Any) -> None:
        super().setup_instance(*args, **kwargs)
        # JupyterLab can deliver the browser's messages on a second thread while a cell runs.
        self._lock = RLock()
        self._assigned: dict[str, Any] | None = None  # in a transaction: each trait's old value

    @contextmanager
    def hold_trait_notifications(self) -> Iterator[None]:
        """Make several assignments as one change, which is drawn once."""
        with self._lock:
            if self._assigned is not None:
                yield
                return
            before: dict[str, Any] = {}
            self._assigned = before
            with super().hold_trait_notifications():  # for the traits that are not settings
                try:
                    yield
                    show = self._settle(set(before)) if before else None
                except BaseException as error:
                    self._trait_values.update(before)
                    if type(error) is InputError:
                        raise RejectedValue(*error.args) from None
                    raise
                finally:
                    self._assigned = None
            if show is not None:
                show()
            self._announce(before)

    def _settle(self, assigned: set[str]) -> Callable[[], None]:
        """Set whatever follows from the `assigned` traits. Returns what to do once that stands."""
        raise NotImplementedError

    def _store(self, name: str, value: Any) -> None:
        assert self._assigned is not None
        default = getattr(type(self), name).default_value
        self._assigned.setdefault(name, self._trait_values.get(name, default))
        self._trait_values[name] = value

    def _announce(self, before: dict[str, Any]) -> None:
        for name, old in before.items():
            trait, new = getattr(type(self), name), self._trait_values[name]
            if isinstance(trait, Mirror):
                self._trait_values[name] = None
                if not self._trait_notifiers.keys() & {name, All}:
                    continue
                old, new = trait.seen_in(before[trait.of]), getattr(self, name)
                changed = old is not new
            else:
                changed = old != new
            if changed and not name.startswith("_"):
                self._notify_trait(name, old, new)
