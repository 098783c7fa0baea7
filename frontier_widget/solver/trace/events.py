"""The ratio test: which watched value reaches its limit first."""

import numpy as np

from ...arrays import Array
from .active_set import ActiveSet
from .programme import TIE

CLEAR = (-1, np.inf)
"""Nothing happens before the horizon."""

_NOISE = 1e-12  # of a value's terms
_SKIPS = 20  # items at rest on a limit, such as repeated rows, that the quick test steps over
_AT_REST = 1e-14  # of the greatest speed: a slope this small is rounding error
_CLEAR_OVERSHOOT = 1e-9  # of the distances involved: an event that passes its limit by more is real
_ENDLESS_NOISE = 10  # with no horizon a false event has no bound on its harm, so ask for more


def first_event(state: ActiveSet, horizon: float, size: float) -> tuple[int, float] | None:
    """The first item and its distance, or `CLEAR`; None where rounding could be what decides."""
    slope, watched = state.slope, state.watched
    steps, other = state.ceiling - watched, state.floor - watched
    steps /= slope
    other /= slope
    np.maximum(steps, other, out=steps)  # the limit ahead, whichever way the value moves
    for _ in range(_SKIPS):
        item = int(steps.argmin())
        speed = abs(slope.item(item))
        if speed > _AT_REST * state.speed:
            step = steps.item(item)
            step = step if step > 0.0 else 0.0
            if speed * (horizon - step) > _CLEAR_OVERSHOOT * (size + horizon * (1.0 + state.speed)):
                return item, step
            return CLEAR if step >= horizon else None
        steps[item] = np.inf
    return None


def first_real_event(
    state: ActiveSet, horizon: float, linear: Array, least_index: bool
) -> tuple[int, float]:
    """The first item that would pass its limit by more than rounding error before `horizon`.

    With `least_index`, the first in order among those that are at their limits now. That rule
    cannot cycle, however many tie.
    """
    primal = state.watches_primal
    rates = np.zeros(len(primal))
    rates[state.items] = state.velocity
    value_noise = _NOISE * np.where(primal, *state.magnitudes(state.unknowns, linear))
    slope_noise = _NOISE * np.where(
        primal, *state.magnitudes(rates, state.linear_rate, moving=True)
    )
    if horizon == np.inf:
        slope_noise = _ENDLESS_NOISE * slope_noise + np.where(primal, 0.0, TIE)
    speed = np.abs(state.slope)
    room = np.where(state.slope < 0, state.watched - state.floor, state.ceiling - state.watched)
    room = np.maximum(room, 0.0)
    real = np.flatnonzero((speed - slope_noise) * horizon > room + value_noise)
    if not len(real):
        return CLEAR
    if least_index and len(tied := real[room[real] <= value_noise[real]]):
        return int(tied[0]), 0.0
    steps = room[real] / speed[real]
    first = np.lexsort((-speed[real], steps))[0]
    return int(real[first]), float(steps[first])
