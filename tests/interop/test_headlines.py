"""The README's counts of points, beside the peers. They are deterministic, so they are guarded."""

import re
from pathlib import Path

import pytest
from fontTools.ttLib import TTFont

ROOT = Path(__file__).resolve().parents[2]


def headline(work):
    """The largest ratio that would be rounded to the README's."""
    row = re.search(
        rf"^\| {work} \|([^|]*)\|", (ROOT / "README.md").read_text(), re.MULTILINE
    )
    return float(row[1].split()[-1]) + 0.005


@pytest.fixture
def benches(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benches")
    return __import__


def test_cad_edges_beside_opencascade(benches, tmp_path):
    edges = benches("splines").Edges.generate(tmp_path, 1400)
    ours, theirs = edges.with_curveport(0.01, "compact"), edges.with_opencascade(0.01)
    assert ours[0] / theirs[0] <= headline("CAD edges to cubics")


def test_fonts_beside_cu2qu(benches):
    def off_curve(glyphs):
        drawn = (glyph for glyph in glyphs if glyph.numberOfContours > 0)
        return sum(not flag & 1 for glyph in drawn for flag in glyph.flags)

    fonts, ours, theirs = benches("fonts"), 0, 0
    for source in fonts.installed():
        tolerance = TTFont(source)["head"].unitsPerEm / 1000
        ours += off_curve(fonts.with_curveport(source, "compact")[0])
        theirs += off_curve(fonts.with_cu2qu(source, tolerance)[0])
    assert ours / theirs <= headline("CFF fonts to TrueType")
