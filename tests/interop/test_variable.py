"""Variable CFF2 fonts as variable TrueType fonts, read by fontTools at many locations."""

import itertools
import json

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.misc.psCharStrings import T2CharString
from fontTools.ttLib import TTFont
from fontTools.varLib.instancer import instantiateVariableFont
from test_fonts import (
    FIXTURES,
    assert_near,
    assert_same_box,
    converted,
    curveport,
    samples,
)

PEBBLE = FIXTURES / "PebbleVF.otf"
AXES = [("wght", -1, 0, 1, "Weight"), ("wdth", -1, 0, 1, "Width")]
# Two axes with no master at their corners, so that the default has a negative weight there; an
# intermediate master in one quadrant; and a region that ends in a step.
REGIONS = [
    {"wght": (0, 1, 1)},
    {"wdth": (0, 1, 1)},
    {"wght": (-1, -1, 0)},
    {"wght": (0, 0.375, 1), "wdth": (0, 1, 1)},
    {"wdth": (-0.5, -0.5, 0)},
]
OVAL = [
    ("rmoveto", [200, 0]),
    ("rrcurveto", [80, 0, 70, 90, 0, 110]),
    ("rrcurveto", [0, 110, -70, 90, -80, 0]),
    ("rlineto", [-150, 0]),
    ("rlineto", [0, -200]),
]


def blended(commands, random):
    program = []
    for operator, values in commands:
        deltas = random.integers(-20, 20, len(values) * len(REGIONS))
        program += [*values, *map(int, deltas), len(values), "blend", operator]
    return program


@pytest.fixture(scope="module")
def tangle(tmp_path_factory):
    random = np.random.default_rng(1)
    programs = {".notdef": [], **{name: blended(OVAL, random) for name in "abc"}}
    # Eights keep the shift whole at the intermediate master too.
    shift = [8, -16, 24, 0, 8, -8, 16, 0, 8, 40, -8, 16]
    moved = [own + more for own, more in zip(programs["a"], shift, strict=False)]
    programs["shifted"] = moved + programs["a"][len(shift) :]
    # A staircase that only grows, so that its outer points give the deltas of all others.
    steps = [50, 40, 50, 40] * 5
    growth = [delta for step in steps for delta in (step // 10, 0, 0, 0, 0)]
    programs["stairs"] = [
        0,
        0,
        "rmoveto",
        *steps,
        *growth,
        len(steps),
        "blend",
        "hlineto",
    ]
    builder = FontBuilder(1000, isTTF=False)
    builder.setupGlyphOrder(list(programs))
    builder.setupCharacterMap({ord(name): name for name in "abc"})
    builder.setupNameTable({"familyName": "Tangle", "styleName": "Regular"})
    builder.setupFvar(AXES, [])
    strings = {name: T2CharString(program=own) for name, own in programs.items()}
    builder.setupCFF2(strings, regions=REGIONS)
    builder.setupHorizontalMetrics(dict.fromkeys(programs, (600, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupOS2()
    builder.setupPost()
    builder.save(path := tmp_path_factory.mktemp("tangle") / "in.otf")
    return path


def test_the_reported_distance_holds_at_any_location(tangle, tmp_path):
    report = tmp_path / "report.json"
    old, new = TTFont(tangle), converted(tangle, tmp_path, "--report", report)
    distance = json.loads(report.read_text())["distance"]
    assert distance <= 1
    assert new["glyf"]["shifted"].isComposite()
    assert new["gvar"].variations["stairs"][0].coordinates.count(None) > 16
    corners = itertools.product([-1, 0.375, 1], [-0.5 - 2**-14, -0.5, 1])
    inside = np.random.default_rng(2).integers(-64, 64, (6, 2)) / 64
    for weight, width in [*corners, *inside]:
        location = {"wght": weight, "wdth": width}
        before, after = (font.getGlyphSet(location=location) for font in (old, new))
        for name in ("a", "b", "c", "shifted", "stairs"):
            assert_near(samples(before, name), samples(after, name), distance)


def test_tables_are_carried_and_advances_vary_in_gvar_too(tmp_path):
    old, new = TTFont(PEBBLE), converted(PEBBLE, tmp_path)
    for tag in set(old.reader.keys()) - {"CFF2", "head", "hhea", "hmtx", "maxp"}:
        assert old.reader[tag] == new.reader[tag], tag
    for weight in (400, 500, 700):
        before = old.getGlyphSet(location={"wght": weight})
        # The instancer takes advances from gvar, and not from HVAR.
        del (bare := TTFont(tmp_path / "out.ttf"))["HVAR"]
        static = instantiateVariableFont(bare, {"wght": weight})
        after = new.getGlyphSet(location={"wght": weight})
        for name in ("l", "o", "oacute", "s"):
            assert static["hmtx"][name][0] == pytest.approx(before[name].width, abs=0.5)
            assert_near(samples(before, name), samples(after, name))


@pytest.mark.parametrize("outlines", ["cff2", "gvar"])
def test_a_drawing_at_a_location_is_what_fonttools_draws(tangle, tmp_path, outlines):
    source = tangle
    if outlines == "gvar":
        converted(tangle, tmp_path)
        source = tmp_path / "out.ttf"
    glyphs = TTFont(source).getGlyphSet(location={"wght": 0.25, "wdth": 0.75})
    for name in ("b", "shifted", "stairs"):
        output = tmp_path / "glyph.dxf"
        place = ["--location", "wght=0.25,wdth=0.75"]
        curveport("convert", source, "--glyphs", name, *place, "-o", output)
        assert_same_box(output, samples(glyphs, name))


def test_instances_are_named_and_locations_checked(tmp_path):
    font = TTFont(PEBBLE)
    draw = ["convert", PEBBLE, "--string", "l", "-o", output := tmp_path / "l.dxf"]
    curveport(*draw, "--instance", "semibold")
    assert_same_box(output, samples(font.getGlyphSet(location={"wght": 600}), "l"))
    assert "Semi Bold" in curveport(*draw, "--instance", "Black", status=2)
    assert "wght from 300 to 700" in curveport(*draw, "--location", "wght=9", status=2)
