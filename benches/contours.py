"""How joining and ordering grow with the number of loose, shuffled entities.

Usage: python3 benches/contours.py [LARGEST]
"""

from __future__ import annotations

import itertools
import math
import os
import random
import sys
import tempfile
from pathlib import Path

from command import convert

# A plate has 6 entities in its outline and 4 in its holes, and one more is drawn twice.
ENTITIES, CONTOURS = 11, 3


def write_plates(path: Path, count: int) -> None:
    """Every end of a line is off by up to 0.001 mm each way."""
    draw, across = random.Random(1), math.isqrt(count)
    entities = []

    def line(*ends: tuple[float, float]) -> str:
        (a, b), (c, d) = (
            (x + draw.uniform(-1e-3, 1e-3), y + draw.uniform(-1e-3, 1e-3))
            for x, y in draw.sample(ends, 2)
        )
        return f"0\nLINE\n10\n{a:.5f}\n20\n{b:.5f}\n11\n{c:.5f}\n21\n{d:.5f}\n"

    def arc(x: float, y: float, radius: float, start: float, end: float) -> str:
        return f"0\nARC\n10\n{x}\n20\n{y}\n40\n{radius}\n50\n{start}\n51\n{end}\n"

    for index in range(count):
        y, x = (50 * value for value in divmod(index, across))
        corners = [(35, 30), (0, 30), (0, 5), (5, 0), (40, 0), (40, 25)]
        points = [(x + u, y + v) for u, v in corners]
        sides = list(itertools.pairwise(points))
        entities += [line(*side) for side in [*sides, draw.choice(sides)]]
        entities.append(arc(x + 35, y + 25, 5, 0, 90))
        for centre in x + 12, x + 28:
            entities += [arc(centre, y + 15, 3, a, a + 180) for a in (0, 180)]
    draw.shuffle(entities)
    head = "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n"
    path.write_text("".join([head, *entities, "0\nENDSEC\n0\nEOF\n"]))


def processor_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def main() -> None:
    largest = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000
    print("| entities | processor time | for each | peak memory | for each |")
    print("|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        source, output = Path(scratch) / "in.dxf", Path(scratch) / "out.dxf"
        for size in largest // 100, largest // 10, largest:
            plates = math.ceil(size / ENTITIES)
            write_plates(source, plates)
            before = processor_seconds()
            done = convert(source, output, "--target laser --jobs 1")
            seconds, count = processor_seconds() - before, plates * ENTITIES
            found = done.report["contours"]
            if (found["closed"], found["open"]) != (CONTOURS * plates, 0):
                sys.exit(f"{found['closed']} closed and {found['open']} open")
            print(
                f"| {count:,} | {seconds:.2f} s | {seconds / count * 1e6:.1f} µs",
                f"| {done.peak_bytes / 1e6:.0f} MB | {done.peak_bytes / count:.0f} bytes |",
                flush=True,
            )


if __name__ == "__main__":
    main()
