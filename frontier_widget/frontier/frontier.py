"""The efficient frontier, and every query on it."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import pairwise
from math import inf
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Indices, Names, frozen
from ..checks import names, number, one_of, positive, refuse_unknown, whole_number
from ..errors import InputError, warn
from ..wording import counted
from . import axes, placement, stacking, state, tables
from .arc_length import Schedule, trapezoidal_schedule
from .corners import Corners
from .html_tables import html_table, shown_rows
from .hyperbolas import Hyperbolas, Places
from .locator import Locator, PiecewiseLocator
from .placement import DotMode
from .portfolios import NO_CORNERS, Labels, Portfolios
from .quoting import gap_in_words, rounded_up
from .tangency import NO_RATE_IF_ACTIVE, tangency

if TYPE_CHECKING:
    import pandas as pd

_OUTLINE_POINTS = 240
_MAX_SCHEDULE = 20_000_000  # rows of a schedule of arc length


@dataclass(frozen=True, eq=False, repr=False)
class Frontier:
    """An exact efficient frontier: hyperbolic segments and corner portfolios.

    Get one from `Problem.solve`, `Frontier.from_tables` or `read_frontier`. With `max_assets` or
    `min_weight` it comes in several `pieces`, with dents or jumps between them.

    Attributes
    ----------
    assets : tuple of str
        The assets' names.
    kind : {"total", "active"}
        "active" is active return against tracking error.
    gap : float
        If a search stopped early, a proved bound on the relative excess of std at any return.
        Otherwise 0.
    labels : tuple or None
        The assets' labels as they were given, such as integers.
    is_net, is_yearly : bool
        Whether returns are net of costs, and whether they were annualised from a history.

    Examples
    --------
    >>> frontier = fw.examples.rockafellar_uryasev().solve()
    >>> round(frontier.at(mean=0.010).std, 5)
    0.05297
    >>> frontier.corners.shape
    (4, 3)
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
    breaks: tuple[int, ...] = ()  # the segments, from the bottom, that start another piece

    @classmethod
    def from_tables(
        cls,
        segments: ArrayLike,
        corners: ArrayLike | None = None,
        assets: Iterable[object] | None = None,
    ) -> "Frontier":
        """A frontier from the paper's two tables, both from the top down.

        Parameters
        ----------
        segments : array_like or DataFrame
            Table 2, one row a segment: mu_upper, mu_lower, a0, a1, a2.
        corners : array_like or DataFrame, optional
            Table 3, with one more row and one column an asset. Without it there are no weights.
        assets : list of str, optional
            The names. By default they are the columns of `corners`.

        Returns
        -------
        Frontier

        Examples
        --------
        >>> frontier = fw.Frontier.from_tables([[0.1, 0.06, 0.08, -2.4, 20.0]])
        >>> round(frontier.max_return().std, 6)
        0.2
        """
        table = tables.checked_segments(segments)
        curve, corner_weights, labels = Hyperbolas.from_table(table), None, None
        if corners is None:
            named = () if assets is None else names(assets, "assets")
        else:
            weights, named, labels = tables.labelled_corners(corners, len(table), assets)
            corner_weights = Corners.from_table(weights)
        tables.warn_of_gaps(table, curve)
        return cls(curve, corner_weights, named, typed_table=table, labels=labels)

    @classmethod
    def from_pieces(cls, pieces: Iterable["Frontier"], gap: float = 0.0) -> "Frontier":
        """One frontier from several, each wholly above and to the right of the next.

        Parameters
        ----------
        pieces : iterable of Frontier
            From the top down, all of the same assets.
        gap : float, default 0
            The result's `gap`.

        Returns
        -------
        Frontier
        """
        rising = list(pieces)[::-1]
        if not rising or not all(isinstance(piece, Frontier) for piece in rising):
            raise InputError("pieces must be a list of at least one Frontier, from the top down.")
        rising = [part for piece in rising for part in piece.pieces[::-1]]
        top = rising[-1]
        if any((piece.assets, piece.kind) != (top.assets, top.kind) for piece in rising):
            raise InputError("The pieces must all have the same assets, and be of the same kind.")
        rising[-1] = top.uncut or top
        curve, breaks = stacking.stacked_curve([piece.curve for piece in rising])
        if fault := stacking.disorder(curve, breaks):
            raise InputError(f"These pieces make no frontier: {fault}.")
        corners = [piece.corner_weights for piece in rising if piece.corner_weights is not None]
        whole = replace(
            rising[-1],
            curve=curve,
            corner_weights=stacking.stacked_corners(corners)
            if len(corners) > len(breaks)
            else None,
            typed_table=None,
            gap=state.checked_gap(gap),
            breaks=breaks,
        )
        return whole.cut(top.curve.mean_upper[-1]) if top.is_cut else whole

    @cached_property
    def segments(self) -> Array:
        """Table 2, from the top down: mu_upper, mu_lower, a0, a1, a2."""
        return frozen(self.curve.table() if self.typed_table is None else self.typed_table)

    @cached_property
    def corners(self) -> Array | None:
        """Table 3, from the top down: one portfolio a row. None if it was not given.

        Each piece has one more corner than it has segments.
        """
        return None if self.corner_weights is None else frozen(self.corner_weights.table())

    @property
    def pieces(self) -> tuple["Frontier", ...]:
        """The ordinary frontiers that this one is made of, from the top down."""
        return self._pieces if self.breaks else (self,)

    @property
    def mix(self) -> Corners | None:
        """Another name for `corner_weights`, the compact form of `corners`."""
        return self.corner_weights

    @property
    def has_corners(self) -> bool:
        """Whether the frontier knows its weights."""
        return self.corner_weights is not None

    @property
    def is_cut(self) -> bool:
        """Whether efficient portfolios go on above the top shown here."""
        return self.uncut is not None

    @property
    def caveat(self) -> str:
        """What to say wherever a frontier with a `gap` is shown. Empty for any other."""
        return f"Search stopped early: {gap_in_words(self.gap)}" if self.gap else ""

    @property
    def ray(self) -> Array | None:
        """Where there is no top, the change in weights per unit of return past the last corner."""
        whole = self.uncut
        if whole is None or not whole.endless or whole.corner_weights is None:
            return None
        start, end = whole._weights(np.full(2, len(whole.curve) - 1), np.arange(2.0))
        return (end - start) / whole.curve.rise[-1]

    def at(
        self,
        *,
        mean: ArrayLike | None = None,
        std: ArrayLike | None = None,
        risk_tolerance: ArrayLike | None = None,
        arc_length: ArrayLike | None = None,
        magnification: float | None = None,
    ) -> Portfolios:
        """The efficient portfolios at one or many values of exactly one measure.

        Parameters
        ----------
        mean : float or array_like, optional
            Gives the least risk for at least this return.
        std : float or array_like, optional
            Gives the most return for at most this risk.
        risk_tolerance : float or array_like, optional
            The λ of min x'Σx - λ μ'x.
        arc_length : float or array_like, optional
            A fraction of the displayed length, from 0 at minimum variance to 1 at the top.
        magnification : float, optional
            For `arc_length`; see `magnification`. By default that of a fitted plot.

        Returns
        -------
        Portfolios
            With their own true return and risk, which at a jump are not those asked for.

        Examples
        --------
        >>> frontier = fw.solve([0.10, 0.05], np.diag([0.04, 0.01]))
        >>> frontier.at(mean=0.08).weights.round(3).tolist()
        [0.6, 0.4]
        >>> len(frontier.at(std=[0.10, 0.15]))
        2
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
        low, high = self._locator.ends[measure]
        if measure == "std":
            low, high = self.curve.least_std[0], self.curve.greatest_std
        elif measure == "risk_tolerance" and not self.is_cut:
            high = inf  # every greater λ chooses the top too
        curve = "the frontier, as it was cut (see cut_at=)" if self.is_cut else "the frontier"
        inside = placement.within(np.atleast_1d(values), low, high, measure, curve)
        return self._portfolios(self._locate(measure, inside, magnification), not values.ndim)

    def dots(
        self,
        mode: DotMode | str | int = "arc_length",
        num_dots: int = 30,
        magnification: float | None = None,
        pattern: ArrayLike | None = None,
    ) -> Portfolios:
        """Dots from minimum variance up to the top, evenly spaced in one measure.

        Parameters
        ----------
        mode : {"arc_length", "mean", "std", "risk_tolerance", "corners", "curve"} or int
            The measure, or the paper's frontierType. "corners" gives the segments' ends, and
            "curve" no dots.
        num_dots : int, default 30
            How many, with both ends.
        magnification : float, optional
            For "arc_length"; see `magnification`. By default that of a fitted plot.
        pattern : array_like, optional
            Fractions of the measure, from 0 to 1, in place of even spacing.

        Returns
        -------
        Portfolios

        Examples
        --------
        >>> frontier = fw.solve([0.10, 0.05], np.diag([0.04, 0.01]))
        >>> frontier.dots("mean", 3).mean.round(3).tolist()
        [0.06, 0.08, 0.1]
        """
        mode, locator = placement.dot_mode(mode), self._locator
        if mode == "curve":
            return self._portfolios((np.empty(0, np.intp), np.empty(0)))
        if mode == "corners":
            return self._portfolios(locator.joints)
        fractions = placement.fractions(num_dots, pattern)
        low, high = locator.ends[mode]
        places = self._locate(mode, low + fractions * (high - low), magnification)
        return self._portfolios(locator.pinned(places, fractions))

    def lone_points(self) -> Portfolios:
        """The pieces that are single portfolios, from the bottom up. No line would show them.

        Returns
        -------
        Portfolios
        """
        return self._portfolios(self._locator.lone_points)

    def outline(self, magnification: float | None = None) -> Portfolios:
        """Points to draw the curve through, from the bottom up, with every joint among them.

        Parameters
        ----------
        magnification : float, optional
            The points are even in length as displayed at it.

        Returns
        -------
        Portfolios
            Those of all pieces in a row. `outlines` keeps the pieces apart.
        """
        return self._portfolios(self._outline(magnification))

    def outlines(self, magnification: float | None = None) -> list[Portfolios]:
        """The `outline` as one line a piece, so that none is drawn across a jump.

        Parameters
        ----------
        magnification : float, optional
            As for `outline`.

        Returns
        -------
        list of Portfolios
            From the bottom up.
        """
        index, t = self._outline(magnification)
        spans = pairwise([0, *index.searchsorted(self.breaks).tolist(), len(index)])
        return [self._portfolios((index[first:end], t[first:end])) for first, end in spans]

    def arc_length(self, magnification: float | None = None, steps: int = 100) -> Schedule:
        """The paper's trapezoidal schedule of accumulated length, which jumps do not add to.

        Parameters
        ----------
        magnification : float, optional
            See `magnification`. By default that of a fitted plot.
        steps : int, default 100
            The trapezoids on each segment.

        Returns
        -------
        Schedule
            The arrays `mean`, `std` and `length`, from minimum variance up.
        """
        steps = whole_number(steps, "steps", 1, _MAX_SCHEDULE // len(self.curve))
        magnification = self._magnification(magnification)
        return trapezoidal_schedule(self.curve, magnification, steps, self.breaks)

    def min_variance(self) -> Portfolios:
        """The bottom of the frontier.

        Returns
        -------
        Portfolios
            One portfolio.
        """
        return self._portfolios(self._locator.bottom, is_single=True)

    def max_return(self) -> Portfolios:
        """The top of the frontier, or the point where it was cut.

        Returns
        -------
        Portfolios
            One portfolio.
        """
        return self._portfolios(self._locator.top, is_single=True)

    def max_sharpe(self, risk_free: float = 0.0) -> Portfolios:
        """The tangency portfolio, even past a cut.

        If cash earns `risk_free`, every mix with it ties; this is the one nearest to no cash.

        Parameters
        ----------
        risk_free : float, default 0
            The riskless rate, in the units of the returns.

        Returns
        -------
        Portfolios
            One portfolio.

        Raises
        ------
        InputError
            If the Sharpe ratio has no finite positive maximum. It says which rates have one.

        Examples
        --------
        >>> frontier = fw.solve([0.10, 0.05], np.diag([0.04, 0.01]))
        >>> frontier.max_sharpe(risk_free=0.02).weights.round(3).tolist()
        [0.4, 0.6]
        """
        whole, rate = self.uncut or self, number(risk_free, "risk_free")
        if rate and self.kind == "active":
            warn(NO_RATE_IF_ACTIVE)
        weigh = whole._weights if whole.has_corners and self.kind == "total" else None
        return whole._portfolios(tangency(whole.curve, rate, whole.endless, weigh), is_single=True)

    def cut(self, mean: float) -> "Frontier":
        """This frontier up to a return.

        Parameters
        ----------
        mean : float
            Where to end. It may lie above an earlier cut. In a jump, the piece below ends it.

        Returns
        -------
        Frontier
        """
        whole, mean = self.uncut or self, number(mean, "cut_at")
        curve = whole.curve
        if mean >= curve.mean_upper[-1] and not whole.endless:
            return whole
        index = whole._locator.last_up_to(mean)
        if index < 0:
            raise InputError(
                f"cut_at = {mean:.12g} leaves nothing: the frontier starts at a return of "
                f"{rounded_up(curve.mean_lower[0])}. Cut it above that."
            )
        if index < len(curve) - 1:
            mean = min(mean, curve.mean_upper[index])
        t = (mean - curve.mean_lower[index]) / curve.rise[index] if curve.rise[index] else 1.0
        corner = int(whole._locator.corner_below(np.array(index)))
        return replace(
            whole,
            curve=curve.up_to(index, mean, t),
            corner_weights=whole.corner_weights and whole.corner_weights.up_to(corner, t),
            typed_table=None,
            uncut=whole,
            endless=False,
            breaks=tuple(first for first in whole.breaks if first <= index),
        )

    def described(self, **facts: Labels | bool | None) -> "Frontier":
        """The same frontier, with other facts about what it describes.

        Parameters
        ----------
        **facts
            Any of `labels`, `is_net` and `is_yearly`.

        Returns
        -------
        Frontier
        """
        refuse_unknown(facts, ("labels", "is_net", "is_yearly"))
        changes: dict[str, Any] = facts
        return replace(self, uncut=self.uncut and replace(self.uncut, **changes), **changes)

    def segments_frame(self) -> "pd.DataFrame":
        """Table 2 with labels.

        Returns
        -------
        DataFrame
            A row a segment, numbered from 1 at the top.
        """
        return tables.numbered_frame(self.segments, "segment", tables.SEGMENT_COLUMNS, self.caveat)

    def corners_frame(self) -> "pd.DataFrame":
        """Table 3 with labels.

        Returns
        -------
        DataFrame
            A row a corner, numbered from 1 at the top, and a column an asset.
        """
        if self.corners is None:
            raise InputError(NO_CORNERS)
        return tables.numbered_frame(self.corners, "corner", self.assets, self.caveat)

    def piece_numbers(self, table: Literal["segments", "corners"] = "segments") -> Indices:
        """The piece that each row of a table belongs to.

        Parameters
        ----------
        table : {"segments", "corners"}

        Returns
        -------
        ndarray of int
            One number a row, from 1 for the top piece.
        """
        one_of("segments", "corners")(table, "table")
        index = self._locator.joints[0] if table == "corners" else np.arange(len(self.curve))
        return len(self.breaks) + 1 - self._locator.piece_of(index)[::-1]

    def to_state(self) -> dict[str, Any]:
        """Everything in this frontier, as plain JSON values.

        Returns
        -------
        dict
            The keys of a saved frontier, but for `format` and `version`.
        """
        cut_at = float(self.curve.mean_upper[-1]) if self.is_cut else None
        return state.write(vars(self.uncut or self), cut_at)

    @classmethod
    def from_state(cls, saved: dict[str, Any]) -> "Frontier":
        """The frontier that `to_state` described.

        Parameters
        ----------
        saved : dict

        Returns
        -------
        Frontier
        """
        parts, cut_at = state.read(saved)
        whole = cls(**parts)
        return whole if cut_at is None else whole.cut(cut_at)

    def __setstate__(self, saved: dict[str, Any]) -> None:
        """Pickles of release 0.1 lack the later fields, and say `mix` for `corner_weights`."""
        kept = {f.name: saved.get(f.name, f.default) for f in fields(self)}
        vars(self).update(kept, corner_weights=saved.get("corner_weights", saved.get("mix")))

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __repr__(self) -> str:
        return f"<{self._summary()}>"

    def _repr_html_(self) -> str:
        rows = shown_rows(len(self.curve))
        columns: Names = tables.SEGMENT_COLUMNS
        table = self.segments[rows]
        if self.breaks:
            columns, table = ("piece", *columns), np.c_[self.piece_numbers()[rows], table]
        return html_table(self._summary(), columns, zip(rows + 1, table, strict=True))

    def _summary(self) -> str:
        mean, std = ("mean", "std") if self.kind == "total" else ("active return", "tracking error")
        (bottom, top), (left, right) = self._locator.ends["mean"], self._locator.ends["std"]
        size = counted(len(self.curve), "segment")
        if self.breaks:
            size += f" in {len(self.breaks) + 1:,} pieces"
        parts = [size, f"{mean} {bottom:.4g} to {top:.4g}", f"{std} {left:.4g} to {right:.4g}"]
        if self.is_net:
            parts.append("net of costs")
        if self.is_cut:
            parts.append("cut at the top")
        name = f"Frontier of {counted(len(self.assets), 'asset')}" if self.assets else "Frontier"
        return f"{name}: {', '.join(parts)}" + (f". {self.caveat}" if self.gap else "")

    @cached_property
    def _locator(self) -> Locator:
        return PiecewiseLocator(self.curve, self.breaks) if self.breaks else Locator(self.curve)

    @cached_property
    def _pieces(self) -> tuple["Frontier", ...]:
        pieces, corners = [], self.corner_weights
        for below, (first, end) in enumerate(self._locator.spans):
            piece = replace(
                self,
                curve=self.curve.part(first, end),
                corner_weights=corners and corners.part(first + below, end + below),
                uncut=None,
                endless=self.endless and end == len(self.curve),
                gap=0.0,
                breaks=(),
            )
            pieces.append(piece)
        if self.uncut is not None:
            whole = self.uncut.pieces[-len(pieces)]
            if whole.endless or whole.curve.mean_upper[-1] > self.curve.mean_upper[-1]:
                pieces[-1] = replace(pieces[-1], uncut=whole)
        return tuple(pieces[::-1])

    def _magnification(self, given: float | None) -> float:
        if given is not None:
            return positive(given, "magnification")
        ranges = axes.fitted_ranges(self._locator.ends["std"], self._locator.ends["mean"])
        return axes.magnification(*ranges, axes.DEFAULT_ASPECT_RATIO)

    def _locate(self, measure: str, values: Array, magnification: float | None) -> Places:
        if measure == "arc_length":
            return self._locator.along(values, self._magnification(magnification))
        return self._locator.at(measure, values)

    def _outline(self, magnification: float | None) -> Places:
        even = self._locate("arc_length", placement.fractions(_OUTLINE_POINTS), magnification)
        joints = self._locator.joints
        if self.typed_table is not None:  # its segments need not meet, so each shows both ends
            joints = np.repeat(joints[0][:-1], 2), np.tile([0.0, 1.0], len(self.curve))
        index = np.concatenate([joints[0], even[0][1:-1]])
        t = np.concatenate([joints[1], even[1][1:-1]])
        order = np.lexsort((t, index))
        return index[order], t[order]

    def _weights(self, index: Indices, t: Array) -> Array:
        assert self.corner_weights is not None
        return self.corner_weights.weights(self._locator.corner_below(index), t)

    def _portfolios(self, places: Places, is_single: bool = False) -> Portfolios:
        index, t = places
        weigh = (lambda rows: self._weights(index[rows], t[rows])) if self.has_corners else None
        mean, std = self.curve.mean(index, t), self.curve.std(index, t)
        if is_single:
            mean, std = mean[0], std[0]
        return Portfolios(mean, std, self.assets, weigh, self.labels, self.caveat)
