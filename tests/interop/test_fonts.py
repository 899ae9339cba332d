"""Fonts that curveport writes, as fontTools, fontmake and the OpenType Sanitizer see them."""

import os
import subprocess
import sys
from pathlib import Path

import ezdxf.bbox
import numpy as np
import ots
import pytest
from fontTools.cffLib import FDArrayIndex, FDSelect, FontDict
from fontTools.cffLib.CFFToCFF2 import convertCFFToCFF2
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.fontBuilder import FontBuilder
from fontTools.misc.psCharStrings import T2CharString
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.basePen import BasePen
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.transformPen import TransformPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection, TTFont, newTable
from scipy.interpolate import BPoly
from scipy.spatial import cKDTree
from ufoLib2 import Font

FIXTURES = Path(__file__).parents[2] / "fixtures" / "fonts"
PEBBLE = FIXTURES / "Pebble-Light.otf"
DROP = [
    100,
    0,
    "rmoveto",
    200,
    0,
    100,
    150,
    0,
    150,
    "rrcurveto",
    -300,
    100,
    "rlineto",
    "endchar",
]


def curveport(*args, status=0):
    command = [os.environ["CURVEPORT"], *map(str, args)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == status, done.stderr
    return done.stderr


def converted(source, folder, *flags):
    output = folder / "out.ttf"
    curveport("convert", source, "-o", output, *flags)
    assert ots.sanitize(str(output), capture_output=True).returncode == 0
    return TTFont(output, checkChecksums=2)


class Samples(BasePen):
    """Points along an outline, at most 0.1 units apart."""

    def __init__(self, glyphs):
        super().__init__(glyphs)
        self.points = []

    def _moveTo(self, point):
        self.first = point

    def _curveToOne(self, *rest):
        control = np.array([self._getCurrentPoint(), *rest], float)
        speed = len(rest) * np.linalg.norm(np.diff(control, axis=0), axis=1).max()
        self.points.append(
            BPoly(control[:, None], [0, 1])(np.linspace(0, 1, 2 + int(10 * speed)))
        )

    _lineTo = _qCurveToOne = _curveToOne

    def _closePath(self):
        self._lineTo(self.first)


def samples(glyphs, name, matrix=(1, 0, 0, 1, 0, 0)):
    pen = Samples(glyphs)
    glyphs[name].draw(TransformPen(pen, matrix))
    return np.vstack(pen.points)


def assert_near(a, b, tolerance=1.0):
    gap = max(cKDTree(a).query(b)[0].max(), cKDTree(b).query(a)[0].max())
    assert gap <= np.hypot(tolerance, 0.05) + 0.01


def boxes(drawing):
    """The left, bottom, right and top of each entity of a DXF."""
    found = [ezdxf.bbox.extents([own]) for own in ezdxf.readfile(drawing).modelspace()]
    return [(*box.extmin.vec2, *box.extmax.vec2) for box in found]


def assert_same_box(drawing, points):
    corners = np.reshape(boxes(drawing), (-1, 2))
    assert np.ptp(corners, axis=0) == pytest.approx(np.ptp(points, axis=0), abs=0.02)


def area(glyphs, name):
    pen = AreaPen(glyphs)
    glyphs[name].draw(pen)
    return pen.value


def build(programs):
    """A CFF font with these charstrings, whose bearings are all wrong."""
    programs = {".notdef": ["endchar"], **programs}
    builder = FontBuilder(1000, isTTF=False)
    builder.setupGlyphOrder(list(programs))
    builder.setupCharacterMap({0x41: list(programs)[1]})
    strings = {
        name: T2CharString(program=list(program)) for name, program in programs.items()
    }
    builder.setupCFF("Test", {}, strings, {})
    builder.setupHorizontalMetrics(dict.fromkeys(programs, (600, 7)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Test", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    return builder


def saved(builder, folder):
    builder.save(folder / "in.otf")
    return folder / "in.otf"


@pytest.mark.parametrize("effort", ["compact", "fast"])
def test_outlines_are_near_reversed_and_fewer_than_cu2qu(tmp_path, effort):
    old, new = TTFont(PEBBLE), converted(PEBBLE, tmp_path, "--effort", effort)
    assert new.getGlyphOrder() == old.getGlyphOrder()
    before, after, ours, theirs = old.getGlyphSet(), new.getGlyphSet(), 0, 0
    for name in set(before) - {"space"}:
        assert_near(samples(before, name), samples(after, name))
        assert area(before, name) > 0 > area(after, name)
        assert before[name].width == after[name].width
        pen = TTGlyphPen(None)
        before[name].draw(Cu2QuPen(pen, 1))
        theirs += sum(not flag & 1 for flag in pen.glyph().flags)
        ours += sum(
            not flag & 1 for flag in new["glyf"][name].getCoordinates(new["glyf"])[2]
        )
    assert ours <= theirs * (0.8 if effort == "compact" else 1)


def test_derived_tables_are_what_fonttools_computes(tmp_path):
    font = converted(
        saved(build({"A": DROP, "B": [-60, *DROP[1:]]}), tmp_path), tmp_path
    )
    stated = {tag: font.reader[tag] for tag in ("hhea", "maxp", "hmtx")}
    head = dict(vars(font["head"]))
    for name in ("A", "B"):
        glyph = font["glyf"][name]
        box = glyph.xMin, glyph.yMin, glyph.xMax, glyph.yMax
        assert box == glyph.getCoordinates(font["glyf"])[0].calcIntBounds()
        assert font["hmtx"][name] == (600, glyph.xMin)
    assert {tag: font[tag].compile(font) for tag in stated} == stated
    assert vars(font["head"]) == head


def test_hints_and_signatures_are_reported_and_other_tables_copied(tmp_path):
    builder = build({"A": [0, 20, "hstem", *DROP]})
    for tag in ("DSIG", "Zzzz"):
        builder.font[tag] = newTable("Zzzz")
        builder.font[tag].data = b"some bytes of a table"
    source = saved(builder, tmp_path)
    font = converted(source, tmp_path)
    assert font.reader["Zzzz"] == b"some bytes of a table"
    assert "DSIG" not in font
    said = curveport("convert", source, "-o", tmp_path / "x.ttf", "--strict", status=3)
    assert "CFF stem hint" in said
    assert "DSIG" in said
    assert "CFF" not in curveport(
        "convert", PEBBLE, "-o", tmp_path / "x.ttf", "--strict"
    )


def rectangles(*corners):
    """A charstring of rectangles, each as its left, bottom, width and height."""
    program, pen = [], (0, 0)
    for x, y, width, height in corners:
        program += [x - pen[0], y - pen[1], "rmoveto", width, height, -width, "hlineto"]
        pen = x, y + height
    return [*program, "endchar"]


def test_shifted_glyphs_become_composites_and_overlaps_are_flagged(tmp_path):
    stem, bar = (0, 0, 80, 700), (0, 0, 300, 60)
    programs = {
        "accented": rectangles((-100, 800, 300, 60), stem),
        "stem": rectangles(stem),
        "bar": rectangles(bar),
        "crossed": rectangles(stem, (-100, 300, 300, 60)),
        "nearly": rectangles(stem, (-100, 800, 301, 60)),
        "plus": rectangles(stem, (-100, 300, 301, 60)),
    }
    source = saved(build(programs), tmp_path)
    font = converted(source, tmp_path)
    glyf, before = font["glyf"], TTFont(source).getGlyphSet()
    parts = [(part.glyphName, part.x, part.y) for part in glyf["accented"].components]
    assert parts == [("bar", -100, 800), ("stem", 0, 0)]
    overlapping = {
        name
        for name in programs
        if (
            glyf[name].components[0].flags & 0x400
            if glyf[name].isComposite()
            else glyf[name].flags[0] & 0x40
        )
    }
    assert overlapping == {"crossed", "plus"}
    assert [name for name in programs if glyf[name].isComposite()] == [
        "accented",
        "crossed",
    ]
    for name in programs:
        assert_near(samples(before, name), samples(font.getGlyphSet(), name), 0)
    assert font["gasp"].gaspRange == {0xFFFF: 15}
    assert "SCANCTRL" in "".join(font["prep"].program.getAssembly())


@pytest.fixture
def sign(tmp_path):
    """Sets text in a font of one box a glyph, and gives the name, x and y of each, in ems."""
    letters = {
        "A": "A",
        "V": "V",
        "f": "f",
        "i": "i",
        "1": "one",
        "2": "two",
        ",": "comma",
    }
    letters |= {"\u05d0": "alef", "\u0628": "beh", "\u0301": "acute"}
    names = [*letters.values(), "f_i", "beh.init", "beh.fina"]
    # A glyph is known by the width of its box.
    programs = {name: rectangles((0, 0, 10 + i, 50)) for i, name in enumerate(names)}
    builder = build({**programs, "space": ["endchar"]})
    builder.setupCharacterMap(
        {32: "space"} | {ord(c): name for c, name in letters.items()}
    )
    features = """
        languagesystem DFLT dflt; languagesystem latn dflt; languagesystem arab dflt;
        markClass acute <anchor 0 0> @top;
        feature liga { sub f i by f_i; } liga;
        feature init { sub beh by beh.init; } init;
        feature fina { sub beh by beh.fina; } fina;
        feature kern { pos A V -100; } kern;
        feature mark { pos base V <anchor 200 700> mark @top; } mark;
    """
    addOpenTypeFeaturesFromString(builder.font, features)
    source, output = saved(builder, tmp_path), tmp_path / "sign.dxf"

    def run(text, *flags, status=0):
        flags = ["--string", text, "--size", "10cm", "--units", "mm", *flags]
        said = curveport("convert", source, "-o", output, *flags, status=status)
        if status:
            return said
        return [
            (
                names[round(10 * (right - left)) - 10],
                round(left / 100, 6),
                round(bottom / 100, 6),
            )
            for left, bottom, right, _ in boxes(output)
        ]

    return run


def test_text_is_shaped_and_kerned(sign):
    # Every advance is 0.6 em.
    assert sign("AV\u0301fi") == [
        ("A", 0, 0),
        ("V", 0.5, 0),
        ("acute", 0.7, 0.7),
        ("f_i", 1.1, 0),
    ]
    assert [name for name, *_ in sign("1,2")] == ["one", "comma", "two"]
    assert "'x' (U+0078)" in sign("Ax", status=1)


def test_text_runs_right_to_left_around_its_numbers(sign):
    order = [name for name, *_ in sign("\u05d0 12 \u0628\u0628")]
    assert order == ["beh.fina", "beh.init", "one", "two", "alef"]
    assert sign("\u05d0\u05d0\n\u05d0")[2] == ("alef", 0.6, -1)


def test_lines_are_spaced_and_aligned(sign):
    assert sign("AA\n\nV")[2] == ("V", 0, -2)
    assert sign("AA\nV", "--text-align", "center", "--line-spacing", 1.5)[2] == (
        "V",
        0.3,
        -1.5,
    )


def test_accents_by_seac(tmp_path):
    source = saved(
        build({"A": DROP, "acute": DROP, "Aacute": [30, 500, 65, 194, "endchar"]}),
        tmp_path,
    )
    before = TTFont(source).getGlyphSet()
    expected = np.vstack([samples(before, "A"), samples(before, "acute") + (30, 500)])
    assert_near(expected, samples(converted(source, tmp_path).getGlyphSet(), "Aacute"))


def test_a_font_matrix_is_applied(tmp_path):
    builder = build({"A": DROP})
    builder.font["CFF "].cff[0].FontMatrix = [0.0015, 0, 0.0003, 0.0015, 0.01, -0.02]
    source = saved(builder, tmp_path)
    expected = samples(TTFont(source).getGlyphSet(), "A", (1.5, 0, 0.3, 1.5, 10, -20))
    assert_near(expected, samples(converted(source, tmp_path).getGlyphSet(), "A"))


def test_a_cid_keyed_font_has_a_matrix_for_each_font_dict(tmp_path):
    builder = build({"cid00005": DROP, "cid00009": DROP})
    top = builder.font["CFF "].cff[0]
    top.ROS, top.CIDCount = ("Adobe", "Identity", 0), 10
    top.FDArray, top.FDSelect = FDArrayIndex(), FDSelect(format=3)
    top.FDSelect.gidArray = [0, 0, 1]
    top.FontMatrix = [0.0005, 0, 0, 0.0005, 0, 0]
    for scale in (2, 3):
        part = FontDict()
        part.Private, part.FontMatrix = top.Private, [scale, 0, 0, scale, 0, 0]
        top.FDArray.append(part)
    del top.Private
    source = saved(builder, tmp_path)
    before, after = (
        TTFont(source).getGlyphSet(),
        converted(source, tmp_path).getGlyphSet(),
    )
    for name, scale in [("cid00005", 1), ("cid00009", 1.5)]:
        assert_near(samples(before, name) * scale, samples(after, name))


@pytest.mark.parametrize("origins", [True, False])
def test_vertical_origins_stay(tmp_path, origins):
    builder = build(
        {"A": [0, 0, "rmoveto", 30, 200, 140, 0, 30, -200, "rrcurveto", "endchar"]}
    )
    builder.setupVerticalMetrics(
        {".notdef": (1000, 0), "A": (1000, 730)}
    )  # The arch peaks at 150.
    builder.setupVerticalHeader(ascent=500, descent=-500)
    if origins:
        builder.setupVerticalOrigins({"A": 900}, 880)
    font = converted(saved(builder, tmp_path), tmp_path)
    assert font["glyf"]["A"].yMax + font["vmtx"]["A"][1] == (900 if origins else 880)
    assert "VORG" not in font


def test_a_font_of_a_collection_is_picked_by_index(tmp_path):
    collection = TTCollection()
    collection.fonts = [TTFont(saved(build({"A": DROP}), tmp_path)), TTFont(PEBBLE)]
    collection.save(source := tmp_path / "both.otc")
    assert "oacute" in converted(source, tmp_path, "--font-index", 1).getGlyphOrder()
    assert "--font-index" in curveport("convert", source, "-o", tmp_path / "x.ttf")
    assert "2 fonts" in curveport(
        "convert", source, "-o", tmp_path / "x.ttf", "--font-index", 2, status=2
    )


def test_static_cff2_converts(tmp_path):
    font = TTFont(PEBBLE)
    convertCFFToCFF2(font)
    font.save(source := tmp_path / "static.otf")
    new = converted(source, tmp_path)
    assert_near(
        samples(font.getGlyphSet(), "s"),
        samples(new.getGlyphSet(), new.getBestCmap()[ord("s")]),
    )


def test_a_glyph_too_large_for_truetype_is_named(tmp_path):
    builder = build(
        {"wide": [-20000, 0, "rmoveto", 20000, 100, 20000, -100, "rlineto", "endchar"]}
    )
    builder.font.recalcBBoxes = False
    said = curveport(
        "convert", saved(builder, tmp_path), "-o", tmp_path / "x.ttf", status=3
    )
    assert "glyph 'wide'" in said


def fontmake(*args):
    subprocess.run(
        [sys.executable, "-m", "fontmake", *map(str, args)],
        check=True,
        capture_output=True,
    )


def test_fontmake_builds_a_variable_font_that_stays_within_tolerance(tmp_path):
    curveport("convert", FIXTURES / "Pebble.designspace", "-o", tmp_path, "--degree", 2)
    output = tmp_path / "variable.ttf"
    fontmake(
        "-m",
        tmp_path / "Pebble.designspace",
        "-o",
        "variable",
        "--no-optimize-gvar",
        "--output-path",
        output,
    )
    assert ots.sanitize(str(output), capture_output=True).returncode == 0
    light, bold = (
        Font.open(FIXTURES / f"Pebble-{style}.ufo") for style in ("Light", "Bold")
    )
    font = TTFont(output)
    for name, weight, other in [
        ("s", 500, bold),
        ("acute", 500, bold),
        ("o", 400, light.layers["medium"]),
    ]:
        midway = light[name].copy()
        for own, far in zip(midway, other[name], strict=True):
            for a, b in zip(own, far, strict=True):
                a.x, a.y = (a.x + b.x) / 2, (a.y + b.y) / 2
        instance = font.getGlyphSet(location={"wght": weight})
        assert_near(samples({name: midway}, name), samples(instance, name))
        assert area(instance, name) < 0, "TrueType runs clockwise"
    assert_near(
        samples(bold, "l"), samples(font.getGlyphSet(location={"wght": 700}), "l")
    )


def test_a_truetype_font_with_components_is_read_as_its_source(tmp_path):
    curveport(
        "convert",
        FIXTURES / "Pebble-Bold.ufo",
        "-o",
        tmp_path / "Bold.ufo",
        "--degree",
        2,
    )
    output = tmp_path / "Bold.ttf"
    fontmake(
        "-u",
        tmp_path / "Bold.ufo",
        "-o",
        "ttf",
        "--keep-overlaps",
        "--output-path",
        output,
    )
    font = TTFont(output)
    assert font["glyf"]["oacute"].isComposite()
    assert area(font.getGlyphSet(), "o") < 0
    for source in (output, tmp_path / "Bold.ufo"):
        curveport("convert", source, "--glyphs", "oacute", "-o", tmp_path / "out.dxf")
        assert_same_box(tmp_path / "out.dxf", samples(font.getGlyphSet(), "oacute"))
