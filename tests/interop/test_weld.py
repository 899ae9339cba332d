"""Welds and clips against GEOS, through shapely."""

import json
import os
import subprocess
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.path import make_path
from fontTools.pens.basePen import BasePen
from fontTools.pens.svgPathPen import SVGPathPen
from fontTools.pens.transformPen import TransformPen
from fontTools.ttLib import TTFont

FONT = Path(__file__).parents[2] / "fixtures/fonts/Pebble-Light.otf"
T = np.linspace(0, 1, 300)[:, None]
CUBIC = np.hstack([(1 - T) ** 3, 3 * T * (1 - T) ** 2, 3 * T**2 * (1 - T), T**3])


def weld(folder, body, *flags):
    """The report, and the contours in the numbers of the SVG."""
    page = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" {page}>{body}</svg>'
    (folder / "in.svg").write_text(svg)
    command = [os.environ["CURVEPORT"], "convert", "in.svg", "-o", "out.dxf", "--weld"]
    command += ["-t", "0.02mm", "--report", "-", *flags]
    done = subprocess.run(command, cwd=folder, check=True, capture_output=True)
    paths = map(make_path, ezdxf.readfile(folder / "out.dxf").modelspace())
    lines = [[(p.x, 100 - p.y) for p in path.flattening(1e-4)] for path in paths]
    return json.loads(done.stdout), shapely.MultiLineString(lines)


def farthest(source, target):
    points = shapely.points(shapely.get_coordinates(source.segmentize(0.5)))
    return shapely.distance(points, target).max()


def random_shape(random):
    """Rectangles lie on a grid, so that their edges coincide."""
    x, y = 10 * random.integers(2, 7, 2)
    if random.random() < 0.5:
        width, height = 10 * random.integers(1, 4, 2)
        element = f'<rect x="{x}" y="{y}" width="{width}" height="{height}"/>'
        return element, shapely.box(x, y, x + width, y + height)
    points = np.round((x, y) + random.uniform(-20, 30, (4, 2)), 3)
    start, *rest = (f"{a},{b}" for a, b in points)
    element = f'<path fill-rule="evenodd" d="M{start}C{" ".join(rest)}Z"/>'
    return element, shapely.make_valid(shapely.Polygon(CUBIC @ points))


@pytest.mark.parametrize("seed", range(8))
def test_a_clipped_weld_is_within_the_tolerance_of_the_true_outline(seed, tmp_path):
    random = np.random.default_rng(seed)
    elements, regions = zip(*(random_shape(random) for _ in range(8)), strict=True)
    clip = '<clipPath id="c"><path d="M50 3L97 52L49 96L4 47Z"/></clipPath>'
    body = f'{clip}<g clip-path="url(#c)">{"".join(elements)}</g>'
    diamond = shapely.Polygon([(50, 3), (97, 52), (49, 96), (4, 47)])
    expected = (shapely.union_all(regions) & diamond).boundary
    _, made = weld(tmp_path, body)
    assert max(farthest(made, expected), farthest(expected, made)) <= 0.02


class Rings(BasePen):
    """Flattens contours, and counts their segments."""

    def __init__(self):
        super().__init__()
        self.rings, self.segments = [], 0

    def _moveTo(self, point):
        self.rings.append([point])

    def _lineTo(self, point):
        self.rings[-1].append(point)
        self.segments += 1

    def _curveToOne(self, *points):
        self.rings[-1].extend(map(tuple, CUBIC @ [self.rings[-1][-1], *points]))
        self.segments += 1

    def _closePath(self):
        self.segments += not np.allclose(self.rings[-1][0], self.rings[-1][-1])


def test_a_welded_word_gains_at_most_two_segments_for_each_crossing(tmp_path):
    glyph, letters, body = TTFont(FONT).getGlyphSet()["o"], [], ""
    for index in range(4):
        place = (0.05, 0, 0, -0.05, 5 + 16 * index, 60 + 3 * index)
        letters.append(Rings())
        data = SVGPathPen(None)
        for pen in (letters[-1], data):
            glyph.draw(TransformPen(pen, place))
        body += f'<path d="{data.getCommands()}"/>'
    regions = [
        shapely.symmetric_difference(*map(shapely.Polygon, letter.rings))
        for letter in letters
    ]
    pairs = [(a, b) for i, a in enumerate(regions) for b in regions[:i]]
    crossings = sum(
        shapely.get_num_coordinates(a.boundary & b.boundary) for a, b in pairs
    )
    report, made = weld(tmp_path, body)
    given = sum(letter.segments for letter in letters)
    assert crossings > 0
    assert report["after"]["segments"] <= given + 2 * crossings
    assert made.length == pytest.approx(shapely.union_all(regions).length, rel=1e-4)
