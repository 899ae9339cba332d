"""G-code moves beside svg2gcode's, with its arcs on, at the same true distance.

Usage: python benches/gcode.py FOLDER [COUNT]

FOLDER holds SVG files with a viewBox and no size, such as the npm package @twemoji/svg. COUNT of
them, evenly spread, are each drawn as outlines, 100 mm wide. It needs svg2gcode on PATH, from
`cargo install svg2gcode-cli`. Distances are to the lines that it gives at a far finer tolerance.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely
from command import CURVEPORT

TOLERANCES = (0.01, 0.05)
# How finely curves are flattened to measure them, as a share of the tolerance.
FINE = 0.02


def cuts(program: str, sag: float) -> Iterator[np.ndarray]:
    """Each cutting move as complex points. Both programs are absolute and in millimetres."""
    at = 0j
    for line in re.sub(r"\(.*?\)|;.*", "", program).splitlines():
        words = {k: float(v) for k, v in re.findall(r"([A-Z])([-\d.]+)", line)}
        if "X" not in words:
            continue
        start, at = at, complex(words["X"], words["Y"])
        if words["G"] == 1:
            yield np.array([start, at])
        elif words["G"] > 1:
            sign = 1 if words["G"] == 3 else -1
            if "R" in words:
                half = (at - start) / 2
                rise = np.sqrt(max(words["R"] ** 2 / abs(half) ** 2 - 1, 0))
                centre = start + half * (1 + 1j * sign * np.sign(words["R"]) * rise)
            else:
                centre = start + complex(words["I"], words["J"])
            sweep = (sign * np.angle((at - centre) / (start - centre))) % (2 * np.pi)
            count = 3 + int(sweep * np.sqrt(abs(start - centre) / 8 / sag))
            turns = np.exp(1j * sign * np.linspace(0, sweep, count))
            yield np.r_[centre + (start - centre) * turns, at]


def farthest(moves: list[np.ndarray], others: list[np.ndarray]) -> float:
    """From the ends and middles of one program's chords to the other's."""

    def chords(lines: list[np.ndarray]) -> np.ndarray:
        starts = np.concatenate([line[:-1] for line in lines])
        ends = np.c_[starts, np.concatenate([line[1:] for line in lines])]
        return np.stack([ends.real, ends.imag], axis=-1)

    own = chords(moves)
    points = shapely.points(np.r_[own[:, 0], own.mean(axis=1)])
    tree = shapely.STRtree(shapely.linestrings(chords(others)))
    return float(tree.query_nearest(points, return_distance=True)[1].max())


def output(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def peer(source: Path, tolerance: float, arcs: str) -> str:
    flags = ["--tolerance", str(tolerance), "--circular-interpolation", arcs]
    return output("svg2gcode", source, *flags)


def measure(source: Path, tolerance: float) -> tuple[int, int, int, float, float]:
    """The moves of the peer, and of curveport at its distance and at its tolerance. Then the
    peer's distance over the tolerance, and curveport's over what it was asked for."""
    sag = FINE * tolerance
    truth = list(cuts(peer(source, sag, "false"), sag))
    theirs = list(cuts(peer(source, tolerance, "true"), sag))
    distance = max(farthest(theirs, truth), farthest(truth, theirs), sag)

    def ours(most: float) -> list[np.ndarray]:
        flags = [
            "-o",
            "-",
            "--target",
            "grbl",
            "--simplify",
            "--tolerance",
            f"{most}mm",
        ]
        return list(cuts(output(CURVEPORT, "convert", source, *flags), sag))

    level = ours(distance)
    own = max(farthest(truth, level), farthest(level, truth)) / distance
    return len(theirs), len(level), len(ours(tolerance)), distance / tolerance, own


def main() -> None:
    files = sorted(Path(sys.argv[1]).glob("*.svg"))
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 20
    with tempfile.TemporaryDirectory() as folder:
        sources = []
        for file in files[:: max(1, len(files) // count)][:count]:
            # svg2gcode follows only what is stroked.
            root = '<svg width="100mm" height="100mm" fill="none" stroke="black" '
            text = re.sub(r' fill="[^"]*"', "", file.read_text())
            sources.append(Path(folder) / file.name)
            sources[-1].write_text(text.replace("<svg ", root, 1))
        for tolerance in TOLERANCES:
            rows = np.array([measure(source, tolerance) for source in sources])
            theirs, level, asked = rows[:, :3].sum(axis=0)
            print(
                f"{tolerance} mm, {len(rows)} files: svg2gcode {theirs:.0f} moves, at a median of "
                f"{np.median(rows[:, 3]):.2f} times the tolerance\n"
                f"  curveport at that distance {level / theirs:.2f}, at the tolerance "
                f"{asked / theirs:.2f}; its worst distance is {rows[:, 4].max():.2f} of the limit"
            )


if __name__ == "__main__":
    main()
