"""WOFF, WOFF2 and collections, as fontTools, the OpenType Sanitizer and Chromium read them."""

import base64
import shutil

import numpy as np
import ots
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection, TTFont
from fontTools.ttLib.sfnt import WOFFFlavorData
from fontTools.ttLib.tables.ttProgram import Program
from playwright.sync_api import sync_playwright
from test_fonts import DROP, PEBBLE, build, converted, curveport, saved
from test_report import OFFLINE


def polygons(*contours):
    pen = TTGlyphPen(None)
    for first, *others in contours:
        pen.moveTo(first)
        for point in others:
            pen.lineTo(point)
        pen.closePath()
    return pen.glyph()


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """Steps of every size, long contours, instructions, scales, an overlap flag, a wrong box."""
    random = np.random.default_rng(3)
    sizes = [0, 1, 64, 65, 255, 256, 768, 769, 1279, 1280, 4095, 4096]
    steps = [
        (x * s, y * t) for x in sizes for y in sizes for s in (1, -1) for t in (1, -1)
    ]
    glyphs = {
        ".notdef": polygons(),
        "steps": polygons([point for step in steps for point in (step, (0, 0))]),
        "long": polygons(
            *(
                random.integers(0, 999, (count, 2)).tolist()
                for count in (252, 253, 506, 762)
            )
        ),
    }
    pen = TTGlyphPen(glyphs)
    for matrix in [(1, 0, 0, 1), (0.5, 0, 0, 0.5), (1, 0, 0, -1), (1, 0.25, 0.5, 1)]:
        pen.addComponent("long", (*matrix, 5, 300 * matrix[0]))
    glyphs["parts"] = pen.glyph()
    for name in ("long", "parts"):
        glyphs[name].program = Program()
        glyphs[name].program.fromAssembly(["PUSHB[ ]", "1", "POP[ ]"])
    glyphs["steps"].flags[0] |= 0x40
    builder = FontBuilder(1000)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({0x41: "steps"})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (600, 7)))
    builder.setupHorizontalHeader()
    builder.setupNameTable({"familyName": "Awkward", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.font["maxp"].recalc(builder.font)
    builder.font["maxp"].maxSizeOfInstructions = 3
    builder.font.recalcBBoxes = False
    glyphs["long"].xMax += 10
    builder.save(path := tmp_path_factory.mktemp("awkward") / "in.ttf")
    return path


def assert_same(one, other):
    assert sorted(one.reader.keys()) == sorted(other.reader.keys())
    for tag in set(one.reader.keys()) - {"head", "glyf", "loca"}:
        assert one.reader[tag] == other.reader[tag], tag
    for name in one.getGlyphOrder() if "glyf" in one else []:
        assert one["glyf"][name] == other["glyf"][name], name


@pytest.mark.parametrize("flavor", ["woff", "woff2"])
def test_a_web_font_holds_what_the_ttf_holds(awkward, tmp_path, flavor):
    for source in (PEBBLE, awkward):
        plain, output = converted(source, tmp_path), tmp_path / f"out.{flavor}"
        curveport("convert", source, "-o", output)
        assert ots.sanitize(str(output), capture_output=True).returncode == 0
        packed = TTFont(output)
        assert packed.flavor == flavor
        assert flavor == "woff" or packed.reader.tables["glyf"].transformed
        assert_same(plain, packed)


@pytest.mark.parametrize("flavor", ["woff", "woff2"])
def test_web_fonts_by_fonttools_are_read(awkward, tmp_path, flavor):
    for source, unpacked in ((PEBBLE, "out.otf"), (awkward, "out.ttf")):
        font = TTFont(source, recalcBBoxes=False)
        font.flavor, font.flavorData = flavor, WOFFFlavorData()
        font.flavorData.metaData = b"<metadata version='1.0'/>"
        font.save(packed := tmp_path / f"in.{flavor}")
        said = curveport("convert", packed, "-o", tmp_path / unpacked)
        assert "WOFF metadata block" in said
        assert_same(TTFont(source), TTFont(tmp_path / unpacked))
        assert "glyf" in converted(packed, tmp_path)


def test_degree_3_keeps_the_cff_table(tmp_path):
    curveport("convert", PEBBLE, "-o", output := tmp_path / "out.woff2", "--degree", 3)
    assert ots.sanitize(str(output), capture_output=True).returncode == 0
    assert_same(TTFont(PEBBLE), TTFont(output))


def test_a_collection_has_every_font_and_shares_tables(tmp_path):
    collection = TTCollection()
    drop = saved(build({"A": DROP}), tmp_path)
    collection.fonts = [TTFont(path) for path in (PEBBLE, drop, PEBBLE)]
    collection.fonts[2]["name"].setName("Other", 1, 3, 1, 0x409)
    collection.save(source := tmp_path / "in.otc")
    curveport("convert", source, "-o", output := tmp_path / "out.ttc")
    assert ots.sanitize(str(output), capture_output=True).returncode == 0
    fonts = TTCollection(output, checkChecksums=2).fonts
    assert len(fonts) == 3
    for index, font in enumerate(fonts):
        assert_same(converted(source, tmp_path, "--font-index", index), font)
    assert (
        fonts[0].reader.tables["glyf"].offset == fonts[2].reader.tables["glyf"].offset
    )
    curveport("convert", PEBBLE, "-o", output)
    assert len(TTCollection(output).fonts) == 1


DRAW = """async data => {
    const face = new FontFace(`f${data.length}`, Uint8Array.from(atob(data), c => c.charCodeAt(0)));
    document.fonts.add(await face.load());
    const context = new OffscreenCanvas(900, 400).getContext("2d");
    context.font = `400px ${face.family}`;
    context.fillText("sólo", 0, 350);
    return [...context.getImageData(0, 0, 900, 400).data.filter((_, i) => i % 4 == 3)];
}"""


def test_chromium_draws_the_woff2_like_the_source(tmp_path):
    curveport("convert", PEBBLE, "-o", output := tmp_path / "out.woff2")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=OFFLINE
        )
        page = browser.new_page()
        before, after = (
            np.array(page.evaluate(DRAW, base64.b64encode(path.read_bytes()).decode()))
            / 255
            for path in (PEBBLE, output)
        )
    # One unit is 0.4 pixels, and the rest is for the rasterizer's coarse steps of cover.
    assert before.sum() > 10_000
    assert abs(before - after).max() < 0.75
    assert abs(before - after).sum() < 0.02 * before.sum()
