"""The lower branch of the bullet."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..wording import counted
from .frontier import Frontier
from .placement import query, within
from .portfolios import Portfolios


class InefficientBranch:
    """The least variance at each return below that of minimum variance, as a curve to draw.

    None of its portfolios but the first is efficient. Get one from `Problem.solve_inefficient`.

    Parameters
    ----------
    mirrored : Frontier
        The frontier of the same problem with its returns negated.
    """

    def __init__(self, mirrored: Frontier) -> None:
        self._mirrored = mirrored
        self.assets, self.kind, self.is_cut = mirrored.assets, mirrored.kind, mirrored.is_cut

    @property
    def segments(self) -> Array:
        """As in Table 2, from minimum variance down: mu_upper, mu_lower, a0, a1, a2."""
        return self._mirrored.segments[::-1, [1, 0, 2, 3, 4]] * [-1, -1, 1, -1, 1]

    @property
    def corners(self) -> Array | None:
        """As in Table 3, from minimum variance down."""
        corners = self._mirrored.corners
        return None if corners is None else corners[::-1]

    def at(self, *, mean: ArrayLike) -> Portfolios:
        """The portfolios of least variance at one or many returns.

        Parameters
        ----------
        mean : float or array_like
            At or below the return of minimum variance.

        Returns
        -------
        Portfolios
        """
        asked = query(mean, "mean")
        within(np.atleast_1d(asked), *self._span, "mean", "the inefficient branch")
        return self._mirrored.at(mean=-asked).mirrored()

    def outline(self, magnification: float | None = None) -> Portfolios:
        """Points to draw the curve through, from minimum variance down.

        Parameters
        ----------
        magnification : float, optional
            The points are even in length as displayed at it.

        Returns
        -------
        Portfolios
        """
        return self._mirrored.outline(magnification).mirrored()

    def __repr__(self) -> str:
        low, high = self._span
        segments = counted(len(self._mirrored.curve), "segment")
        return f"<InefficientBranch: {segments}, mean {low:.4g} to {high:.4g}>"

    @property
    def _span(self) -> tuple[float, float]:
        curve = self._mirrored.curve
        return -curve.mean_upper[-1], -curve.mean_lower[0]
