"""Expected returns and covariances from a history of returns."""

from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Array
from ...checks import floats, names, positive
from ...errors import InputError
from ...solver.covariance import MAX_DENSE_ASSETS, FactorCovariance, nearest_covariance
from ...wording import listed
from ..history.frequency import span
from ..notes import Notes

Moments = tuple[pd.Series, pd.DataFrame | FactorCovariance]


def estimate(
    returns: Any,
    *,
    periods_per_year: float = 1,
    shrinkage: str | None = None,
    missing: str = "common",
    factored: bool = False,
) -> Moments:
    """Labelled `(mean, cov)` of a table of returns, both multiplied by `periods_per_year`.

    `shrinkage="ledoit_wolf"` shrinks towards a multiple of the identity, as scikit-learn does.
    `missing="common"` uses the periods that all assets share; `"pairwise"` uses all the data and
    repairs the matrix if need be. `factored=True` gives a `FactorCovariance` and forms no n x n
    matrix.
    """
    notes = Notes()
    moments = estimate_with_notes(returns, notes, periods_per_year, shrinkage, missing, factored)
    notes.close()
    return moments


def estimate_with_notes(
    returns: Any,
    notes: Notes,
    periods_per_year: float,
    shrinkage: str | None = None,
    missing: str = "common",
    factored: bool = False,
) -> Moments:
    scale = positive(periods_per_year, "periods_per_year")
    if shrinkage not in (None, "ledoit_wolf"):
        raise InputError(f'shrinkage must be None or "ledoit_wolf", not {shrinkage!r}.')
    if missing not in ("common", "pairwise"):
        raise InputError(f'missing must be "common" or "pairwise", not {missing!r}.')
    frame = _checked(returns, notes)
    assets = frame.columns
    if len(assets) > MAX_DENSE_ASSETS and not factored:
        raise InputError(
            f"{len(assets):,} assets are more than the {MAX_DENSE_ASSETS:,} that a full covariance "
            "matrix may have. Pass factored=True."
        )
    if missing == "common":
        frame = _common_periods(frame, notes)
    notes.add(f"Estimated {len(assets):,} assets on {len(frame):,} returns {span(frame.index)}.")
    mean = frame.mean()
    centred = frame.to_numpy() - mean.to_numpy()
    mean = (mean * scale).rename("mean")
    if np.isnan(centred).any():
        if factored:
            raise InputError('A pairwise covariance has no factor form. Pass missing="common".')
        cov = _pairwise(centred, assets, bool(shrinkage), notes)
        return mean, pd.DataFrame(cov * scale, assets, assets, copy=False)
    loadings, specific = _as_factors(centred, bool(shrinkage), notes)
    loadings *= np.sqrt(scale)
    if factored:
        if loadings.shape[1] > len(assets):  # no more factors than assets are needed
            loadings = np.asarray(np.linalg.qr(loadings.T, mode="r")).T
        specifics = np.full(len(assets), specific * scale)
        return mean, FactorCovariance(pd.DataFrame(loadings, assets, copy=False), specifics)
    cov = loadings @ loadings.T
    cov[np.diag_indices_from(cov)] += specific * scale
    return mean, pd.DataFrame(cov, assets, assets, copy=False)


def _checked(returns: Any, notes: Notes) -> pd.DataFrame:
    """As floats, without periods in which nothing is known."""
    if isinstance(returns, pd.DataFrame | pd.Series | dict):
        returns = pd.DataFrame(returns)
        names(returns.columns, "returns")
        other = [name for name, dtype in returns.dtypes.items() if dtype.kind not in "iuf"]
        for name in other:
            floats(returns[name], f"The column {name!r} (put dates in the index)")
    values = floats(returns, "returns (from read_returns, if they are in a file)")
    if values.ndim != 2 or not values.size:
        raise InputError(
            f"returns must have a row a period and a column an asset, not the shape {values.shape}."
        )
    axes = returns.axes if isinstance(returns, pd.DataFrame) else ()
    frame = pd.DataFrame(values, *axes, copy=False)
    if np.isinf(values).any():
        row, column = np.argwhere(np.isinf(values))[0]
        raise InputError(
            f"The return of {frame.columns[column]} at {frame.index[row]} is infinite. "
            "Look for a price of zero, and make it NaN."
        )
    if (few := frame.count() < 2).any():
        raise InputError(
            f"There are fewer than two returns for {listed(frame.columns[few])}. "
            "Give more periods, or leave those assets out."
        )
    if len(values) >= 10 and np.nanmin(values) > 0 and np.nanmedian(values) > 0.9:
        notes.warn("No return is negative: are these prices? read_returns turns them into returns.")
    return frame.dropna(how="all")


def _common_periods(frame: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    common = frame.dropna()
    if len(common) == len(frame):
        return frame
    counts = frame.count().sort_values(kind="stable")
    counts = counts[counts < len(frame)]
    shortest = f"{counts.index[0]} has only {counts.iloc[0]:,}"
    if len(counts) > 1:
        shortest += f", and there are gaps in {listed(counts.index[1:], 3)} too"
    remedy = 'Leave such assets out, or pass missing="pairwise" to use all the data.'
    if len(common) < 2:
        raise InputError(f"The assets share fewer than two periods: {shortest}. {remedy}")
    notes.warn(
        f"All assets share only {len(common):,} of the {len(frame):,} periods: {shortest}. {remedy}"
    )
    return common


def _as_factors(centred: Array, shrink: bool, notes: Notes) -> tuple[Array, float]:
    """L and s such that the covariance is L L' + s I. Each period is a factor."""
    periods, assets = centred.shape
    if not shrink:
        if periods <= assets:
            notes.add(
                "With no more periods than assets, some portfolios look riskless; "
                'shrinkage="ledoit_wolf" corrects for that.'
            )
        return centred.T / np.sqrt(periods - 1), 0.0
    gram = centred @ centred.T if periods < assets else centred.T @ centred  # of equal norm
    norm, trace = np.vdot(gram, gram) / periods**2, np.trace(gram) / periods
    noise = (np.mean(np.einsum("ti,ti->t", centred, centred) ** 2) - norm) / periods
    weight = _intensity(noise, norm - trace**2 / assets, notes)
    return centred.T * np.sqrt((1 - weight) / periods), float(weight * trace / assets)


def _intensity(noise: float, distance: float, notes: Notes) -> float:
    """Ledoit and Wolf (2004): the sampling error over the squared distance from the target."""
    weight = float(np.clip(noise / distance, 0, 1)) if distance > 0 else 0.0
    notes.add(f"Ledoit-Wolf shrinkage gives the identity target a weight of {weight:.3g}.")
    return weight


def _pairwise(centred: Array, assets: pd.Index, shrink: bool, notes: Notes) -> Array:
    """Each pair's covariance over the periods, and about the means, that the two share."""
    known, filled = 1.0 - np.isnan(centred), np.nan_to_num(centred)
    counts = known.T @ known
    if (counts < 2).any():
        one, other = assets[np.argwhere(counts < 2)[0]]
        raise InputError(f"{one} and {other} share fewer than two periods. Leave one of them out.")
    sums = filled.T @ known
    cov = (filled.T @ filled - sums * sums.T / counts) / (counts if shrink else counts - 1)
    if shrink:
        squares = filled**2
        noise = np.sum((squares.T @ squares / counts - cov**2) / counts)
        target = np.eye(len(cov)) * np.trace(cov) / len(cov)
        cov += _intensity(noise, np.sum((cov - target) ** 2), notes) * (target - cov)
    repaired, distance = nearest_covariance(cov)
    if distance < 1e-12:
        notes.add("Each covariance uses the periods that its pair shares; no repair was needed.")
        return cov
    notes.warn(
        "The pairwise covariances made no valid matrix, so it was repaired: the nearest valid one "
        f"differs by {distance:.2g} of its norm."
    )
    return repaired
