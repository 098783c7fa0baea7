"""Independent answers: a problem's raw arguments written out again for general solvers."""

import clarabel
import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import frontier_widget as fw

COSTS = "buy_cost", "sell_cost", "short_cost"


def _settings():
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-11
    return settings


class Oracle:
    """The limits as E z = e and G z <= g, where z is the weights, then any absolute values,
    then any purchases, sales and short positions."""

    def __init__(self, mean, cov, **limits):
        self.mean, self.cov, n = np.asarray(mean), np.asarray(cov), len(mean)
        self.benchmark = limits.get("benchmark", np.zeros(n))
        centres = {"max_gross": np.zeros(n), "max_turnover": limits.get("holdings")}
        self.centres = {name: centre for name, centre in centres.items() if name in limits}
        self.holdings = limits.get("holdings", np.zeros(n))
        self.rates = [np.broadcast_to(limits.get(name, 0.0), n) for name in COSTS]
        self.has_costs = any(name in limits for name in COSTS)
        self.size = n * (1 + len(self.centres) + 3 * self.has_costs)
        unit = np.eye(self.size)
        x = unit[:n]

        equal = [(x.sum(0), limits.get("budget", 1.0))]
        equal += zip(
            np.dot(limits.get("A_eq", np.zeros((0, n))), x), limits.get("b_eq", []), strict=True
        )
        below = list(
            zip(
                np.dot(limits.get("A_ub", np.zeros((0, n))), x), limits.get("b_ub", []), strict=True
            )
        )
        for sign, bound in ((-1, limits.get("lower", 0.0)), (1, limits.get("upper"))):
            if bound is not None:
                below += zip(sign * x, sign * np.broadcast_to(bound, n), strict=True)
        for limit in limits.get("constraints", []):
            for sign, end in ((-1, limit.lower), (1, limit.upper)):
                below += [] if end is None else [(sign * limit.coefficients @ x, sign * end)]
        for i, (name, centre) in enumerate(self.centres.items(), 1):
            size = unit[i * n : (i + 1) * n]
            below += [*zip(x - size, centre, strict=True), *zip(-x - size, -centre, strict=True)]
            below.append((size.sum(0), limits[name]))
        self.returns = self._padded(self.mean)
        if self.has_costs:
            bought, sold, short = unit[-3 * n :].reshape(3, n, -1)
            below += zip(x - bought, self.holdings, strict=True)
            below += zip(-x - sold, -self.holdings, strict=True)
            below += [(row, 0.0) for row in np.vstack([-x - short, -bought, -sold, -short])]
            self.returns[-3 * n :] = -np.concatenate(self.rates)
        (self.E, self.e), (self.G, self.g) = self._stacked(equal), self._stacked(below)

    def _stacked(self, pairs):
        pairs = [(row / abs(row).max(), end / abs(row).max()) for row, end in pairs
                 if row.any() and np.isfinite(end)]  # fmt: skip
        return np.reshape([row for row, _ in pairs], (-1, self.size)), np.array(
            [e for _, e in pairs]
        )

    def _lifted(self, x):
        traded = [x - self.holdings, self.holdings - x, -x] if self.has_costs else []
        sizes = (abs(x - centre) for centre in self.centres.values())
        return np.concatenate([x, *sizes, *(np.maximum(part, 0) for part in traded)])

    def net_return(self, x):
        return self.returns @ self._lifted(x) - self.benchmark @ self.mean

    def _padded(self, vector):
        return np.pad(vector, (0, self.size - len(vector)))

    def variance(self, x):
        return np.sum((x - self.benchmark) @ self.cov * (x - self.benchmark), axis=-1)

    def breach(self, x):
        z = self._lifted(x)
        return max(abs(self.E @ z - self.e).max(), (self.G @ z - self.g).max(initial=0))

    def descent(self, x, cost):
        """How far cost'y can fall over feasible y within 1 of x in every weight."""
        if not cost.any():
            return 0.0
        room = np.maximum(self.g - self.G @ self._lifted(x), 0)
        tight = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
        result = linprog(self._padded(cost) / abs(cost).max(), self.G, room, self.E, 0 * self.e,
                         (-1, 1), options=tight | {"presolve": False})  # fmt: skip
        return -result.fun * abs(cost).max()

    def least_variance(self, at_return):
        """By Clarabel, for a return measured against the benchmark."""
        n, scale = len(self.mean), 1 / np.diag(self.cov).mean()
        risk = np.pad(2 * scale * self.cov, (0, self.size - n))
        rows = np.vstack([self.E, self.returns / abs(self.mean).max(), self.G])
        level = (at_return + self.benchmark @ self.mean) / abs(self.mean).max()
        cones = [clarabel.ZeroConeT(len(self.e) + 1), clarabel.NonnegativeConeT(len(self.g))]
        solution = clarabel.DefaultSolver(
            sparse.triu(risk, format="csc"), -risk @ self._padded(self.benchmark),
            sparse.csc_matrix(rows), np.r_[self.e, level, self.g], cones, _settings(),
        ).solve()  # fmt: skip
        return self.variance(np.array(solution.x[:n]))

    def best_return(self, std):
        """At no more than this risk, by Clarabel on a second-order cone."""
        values, vectors = np.linalg.eigh(self.cov)
        root = (vectors * np.sqrt(values.clip(0))).T / np.sqrt(np.diag(self.cov).mean())
        cone = np.pad(root, ((1, 0), (0, self.size - len(root))))
        ends = np.r_[self.e, self.g, std / np.sqrt(np.diag(self.cov).mean()), root @ self.benchmark]
        cones = [clarabel.ZeroConeT(len(self.e)), clarabel.NonnegativeConeT(len(self.g)),
                 clarabel.SecondOrderConeT(len(cone))]  # fmt: skip
        solution = clarabel.DefaultSolver(
            sparse.csc_matrix((self.size, self.size)), -self.returns / abs(self.mean).max(),
            sparse.csc_matrix(np.vstack([self.E, self.G, cone])), ends, cones, _settings(),
        ).solve()  # fmt: skip
        return self.returns @ solution.x - self.benchmark @ self.mean

    def certify(self, frontier):
        """Assert that this is the whole efficient frontier.

        A convex function is least where no feasible step descends. So a portfolio is efficient if
        that holds for variance less λ times return at some λ >= 0, whoever supplies the λ.
        """
        corners, points = frontier.corners, frontier.dots("corners")
        size = max(1.0, abs(corners).max())
        assert max(map(self.breach, corners)) <= 1e-8 * size
        std = np.sqrt(np.diag(self.cov))
        risk = max((abs(corners - self.benchmark) @ std).max() ** 2, 1e-6 * std.max() ** 2)
        gain = abs(self.returns).max() * size
        assert np.allclose(points.variance[::-1], self.variance(corners), 0, 1e-8 * risk)
        assert np.allclose(points.mean[::-1], list(map(self.net_return, corners)), 0, 1e-12 * gain)
        assert len(corners) == 2 or (np.diff(points.mean) > 0).all()

        if not frontier.is_cut:
            assert self.descent(corners[0], -self.returns) <= 1e-8 * gain
        slopes = ((frontier.curve.slope_lower + frontier.curve.slope_upper) / 2)[::-1]
        assert (slopes > 0).all() or np.array_equal(corners[0], corners[-1])
        middles = (corners[1:] + corners[:-1]) / 2
        for x, slope in [(corners[-1], 0.0), *zip(middles, slopes, strict=True)]:
            gradient = self._padded(2 * self.cov @ (x - self.benchmark)) - slope * self.returns
            assert self.descent(x, gradient) <= 1e-7 * (risk + slope * gain)

    def has_arbitrage(self):
        """Whether some trade that the limits allow without end earns return with no risk."""
        std = np.sqrt(np.diag(self.cov)) + 1e-300
        values, vectors = np.linalg.eigh(self.cov / std / std[:, None])
        risky = vectors[:, values > 1e-8].T * std / std.max()
        rows = np.vstack([self.E, np.pad(risky, ((0, 0), (0, self.size - len(std))))])
        best = linprog(-self.returns / abs(self.mean).max(), self.G, 0 * self.g, rows,
                       np.zeros(len(rows)), (-1, 1))  # fmt: skip
        return -best.fun > 1e-8


def certified(mean, cov, **limits):
    """The frontier, proved efficient; or None, where an arbitrage is proved to rule one out."""
    dense = cov.to_dense() if isinstance(cov, fw.FactorCovariance) else cov
    oracle = Oracle(mean, dense, **limits)
    try:
        frontier = fw.solve(mean, cov, **limits)
    except fw.InputError as error:
        assert "arbitrage" in str(error) and oracle.has_arbitrage()
        return None
    oracle.certify(frontier)
    return frontier
