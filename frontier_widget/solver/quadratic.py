"""A problem as one quadratic programme for PIQP, to be solved again and again."""

import numpy as np
from scipy import sparse
from scipy.linalg import eigh

from ..arrays import Array
from ..errors import FrontierError, NumericalError
from .covariance import DenseCovariance
from .linear import minimise
from .problem import Problem

_DIVERSIFIED = 0.1  # a portfolio's variance is about this share of a typical asset's
_ABSOLUTE, _RELATIVE = 1e-10, 1e-11  # PIQP's tolerances: tight enough to compare with the trace
_CLOSE = 1e-7  # residuals at which an answer serves, though PIQP did not reach those
_RISKY = 1e-9  # an eigenvalue below this share of the greatest is a direction without risk


class QuadraticProgramme:
    """min x'Σx - λ μ'x subject to the limits and μ'x >= ρ, for any λ and ρ.

    Inside, weights, variances and returns are scaled to about 1, where PIQP's tolerances apply.
    """

    def __init__(self, problem: Problem) -> None:
        try:
            import piqp
        except ImportError:
            raise FrontierError(
                "The classic methods need a QP solver. Install it with: pip install piqp"
            ) from None
        cov, n = problem.market.cov, len(problem.assets)
        self._cov, self._n, self._unit = cov, n, problem.limits.unit
        self._lifted = problem.limits.lifted
        rows, *ends = problem.limits.linear_form()
        self._rows, (self._low, self._high) = rows, np.array(ends[:2]) / self._unit
        self._box = np.array(ends[2:]) / self._unit
        self._risk_unit = _DIVERSIFIED * float(cov.variances.mean()) or 1.0
        returns, self._constant = problem.limits.lifted_return(problem.mean)
        self._return_unit = float(np.abs(returns).max()) or 1.0

        risk, definitions = self._risk_terms(rows.shape[1])
        size = risk.shape[0]
        self._mean = _padded(returns / self._return_unit, size)
        self._cost = np.zeros(size)
        if problem.benchmark is not None:
            self._cost[:n] = -2 * cov.times(problem.benchmark / self._unit) / self._risk_unit
        wide = sparse.hstack(
            [rows, sparse.csr_array((rows.shape[0], size - rows.shape[1]))]
        ).tocsr()
        equal = self._low == self._high
        a = sparse.vstack([wide[np.flatnonzero(equal)], definitions])
        g = sparse.vstack([wide[np.flatnonzero(~equal)], sparse.csr_array(self._mean[None])])
        dense = isinstance(cov, DenseCovariance) and size == n
        self._risk, self._a, self._g = (
            m.toarray(order="F") if dense else sparse.csc_matrix(m) for m in (risk, a, g)
        )
        self._b = _padded(self._low[equal], a.shape[0])
        self._floors, self._ceilings = self._low[~equal], self._high[~equal]
        self._new_solver = piqp.DenseSolver if dense else piqp.SparseSolver
        self._solved = piqp.PIQP_SOLVED

    def _risk_terms(self, count: int) -> tuple[sparse.sparray, sparse.sparray]:
        """Twice the covariance over all variables, and rows that define any factor exposures."""
        cov, scale = self._cov, 2 / self._risk_unit
        rest = sparse.csr_array((count - self._n, count - self._n))
        if isinstance(cov, DenseCovariance):
            return sparse.block_diag([cov.matrix * scale, rest]), sparse.csr_array((0, count))
        k = cov.exposures.shape[1]
        risk = sparse.block_diag(
            [sparse.diags_array(cov.specific * scale), rest, sparse.eye_array(k)]
        )
        exposures = np.zeros((k, count + k))
        exposures[:, : self._n], exposures[:, count:] = cov.exposures.T * scale**0.5, -np.eye(k)
        return risk, sparse.csr_array(exposures)

    def solve(
        self, risk_tolerance: float = 0.0, least_return: float | None = None
    ) -> tuple[Array, float]:
        """The optimal weights, and the multiplier of the least return in the units of λ."""
        per_lambda, size = self._return_unit / (self._risk_unit * self._unit), len(self._cost)
        g, floors, ceilings = self._g[:-1], self._floors, self._ceilings
        if least_return is not None:
            floors = np.append(
                floors, (least_return - self._constant) / (self._return_unit * self._unit)
            )
            g, ceilings = self._g, np.append(ceilings, np.inf)
        solver = self._new_solver()
        solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = _ABSOLUTE
        solver.settings.eps_rel = solver.settings.eps_duality_gap_rel = _RELATIVE
        solver.setup(
            self._risk, self._cost - risk_tolerance * per_lambda * self._mean, self._a, self._b,
            g, floors, ceilings, _padded(self._box[0], size, -np.inf),
            _padded(self._box[1], size, np.inf),
        )  # fmt: skip
        status, result = solver.solve(), solver.result
        close = max(result.info.primal_res, result.info.duality_gap_rel) < _CLOSE
        if status != self._solved and not close:
            raise NumericalError(
                f"The QP solver stopped with {status.name}. problem.solve() does not depend on it."
            )
        multiplier = 0.0 if least_return is None else float(result.z_l[-1]) / per_lambda
        return result.x[: self._n] * self._unit, multiplier

    def highest(self) -> Array:
        """Weights of the greatest return."""
        cost = -self._mean[: self._rows.shape[1]]
        return (
            minimise(cost, self._rows, self._low, self._high, self._box).x[: self._n] * self._unit
        )

    def lowest(self) -> Array:
        """Of the portfolios of least variance, the one that returns most."""
        weights, cov, count = self.solve()[0], self._cov, self._rows.shape[1]
        if cov.definite:
            return weights
        z, box = self._lifted(weights) / self._unit, self._box.copy()
        if isinstance(cov, DenseCovariance):
            values, vectors = eigh(cov.matrix)
            risky = vectors[:, values > _RISKY * values[-1]].T
        else:
            risky = cov.exposures.T / self._risk_unit**0.5
            box[:, : self._n][:, cov.specific > 0] = z[: self._n][cov.specific > 0]
        # The best step that adds no risk. Standing still is always allowed.
        still, sums = np.zeros(len(risky)), self._rows @ z
        rows = sparse.vstack(
            [self._rows, np.pad(risky, ((0, 0), (0, count - self._n)))], format="csr"
        )
        low = np.append(np.minimum(self._low - sums, 0), still)
        high = np.append(np.maximum(self._high - sums, 0), still)
        box = np.array([np.minimum(box[0] - z, 0), np.maximum(box[1] - z, 0)])
        return (
            weights + minimise(-self._mean[:count], rows, low, high, box).x[: self._n] * self._unit
        )


def _padded(values: Array, size: int, fill: float = 0.0) -> Array:
    return np.append(values, np.full(size - len(values), fill))
