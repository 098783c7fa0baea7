import pytest

import frontier_widget as fw
from tests.widget.histories import prices


@pytest.fixture
def sample():
    return fw.Sample(prices())
