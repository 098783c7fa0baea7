"""Which periods an estimate uses, where some returns are missing."""

from collections.abc import Hashable, Sequence

import numpy as np

from ...arrays import Array, Mask
from ...errors import InputError
from ...wording import listed
from ..notes import Notes
from .estimator import Estimator, require_two_returns

_MANY_ASSETS = 2_000  # beyond this, repairing a pairwise matrix takes seconds to minutes
_WEAKENED = 0.1  # filling a greater share of the returns lowers correlations noticeably


def usable_periods(
    returns: Array, estimator: Estimator, assets: Sequence[Hashable], notes: Notes
) -> Mask:
    """The rows to estimate from. Those in which nothing is known are never among them."""
    require_two_returns(returns, assets)
    if not (is_gap := np.isnan(returns)).any():
        return np.ones(len(returns), bool)
    gaps = is_gap.sum(axis=1)
    is_known, is_common = gaps < len(assets), gaps == 0
    periods, common = int(is_known.sum()), int(is_common.sum())
    if common == periods or estimator.missing == "pairwise":
        return is_known
    counts = len(returns) - is_gap.sum(axis=0)
    if estimator.missing == "fill":
        share = 1 - counts.mean() / periods
        (notes.warn if share > _WEAKENED else notes.add)(
            f"{100 * share:.2g}% of the returns are missing. Each asset has the mean and variance "
            "of its own returns, and its correlations are weakened by about the share it lacks."
        )
        return is_known

    short = [i for i in np.argsort(counts, kind="stable") if counts[i] < periods]
    shortest = f"{assets[short[0]]} has only {counts[short[0]]:,}"
    if len(short) > 1:
        shortest += f", and there are gaps in {listed((assets[i] for i in short[1:]), 3)} too"
    is_pairwise = estimator.takes_stacks and len(assets) <= _MANY_ASSETS and _all_overlap(is_gap)
    way = "pairwise" if is_pairwise else "fill"
    remedy = f'Leave such assets out, or pass missing="{way}" to use all the data.'
    if common < 2:
        raise InputError(f"The assets share fewer than two periods: {shortest}. {remedy}")
    notes.warn(f"All assets share only {common:,} of the {periods:,} periods: {shortest}. {remedy}")
    return is_common


def _all_overlap(is_gap: Mask) -> bool:
    """Whether every pair of assets shares two periods."""
    if (~is_gap.any(axis=1)).sum() >= 2:
        return True
    known = (~is_gap).astype(np.float32)
    return bool((known.T @ known >= 2).all())
