"""For a large factor model: walk among the assets that could enter soon, and confirm the rest.

Pricing every asset at every corner is bound by memory. Confirming a whole leg's corners in one
matrix product does the same arithmetic many times faster. Reduced costs are linear between
corners, so an asset that is rightly left out at each of them is rightly left out throughout.
"""

import numpy as np

from ...arrays import Array, Indices
from .. import blas
from ..covariance import FactorCovariance
from .active_set import ActiveSet
from .path import Path
from .programme import Programme
from .route import Leg, Report
from .sprint import sprint_leg
from .vertex import Vertex
from .walk import Walk

_SHORTLIST, _PER_EXTRA = 150, 200  # resting assets to walk among, and one more for each so many
_WORTH_SIFTING = 8  # shortlists' worth of resting assets
_BLOCK = 1 << 17  # reduced costs computed at a time, which stay in cache


class Sieve:
    LEG = 2.2
    """The factor by which θ falls on one shortlist."""

    @staticmethod
    def suits(p: Programme) -> bool:
        """Only an asset that rests at a weight of zero can be left out with no trace."""
        plain = p.benchmark is None and p.variables == len(p.assets)
        many = np.count_nonzero(p.low[: p.variables] == 0) >= _WORTH_SIFTING * _SHORTLIST
        return isinstance(p.cov, FactorCovariance) and plain and bool(many)

    def __init__(self, state: ActiveSet, theta: float, report: Report | None) -> None:
        p = self._programme = state.programme
        assert isinstance(p.cov, FactorCovariance)
        self._report, self._vertex = report, state.vertex()
        self._factors = p.cov.exposures.shape[1]
        # A resting asset's reduced cost is (centre + its row here) @ (exposures, multipliers, -θ).
        self._terms = terms = np.column_stack([p.cov.exposures, p.rows.T, p.mean])
        terms[:, : self._factors] *= np.sqrt(p.cov_scale)
        self._centre = blas.combine_rows(np.ones(len(terms)), terms) / len(terms)
        terms -= self._centre
        # θ never strays from the chord of a leg, so the returns do not count here.
        self._radius = np.sqrt(np.einsum("ij,ij->i", terms[:, :-1], terms[:, :-1]))
        state.refresh(theta * p.linear_rate)
        self._costs, self._trend = state.watched[: p.variables], np.zeros(p.variables)
        self._point = self._points(np.array([theta]), state.unknowns[None], np.arange(len(p.low)))

    def follow(self, theta: float, stop: float, path: Path) -> None:
        """Add the corners from θ down to `stop` to the path."""
        p, n = self._programme, self._programme.variables
        out = (self._vertex.values[:n] == 0) & (p.low[:n] == 0)
        out[self._vertex.basis[self._vertex.basis < n]] = False
        # The guess at who may enter: each reduced cost goes on as it went over the last leg.
        costs = self._costs + np.minimum(self._trend * (theta - stop), 0.0)
        pinned = p.high[:n] == 0
        while True:
            waiting = np.flatnonzero(out & ~pinned)
            if len(waiting) > (count := _SHORTLIST + n // _PER_EXTRA + np.count_nonzero(~out)):
                waiting = waiting[np.argpartition(costs[waiting], count)[:count]]
            out[waiting] = False
            items = np.concatenate([np.flatnonzero(~out), np.arange(n, len(p.low))])
            start = Vertex(self._vertex.values[items], items.searchsorted(self._vertex.basis))
            among = p.among(items)
            leg = sprint_leg(among, start, theta, stop, self._report)
            leg = leg or self._walk(among, start, theta, stop)
            points = np.vstack([self._point, self._points(leg.thetas, leg.unknowns, items)])
            costs, last = self._reduced_costs(points)
            if (costs[out & ~pinned] >= 0).all():
                break
        corners = slice(-1 if stop else None)  # the end of a leg is no corner
        path.extend(leg.thetas[corners], leg.unknowns[corners], items)
        self._vertex.values[items] = leg.end.values
        self._vertex = Vertex(self._vertex.values, items[leg.end.basis])
        self._point = points[-1:]
        self._costs, self._trend = last, (last - self._costs) / (theta - stop)

    def _walk(self, among: Programme, start: Vertex, theta: float, stop: float) -> Leg:
        state = ActiveSet(among, start)
        walk, path = Walk(state, self._report), Path(state)
        walk.follow(0.0, among.linear_rate, theta, stop, path)
        walk.finish(stop, path)
        thetas, unknowns = zip(*((theta, z.copy()) for theta, z in path.replay()), strict=True)
        return Leg(np.array(thetas), np.array(unknowns), state.vertex())

    def _points(self, thetas: Array, unknowns: Array, items: Indices) -> Array:
        """(exposures, multipliers, -θ) for each row of these items' unknowns."""
        p, count = self._programme, len(items) - len(self._programme.rows)
        assert isinstance(p.cov, FactorCovariance)
        held = np.flatnonzero(unknowns[:, :count].any(axis=0))
        exposures = blas.product(unknowns.take(held, axis=1), p.cov.exposures[items[held]])
        return np.column_stack([exposures * np.sqrt(p.cov_scale), unknowns[:, count:], -thetas])

    def _reduced_costs(self, points: Array) -> tuple[Array, Array]:
        """Each resting asset's least over a leg, or a positive bound on it, and its last."""
        common = points @ self._centre
        first, last = self._costs, blas.times(self._terms, points[-1]) + common[-1]
        # The path keeps close to its chord, which clears most assets by Cauchy-Schwarz alone.
        share = (points[:, -1:] - points[0, -1]) / ((points[-1, -1] - points[0, -1]) or 1.0)
        detours = points - points[0] - share * (points[-1] - points[0])
        shared = (detours @ self._centre).min()
        # The budget's multiplier moves every reduced cost alike, so `shared` has all of it.
        farthest = np.linalg.norm(np.delete(detours, self._factors, axis=1), axis=1).max()
        least = np.minimum(first, last) + shared - farthest * self._radius
        doubtful, rows = np.flatnonzero(least < 0), max(_BLOCK // len(points), 1)
        for some in np.split(doubtful, range(rows, len(doubtful), rows)):
            least[some] = (blas.inner(points, self._terms[some]) + common[:, None]).min(axis=0)
        return least, last
