"""What holds for every writer, as other readers find it."""

import os
import subprocess
from itertools import pairwise

import pytest
import sweep_readers as readers
from sweep_curves import Curves, apart

READERS = {
    "curves": readers.plain,
    "svg": readers.svg,
    "dxf": readers.dxf,
    "step": readers.opencascade,
    "igs": readers.opencascade,
}


@pytest.fixture(params=READERS)
def written(request, tmp_path):
    def write(command, entities, flags):
        source, output = tmp_path / "in.curves", tmp_path / f"out.{request.param}"
        source.write_text(f"CURVES-1; UNIT('mm'); {entities} END;")
        line = [os.environ["CURVEPORT"], command, source, "-o", output, *flags.split()]
        subprocess.run(line, check=True)
        return READERS[request.param](output).powers()

    return write


def beziers(polygons):
    curves = Curves()
    for polygon in polygons:
        curves.bezier([(*point, 0) for point in polygon])
    return curves.powers()


def composite(polygons):
    parts = [f"#{i} = BEZIER('', {each});" for i, each in enumerate(polygons, 1)]
    names = ", ".join(f"#{i + 1}" for i in range(len(polygons)))
    breaks = tuple(i / len(polygons) for i in range(len(polygons) + 1))
    return " ".join(parts) + f" #9 = COMPOSITE('', ({names}), {breaks});"


@pytest.mark.parametrize("flags", ["", "-d 1", "--target laser"])
def test_no_writer_draws_through_a_jump_in_a_spline(written, flags):
    first, second = ((0, 0), (1, 1), (2, 0)), ((5, 5), (6, 6), (7, 5))
    spline = f"#1 = BSPLINE('', 2, {first + second}, (0,0,0,1,1,1,2,2,2));"
    found = written("convert", spline, f"-t 0.01 {flags}")
    assert apart(beziers([first, second]), found, 0.01) == {}


@pytest.mark.parametrize("flags", ["-d 1", "-d 2 --continuity c0"])
def test_a_contour_smaller_than_the_tolerance_stays_a_contour(written, flags):
    right = ((13, 13), (13.5, 13), (13.5, 13.5), (13, 13.5))
    left = ((13, 13.5), (12.5, 13.5), (12.5, 13), (13, 13))
    line = ((0, 0), (3, 0))
    entities = f"{composite([right, left])} #8 = BEZIER('', {line});"
    found = written("convert", entities, f"-t 2 {flags}")
    assert apart(beziers([right, left, line]), found, 0.1) == {}


def test_no_writer_draws_across_the_gaps_that_free_ends_leave(written):
    ends, handles = [(0, 0), (40, 0), (80, 0), (0, 0)], [(20, 60), (60, 30), (40, -50)]
    arches = [(a, b, c) for (a, c), b in zip(pairwise(ends), handles)]

    def end(near, handle, far):
        """The line nearest to t² on [0, 1], in least squares, is t - 1/6."""
        return [(5 * a + 2 * b - c) / 6 for a, b, c in zip(near, handle, far)]

    lines = [(end(a, b, c), end(c, b, a)) for a, b, c in arches]
    found = written("reduce", composite(arches), "-d 1 --ends free")
    assert apart(beziers(lines), found, 1e-6) == {}
