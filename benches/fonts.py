"""Converts CFF fonts to TrueType beside fontTools' cu2qu, and prints a Markdown table.

    python benches/fonts.py [--effort compact fast] [FONT.otf ...]

Without fonts it takes four from Debian's fonts-cantarell, fonts-inter, fonts-ebgaramond and
fonts-texgyre. The command is $CURVEPORT, or target/release/curveport.
"""

from __future__ import annotations

import argparse
import math
import os
import resource
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables._g_l_y_f import Glyph

CURVEPORT = os.environ.get("CURVEPORT", "target/release/curveport")
FONTS = [
    "Cantarell-Regular.otf",
    "Inter-Regular.otf",
    "EBGaramond12-Regular.otf",
    "texgyrepagella-regular.otf",
]
SMOOTH_DEGREES = 3.0  # A join of the source that turns less than this counts as smooth.
KINK_DEGREES = (
    2.0  # A smooth join that turns this much more than it did counts as kinked.
)
SAG = 0.004  # Curves are measured as polygons this near to them, in tolerances.

Point = tuple[float, float]
Segment = tuple[Point, ...]
Contour = list[Segment]


@dataclass
class Figures:
    """What one converter made of some fonts."""

    off_curve: int = 0
    glyf_bytes: int = 0
    seconds: float = 0.0
    worst: float = 0.0  # In tolerances.
    kinks: list[float] = field(default_factory=list)

    def add(self, other: Figures) -> None:
        self.off_curve += other.off_curve
        self.glyf_bytes += other.glyf_bytes
        self.seconds += other.seconds
        self.worst = max(self.worst, other.worst)
        self.kinks += other.kinks


def contours(glyph: Any, context: Any, *, truetype: bool) -> list[Contour]:
    """A glyph's segments as their control points, all in the direction of CFF."""
    pen = DecomposingRecordingPen(context)
    if truetype:
        glyph.draw(pen, None)
    else:
        glyph.draw(pen)
    found: list[Contour] = []
    for verb, points in pen.value:
        if verb == "moveTo":
            first = last = points[0]
            found.append([])
        elif points or last != first:
            found[-1].append((last, *(points or [first])))
            last = found[-1][-1][-1]
    drawn = [
        [segment for segment in contour if len(set(segment)) > 1] for contour in found
    ]
    return (
        [[segment[::-1] for segment in contour[::-1]] for contour in drawn]
        if truetype
        else drawn
    )


def on_grid(point: Point) -> Point:
    return math.floor(point[0] + 0.5), math.floor(point[1] + 0.5)


def heading(segment: Segment) -> float:
    x, y = next(point for point in segment if point != segment[0])
    return math.atan2(y - segment[0][1], x - segment[0][0])


def joins(outline: list[Contour]) -> Iterator[tuple[Segment, float, bool]]:
    """Each join: the three on-curve points around it, its turn, and whether a curve meets it."""
    for contour in outline:
        for before, after in pairwise(contour[-1:] + contour):
            turn = math.remainder(
                heading(after) - heading(before[::-1]) - math.pi, math.tau
            )
            place = tuple(map(on_grid, (before[0], after[0], after[-1])))
            yield place, abs(math.degrees(turn)), len(before) + len(after) > 4


def polygon(pieces: list[np.ndarray], sag: float) -> np.ndarray:
    parts = []
    for control in pieces:
        n = len(control) - 1
        bend = n * (n - 1) * abs(np.diff(control, 2)).max(initial=0)
        t = np.linspace(0, 1, 8 + int(math.sqrt(bend / 8 / sag)))
        parts.append(
            sum(
                math.comb(n, i) * t**i * (1 - t) ** (n - i) * p
                for i, p in enumerate(control)
            )
        )
    return np.concatenate(parts)


def farthest(points: np.ndarray, line: np.ndarray) -> float:
    step, offset = np.diff(line), points[:, None] - line[:-1]
    along = np.clip((offset * step.conj()).real / (abs(step) ** 2 + 1e-300), 0, 1)
    return float(abs(offset - along * step).min(1).max())


@cache
def distance(
    cubic: tuple[complex, ...], spline: tuple[complex, ...], sag: float
) -> float:
    """The sampled Hausdorff distance between a cubic and a line or quadratic spline."""
    ends = [spline[0], *((a + b) / 2 for a, b in pairwise(spline[1:-1])), spline[-1]]
    pieces = [
        np.array([a, control, b])
        for control, (a, b) in zip(spline[1:-1], pairwise(ends), strict=False)
    ]
    source, fit = (
        polygon([np.array(cubic)], sag),
        polygon(pieces or [np.array(spline)], sag),
    )
    return max(farthest(source, fit), farthest(fit, source))


def measure(
    source: list[list[Contour]], glyphs: list[Any], tolerance: float, seconds: float
) -> Figures:
    """Compares each segment with the one between the same on-curve points."""
    figures = Figures(seconds=seconds)
    for before, glyph in zip(source, glyphs, strict=True):
        if glyph.numberOfContours <= 0:
            continue
        figures.off_curve += sum(not flag & 1 for flag in glyph.flags)
        figures.glyf_bytes += getattr(glyph, "stored", 0) or len(glyph.compile(None))
        after = contours(glyph, None, truetype=True)
        turns = {place: turn for place, turn, _ in joins(after)}
        for place, turn, curved in joins(before):
            if curved and turn < SMOOTH_DEGREES and place in turns:
                figures.kinks.append(max(turns[place] - turn, 0))
        between: dict[Segment, list[Segment]] = {}
        for spline in (segment for contour in after for segment in contour):
            between.setdefault((spline[0], spline[-1]), []).append(spline)
        for cubic in (
            segment for contour in before for segment in contour if len(segment) == 4
        ):
            start, end = on_grid(cubic[0]), on_grid(cubic[-1])
            shapes = [cubic, *between.get((start, end), [(start, end)])]
            shape, *fits = (
                tuple(complex(*p) - complex(*start) for p in s) for s in shapes
            )
            gap = min(distance(shape, fit, SAG * tolerance) for fit in fits)
            figures.worst = max(figures.worst, gap / tolerance)
    return figures


def with_cu2qu(path: Path, tolerance: float) -> tuple[list[Any], float]:
    """The glyphs, and the processor time to draw and convert them, with no file read or written."""
    font = TTFont(path)
    start, source, glyphs = time.process_time(), font.getGlyphSet(), []
    for name in font.getGlyphOrder():
        pen = TTGlyphPen(None)
        source[name].draw(Cu2QuPen(pen, tolerance, reverse_direction=True))
        glyphs.append(pen.glyph())
    return glyphs, time.process_time() - start


def whole(glyf: Any, name: str) -> Any:
    """A glyph with its components' points, as cu2qu is given it, and the bytes that it is stored in."""
    if not glyf[name].isComposite():
        return glyf[name]
    glyph = Glyph()
    glyph.coordinates, glyph.endPtsOfContours, glyph.flags = glyf[name].getCoordinates(
        glyf
    )
    glyph.numberOfContours = len(glyph.endPtsOfContours)
    glyph.stored = len(glyf[name].compile(glyf))
    return glyph


def children_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def with_curveport(path: Path, effort: str) -> tuple[list[Any], float]:
    """The glyphs, and the processor time of the whole process on one thread."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "out.ttf")
        flags = ["--effort", effort, "--jobs", "1", "--quiet"]
        start = children_time()
        subprocess.run(
            [CURVEPORT, "convert", path, "-o", output, *flags],
            check=True,
            capture_output=True,
        )
        seconds = children_time() - start
        font = TTFont(output, lazy=False)
        return [whole(font["glyf"], name) for name in font.getGlyphOrder()], seconds


def compare(path: Path, efforts: list[str], rounds: int) -> dict[str, Figures]:
    """Each converter's figures, with the quickest of its rounds."""
    font = TTFont(path)
    tolerance, glyphs = font["head"].unitsPerEm / 1000, font.getGlyphSet()
    source = [
        contours(glyphs[name], glyphs, truetype=False) for name in font.getGlyphOrder()
    ]
    results = {}
    for name in ["cu2qu", *efforts]:
        runs = (
            with_cu2qu(path, tolerance)
            if name == "cu2qu"
            else with_curveport(path, name)
            for _ in range(rounds)
        )
        converted, seconds = min(runs, key=lambda run: run[1])
        results[name] = measure(source, converted, tolerance, seconds)
    return results


def print_rows(label: str, results: dict[str, Figures]) -> None:
    peer = results["cu2qu"]
    for name, own in results.items():
        kinks = np.array(own.kinks or [0.0])
        cells = [
            label,
            name,
            f"{own.off_curve:,} ({own.off_curve / peer.off_curve:.3f})",
            f"{own.glyf_bytes:,} ({own.glyf_bytes / peer.glyf_bytes:.2f})",
            f"{own.worst:.2f}",
            f"{kinks.mean():.3f}° / {kinks.max():.1f}° / {(kinks > KINK_DEGREES).sum():,}",
            f"{own.seconds * 1000:.0f} ms ({own.seconds / peer.seconds:.3f})",
        ]
        print("|", " | ".join(cells), "|", flush=True)


def installed() -> list[Path]:
    folders = [Path("/usr/share/fonts"), Path("/usr/share/texmf/fonts")]
    found = {path.name: path for folder in folders for path in folder.rglob("*.otf")}
    if missing := [name for name in FONTS if name not in found]:
        raise SystemExit(f"name some fonts, or install {', '.join(missing)}")
    return [found[name] for name in FONTS]


def main() -> None:
    parser = argparse.ArgumentParser(
        description="CFF to TrueType, beside fontTools' cu2qu."
    )
    parser.add_argument("fonts", type=Path, nargs="*")
    parser.add_argument("--effort", nargs="+", default=["compact", "fast"])
    parser.add_argument("--rounds", type=int, default=3, help="the quickest counts")
    args = parser.parse_args()
    print(
        "| font | by | off-curve points | glyf bytes | worst distance | added kink: mean / worst / over 2° | time |"
    )
    print("|---|---|---|---|---|---|---|")
    totals: dict[str, Figures] = {}
    for path in args.fonts or installed():
        results = compare(path, args.effort, args.rounds)
        print_rows(path.stem, results)
        for name, figures in results.items():
            totals.setdefault(name, Figures()).add(figures)
    print_rows("all", totals)


if __name__ == "__main__":
    main()
