"""Forms that add a limit on a group, one asset's bounds, or the user's own portfolio."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import ipywidgets
import numpy as np

from ....arrays import Array
from ....errors import InputError
from ....solver import Constraint, Problem
from ...controls.elements import NumberField, box, button, caption, named, offer, show, update
from ...controls.tick_list import TickList
from ...controls.wiring import Wiring
from . import typed_weights


class Additions:
    """A row of buttons, each of which opens its form below."""

    def __init__(self, wiring: Wiring) -> None:
        self._wiring = wiring
        self._forms: dict[type[_Form], _Form] = {}  # those that have been opened
        self._open: _Form | None = None
        self._switches: dict[type[_Form], ipywidgets.ToggleButton] = {}
        for kind in _GroupForm, _AssetForm, _PortfolioForm:
            self._switches[kind] = ipywidgets.ToggleButton(description=kind.title, tooltip=kind.tip)
            wiring.on_change(self._switches[kind], partial(self._switch, kind))
        self._place = box("fw-stack")
        self.boxes = [box("fw-row", caption("Add"), *self._switches.values()), self._place]

    def parts(self) -> list[Any]:
        return [form.box for form in self._forms.values()]

    def draw(self, problem: Problem) -> None:
        if self._open is not None:
            self._open.draw(problem)

    def ask_for_portfolio(self) -> None:
        self._switch(_PortfolioForm, True)

    def _switch(self, kind: "type[_Form]", is_on: bool) -> None:
        with self._wiring.writing():
            if is_on and kind not in self._forms:
                self._forms[kind] = kind(self._wiring, partial(self._switch, kind, False))
            self._open = self._forms[kind] if is_on else None
            self.draw(self._wiring.widget.problem)
            for other, switch in self._switches.items():
                switch.value = is_on and other is kind
            update(self._place, children=(self._open.box,) if self._open else ())


class _Form(ABC):
    title: str
    tip: str

    def __init__(self, wiring: Wiring, close: Callable[[], Any]) -> None:
        self.wiring, self.widget, self.close = wiring, wiring.widget, close
        self.box = box("fw-form", *self.build())

    @abstractmethod
    def build(self) -> list[ipywidgets.Widget]: ...

    @abstractmethod
    def draw(self, problem: Problem) -> None: ...


class _BoundsForm(_Form):
    def bounds_row(self, whose: str, first: ipywidgets.Widget) -> ipywidgets.Box:
        self._ends = [
            NumberField(f"{end} weight of the {whose}", "any") for end in ("Least", "Most")
        ]
        add = button("Add", f"Add this limit on the {whose}", "fw-primary")
        self.wiring.on_click(add, self._submit)
        self._clear()
        return box(
            "fw-row", first, caption("from"), self._ends[0], caption("to"), self._ends[1], add
        )

    def _submit(self) -> None:
        low, high = (field.number for field in self._ends)
        if low is None and high is None:
            raise InputError("Type a least weight, a greatest weight or both, such as 30%.")
        self.add(low, high)
        self._clear()
        self.close()

    def _clear(self) -> None:
        for field in self._ends:
            field.show(None, percent=True)

    @abstractmethod
    def add(self, low: float | None, high: float | None) -> None: ...


class _GroupForm(_BoundsForm):
    title, tip = "Group", "Group: limit the total weight of some assets"

    def build(self) -> list[ipywidgets.Widget]:
        self._name = named(ipywidgets.Text(placeholder="Name"), "Name of the group")
        self._members = TickList()
        return [self.bounds_row("group", self._name), self._members]

    def draw(self, problem: Problem) -> None:
        self._members.offer(problem.assets)
        self._members.value = tuple(name for name in self._members.value if name in problem.assets)

    def add(self, low: float | None, high: float | None) -> None:
        if not self._members.value:
            raise InputError("Tick the assets that belong to the group.")
        limits = self.widget.problem.constraints
        taken = {limit.name for limit in limits}
        unused = (name for i in count(1) if (name := f"Group {i}") not in taken)
        name = self._name.value.strip() or next(unused)
        if name in taken:
            raise InputError(f"A limit is already named {name}. Choose another name, or remove it.")
        group = Constraint(assets=self._members.value, lower=low, upper=high, name=name)
        self.widget.set_limits(constraints=[*limits, group])
        self._name.value, self._members.value = "", ()


class _AssetForm(_BoundsForm):
    title, tip = "One asset", "One asset: give it bounds of its own"

    def build(self) -> list[ipywidgets.Widget]:
        self._asset = named(ipywidgets.Dropdown(), "The asset to bound")
        return [self.bounds_row("asset", self._asset)]

    def draw(self, problem: Problem) -> None:
        offer(self._asset, [(name, name) for name in problem.assets])

    def add(self, low: float | None, high: float | None) -> None:
        ends = {"lower": low, "upper": high}
        changes: dict[str, Any] = {
            side: {self._asset.value: end} for side, end in ends.items() if end is not None
        }
        self.widget.set_limits(**changes)


class _PortfolioForm(_Form):
    title, tip = "My portfolio", "My portfolio: what you hold now, from which trading starts"

    def build(self) -> list[ipywidgets.Widget]:
        self._text = named(ipywidgets.Textarea(rows=3), "My holdings, one a line")
        self._written_for: Any = ()
        equal = button("Equal", "Equal weights in all assets", "fw-link")
        selected = button("Selected", "The weights of the selected portfolio", "fw-link")
        self._remove = button("Remove", "Remove my portfolio and its costs of trading", "fw-link")
        use = button("Use", "Use these as my portfolio", "fw-primary fw-last")
        self.wiring.on_click(equal, self._use_equal)
        self.wiring.on_click(selected, self._use_selected)
        self.wiring.on_click(self._remove, lambda: self._use(None))
        self.wiring.on_click(use, self._use_typed)
        return [self._text, box("fw-row", equal, selected, self._remove, use)]

    def draw(self, problem: Problem) -> None:
        examples = zip(problem.assets, ("60%", "40%"), strict=False)
        update(self._text, placeholder="\n".join(map(" ".join, examples)))
        show(self._remove, problem.holdings is not None)
        if self._written_for is not problem.holdings:
            self._written_for = problem.holdings
            self._text.value = typed_weights.text_of(problem.holdings, problem.assets)

    def _use(self, weights: Array | dict[str, float] | None) -> None:
        self.widget.set_my_portfolio(weights)
        self.close()

    def _use_equal(self) -> None:
        problem = self.widget.problem
        self._use(np.full(len(problem.assets), problem.budget / len(problem.assets)))

    def _use_selected(self) -> None:
        self._use(self.widget._selection().weights)

    def _use_typed(self) -> None:
        problem, sample = self.widget.problem, self.widget.sample
        known = sample.available if sample else problem.assets  # one may hold an unticked asset
        self._use(typed_weights.weights_in(self._text.value, problem, known))
