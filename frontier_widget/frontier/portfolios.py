"""Portfolios with their return and risk."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Array, Indices, Names, frozen
from ..checks import number
from ..errors import InputError
from ..wording import counted
from .html_tables import html_table, shown_rows

if TYPE_CHECKING:
    import pandas as pd

Labels = tuple[Hashable, ...]
"""The assets' labels as they were given, before they became names."""

Figures = Array | Any
"""A float for one portfolio and an array for several. Only the caller knows which."""

_ASSETS_IN_TABLE = 10
_ASSETS_IN_TEXT = 5
NO_CORNERS = (
    "This frontier has no corner portfolios, so it has no weights. "
    "Load it with its corners (Table 3), or solve it from a Problem."
)


def with_caveat(frame: "pd.DataFrame", caveat: str) -> "pd.DataFrame":
    """`frame`, which takes any caveat along in its `attrs` to wherever it is printed."""
    if caveat:
        frame.attrs["caveat"] = caveat
    return frame


class Portfolios:
    """One portfolio or several, as a `Frontier` or `Problem.evaluate` gives them.

    Several can be indexed, sliced and looped over.

    Parameters
    ----------
    mean, std : float or ndarray
        Return and risk: floats for one portfolio, and arrays for several.
    assets : tuple of str
        The assets' names.
    weigh : callable or None
        Gives the weights of the portfolios at the positions passed to it, one a row.
    labels : tuple, optional
        The assets' labels as they were given, for `to_series`.
    caveat : str, optional
        That of their frontier, if its search stopped early.

    Examples
    --------
    >>> frontier = fw.solve([0.10, 0.05], np.diag([0.04, 0.01]), assets=["Stocks", "Bonds"])
    >>> frontier.dots("mean", 3)[1]
    <Portfolios: mean 0.08, std 0.126491; weights Stocks 0.6, Bonds 0.4>
    """

    def __init__(
        self,
        mean: float | Array,
        std: float | Array,
        assets: Names,
        weigh: Callable[[Indices], Array] | None,
        labels: Labels | None = None,
        caveat: str = "",
    ) -> None:
        self._single = np.ndim(mean) == 0
        self.mean: Figures = float(mean) if self._single else frozen(np.asarray(mean))
        self.std: Figures = float(std) if self._single else frozen(np.asarray(std))
        self.assets, self.labels, self.caveat = assets, labels, caveat
        self._weigh = weigh

    @property
    def variance(self) -> Figures:
        """The square of `std`."""
        return self.std**2

    @property
    def has_weights(self) -> bool:
        """False on a frontier that was loaded without corners."""
        return self._weigh is not None

    @cached_property
    def weights(self) -> Array:
        """One vector, or one row a portfolio, in the order of `assets`. Made when first read."""
        if self._weigh is None:
            raise InputError(NO_CORNERS)
        weights = frozen(self._weigh(np.arange(len(self))))
        return weights[0] if self._single else weights

    def sharpe(self, risk_free: float = 0.0) -> Figures:
        """Excess return over risk.

        Parameters
        ----------
        risk_free : float, default 0
            The riskless rate, in the units of the returns.

        Returns
        -------
        float or ndarray
            NaN or infinite where there is no risk.
        """
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = np.divide(self.mean - number(risk_free, "risk_free"), self.std)
        return float(ratio) if self._single else ratio

    def to_frame(self) -> "pd.DataFrame":
        """These portfolios as a table.

        Returns
        -------
        DataFrame
            One row a portfolio: mean, std, then each asset's weight.
        """
        import pandas as pd

        parts, columns = [np.atleast_1d(self.mean), np.atleast_1d(self.std)], ["mean", "std"]
        if self.has_weights:
            parts.append(np.atleast_2d(self.weights))
            columns += self.assets
        return with_caveat(pd.DataFrame(np.column_stack(parts), columns=columns), self.caveat)

    def to_series(self) -> "pd.Series":
        """The weights of one portfolio, under the assets' labels as they were given.

        Returns
        -------
        Series
            Unlike `assets`, its index keeps integers as integers, so it aligns with the data.

        Examples
        --------
        >>> mean = pd.Series({7203: 0.10, 6758: 0.05})
        >>> fw.solve(mean, np.diag([0.04, 0.01])).min_variance().to_series().round(3).to_dict()
        {7203: 0.2, 6758: 0.8}
        """
        import pandas as pd

        if len(self) != 1:
            raise InputError(
                f"to_series gives the weights of one portfolio, and there are {len(self):,} here. "
                "Choose one, as in portfolios[0].to_series(), or use to_frame()."
            )
        index = pd.Index(list(self.labels or self.assets))
        return pd.Series(self.weights.reshape(-1).copy(), index, name="weight")

    def mirrored(self) -> "Portfolios":
        """The same portfolios with their returns negated.

        Returns
        -------
        Portfolios
        """
        return Portfolios(-self.mean, self.std, self.assets, self._weigh, self.labels, self.caveat)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the weights themselves, as the function that makes them cannot be."""
        weigh = np.atleast_2d(self.weights).__getitem__ if self.has_weights else None
        return Portfolios, (self.mean, self.std, self.assets, weigh, self.labels, self.caveat)

    def __len__(self) -> int:
        return np.size(self.mean)

    def __getitem__(
        self, key: int | np.integer | slice | Sequence[int] | NDArray[Any]
    ) -> "Portfolios":
        chosen, weigh = np.arange(len(self))[key], self._weigh
        return Portfolios(
            np.atleast_1d(self.mean)[chosen],
            np.atleast_1d(self.std)[chosen],
            self.assets,
            None if weigh is None else lambda rows: weigh(np.atleast_1d(chosen)[rows]),
            self.labels,
            self.caveat,
        )

    def __iter__(self) -> Iterator["Portfolios"]:
        return (self[i] for i in range(len(self)))

    def __repr__(self) -> str:
        if self._single:
            names, weights = self._largest(np.arange(1), _ASSETS_IN_TEXT)
            held = ", ".join(f"{name} {w:.4g}" for name, w in zip(names, weights[0], strict=True))
            which = "largest weights" if len(names) < len(self.assets) else "weights"
            held = f"; {which} {held}" if held else ""
            return f"<Portfolios: mean {self.mean:.6g}, std {self.std:.6g}{held}>"
        spans = "".join(
            f", {name} {values.min():.6g} to {values.max():.6g}"
            for name, values in (("mean", self.mean), ("std", self.std))
            if len(self)
        )
        return f"<Portfolios: {counted(len(self), 'portfolio')}{spans}>"

    def _repr_html_(self) -> str:
        rows = shown_rows(len(self))
        names, weights = self._largest(rows, _ASSETS_IN_TABLE)
        caption = counted(len(self), "portfolio")
        if 0 < len(names) < len(self.assets):
            caption += f", in the {len(names)} most held of {len(self.assets):,} assets"
        if self.caveat:
            caption += f". {self.caveat}"
        points = np.column_stack([self.mean, self.std])[rows]
        table = np.hstack([points, weights])
        return html_table(caption, ["mean", "std", *names], zip(rows, table, strict=True))

    def _largest(self, rows: Indices, count: int) -> tuple[list[str], Array]:
        """The names and weights of the assets that these portfolios hold most."""
        if self._weigh is None:
            return [], np.empty((len(rows), 0))
        weights = self._weigh(rows)
        chosen = np.arange(len(self.assets))
        if len(chosen) > count:
            chosen = np.argsort(-np.abs(weights).sum(axis=0), kind="stable")[:count]
            chosen = chosen[weights[:, chosen].any(axis=0)]
        return [self.assets[i] for i in chosen], weights[:, chosen]
