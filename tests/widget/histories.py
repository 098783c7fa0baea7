"""Small histories for the widget's inputs."""

import numpy as np
import pandas as pd

AWKWARD = ['O\'Neil "A"', "</script><b>", "back\\slash\n{x}", "Łódź 株式", "$a$ & 5%", "0"]


def prices(names="ABCDEF", periods=121, seed=0):
    """Monthly from 2010, with a common factor, and with means and risks that rise by column."""
    rng, count = np.random.default_rng(seed), len(names)
    risks = np.linspace(0.02, 0.07, count)
    returns = risks * (
        0.2 + rng.normal(size=(periods, count)) + 0.5 * rng.normal(size=(periods, 1))
    )
    dates = pd.date_range("2010-01-01", periods=periods, freq="MS", name="Date")
    return pd.DataFrame(100 * np.cumprod(1 + returns, axis=0), dates, list(names))


class Diagonal:
    """An estimator in the style of scikit-learn's."""

    def fit(self, returns):
        self.covariance_ = np.diag(np.var(returns, axis=0))
        return self
