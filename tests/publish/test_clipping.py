import numpy as np
from numpy.testing import assert_allclose

from frontier_widget.publish.clipping import line_in_unit_square, polygon_in_unit_square

BREAK = np.nan, np.nan


def test_a_line_breaks_where_it_leaves_and_keeps_its_own_breaks():
    line = [(-1, 0.5), (0.5, 0.5), (0.5, 2), (0.75, 2), (0.75, 0), (1, 0), BREAK, (-9, -9), (9, 9)]
    kept = [(0, 0.5), (0.5, 0.5), (0.5, 1), BREAK, (0.75, 1), (0.75, 0), (1, 0), BREAK]
    assert_allclose(line_in_unit_square(np.array(line)), [*kept, (0, 0), (1, 1)], atol=1e-15)


def test_a_polygon_keeps_the_area_inside():
    x, y = polygon_in_unit_square(np.array([(-1, -1), (2, -1), (-1, 2.0)])).T
    assert_allclose(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2, 0.5)
    assert not len(polygon_in_unit_square(np.array([(2, 2), (3, 2), (2, 3.0)])))
