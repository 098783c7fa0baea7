"""The efficient frontier, and every query on it."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array, Names, frozen
from ..checks import names, number, positive, whole_number
from ..errors import FrontierWarning, InputError
from ..wording import counted
from . import axes, placement, state, tables
from .arc_length import Ruler, Schedule, trapezoidal_schedule
from .corners import Corners
from .html_tables import html_table, shown_rows
from .hyperbolas import Hyperbolas, Places
from .portfolios import NO_CORNERS, Labels, Portfolios
from .tangency import NO_RATE_IF_ACTIVE, tangency

if TYPE_CHECKING:
    import pandas as pd

_OUTLINE_POINTS = 240
_MAX_SCHEDULE = 20_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Frontier:
    """An exact efficient frontier: hyperbolic segments and corner portfolios.

    Get one from `Problem.solve`, `Frontier.from_tables` or `read_frontier`. `kind` is "total",
    or "active" for active return against tracking error.
    """

    curve: Hyperbolas
    corner_weights: Corners | None
    assets: Names
    kind: str = "total"
    typed_table: Array | None = None  # Table 2 as the user gave it, to hand back digit for digit
    uncut: "Frontier | None" = None
    endless: bool = False  # of `uncut` only: its top segment goes on for ever
    labels: Labels | None = None
    is_net: bool = False
    is_yearly: bool = False
    gap: float = 0.0

    @classmethod
    def from_tables(cls, segments: Any, corners: Any = None, assets: Any = None) -> "Frontier":
        """A frontier from the paper's Table 2 and, for weights, Table 3, both from the top down."""
        table = tables.checked_segments(segments)
        curve, corner_weights = Hyperbolas.from_table(table), None
        if corners is None:
            assets = () if assets is None else names(assets, "assets")
        else:
            corners, assets = tables.checked_corners(corners, len(table), assets)
            corner_weights = Corners.from_table(corners)
        tables.warn_of_gaps(table, curve)
        return cls(curve, corner_weights, assets, typed_table=table)

    @cached_property
    def segments(self) -> Array:
        """Table 2, from the top down: mu_upper, mu_lower, a0, a1, a2."""
        return frozen(self.curve.table() if self.typed_table is None else self.typed_table)

    @cached_property
    def corners(self) -> Array | None:
        """Table 3, from the top down: one portfolio a row. None if it was not given."""
        return None if self.corner_weights is None else frozen(self.corner_weights.table())

    @property
    def pieces(self) -> tuple["Frontier", ...]:
        """The ordinary frontiers that this one is made of, from the top down."""
        return (self,)

    @property
    def mix(self) -> Corners | None:
        """Another name for `corner_weights`."""
        return self.corner_weights

    @property
    def has_corners(self) -> bool:
        return self.corner_weights is not None

    @property
    def is_cut(self) -> bool:
        """Whether efficient portfolios go on above the top shown here."""
        return self.uncut is not None

    @property
    def ray(self) -> Array | None:
        """Where there is no top, the change in weights per unit of return past the last corner."""
        whole = self.uncut
        if whole is None or not whole.endless or whole.corner_weights is None:
            return None
        start, end = whole.corner_weights.weights(np.full(2, len(whole.curve) - 1), np.arange(2.0))
        return (end - start) / whole.curve.rise[-1]

    def at(
        self,
        *,
        mean: Any = None,
        std: Any = None,
        risk_tolerance: Any = None,
        arc_length: Any = None,
        magnification: float | None = None,
    ) -> Portfolios:
        """The efficient portfolios at one or many values of one measure.

        `risk_tolerance` is the λ of min x'Σx - λ μ'x. `arc_length` is a fraction of the length
        as displayed at `magnification`, from 0 at minimum variance to 1 at the top.
        """
        asked = {
            "mean": mean,
            "std": std,
            "risk_tolerance": risk_tolerance,
            "arc_length": arc_length,
        }
        given = [measure for measure, values in asked.items() if values is not None]
        if len(given) != 1:
            raise InputError("Give exactly one of mean=, std=, risk_tolerance= and arc_length=.")
        measure = given[0]
        values = placement.query(asked[measure], measure)
        low, high = self._ends[measure]
        if measure == "std":
            low, high = self.curve.least_std[0], self.curve.greatest_std
        elif measure == "risk_tolerance" and not self.is_cut:
            high = np.inf  # every greater λ chooses the top too
        curve = "the frontier, as it was cut (see cut_at=)" if self.is_cut else "the frontier"
        inside = placement.within(np.atleast_1d(values), low, high, measure, curve)
        found = self._portfolios(self._locate(measure, inside, magnification))
        return found if values.ndim else found[0]

    def dots(
        self,
        mode: str | int = "arc_length",
        num_dots: int = 30,
        magnification: float | None = None,
        pattern: Any = None,
    ) -> Portfolios:
        """Dots from minimum variance up to the top, evenly spaced in the measure `mode`.

        `pattern` gives fractions from 0 to 1 of that measure in place of even spacing. The mode
        "corners" gives the segments' ends, and "curve" no dots.
        """
        mode = placement.dot_mode(mode)
        if mode == "curve":
            return self._portfolios((np.empty(0, np.intp), np.empty(0)))
        if mode == "corners":
            return self._portfolios(self.curve.joints)
        fractions = placement.fractions(num_dots, pattern)
        low, high = self._ends[mode]
        index, t = self._locate(mode, low + fractions * (high - low), magnification)
        bottom, top = fractions == 0, fractions == 1  # exactly, whatever the rounding
        index[bottom], t[bottom], index[top], t[top] = 0, 0.0, len(self.curve) - 1, 1.0
        return self._portfolios((index, t))

    def outline(self, magnification: float | None = None) -> Portfolios:
        """Points to draw the curve through, from the bottom up, with every joint among them."""
        even = self._locate("arc_length", placement.fractions(_OUTLINE_POINTS), magnification)
        joints = self.curve.joints
        if self.typed_table is not None:  # its segments need not meet, so each shows both ends
            joints = np.repeat(joints[0][:-1], 2), np.tile([0.0, 1.0], len(self.curve))
        index, t = np.r_[joints[0], even[0][1:-1]], np.r_[joints[1], even[1][1:-1]]
        order = np.lexsort((t, index))
        return self._portfolios((index[order], t[order]))

    def arc_length(self, magnification: float | None = None, steps: int = 100) -> Schedule:
        """The paper's trapezoidal schedule of accumulated length: `.mean`, `.std`, `.length`."""
        steps = whole_number(steps, "steps", 1, _MAX_SCHEDULE // len(self.curve))
        return trapezoidal_schedule(self.curve, self._magnification(magnification), steps)

    def min_variance(self) -> Portfolios:
        """The bottom of the frontier."""
        return self._portfolios((np.array([0]), np.array([0.0])))[0]

    def max_return(self) -> Portfolios:
        """The top of the frontier, or the point where it was cut."""
        return self._portfolios((np.array([len(self.curve) - 1]), np.array([1.0])))[0]

    def max_sharpe(self, risk_free: float = 0.0) -> Portfolios:
        """The tangency portfolio, even past a cut. Raises `InputError` if there is none."""
        whole, rate = self.uncut or self, number(risk_free, "risk_free")
        if rate and self.kind == "active":
            warnings.warn(NO_RATE_IF_ACTIVE, FrontierWarning, stacklevel=2)
        places = tangency(whole.curve, rate, whole.endless)
        return whole._portfolios(places)[0]

    def cut(self, mean: float) -> "Frontier":
        """This frontier up to the return `mean`, which on an endless one may be any higher."""
        whole, mean = self.uncut or self, number(mean, "cut_at")
        curve = whole.curve
        if mean >= curve.mean_upper[-1] and not whole.endless:
            return whole
        if mean <= curve.mean_lower[0]:
            raise InputError(
                f"cut_at = {mean:g} leaves nothing: the frontier starts at a return of "
                f"{curve.mean_lower[0]:.6g}. Cut it above that."
            )
        index = int(curve.mean_lower.searchsorted(mean)) - 1
        t = (mean - curve.mean_lower[index]) / curve.rise[index]
        corner_weights = (
            None if whole.corner_weights is None else whole.corner_weights.up_to(index, t)
        )
        return replace(
            self,
            curve=curve.up_to(index, mean),
            corner_weights=corner_weights,
            typed_table=None,
            uncut=whole,
            endless=False,
        )

    def described(self, **facts: Any) -> "Frontier":
        """This frontier with other `labels`, `is_net` or `is_yearly`, past its cut too."""
        return replace(self, uncut=self.uncut and replace(self.uncut, **facts), **facts)

    def segments_frame(self) -> "pd.DataFrame":
        """Table 2 with labels."""
        return _numbered_frame(self.segments, "segment", tables.SEGMENT_COLUMNS)

    def corners_frame(self) -> "pd.DataFrame":
        """Table 3 with labels."""
        if self.corners is None:
            raise InputError(NO_CORNERS)
        return _numbered_frame(self.corners, "corner", self.assets)

    def to_state(self) -> dict[str, Any]:
        """Everything in this frontier, as plain JSON values."""
        whole = self.uncut or self
        cut_at = float(self.curve.mean_upper[-1]) if self.is_cut else None
        return {
            "kind": self.kind,
            "assets": list(self.assets),
            "cut_at": cut_at,
            "endless": whole.endless,
            **state.write_facts(self.assets, self.labels, self.is_net, self.is_yearly),
            **state.write(whole.curve, whole.typed_table, whole.corner_weights),
        }

    @classmethod
    def from_state(cls, saved: dict[str, Any]) -> "Frontier":
        """The frontier that `to_state` described."""
        parts, cut_at = state.read(saved)
        whole = cls(**parts)
        return whole if cut_at is None else whole.cut(cut_at)

    def __setstate__(self, saved: dict[str, Any]) -> None:
        """Pickles of release 0.1 hold the corner weights under the name `mix`."""
        vars(self).update(saved)
        if "mix" in saved:
            vars(self)["corner_weights"] = vars(self).pop("mix")

    def __repr__(self) -> str:
        return f"<{self._summary()}>"

    def _repr_html_(self) -> str:
        rows = shown_rows(len(self.curve))
        numbered = zip(rows + 1, self.segments[rows], strict=True)
        return html_table(self._summary(), tables.SEGMENT_COLUMNS, numbered)

    def _summary(self) -> str:
        mean, std = ("mean", "std") if self.kind == "total" else ("active return", "tracking error")
        (bottom, top), (left, right) = self._ends["mean"], self._ends["std"]
        return (
            f"Frontier{' of ' + counted(len(self.assets), 'asset') if self.assets else ''}: "
            f"{counted(len(self.curve), 'segment')}, {mean} {bottom:.4g} to {top:.4g}, "
            f"{std} {left:.4g} to {right:.4g}{', cut at the top' if self.is_cut else ''}"
        )

    @cached_property
    def _ends(self) -> dict[str, tuple[float, float]]:
        """Each measure's value at the bottom and at the top."""
        curve = self.curve
        left, right = curve.std(np.array([0, len(curve) - 1]), np.arange(2.0)).tolist()
        return {
            "mean": (float(curve.mean_lower[0]), float(curve.mean_upper[-1])),
            "std": (left, right),
            "risk_tolerance": (0.0, max(float(curve.slope_upper[-1]), 0.0)),
            "arc_length": (0.0, 1.0),
        }

    @cached_property
    def _ruler(self) -> Ruler:
        return Ruler(self.curve)

    def _magnification(self, given: float | None) -> float:
        if given is not None:
            return positive(given, "magnification")
        ranges = axes.fitted_ranges(self._ends["std"], self._ends["mean"])
        return axes.magnification(*ranges, axes.DEFAULT_ASPECT_RATIO)

    def _locate(self, measure: str, values: Array, magnification: float | None) -> Places:
        if measure == "arc_length":
            return self._ruler.places(values, self._magnification(magnification))
        curve = self.curve
        find = {"mean": curve.at_mean, "std": curve.at_std, "risk_tolerance": curve.at_slope}
        return find[measure](values)

    def _portfolios(self, places: Places) -> Portfolios:
        (index, t), corner_weights = places, self.corner_weights
        weigh = (
            None
            if corner_weights is None
            else lambda rows: corner_weights.weights(index[rows], t[rows])
        )
        mean, std = self.curve.mean(index, t), self.curve.std(index, t)
        return Portfolios(mean, std, self.assets, weigh, self.labels)


def _numbered_frame(table: Array, row: str, columns: Names) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(table.copy(), pd.RangeIndex(1, len(table) + 1, name=row), list(columns))
