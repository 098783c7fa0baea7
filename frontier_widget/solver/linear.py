"""Linear programmes through SciPy's HiGHS, for the checks and the classic methods."""

from typing import Any

import numpy as np
from scipy import sparse

from ..arrays import Array
from ..errors import NumericalError

# The tightest that HiGHS takes. It is tried first, as its default would hide real faults.
_TIGHT = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


def minimise(cost: Array, rows: Any, low: Array, high: Array, box: Array) -> Any:
    """`linprog`'s result for low <= rows @ x <= high and box[0] <= x <= box[1]."""
    from scipy.optimize import linprog  # slow to import, and no solve needs it

    equal = low == high
    above, below = np.isfinite(high) & ~equal, np.isfinite(low) & ~equal
    a_ub = sparse.vstack([rows[np.flatnonzero(above)], -rows[np.flatnonzero(below)]])
    arguments = (a_ub, np.append(high[above], -low[below]), rows[np.flatnonzero(equal)], low[equal])
    for options in (_TIGHT | {"presolve": False}, _TIGHT, {}):
        result = linprog(cost, *arguments, box.T, options=options)
        if result.status == 0:
            return result
    raise NumericalError(f"A linear programme failed: {result.message}")
