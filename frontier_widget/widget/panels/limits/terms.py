"""Fields for the limits to a few holdings, and for the costs of trading."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ....errors import InputError
from ....scene.scene import Scene
from ...controls import markup
from ...controls.elements import NumberField, box, caption, html, show, update
from ...controls.wiring import Wiring

_FIELDS = {
    "max_assets": "Most assets held",
    "min_weight": "Least weight of an asset that is held",
    "buy_cost": "Cost of buying, as return lost for each unit bought",
    "sell_cost": "Cost of selling, as return lost for each unit sold",
    "short_cost": "Cost of a short position, as return lost for each unit",
}


class Terms:
    def __init__(self, wiring: Wiring, ask_for_portfolio: Callable[[], Any]) -> None:
        self._widget, self._ask_for_portfolio = wiring.widget, ask_for_portfolio
        self._fields = {name: NumberField(text) for name, text in _FIELDS.items()}
        for name, field in self._fields.items():
            wiring.on_change(field, partial(self._set, name))
        most, least, buy, sell, short = self._fields.values()
        self._search = html()
        self.box = box(
            "fw-stack fw-terms",
            box("fw-row", caption("Hold at most"), most, caption("assets, each at least"), least),
            self._search,
            box(
                "fw-row",
                caption("Cost to buy"),
                buy,
                caption("to sell"),
                sell,
                caption("to short"),
                short,
            ),
        )

    def draw(self, scene: Scene) -> None:
        problem, caveat = self._widget.problem, self._widget.frontier.caveat
        self._search.value = markup.tag("div", caveat, "fw-caveat")
        show(self._search, caveat)
        if self._widget.message:  # a refused value stays beside its reason
            return
        for name, field in self._fields.items():
            value = getattr(problem, name)
            varies = value is not None and np.ptp(value) > 0
            is_percent = name == "min_weight" or (name != "max_assets" and scene.notation.percent)
            field.show(None if value is None or varies else float(np.max(value)), is_percent)
            update(
                field, placeholder="varies" if varies else "all" if name == "max_assets" else "0"
            )

    def _set(self, name: str, _: str) -> None:
        value = self._fields[name].number
        if value and name in ("buy_cost", "sell_cost") and self._widget.problem.holdings is None:
            self._ask_for_portfolio()
            raise InputError(
                "Trading starts from what you hold. Enter My portfolio, then the cost."
            )
        changes: dict[str, Any] = {name: value if name == "max_assets" else value or None}
        self._widget.set_limits(**changes)
