"""How the time and memory of a weld grow, beside GEOS's union of the same shapes as polygons."""

from __future__ import annotations

import math
import random
import tempfile
import time
from pathlib import Path

import shapely
from command import convert

# Chords to a quarter circle, which keep GEOS's polygons within the tolerance of 0.01.
CHORDS = 14


def scattered(count: int) -> list[tuple[float, float, bool]]:
    """Discs and squares on a shaken grid. Each overlaps about four others."""
    draw, width = random.Random(1), math.isqrt(count)

    def place(index: int) -> float:
        return round(10 * index + draw.uniform(-2, 2), 3)

    return [(place(i % width), place(i // width), i % 3 == 0) for i in range(count)]


def main() -> None:
    print("shapes  seconds  peak MB  segments  GEOS seconds  GEOS segments")
    for count in (1_000, 10_000, 100_000):
        shapes = scattered(count)
        elements = (
            f'<rect x="{x - 5:.3f}" y="{y - 5:.3f}" width="10" height="10"/>'
            if is_square
            else f'<circle cx="{x}" cy="{y}" r="6"/>'
            for x, y, is_square in shapes
        )
        with tempfile.TemporaryDirectory() as name:
            source, output = Path(name, "in.svg"), Path(name, "out.svg")
            root = '<svg xmlns="http://www.w3.org/2000/svg">'
            source.write_text(f"{root}{''.join(elements)}</svg>")
            ours = convert(source, output, "--weld --tolerance 0.01 --jobs 1")
        polygons = [
            shapely.box(x - 5, y - 5, x + 5, y + 5)
            if is_square
            else shapely.Point(x, y).buffer(6, quad_segs=CHORDS)
            for x, y, is_square in shapes
        ]
        start = time.perf_counter()
        union = shapely.union_all(polygons)
        seconds = time.perf_counter() - start
        print(
            f"{count:6}  {ours.seconds:7.2f}  {ours.peak_bytes / 1e6:7.0f}  "
            f"{ours.report['after']['segments']:8}  {seconds:12.2f}  "
            f"{shapely.get_num_coordinates(union):13}"
        )


if __name__ == "__main__":
    main()
