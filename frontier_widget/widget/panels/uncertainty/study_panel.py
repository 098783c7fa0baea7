"""What the panels of the two studies share: a verdict, figures, options and a switch."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

import ipywidgets

from ....errors import InputError
from ....scene.scene import Scene
from ...controls import markup
from ...controls.elements import NumberField, box, button, html, show, update
from ...state.uncertainty.following import StudyKind
from ..base import Panel
from .verdicts import in_words

_FEW_HOLDINGS = (
    "A study cannot keep to a number of holdings or a least weight (max_assets, min_weight): each "
    "of its frontiers would need a search. Empty those fields under Limits, and it comes back."
)


class StudyPanel(Panel):
    tab = "How sure is this?"
    kind: ClassVar[StudyKind]
    invitation: ClassVar[str]  # what the study would tell
    verb: ClassVar[str]  # on the button that starts it

    def build(self) -> list[ipywidgets.Widget]:
        self._verdict, self._details, self._remarks = html("fw-verdict"), html(), html()
        self._switch = button(self.verb, kind="fw-last")
        self.wiring.on_click(self._switch, self._toggle)
        self._findings = box("fw-stack", self._details, *self.build_findings())
        self._caveats = html()
        self._last: Any = None
        options = box("fw-row fw-study-options", *self.build_options(), self._switch)
        findings = self._verdict, self._caveats, self._findings
        return [*findings, *self.build_question(), options, self._remarks]

    def inputs(self, scene: Scene) -> Any:
        widget, kind = self.widget, self.kind
        state = getattr(widget, kind.trait), widget._obstacles.get(kind), widget._is_under_way(kind)
        return (
            state,
            widget.problem,
            widget.selected,
            widget.as_of,
            widget.risk_free,
            scene.notation,
        )

    def draw(self, scene: Scene) -> None:
        widget, study = self.widget, getattr(self.widget, self.kind.trait)
        obstacle, is_under_way = widget._obstacles.get(self.kind), widget._is_under_way(self.kind)
        is_on = study is not None or is_under_way
        update(self._switch, description="Hide" if is_on else self.verb)
        update(self._switch, _dom_classes=("fw-last",) if is_on else ("fw-last", "fw-primary"))
        # The last findings fade while the next are worked out, so that nothing moves.
        is_stale = is_under_way and self._last is not None
        (self.box.add_class if is_stale else self.box.remove_class)("fw-stale")
        self.draw_options(widget._wanted.get(self.kind, {}), study)
        if is_stale:
            return
        self._last = study
        show(self._findings, study is not None)
        if study is None:
            text = obstacle or ("Working on it…" if is_under_way else self.invitation)
            if obstacle and not widget.problem.limits.is_convex:
                text = _FEW_HOLDINGS
            update(self._verdict, value=markup.lines([text], "fw-caveat" if obstacle else ""))
            for part in self._caveats, self._remarks:
                update(part, value="")
            return
        verdict, details = self.read(study, scene)
        update(self._verdict, value=verdict)
        update(self._details, value=details)
        caveats = [*self.caveats(), *map(in_words, study.warnings)]
        update(self._caveats, value=markup.lines(caveats, "fw-caveat"))
        update(self._remarks, value=self.explanation(study))

    def start(self) -> None:
        """With the options in the controls."""
        options = self.widget._wanted.get(self.kind, {}) | self.options()
        self.widget._ask(self.kind, {name: v for name, v in options.items() if v is not None})

    def _toggle(self) -> None:
        if self._switch.description == self.verb:
            self.start()
        else:
            self.widget._ask(self.kind, None)

    def build_findings(self) -> Sequence[ipywidgets.Widget]:
        return ()

    def build_question(self) -> Sequence[ipywidgets.Widget]:
        return ()

    @abstractmethod
    def build_options(self) -> Sequence[ipywidgets.Widget]: ...

    @abstractmethod
    def options(self) -> dict[str, Any]: ...

    @abstractmethod
    def draw_options(self, wanted: dict[str, Any], study: Any) -> None: ...

    @abstractmethod
    def read(self, study: Any, scene: Scene) -> tuple[str, str]:
        """The verdict and the figures behind it, as HTML."""

    @abstractmethod
    def caveats(self) -> list[str]: ...

    @abstractmethod
    def explanation(self, study: Any) -> str: ...


def count_in(field: NumberField, name: str) -> int | None:
    number = field.number
    if number is not None and not (number.is_integer() and number > 0):
        raise InputError(f"{name} must be a whole number above 0, not {field.value}.")
    return None if number is None else int(number)
