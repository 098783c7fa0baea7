import numpy as np
import pandas as pd
import pytest

import frontier_widget as fw


@pytest.fixture
def returns():
    rng = np.random.default_rng(0)
    table = rng.normal(0.01, 0.05, (72, 6)) + rng.normal(0, 0.03, (72, 1))
    return pd.DataFrame(table, pd.date_range("2010", periods=72, freq="ME"), list("ABCDEF"))


@pytest.fixture
def sample(returns):
    return fw.Sample(returns)
