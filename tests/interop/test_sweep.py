"""One batch of the whole-file sweep for each route, and proof that the sweep can fail."""

import pytest
from sweep import ROUTES, sweep
from sweep_curves import Curves, apart


def test_other_readers_find_the_reported_distance():
    assert list(sweep(range(len(ROUTES)))) == []


@pytest.mark.parametrize(
    ("radius", "turn", "gap"), [(50.01, 2, 0.01), (50, 1.999, 0.05)]
)
def test_a_moved_or_shortened_arc_is_found(radius, turn, gap):
    meant, written = Curves(), Curves()
    meant.arc((0, 0, 0), (50, 0, 0), (0, 50, 0), 0, 2)
    written.arc((0, 0, 0), (radius, 0, 0), (0, radius, 0), 0, turn)
    assert apart(meant.powers(), written.powers(), 0.009) == {0: pytest.approx(gap)}
    assert apart(meant.powers(), written.powers(), 0.051) == {}
