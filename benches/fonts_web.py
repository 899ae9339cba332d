"""Converts CFF fonts to WOFF2 beside cu2qu and fontTools, and prints a Markdown table.

    python benches/fonts_web.py [FONT.otf ...]

A static font is measured by the size of the file. A variable font is measured by its off-curve
points, beside those that cu2qu gives the same masters. The defaults are those of fonts.py.
"""

from __future__ import annotations

import io
import subprocess
import sys
import tempfile
from pathlib import Path

from fonts import CURVEPORT, installed, with_cu2qu
from fontTools.cu2qu import curves_to_quadratic
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont


def peer_bytes(path: Path) -> int:
    """The font with cu2qu's outlines and its glyph names, as fontTools packs it."""
    font = TTFont(path)
    names = font.getGlyphOrder()
    glyphs, _ = with_cu2qu(path, font["head"].unitsPerEm / 1000)
    del font["CFF "]
    font.sfntVersion, font.flavor = "\0\1\0\0", "woff2"
    builder = FontBuilder(font=font)
    builder.isTTF = True
    builder.setupGlyf(dict(zip(names, glyphs, strict=True)))
    for name, glyph in zip(names, glyphs, strict=True):
        font["hmtx"][name] = font["hmtx"][name][0], glyph.xMin
    builder.setupMaxp()
    post = font["post"]
    post.formatType, post.extraNames, post.mapping = 2.0, [], {}
    font.save(packed := io.BytesIO())
    return len(packed.getvalue())


def peer_points(font: TTFont) -> int:
    """The off-curve points of one master, when cu2qu converts all masters together."""
    tags = [axis.axisTag for axis in font["fvar"].axes]
    regions = font["CFF2"].cff[0].VarStore.otVarStore.VarRegionList.Region
    peaks = {tuple(axis.PeakCoord for axis in own.VarRegionAxis) for own in regions}
    places = [{}, *(dict(zip(tags, peak, strict=True)) for peak in peaks)]
    masters = [font.getGlyphSet(location=place, normalized=True) for place in places]
    errors, points = [font["head"].unitsPerEm / 1000] * len(masters), 0
    for name in font.getGlyphOrder():
        pens = [RecordingPen() for _ in masters]
        for master, pen in zip(masters, pens, strict=True):
            master[name].draw(pen)
        for i, (verb, _) in enumerate(pens[0].value):
            if verb == "curveTo":
                cubics = [(pen.value[i - 1][1][-1], *pen.value[i][1]) for pen in pens]
                points += len(curves_to_quadratic(cubics, errors)[0]) - 2
    return points


def measure(path: Path, output: Path) -> tuple[str, int, int]:
    command = [CURVEPORT, "convert", str(path), "-o", str(output)]
    subprocess.run(command, check=True, capture_output=True)
    if "fvar" not in (source := TTFont(path)):
        return "WOFF2 bytes", output.stat().st_size, peer_bytes(path)
    glyf = TTFont(output)["glyf"]
    flags = (
        flag for name in glyf.glyphOrder for flag in glyf[name].getCoordinates(glyf)[2]
    )
    return "off-curve points", sum(not flag & 1 for flag in flags), peer_points(source)


def main() -> None:
    print("| font | measure | curveport | peer | ratio |\n|---|---|--:|--:|--:|")
    totals: dict[str, tuple[int, int]] = {}
    with tempfile.TemporaryDirectory() as folder:
        for path in [Path(name) for name in sys.argv[1:]] or installed():
            what, ours, theirs = measure(path, Path(folder, "out.woff2"))
            print(
                f"| {path.stem} | {what} | {ours:,} | {theirs:,} | {ours / theirs:.3f} |"
            )
            before = totals.get(what, (0, 0))
            totals[what] = before[0] + ours, before[1] + theirs
    for what, (ours, theirs) in totals.items():
        print(f"| all | {what} | {ours:,} | {theirs:,} | {ours / theirs:.3f} |")


if __name__ == "__main__":
    main()
