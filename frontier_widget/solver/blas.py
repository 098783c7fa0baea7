"""Products of C-ordered arrays through SciPy's BLAS.

NumPy and SciPy each bring a thread pool, and the two spin against each other when calls
alternate. The trace needs SciPy's routines that work in place, so its large products go there too.
"""

import numpy as np
from scipy.linalg.blas import dgemm, dgemv

from ..arrays import Array


def times(matrix: Array, vector: Array) -> Array:
    """matrix @ vector"""
    return dgemv(1.0, matrix.T, vector, trans=1) if matrix.size else np.zeros(len(matrix))


def combine_rows(vector: Array, matrix: Array) -> Array:
    """vector @ matrix"""
    return dgemv(1.0, matrix.T, vector) if matrix.size else np.zeros(matrix.shape[1])


def product(left: Array, right: Array) -> Array:
    """left @ right"""
    if left.size == 0 or right.size == 0:
        return np.zeros((len(left), right.shape[1]))
    return dgemm(1.0, right.T, left.T).T


def inner(left: Array, right: Array) -> Array:
    """left @ right.T"""
    if left.size == 0 or right.size == 0:
        return np.zeros((len(left), len(right)))
    return dgemm(1.0, right.T, left.T, trans_a=1).T
