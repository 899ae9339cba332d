"""`--simplify` through the command, read back by ezdxf and judged by shapely."""

import os
import re
import subprocess
from pathlib import Path

import ezdxf
import ezdxf.path
import numpy as np
import pytest
import shapely

BRACKET = Path(__file__).resolve().parents[2] / "fixtures/simplify/bracket.svg"


def convert(source, output, flags):
    """The summary, and the entities of the output."""
    command = [os.environ["CURVEPORT"], "convert", source, "-o", output, "--simplify"]
    done = subprocess.run(
        [*command, *flags.split()], capture_output=True, text=True, check=True
    )
    return done.stderr, list(ezdxf.readfile(output).modelspace())


def line(entity):
    return shapely.LineString(
        [v.vec2 for v in ezdxf.path.make_path(entity).flattening(1e-4)]
    )


def drawing(path, contours):
    document = ezdxf.new(units=4)
    for contour in contours:
        document.modelspace().add_lwpolyline(
            np.c_[contour.real, contour.imag], close=True
        )
    document.saveas(path)
    return path


def test_a_bracket_gets_its_hole_and_fillets_back_and_keeps_its_hexagon(tmp_path):
    _, entities = convert(BRACKET, tmp_path / "out.dxf", "--target laser -t 0.05mm")
    (hole,) = [e for e in entities if e.dxftype() == "CIRCLE"]
    assert (*hole.dxf.center.vec2, hole.dxf.radius) == pytest.approx(
        (18, 20, 8), abs=1e-9
    )
    parts = [list(e.virtual_entities()) for e in entities if e is not hole]
    nut, plate = sorted(parts, key=len)
    assert [e.dxftype() for e in nut] == ["LINE"] * 6
    radii = [e.dxf.radius for e in plate if e.dxftype() == "ARC"]
    assert len(plate) == 8 and radii == pytest.approx([5] * 4, abs=1e-4)


def test_the_summary_names_a_tolerance_that_passes_the_facets(tmp_path):
    summary, entities = convert(BRACKET, tmp_path / "tight.dxf", "--target laser")
    assert "CIRCLE" not in [e.dxftype() for e in entities]
    advice = re.search(r"--tolerance \S+", summary).group()
    summary, entities = convert(
        BRACKET, tmp_path / "out.dxf", f"--target laser {advice}"
    )
    assert "CIRCLE" in [e.dxftype() for e in entities] and "facets" not in summary


@pytest.mark.parametrize("target", ["laser", "polyline"])
def test_contours_closer_than_the_tolerance_do_not_come_to_cross(tmp_path, target):
    angle = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    radius = 20 + 3 * np.sin(3 * angle) + np.cos(5 * angle)
    outer = radius * np.exp(1j * angle)
    # Another start and direction, so that the two are not fitted alike.
    inner = np.roll((radius - 0.03) * np.exp(1j * angle), 57)[::-1]
    source = drawing(tmp_path / "in.dxf", [outer, inner])
    _, entities = convert(
        source, tmp_path / "out.dxf", f"--target {target} -t 0.2mm --join off"
    )
    first, second = map(line, entities)
    assert not first.intersects(second)
    assert sum(len(e) for e in entities) < 400
    drawn = shapely.LinearRing(np.c_[outer.real, outer.imag])
    assert min(drawn.hausdorff_distance(own) for own in (first, second)) <= 0.2
