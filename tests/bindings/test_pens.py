"""The stand-ins for cu2qu, and the ufo2ft filter."""

import random
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pytest
import ufoLib2
from conftest import blocks, command
from curveport.fonts import QuadraticPen, QuadraticPointPen, fonts_to_quadratic
from fontTools.cu2qu.errors import IncompatibleFontsError
from fontTools.pens.basePen import BasePen
from fontTools.pens.cu2quPen import Cu2QuPen, Cu2QuPointPen
from fontTools.pens.recordingPen import RecordingPen, RecordingPointPen
from fontTools.ttLib import TTFont
from scipy.spatial import cKDTree


class Sampler(BasePen):
    """Points along an outline, under a tenth of a unit apart."""

    def __init__(self, glyphs=None):
        super().__init__(glyphs)
        self.points = []

    def _moveTo(self, point):
        self.start = point

    def _closePath(self):
        self._lineTo(self.start)

    def _lineTo(self, point):
        self._curveToOne(self._getCurrentPoint(), point, point)

    def _curveToOne(self, *points):
        t = np.linspace(0, 1, 20000)[:, None]
        a, b, c, d = np.array([self._getCurrentPoint(), *points])
        self.points.append(
            a * (1 - t) ** 3 + 3 * t * (1 - t) * (b * (1 - t) + c * t) + d * t**3
        )


def distance(*draws, glyphs=(None, None)):
    samplers = [Sampler(own) for own in glyphs]
    for draw, sampler in zip(draws, samplers):
        draw(sampler)
    a, b = (np.concatenate(sampler.points or [[(0, 0)]]) for sampler in samplers)
    return max(cKDTree(a).query(b[::50])[0].max(), cKDTree(b).query(a[::50])[0].max())


def off_curve_points(path):
    glyf = TTFont(path)["glyf"]
    return sum(
        not flag & 1
        for name in glyf.glyphs
        for flag in glyf[name].getCoordinates(glyf)[2]
    )


@pytest.mark.parametrize("tolerance", [0.25, 1, 3])
@pytest.mark.parametrize("reverses", [False, True])
def test_the_pen_keeps_cu2qus_on_curve_points_and_the_tolerance(tolerance, reverses):
    generator, source = random.Random(1), RecordingPen()

    def point():
        return generator.randrange(300), generator.randrange(300)

    for ending in "returns", "closes", "stays open":
        source.moveTo(start := point())
        source.curveTo(point(), point(), point())
        source.lineTo(point())
        source.qCurveTo(point(), point(), point())
        source.curveTo(point(), point(), start if ending == "returns" else point())
        source.endPath() if ending == "stays open" else source.closePath()
    source.qCurveTo(point(), point(), point(), None)
    source.closePath()
    ours, theirs = RecordingPen(), RecordingPen()
    source.replay(QuadraticPen(ours, tolerance, reverses))
    source.replay(Cu2QuPen(theirs, tolerance, reverses))
    ends = [
        [(call, points[-1:]) for call, points in pen.value] for pen in (ours, theirs)
    ]
    assert ends[0] == ends[1]
    assert distance(source.replay, ours.replay) <= tolerance + 0.03


def test_the_pen_takes_lists_and_curves_of_any_order_and_counts_its_splines():
    source, ours, stats = RecordingPen(), RecordingPen(), {}
    source.moveTo([0, 0])
    source.curveTo([0, 100], [100, 200], [200, 200], [300, 100], [300, 0])
    source.curveTo([150, -100], [10, 0])
    source.closePath()
    source.replay(QuadraticPen(other_pen=ours, max_err=1, stats=stats))
    assert ours.value[-2] == ("qCurveTo", ((150, -100), (10, 0)))
    splines = [points for call, points in ours.value if call == "qCurveTo"]
    assert len(splines) == sum(stats.values()) == 4
    assert splines[2][-1] == (300, 0)


def test_the_point_pen_keeps_names_and_the_start_as_cu2qu_does():
    def on_curve(kind):
        pen = kind(recorded := RecordingPointPen(), 1.0)
        pen.beginPath(identifier="bowl")
        pen.addPoint((400, 400))
        pen.addPoint((0, 400))
        pen.addPoint((0, 0), "curve", True, "foot", identifier="a")
        pen.addPoint((400, 0), "line", False, "toe")
        pen.endPath()
        pen.addComponent("dot", (1, 0, 0, 1, 5, 5))
        return [call for call in recorded.value if call[0] != "addPoint" or call[1][1]]

    ours, theirs = on_curve(QuadraticPointPen), on_curve(Cu2QuPointPen)
    assert [call[:2] for call in ours] == [call[:2] for call in theirs]
    # cu2qu drops these.
    assert [call[2]["identifier"] for call in ours[:2]] == ["bowl", "a"]


@pytest.fixture
def samples(samples):
    """cu2qu and fontmake refuse the 'l' that has a line in one master and a curve in another."""
    shutil.copy(
        samples / "Pebble-Bold.ufo/glyphs/l.glif", samples / "Pebble-Light.ufo/glyphs"
    )
    return samples


def test_masters_stay_compatible_and_a_mismatch_is_cu2qus_error(samples):
    def masters():
        return [
            ufoLib2.Font.open(samples / f"Pebble-{name}.ufo")
            for name in ("Light", "Bold")
        ]

    fonts = masters()
    assert "o" in fonts_to_quadratic(fonts) and not fonts_to_quadratic(fonts)
    light, bold = (
        [[point.type for point in contour] for contour in font["o"]] for font in fonts
    )
    assert light == bold and "qcurve" in light[0] and "curve" not in light[0]
    assert all(
        distance(a["o"].draw, b["o"].draw) <= 1.03 for a, b in zip(fonts, masters())
    )
    fonts = masters()
    del fonts[0]["o"].contours[-1]
    with pytest.raises(IncompatibleFontsError, match="'o'"):
        fonts_to_quadratic(fonts)


@pytest.mark.parametrize("kind", ["variable", "ttf"])
def test_one_fontmake_command_builds_a_font_with_our_points(samples, kind):
    def fontmake(source, output, *flags):
        source = (
            ["-m", source]
            if kind == "variable"
            else ["-u", f"{source[:-18]}Pebble-Light.ufo", "--keep-overlaps"]
        )
        line = [
            sys.executable,
            "-m",
            "fontmake",
            *source,
            "-o",
            kind,
            "--output-path",
            output,
        ]
        subprocess.run([*line, *flags], cwd=samples, check=True)
        return samples / output

    words = shlex.split(blocks("python.md", "sh")[-1])
    ours = fontmake(
        "Family.designspace", "ours.ttf", *words[words.index("--ttf-curves") :]
    )
    theirs = fontmake("Family.designspace", "cu2qu.ttf")
    command(
        "convert", "Family.designspace", "-o", "ahead/", "--degree", "2", cwd=samples
    )
    ahead = fontmake("ahead/Family.designspace", "ahead.ttf")
    assert off_curve_points(ours) <= off_curve_points(ahead)
    assert off_curve_points(ours) < off_curve_points(theirs)
    for place in (
        [{"wght": -1}, {"wght": 0.6}, {"wght": 1}] if kind == "variable" else [None]
    ):
        sets = [
            TTFont(path).getGlyphSet(location=place, normalized=True)
            for path in (ours, theirs)
        ]
        # Each is within a unit of the source, and cu2qu's is rounded afterwards.
        assert all(
            distance(*(own[name].draw for own in sets), glyphs=sets) < 2.8
            for name in sets[0]
        )
