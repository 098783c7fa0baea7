"""The choice of estimators, and the moments that they give for an array of returns."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields
from typing import Literal, TypeAlias

import numpy as np

from ...arrays import Array, Mask
from ...checks import one_of, optional, positive, switch
from ...errors import InputError
from ...solver.covariance import MAX_DENSE_ASSETS, FactorCovariance
from ...wording import brief, listed
from ..notes import Notes
from .bayes_stein import bayes_stein
from .constant_correlation import constant_correlation
from .deviations import Deviations
from .fitted import Fitter, fitted
from .ledoit_wolf import ledoit_wolf
from .pairwise import pairwise

Shrinkage: TypeAlias = Literal["ledoit_wolf", "constant_correlation"] | Fitter | None
MeanShrinkage: TypeAlias = Literal["bayes_stein"] | None
Missing: TypeAlias = Literal["common", "pairwise", "fill"]

_TARGETS = {"ledoit_wolf": ledoit_wolf, "constant_correlation": constant_correlation}
_MOST_HALVINGS = 300  # the square of a weight must not underflow
_LEAST_PERIODS = 1 + 1e-6  # with all the weight on one return, a variance is 0 / 0


@dataclass(frozen=True)
class Estimator:
    """The keywords of `estimate`, checked."""

    periods_per_year: float = 1
    shrinkage: Shrinkage = None
    mean_shrinkage: MeanShrinkage = None
    half_life: float | None = None
    missing: Missing = "common"
    factored: bool = False

    def __post_init__(self) -> None:
        positive(self.periods_per_year, "periods_per_year")
        optional(one_of("bayes_stein"))(self.mean_shrinkage, "mean_shrinkage")
        optional(positive)(self.half_life, "half_life")
        one_of("common", "pairwise", "fill")(self.missing, "missing")
        switch(self.factored, "factored")
        if self._fitter is None:
            if self.shrinkage is not None and str(self.shrinkage) not in _TARGETS:
                raise InputError(
                    'shrinkage must be None, "ledoit_wolf", "constant_correlation", or an object '
                    f"with fit and covariance_ as in scikit-learn, not {brief(self.shrinkage)}."
                )
        elif isinstance(self._fitter, type):
            name = self._fitter.__name__
            raise InputError(f"shrinkage needs an object, not its class. Write {name}().")
        elif self.factored or self.half_life is not None:
            option = "factored" if self.factored else "half_life"
            raise InputError(
                f"{type(self._fitter).__name__} gives a full matrix from equally weighted returns, "
                f'so it cannot go with {option}. Leave that out, or pass shrinkage="ledoit_wolf".'
            )

    @property
    def _fitter(self) -> Fitter | None:
        is_fitter = not isinstance(self.shrinkage, str) and hasattr(self.shrinkage, "fit")
        return self.shrinkage if is_fitter else None  # type: ignore[return-value]

    @property
    def takes_stacks(self) -> bool:
        """Whether `moments` takes many samples at once, if they have no gaps."""
        return not self.factored and self._fitter is None

    @property
    def keeps_gaps(self) -> bool:
        """Whether periods in which some returns are missing are used too."""
        return self.missing != "common"

    def weights(self, periods: int) -> Array:
        """The weight of each period, oldest first; the last has 1."""
        if self.half_life is None:
            return np.ones(periods)
        return 0.5 ** np.minimum(np.arange(periods)[::-1] / self.half_life, _MOST_HALVINGS)

    def moments(
        self, returns: Array, weights: Array, assets: Sequence[Hashable], notes: Notes
    ) -> tuple[Array, Array | FactorCovariance]:
        """The annualised mean and covariance of returns with a row a period, and NaN for gaps.

        A leading axis holds many samples; then the `notes` tell no figures.
        """
        if len(assets) > MAX_DENSE_ASSETS and not self.factored:
            raise InputError(
                f"{len(assets):,} assets are more than the {MAX_DENSE_ASSETS:,} that a full "
                "covariance matrix may have. Pass factored=True."
            )
        has_gaps = returns.ndim == 2 and bool(np.isnan(returns).any())
        if has_gaps:
            require_two_returns(returns, assets)
        deviations = (Deviations.filled if has_gaps else Deviations.of)(returns, weights)
        self._tell_of_weights(deviations, notes)
        cov: Array | FactorCovariance
        if has_gaps and self.missing == "pairwise":
            self._require_pairwise_form()
            cov = pairwise(returns, deviations, self.shrinkage, assets, notes)
        elif self._fitter is not None:
            notes.add(f"The covariance is that of {type(self._fitter).__name__}.")
            cov = fitted(self._fitter, returns, deviations)
        else:
            cov = self._covariance(deviations, notes)

        mean, scale = deviations.mean, float(self.periods_per_year)
        if self.mean_shrinkage is not None:
            mean, grand_mean, weight = bayes_stein(deviations, cov, self.shrinkage is not None)
            if returns.ndim == 2:
                notes.add(
                    f"Bayes-Stein shrinkage moves each mean {weight:.0%} of the way to "
                    f"{grand_mean * scale:.3g}, the return of the minimum variance portfolio."
                )
        if not isinstance(cov, np.ndarray):
            return mean * scale, FactorCovariance(cov.loadings * scale**0.5, cov.specific * scale)
        cov *= scale
        return mean * scale, cov

    def _covariance(self, deviations: Deviations, notes: Notes) -> Array | FactorCovariance:
        """Each period is a factor, so the same loadings serve both forms."""
        rows, target = deviations.scaled, None
        if self.shrinkage is not None:
            target = _TARGETS[str(self.shrinkage)](deviations)
            if rows.ndim == 2:
                notes.add(str(target))
        elif rows.shape[-2] <= rows.shape[-1]:
            notes.add(
                "With no more periods than assets, some portfolios look riskless; "
                'shrinkage="ledoit_wolf" corrects for that.'
            )
        unbiased = np.sqrt(deviations.periods / (deviations.periods - 1))
        if not self.factored:
            cov = rows.swapaxes(-1, -2) @ rows
            if target is not None:
                return target.blended(cov)
            cov *= unbiased[..., :, None] * unbiased[..., None, :]
            return cov
        loadings, specific = (
            (rows.T * unbiased[:, None], 0.0) if target is None else target.blended_factors(rows.T)
        )
        if loadings.shape[1] > len(loadings):  # no more factors than assets are needed
            loadings = np.asarray(np.linalg.qr(loadings.T, mode="r")).T
        return FactorCovariance(loadings, specific)

    def _tell_of_weights(self, deviations: Deviations, notes: Notes) -> None:
        if self.half_life is None:
            return
        if deviations.periods.min() < _LEAST_PERIODS:
            raise InputError(
                f"half_life = {self.half_life:g} puts all the weight on one return, which shows "
                "no risk. It is counted in periods, not years: give a longer one."
            )
        notes.add(
            f"A return's weight halves every {self.half_life:g} periods, so the sample says as "
            f"much as {deviations.periods.mean():,.0f} equally weighted ones."
        )

    def _require_pairwise_form(self) -> None:
        if self.factored:
            raise InputError('A pairwise covariance has no factor form. Pass missing="fill".')
        if self._fitter is not None:
            raise InputError(
                f'{type(self._fitter).__name__} cannot estimate pair by pair. Pass missing="fill".'
            )


ESTIMATION = tuple(field.name for field in fields(Estimator))


def lack_two_returns(returns: Array) -> Mask:
    """For each asset, whether it has no variance to estimate."""
    if len(returns) >= 2 and not np.isnan(returns[-2:]).any():
        return np.zeros(returns.shape[1], bool)
    return len(returns) - np.isnan(returns).sum(axis=0) < 2


def require_two_returns(returns: Array, assets: Sequence[Hashable]) -> None:
    """Refuse assets that have no variance to estimate."""
    if len(few := np.flatnonzero(lack_two_returns(returns))):
        raise InputError(
            f"There are fewer than two returns for {listed(assets[i] for i in few.tolist())}. "
            "Give more periods, or leave those assets out."
        )
