"""`--simplify`: lines beside Douglas and Peucker's method, growth, and the cost beside `off`.

Run with `python benches/simplify.py`, after `cargo build --release`.
"""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
import shapely
from command import convert

TOLERANCE = 0.05


def write(path: Path, contours: list[np.ndarray], decimals: int) -> Path:
    """Closed contours of complex vertices, in millimetres."""
    size = 'width="1000mm" height="1000mm" viewBox="0 0 1000 1000"'
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" {size}>']
    for contour in contours:
        points = (
            f"{z.real:.{decimals}f},{z.imag:.{decimals}f}" for z in contour.tolist()
        )
        lines.append(f'<path d="M{" ".join(points)}Z"/>')
    path.write_text("\n".join([*lines, "</svg>"]))
    return path


def blob(random: np.random.Generator, vertices: int) -> np.ndarray:
    """A smooth contour, 100 vertices to a lobe and 0.3 between vertices."""
    angle = np.linspace(0, 2 * np.pi, vertices, endpoint=False)
    lobes = vertices // 100
    waves = sum(
        random.uniform(0.4, 1)
        * np.sin(int(lobes * rate) * angle + random.uniform(0, 6))
        for rate in (0.6, 1, 1.3)
    )
    return (0.3 * vertices / (2 * np.pi) + waves) * np.exp(1j * angle)


def sheet(random: np.random.Generator, count: int, vertices: int) -> list[np.ndarray]:
    pitch = 0.11 * vertices + 10
    places = [complex(*divmod(k, 40)) * pitch for k in range(count)]
    return [blob(random, vertices) + place for place in places]


def print_lines(folder: Path) -> None:
    contours = [10 * c for c in sheet(np.random.default_rng(1), 40, 2000)]
    source, tolerance = write(folder / "dense.svg", contours, 4), 10 * TOLERANCE
    rings = [
        shapely.LineString(np.c_[c.real, c.imag][[*range(len(c)), 0]]) for c in contours
    ]
    theirs = sum(
        len(ring.simplify(tolerance, preserve_topology=False).coords) - 1
        for ring in rings
    )
    for effort in "compact", "fast":
        flags = f"--target polyline --simplify -t {tolerance}mm --effort {effort}"
        ours = convert(source, folder / "lines.dxf", flags).report["after"]["segments"]
        print(f"lines, {effort}: {ours / theirs:.2f} of Douglas-Peucker's {theirs}")


def print_growth(folder: Path) -> None:
    print("\n| ten times the vertices | time | memory |\n|---|---|---|")
    for name, many in ("in one contour", False), ("in contours of 500", True):
        runs = []
        for vertices in 100_000, 1_000_000:
            each = 500 if many else vertices
            contours = sheet(np.random.default_rng(2), vertices // each, each)
            source = write(folder / "large.svg", contours, 2)
            flags = f"--target laser --simplify -t {TOLERANCE}mm --effort fast --jobs 1"
            runs.append(convert(source, folder / "large.dxf", flags))
        small, large = runs
        print(
            f"| {name} | {large.seconds / small.seconds:.1f} "
            f"| {large.peak_bytes / small.peak_bytes:.1f} |",
            flush=True,
        )


def print_cost(folder: Path) -> None:
    """Plates as OpenSCAD draws them: rounded corners and holes, 48 facets to a circle."""
    circle = np.exp(2j * np.pi * np.arange(49) / 48)
    contours = []
    for place in 120 * np.arange(40):
        corners = enumerate([90 + 50j, 10 + 50j, 10 + 10j, 90 + 10j])
        parts = [center + 10 * circle[12 * k : 12 * k + 13] for k, center in corners]
        contours.append(place + np.concatenate(parts))
        contours += [place + 25 * k + 30j + (1 + k) * circle[:-1] for k in (1, 2, 3)]
    source = write(folder / "plates.svg", contours, 4)

    def seconds(flags: str) -> float:
        flags += f" --target laser -t {TOLERANCE}mm --jobs 1"
        return min(
            convert(source, folder / "plates.dxf", flags).seconds for _ in range(9)
        )

    off = seconds("--simplify=off")
    for effort in "compact", "fast":
        ratio = seconds(f"--simplify --effort {effort}") / off
        print(f"\nplates, {effort}: {ratio:.1f} times the time of --simplify=off")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for part in print_lines, print_growth, print_cost:
            part(Path(scratch))
