"""Makes fixtures/cut/bracket.dxf, and the pictures of the page on cutting beside this file."""

import io
import itertools
import json
import math
import random
import subprocess
import tempfile
from pathlib import Path

import ezdxf
from ezdxf import path as paths
from ezdxf.addons import r12writer

IMAGES = Path(__file__).resolve().parent
BRACKET = IMAGES.parents[2] / "fixtures/cut/bracket.dxf"
INK, FAULT, TRAVEL = "#1f2933", "#d1342f", "#2f7fd1"
Xy = tuple[float, float]


def draw_bracket() -> None:
    lines: list[tuple[Xy, Xy]] = [
        ((8, 0), (120.04, 0)),  # Runs past the corner.
        ((120, 0), (120, 30)),
        ((120, 30), (70, 30)),
        ((60, 40), (60, 70)),
        ((60, 70), (0, 70)),
        ((0, 69.92), (0, 8)),  # Stops short of it.
        ((30, 0), (75, 0)),  # Lies on the first line.
        ((120.001, 30), (120.001, 0)),  # A copy of the second.
        ((80, 11), (102, 11)),
        ((80, 19), (102, 19)),
    ]
    angles = [math.tau * i / 96 for i in range(97)]
    ring = [(30 + 11 * math.cos(a), 46 + 11 * math.sin(a)) for a in angles]
    lines += itertools.pairwise(ring)
    random.Random(1).shuffle(lines)
    arcs = [
        ((8, 8), 8, 180, 270),
        ((70, 40), 10, 180, 270),
        ((80, 15), 4, 90, 270),
        ((102, 15), 4, 270, 90),
        ((16, 15), 3, 0, 180),
        ((16, 15), 3, 180, 360),
    ]
    entities = io.StringIO()
    with r12writer(entities) as file:
        for start, end in lines:
            file.add_line(start, end, layer="PART")
        for arc in arcs:
            file.add_arc(*arc, layer="PART")
        for _ in range(2):
            file.add_circle((46, 15), 3, layer="PART")
        for start, end in (
            ((0, -8), (120, -8)),
            ((0, -3), (0, -10)),
            ((120, -3), (120, -10)),
        ):
            file.add_line(start, end, layer="NOTES")
    header = "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n"
    BRACKET.write_text(header + entities.getvalue())


def polylines(file: Path) -> list[list[Xy]]:
    entities = ezdxf.readfile(file).modelspace()
    flat = (paths.make_path(entity).flattening(0.05) for entity in entities)
    return [[(point.x, point.y) for point in line] for line in flat]


def stroke(line: list[Xy], colour: str = INK, more: str = "") -> str:
    points = " ".join(f"{x:.2f},{-y:.2f}" for x, y in line)
    return f'<polyline points="{points}" stroke="{colour}" {more}/>'


def dot(at: Xy, radius: float, paint: str) -> str:
    return f'<circle cx="{at[0]:.2f}" cy="{-at[1]:.2f}" r="{radius}" {paint}/>'


def label(at: Xy, text: str, colour: str) -> str:
    return f'<text x="{at[0]:.1f}" y="{-at[1]:.1f}" fill="{colour}">{text}</text>'


def save(name: str, parts: list[str]) -> None:
    head = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="-10 -80 160 94" width="720"'
        ' fill="none" stroke-width="0.35" font-family="sans-serif" font-size="3.2">'
    )
    paper = '<rect x="-10" y="-80" width="160" height="94" fill="white"/>'
    (IMAGES / name).write_text("\n".join([head, paper, *parts, "</svg>\n"]))


def convert(output: Path, target: str, *flags: str) -> dict:
    choice = ["--target", target, "--layer", "part"]
    command = ["curveport", "convert", str(BRACKET), "-o", str(output), "--report", "-"]
    done = subprocess.run([*command, *choice, *flags], check=True, capture_output=True)
    return json.loads(done.stdout)


def picture_faults(open_ends: list[dict]) -> None:
    lines = polylines(BRACKET)
    parts = [stroke(line) for line in lines]
    parts += [
        dot(end, 0.35, f'fill="{INK}"') for line in lines for end in (line[0], line[-1])
    ]
    for doubled in [(30.0, 0.0), (75.0, 0.0)], [(120.0, 0.0), (120.0, 30.0)]:
        parts.append(stroke(doubled, FAULT, 'stroke-width="0.8"'))
    parts.append(dot((46, 15), 3, f'stroke="{FAULT}" stroke-width="0.8"'))
    parts += [dot(end["at"], 2.5, f'stroke="{FAULT}"') for end in open_ends]
    notes = {
        (4.0, 72.5): "a gap of 0.08 mm",
        (122.0, 15.0): "drawn twice",
        (123.5, -3.0): "0.04 mm over",
        (42.0, -4.5): "a line on a line",
        (38.0, 20.5): "drawn twice",
        (8.0, 20.5): "two halves",
        (24.0, 45.0): "96 lines",
        (48.0, -12.0): "the layer NOTES",
    }
    save("untidy.svg", parts + [label(at, text, FAULT) for at, text in notes.items()])


def picture_cuts(cut: Path, program: str) -> None:
    """Travel and order come from the G0 moves of the program."""
    parts, at, count = [], (0.0, 0.0), 0
    for block in program.splitlines():
        words = {word[0]: word[1:] for word in block.split("(")[0].split()}
        to = (float(words.get("X", at[0])), float(words.get("Y", at[1])))
        if block.startswith("G0 ") and to != at:
            count += 1
            parts.append(stroke([at, to], TRAVEL, 'stroke-dasharray="1 1"'))
            parts.append(dot(to, 0.8, f'fill="{TRAVEL}"'))
            parts.append(label((to[0] + 1.2, to[1] + 1.2), str(count), TRAVEL))
        at = to
    save("cuts.svg", [*map(stroke, polylines(cut)), *parts])


draw_bracket()
with tempfile.TemporaryDirectory() as scratch:
    cut, nc = Path(scratch) / "cut.dxf", Path(scratch) / "cut.nc"
    picture_faults(convert(cut, "laser")["contours"]["open_ends"])
    convert(cut, "laser", "--join", "0.08mm", "--closed")
    convert(nc, "grbl", "--join", "0.08mm", "--closed")
    picture_cuts(cut, nc.read_text())
