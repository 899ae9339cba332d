"""G-code against `rs274`, LinuxCNC's own interpreter: it runs what we write and what we read."""

import os
import re
import subprocess
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely

FIXTURES = Path(__file__).parents[2] / "fixtures"
TOLERANCE = 0.02
SAG = TOLERANCE / 100
WAVE = [(0, 0), (3, 25), (8, -3), (12, 24), (18, 6), (24, 14), (22, 0)]


def convert(source, output, *flags):
    command = [os.environ["CURVEPORT"], "convert", source, "-o", output, *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return output


def interpret(program):
    """The machine's commands, each as its name and the text of its arguments."""
    tools = program.parent / "tool.tbl"
    tools.write_text("T1 P1 D0 Z0\n")
    done = subprocess.run(
        ["rs274", "-g", "-t", tools, program],
        cwd=program.parent,
        env={**os.environ, "HOME": str(program.parent)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    commands = re.findall(r"^ *\d+ N\S+ +(\w+)\((.*)\)$", done.stdout, re.MULTILINE)
    assert "PROGRAM_END" in dict(commands)
    return commands


def moves(commands):
    """Each move as its name, its points in millimetres, its last Z and whether the tool is on."""
    at, scale, is_on = 0j, 1.0, False
    for name, text in commands:
        if name == "USE_LENGTH_UNITS":
            scale = 25.4 if "INCH" in text else 1.0
        is_on = name.startswith("START_SPINDLE") or is_on and "STOP_SPINDLE" not in name
        if name not in ("STRAIGHT_TRAVERSE", "STRAIGHT_FEED", "ARC_FEED"):
            continue
        values = np.array(text.split(","), float)
        start, at = at, complex(*values[:2]) * scale
        points, z = np.array([start, at]), values[5 if name == "ARC_FEED" else 2]
        if name == "ARC_FEED":
            centre, sign = complex(*values[2:4]) * scale, np.sign(values[4])
            sweep = (sign * np.angle((at - centre) / (start - centre))) % (2 * np.pi)
            count = 3 + int(sweep * np.sqrt(abs(start - centre) / 8 / SAG))
            turns = np.exp(1j * sign * np.linspace(0, sweep, count))
            points = centre + (start - centre) * turns
        yield name, np.c_[points.real, points.imag], z * scale, is_on


def cuts(commands):
    feeds = [line for name, line, *_ in moves(commands) if "FEED" in name]
    return [line for line in feeds if np.ptp(line, axis=0).any()]


def outlines(path, scale=1.0):
    lines = []
    for entity in ezdxf.readfile(path).modelspace():
        kind = entity.dxftype()
        for part in entity.virtual_entities() if "POLYLINE" in kind else [entity]:
            if part.dxftype() == "LINE":
                points = [part.dxf.start, part.dxf.end]
            else:
                points = list(part.flattening(SAG / scale))
            lines.append(np.array(points)[:, :2] * scale)
    return lines


def distance(first, second):
    def one_way(own, other):
        points = shapely.segmentize([shapely.LineString(line) for line in own], 0.2)
        chords = np.concatenate([np.stack([a[:-1], a[1:]], axis=1) for a in other])
        tree = shapely.STRtree(shapely.linestrings(chords))
        places = shapely.points(shapely.get_coordinates(points))
        return tree.query_nearest(places, return_distance=True)[1].max()

    return max(one_way(first, second), one_way(second, first))


@pytest.fixture
def plate(tmp_path):
    """An outline that comes before its hole, and curves that are hard to spell."""
    document = ezdxf.new(units=4)
    space = document.modelspace()
    corners = [(-20, -10, 0), (70, -10, 0.4), (70, 40, 1e-6), (-20, 40, 0)]
    space.add_lwpolyline(corners, "xyb", close=True)
    space.add_circle((50, 20), 6.00004)
    space.add_open_spline(WAVE)
    space.add_ellipse((40, 0), (9, 3), 0.3)
    space.add_arc((-10, 10), 4, 10, 9.5)
    space.add_arc((-10, 30), 300, 0, 0.02).translate(-300, 0, 0)
    space.add_arc((-40, 30), 3, 20, 250, dxfattribs={"extrusion": (0, 0, -1)})
    document.layers.add("LOGOPEN,made (it) M3")
    space.add_line((0, 35), (9, 36), dxfattribs={"layer": "LOGOPEN,made (it) M3"})
    document.saveas(tmp_path / "plate.dxf")
    return tmp_path / "plate.dxf"


@pytest.mark.parametrize("target", ["linuxcnc", "grbl"])
@pytest.mark.parametrize("unit", ["mm", "in"])
def test_linuxcnc_cuts_the_drawing_and_travels_with_the_tool_off(plate, target, unit):
    flags = "--target", target, "--units", unit, "--tolerance", f"{TOLERANCE}mm"
    commands = interpret(convert(plate, plate.with_suffix(".ngc"), *flags))
    # rs274 prints four decimals.
    printed = 2e-4 * (25.4 if unit == "in" else 1)
    assert distance(cuts(commands), outlines(plate)) <= TOLERANCE + 2 * SAG + printed
    assert all(("FEED" in name) == is_on for name, *_, is_on in moves(commands))
    assert dict(commands)["SET_MOTION_CONTROL_MODE"] == "CANON_EXACT_PATH"
    assert "LOGOPEN" not in dict(commands)


def test_a_router_goes_down_in_steps_and_travels_above_the_work(plate):
    flags = "--target", "linuxcnc", "--depth", "6", "--passes", "3"
    every = list(moves(interpret(convert(plate, plate.with_suffix(".ngc"), *flags))))
    across = [move for move in every if np.ptp(move[1], axis=0).any()]
    heights = {("FEED" in name, z, is_on) for name, _, z, is_on in across}
    assert heights == {(False, 5, False), *((True, z, True) for z in (-2, -4, -6))}


def test_we_read_a_program_as_linuxcnc_does(tmp_path):
    program = tmp_path / "router.ngc"
    program.write_bytes((FIXTURES / "gcode/router.ngc").read_bytes())
    ours = outlines(convert(program, tmp_path / "seen.dxf"), 25.4)
    assert distance(cuts(interpret(program)), ours) <= 2 * SAG
