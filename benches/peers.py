"""Measures curveport beside OpenCASCADE and fontTools, and at scale. Prints Markdown tables.

    python benches/peers.py [splines] [fonts] [growth] [threads] [memory] [plot]

With no names it runs them all. `plot` writes docs/images/points.svg.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import fonts
import matplotlib.pyplot as plt
import scale
import splines
from command import convert
from fontTools.ttLib import TTFont

HERE = Path(__file__).parent
EFFORTS = {"fast": "#e08a1e", "compact": "#1565c0"}


def spline_points(folder: Path) -> dict[str, dict[float, float]]:
    edges = splines.Edges.generate(folder, 200)
    tolerances = [1, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001, 0.0003, 0.0001]
    points = {
        "OpenCASCADE": {t: edges.with_opencascade(t)[0] / 200 for t in tolerances}
    }
    for effort in EFFORTS:
        points[effort] = {
            t: edges.with_curveport(t, effort)[0] / 200 for t in tolerances
        }
    return points


def font_points(folder: Path) -> dict[str, dict[float, float]]:
    source, output = (
        next(Path("/usr/share/fonts").rglob(fonts.FONTS[0])),
        folder / "out.ttf",
    )

    def off_curve(name: str, tolerance: float) -> float:
        if name == "cu2qu":
            glyphs = fonts.with_cu2qu(source, tolerance)[0]
        else:
            convert(source, output, f"--tolerance {tolerance} --effort {name}")
            font = TTFont(output)
            glyphs = [font["glyf"][glyph] for glyph in font.getGlyphOrder()]
        drawn = (glyph for glyph in glyphs if glyph.numberOfContours > 0)
        return sum(not flag & 1 for glyph in drawn for flag in glyph.flags) / len(
            glyphs
        )

    tolerances = [0.75, 1, 1.5, 2, 3, 5, 8]
    return {
        name: {t: off_curve(name, t) for t in tolerances}
        for name in ["cu2qu", *EFFORTS]
    }


def plot(folder: Path) -> None:
    plt.rcParams.update({"svg.hashsalt": "curveport", "svg.fonttype": "none"})
    figure, panels = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
    contents = [
        (
            spline_points,
            "CAD edges to cubics",
            "tolerance, on a diagonal of 100",
            "control points a curve",
        ),
        (
            font_points,
            "Cantarell to TrueType",
            "tolerance, in font units",
            "off-curve points a glyph",
        ),
    ]
    for panel, (measure, title, across, up) in zip(panels, contents, strict=True):
        for name, points in measure(folder).items():
            label = f"curveport, {name}" if name in EFFORTS else name
            color = EFFORTS.get(name, "#666666")
            panel.semilogx(
                list(points),
                list(points.values()),
                "o-",
                ms=3,
                color=color,
                label=label,
            )
        panel.set(title=title, xlabel=across, ylabel=up, ylim=(0, None))
        panel.spines[["top", "right"]].set_visible(False)
        panel.legend(frameon=False)
    panels[1].minorticks_off()
    panels[1].set_xticks([1, 2, 4, 8], ["1", "2", "4", "8"])
    figure.savefig(HERE.parent / "docs/images/points.svg", metadata={"Date": None})


PARTS: dict[str, Callable[[Path], object]] = {
    "splines": lambda folder: splines.print_table(splines.Edges.generate(folder, 1400)),
    "hard-splines": lambda folder: splines.print_table(
        splines.Edges.generate(folder, 600, hard=True)
    ),
    "fonts": lambda _: subprocess.run([sys.executable, HERE / "fonts.py"], check=True),
    "growth": scale.print_growth,
    "threads": scale.print_threads,
    "memory": scale.print_memory,
    "plot": plot,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="|".join(PARTS))
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    for part in parts:
        print(f"\n## {part}\n", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            PARTS[part](Path(folder))


if __name__ == "__main__":
    main()
