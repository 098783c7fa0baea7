import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import frontier_widget as fw
from frontier_widget.scene.notation import Notation


@given(
    st.floats(-5, 5),
    st.floats(1e-9, 10),
    st.integers(-12, 12),
    st.integers(100, 2000),
    st.booleans(),
)
def test_ticks_are_distinct_in_range_and_say_their_values(low, span, power, pixels, percent):
    low, span = low * 10.0**power, span * 10.0**power
    ticks = Notation(percent, False).ticks((low, low + span), pixels, "x")
    read = [
        float(label.translate({0x2212: "-", 44: ""}).replace("%", "e-2")) for label in ticks.labels
    ]
    assert 1 <= len(set(read)) == len(ticks.values) <= 12
    assert np.abs(np.subtract(read, ticks.values)).max() < 1e-4 * span
    assert low - 1e-4 * span <= read[0] and read[-1] <= low + 1.0001 * span


@pytest.mark.parametrize(
    ("mean", "std", "text"),
    [
        ((0.05, 0.085), (0.1, 0.2), "8.50%"),
        ((0.2, 0.9), (0.3, 1.3), "90.00%"),
        ((5, 8.5), (10, 20), "8.50"),
        ((0.03, 0.06), (0.9, 1.6), "0.0600"),
        ((0.3, 0.9), (0.0, 4.5), "0.900"),
    ],
)
def test_percent_is_for_data_that_look_like_fractions(mean, std, text):
    frontier = fw.solve(mean, np.diag(np.square(std)))
    assert Notation.of(frontier, "auto").text(mean[1]) == text
