"""Traitlets that change together or not at all.

Plain traitlets tell observers of each change as it happens. Here a change first settles all that
follows from it, so that no observer sees a half-changed widget and a failure leaves no trace.
"""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any

from traitlets import All, Bunch, HasTraits, TraitError, TraitType, Undefined
from traitlets.utils.sentinel import Sentinel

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

    def __init__(self, of: str, **options: Any) -> None:
        super().__init__(**options)
        self.of = of

    def get(self, obj: Any, cls: Any = None) -> Any:
        if self.name in obj._assigned:
            return super().get(obj, cls)
        return self.seen_in(getattr(obj, self.of))

    def seen_in(self, source: Any) -> Any:
        return getattr(source, str(self.name), None)


class Transactional(HasTraits):
    """Each assignment, or each `hold_trait_notifications` block, is one transaction.

    It has four steps: validators, `_settle`, `_show`, observers. An error in the first two undoes
    every assignment.
    """

    def setup_instance(self, *args: Any, **kwargs: Any) -> None:
        # JupyterLab can deliver the browser's messages on a second thread while a cell runs.
        self._lock = RLock()
        self._is_open = self._is_announcing = False
        self._assigned: dict[str, Any] = {}  # the old value of each trait set in this transaction
        self._unannounced: dict[str, Any] = {}  # the value that observers last heard of
        self._observed: set[Any] = set()
        super().setup_instance(*args, **kwargs)

    @contextmanager
    def hold_trait_notifications(self) -> Iterator[None]:
        """Make the assignments of a `with` block as one change, which is drawn once.

        If any of them is refused, all are undone.
        """
        with self._lock:
            if self._is_open:
                yield
                return
            self._is_open = True
            try:
                with super().hold_trait_notifications():  # runs the validators as it ends
                    yield
                if self._assigned:
                    self._settle()
                self._restore({name: None for name in self._assigned if self._is_mirror(name)})
            except BaseException as error:
                self._restore(self._assigned)
                if type(error) is InputError:
                    raise RejectedValue(*error.args) from None
                raise
            finally:
                before, self._assigned, self._is_open = self._assigned, {}, False
            if before:
                self._show()
                self._announce(before)

    def observe(
        self,
        handler: Callable[[Bunch], object],
        names: Sentinel | str | Collection[Sentinel | str] = All,
        type: Sentinel | str = "change",
    ) -> None:
        """Call `handler` after each change, as `traitlets.HasTraits.observe` does.

        Parameters
        ----------
        handler : callable
            Takes the change, which has `name`, `old` and `new`.
        names : str or list of str, optional
            The traitlets to watch; all by default.
        type : str, default "change"
            The kind of notification.
        """
        self._observed.update([names] if isinstance(names, Sentinel | str) else names or [All])
        super().observe(handler, names, type)

    def notify_change(self, change: Bunch) -> None:
        """Tell the observers of a change, once the transaction that made it has settled.

        Parameters
        ----------
        change : traitlets.Bunch
            The `name`, `old` and `new` of one traitlet.
        """
        with self._lock:
            if self._is_open and change["type"] == "change":
                self._assigned.setdefault(change["name"], change["old"])
            else:
                super().notify_change(change)

    def _settle(self) -> None:
        """Set whatever follows from the traits in `_assigned`, or raise to refuse them."""

    def _show(self) -> None:
        """Called once a change stands, before observers hear of it."""

    def _store(self, name: str, value: Any) -> None:
        """Within a transaction, set a trait without its check, even if it is read-only."""
        trait = getattr(type(self), name)
        old = TraitType.get(trait, self)
        self._assigned.setdefault(name, old)
        if value is not old:
            TraitType.set(trait, self, value)

    def _restore(self, values: dict[str, Any]) -> None:
        with self.cross_validation_lock:
            for name, value in list(values.items()):
                kept = self.trait_defaults(name) if value is Undefined else value
                TraitType.set(getattr(type(self), name), self, kept)

    def _is_mirror(self, name: str) -> bool:
        return isinstance(getattr(type(self), name), Mirror)

    def _announce(self, before: dict[str, Any]) -> None:
        """What an observer assigns waits its turn, so that each trait's events stay in order."""
        for name, old in before.items():
            trait = getattr(type(self), name)
            if not isinstance(trait, Mirror):
                self._unannounced.setdefault(name, old)
            elif self._observed & {name, All}:
                self._unannounced.setdefault(name, trait.seen_in(before[trait.of]))
        if self._is_announcing:
            return
        self._is_announcing, errors = True, []
        try:
            while self._unannounced:
                try:
                    self._announce_next()
                except Exception as error:  # the other traits have changed all the same
                    errors.append(error)
        finally:
            self._is_announcing = False
        if errors:
            raise errors[0]

    def _announce_next(self) -> None:
        name = next(iter(self._unannounced))
        old, new = self._unannounced.pop(name), getattr(self, name)
        is_private = name.startswith("_") and isinstance(getattr(type(self), name), Setting)
        if not is_private and _differ(old, new):
            self.notify_change(Bunch(name=name, old=old, new=new, owner=self, type="change"))


def _differ(old: Any, new: Any) -> bool:
    try:
        return old is not new and not bool(old == new)
    except (TypeError, ValueError):  # arrays and tables have no one truth value
        return True
