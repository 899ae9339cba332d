"""Untidy drawings and plates to `--target laser`, as ezdxf reads the result."""

import itertools
import json
import math
import os
import random
import subprocess
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from ezdxf import path as paths
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.BRepFilletAPI import BRepFilletAPI_MakeChamfer
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeBox,
    BRepPrimAPI_MakeCone,
    BRepPrimAPI_MakeCylinder,
)
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf
from OCP.IGESControl import IGESControl_Writer
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures/cut"


def run(*arguments, status=0):
    command = [os.environ["CURVEPORT"], *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == status, done.stderr
    return done


def flattened(entity):
    line = paths.make_path(entity, segments=8).flattening(1e-4)
    return np.array([point.xyz[:2] for point in line])


class Cut:
    """A conversion for a laser, and what is in its file."""

    def __init__(self, folder, source, flags=""):
        output = folder / "out.dxf"
        files = [FIXTURES / source, "-o", output, "--report", "-"]
        done = run("convert", *files, "--target", "laser", *flags.split())
        self.said, self.report = done.stderr, json.loads(done.stdout)
        self.entities = list(ezdxf.readfile(output).modelspace())
        self.lines = [flattened(entity) for entity in self.entities]
        self.kinds = [entity.dxftype() for entity in self.entities]
        self.closed = sum(
            kind == "CIRCLE" or kind == "POLYLINE" and entity.is_closed
            for kind, entity in zip(self.kinds, self.entities, strict=True)
        )
        self.open = len(self.entities) - self.closed
        steps = (np.linalg.norm(np.diff(line, axis=0), axis=1) for line in self.lines)
        self.length = sum(step.sum() for step in steps)
        points = np.vstack(self.lines)
        self.box = [*points.min(0), *points.max(0)]


def drawing(path, add):
    document = ezdxf.new(units=4)
    add(document.modelspace())
    document.saveas(path)
    return path


def near(expected):
    return pytest.approx(expected, rel=5e-4, abs=1e-3)


@pytest.mark.parametrize(
    ("source", "flags", "closed", "left_open", "length"),
    [
        ("filled-without-z.svg", "", 1, 0, 120),
        ("unpainted-frame.svg", "", 1, 0, 40 * math.pi),
        ("repeated-vertex.svg", "", 1, 0, 120),
        ("mixed-lineweights.dxf", "--closed", 1, 0, 120),
        ("near-duplicate.dxf", "", 1, 0, 120),
        ("doubled-with-gaps.dxf", "", 1, 0, 300),
        ("partial-double-line.dxf", "", 1, 0, 300),
        ("shared-edge.dxf", "", 2, 0, 400),
        ("countersink.dxf", "", 2, 2, 6 * math.pi + 2),
        ("overshoot.dxf", "--join 0.1mm", 1, 0, 300),
        ("gap.dxf", "", 0, 1, 119.95),
        ("two-half-circles.dxf", "", 1, 0, 6 * math.pi),
        ("polygon-hole.dxf", "-t 0.05mm", 1, 0, 10 * math.pi),
        ("solid-linetype.dxf", "--strict", 1, 0, 120),
        ("upright-edge-noise.dxf", "--project xy", 1, 0, 120),
        ("layers.dxf", "--layer cut", 1, 1, 120 + math.hypot(40, 20)),
        ("layers.dxf", "--exclude-layer c?t --exclude-layer *ES", 0, 1, 20),
        ("tilted-plate.step", "--project plate --strict", 1, 0, 300),
        ("plate.igs", "--project xy", 3, 0, 417.681),
        ("plate.igs", "--project plate", 3, 0, 417.681),
    ],
)
def test_each_line_is_cut_once(tmp_path, source, flags, closed, left_open, length):
    cut = Cut(tmp_path, source, flags)
    assert (cut.closed, cut.open, cut.length) == (closed, left_open, near(length))
    told = cut.report["contours"]
    assert (told["closed"], told["open"]) == (closed, left_open)
    assert told["length"] == near(length)
    assert "size-doubtful" not in [own["code"] for own in cut.report["typed_warnings"]]


def test_an_open_end_names_the_join_that_closes_it(tmp_path):
    for source in "gap.dxf", "overshoot.dxf":
        cut = Cut(tmp_path, source)
        gap = cut.report["contours"]["open_ends"][0]["join"]
        assert f"--join {gap}mm closes it" in cut.said
        assert Cut(tmp_path, source, f"--join {gap}mm --closed").open == 0
    ends = Cut(tmp_path, "gap.dxf").report["contours"]["open_ends"]
    assert [(end["at"][1], end["gap"]) for end in ends] == [(0, 0.05), (0.05, 0.05)]


@pytest.mark.parametrize("flags", ["--target laser", "", "--join off --target laser"])
def test_closed_writes_nothing_if_a_contour_is_open(tmp_path, flags):
    output = tmp_path / "never.dxf"
    line = ["convert", FIXTURES / "gap.dxf", "-o", output, "--closed", *flags.split()]
    assert "open" in run(*line, status=3).stderr
    assert not output.exists()


def test_a_gap_that_is_not_paid_for_stays(tmp_path):
    cut = Cut(tmp_path, "closes-gap.dxf", "-t 0.001mm")
    assert cut.closed == 0
    assert np.linalg.norm(cut.lines[0][0] - cut.lines[0][-1]) == pytest.approx(0.005)


def test_the_move_into_the_plane_counts_whole(tmp_path):
    control = np.array([(0, 0), (10, 40), (30, -20), (50, 50), (70, 10), (90, 30)])
    t = np.linspace(0, 1, 400)
    weights = np.array([math.comb(5, i) * t**i * (1 - t) ** (5 - i) for i in range(6)])
    cut = Cut(tmp_path, "flat-z.curves", "-t 0.0101mm")
    start, along = cut.lines[0][:-1], np.diff(cut.lines[0], axis=0)
    offsets = (weights.T @ control)[:, None] - start
    shares = np.clip((offsets * along).sum(2) / (along * along).sum(1), 0, 1)
    beside = np.linalg.norm(offsets - shares[..., None] * along, axis=2).min(1)
    heights = 0.0074 - 0.005 * weights[0]
    assert np.hypot(beside, heights).max() <= cut.report["distance"] <= 0.0101


def test_a_stray_height_is_named_and_map_coordinates_convert(tmp_path):
    line = ["-o", tmp_path / "o.svg"]
    said = run("convert", FIXTURES / "z-noise.dxf", *line, "-t", "0.001", status=3)
    assert "0.01 mm out of the plane at (50, 60, 0.01)" in said.stderr
    for flags in ["--target", "laser"], ["--degree", "2"]:
        run("convert", FIXTURES / "survey.dxf", "-o", tmp_path / "o.dxf", *flags)


def test_a_layer_that_is_not_there_lists_those_that_are(tmp_path):
    for flag in "--layer", "--exclude-layer":
        line = ["convert", FIXTURES / "layers.dxf", "-o", tmp_path / "o.dxf"]
        assert "CUT, NOPLOT, NOTES, OFF" in run(*line, flag, "cuts", status=2).stderr


def test_a_dashed_line_is_not_cut_solid_in_silence(tmp_path):
    assert "--dashes cut" in Cut(tmp_path, "layers.dxf", "--layer cut").said


@pytest.mark.parametrize(
    ("source", "advice", "width"),
    [("inches-no-unit.dxf", "in", 50.8), ("millimetres-as-inches.dxf", "mm", 400)],
)
def test_a_doubtful_unit_is_told_and_not_guessed(tmp_path, source, advice, width):
    cut = Cut(tmp_path, source)
    assert f"--input-units {advice}" in cut.said and cut.box[2] != near(width)
    cut = Cut(tmp_path, source, f"--input-units {advice}")
    assert "warning" not in cut.said and cut.box[2] == near(width)


@pytest.mark.parametrize(
    ("flags", "box"),
    [
        ("--scale 2.5", [0, 0, 100, 50]),
        ("--width 1in", [0, 0, 25.4, 12.7]),
        ("--height 50%", [0, 0, 20, 10]),
        ("--width 300 --height 100 --origin centre", [-100, -50, 100, 50]),
        ("--origin top-right", [-40, -20, 0, 0]),
    ],
)
def test_size_and_place(tmp_path, flags, box):
    assert Cut(tmp_path, "mixed-lineweights.dxf", flags).box == near(box)


def test_the_tolerance_is_in_the_size_of_the_output(tmp_path):
    source = drawing(tmp_path / "in.dxf", lambda m: m.add_ellipse((0, 0), (2, 0), 0.5))
    x, y = Cut(tmp_path, source, "--scale 100 -t 0.05mm").lines[0].T
    # The implicit equation over its gradient is the distance, to first order.
    off = ((x / 200) ** 2 + (y / 100) ** 2 - 1) / np.hypot(
        2 * x / 200**2, 2 * y / 100**2
    )
    assert 0.01 < abs(off).max() <= 0.0505


def test_holes_come_first_and_travel_is_short_in_any_order(tmp_path):
    def sheet(seed):
        def add(space):
            draw, jobs = random.Random(seed), []
            for x, y in itertools.product(range(0, 300, 50), repeat=2):
                corners = [(x, y), (x + 40, y), (x + 40, y + 40), (x, y + 40), (x, y)]
                sides = itertools.pairwise(corners)
                jobs += [(space.add_line, draw.sample(side, 2)) for side in sides]
                jobs += [(space.add_circle, [(x + 20, y + 20), r]) for r in (4, 12)]
            for job, arguments in draw.sample(jobs, len(jobs)):
                job(*arguments)

        return Cut(tmp_path, drawing(tmp_path / "in.dxf", add))

    first, second = sheet(1), sheet(2)
    assert np.array_equal(np.vstack(first.lines), np.vstack(second.lines))
    widths = {}
    for line in first.lines:
        cell = tuple((line.mean(0) // 50).astype(int))
        widths.setdefault(cell, []).append(round(np.ptp(line[:, 0])))
    assert list(widths.values()) == [[8, 24, 40]] * 36
    # The parts lie 50 apart, so no tour of their middles is shorter than 35 such steps.
    middles = np.array([(line.min(0) + line.max(0)) / 2 for line in first.lines])
    assert np.linalg.norm(np.diff(middles, axis=0), axis=1).sum() < 1.5 * 35 * 50


def test_inspect_tells_what_a_conversion_would(tmp_path):
    told = run("inspect", FIXTURES / "gap.dxf", "--target", "laser").stdout
    assert "0 closed, 1 open" in told and "--join 0.05mm" in told
    for source, refused in [
        ("text.dxf", ["TEXT, which", "POINT, which"]),
        ("text-r12.dxf", ["TEXT, which"]),
        ("near-duplicate.dxf", ["cut twice (4)"]),
    ]:
        done = run(
            "inspect", FIXTURES / source, "--target", "laser", "--check", status=3
        )
        assert all(reason in done.stdout for reason in refused)
    Cut(tmp_path, "shared-edge.dxf")
    run("inspect", tmp_path / "out.dxf", "--target", "laser", "--check", "--closed")


def box(x, y, z, *size):
    return BRepPrimAPI_MakeBox(gp_Pnt(x, y, z), *size).Shape()


def upright(x, y, z):
    return gp_Ax2(gp_Pnt(x, y, z), gp_Dir(0, 0, 1))


def cylinder(axis, radius, height):
    return BRepPrimAPI_MakeCylinder(axis, radius, height).Shape()


def cone(axis, *radii):
    return BRepPrimAPI_MakeCone(axis, *radii, 2).Shape()


def chamfered(shape):
    maker, edges = BRepFilletAPI_MakeChamfer(shape), TopExp_Explorer(shape, TopAbs_EDGE)
    while edges.More():
        maker.Add(0.5, TopoDS.Edge(edges.Current()))
        edges.Next()
    return maker.Shape()


def plate(feature):
    """100 x 60 x 6 with a hole of radius 3, and one thing that a flat cut cannot make."""
    part = box(0, 0, 0, 100, 60, 6)
    sunk = cone(upright(20, 30, 4), 3, 5)
    tools = {
        "countersink": [sunk],
        "countersink on both sides": [sunk, cone(upright(20, 30, 0), 5, 3)],
        "counterbore": [cylinder(upright(20, 30, 0), 6, 2)],
        "pocket": [box(50, 20, 3, 30, 20, 3)],
        "pocket on both sides": [box(50, 20, 4, 30, 20, 2), box(60, 25, 0, 9, 9, 2)],
        "step": [box(90, 0, 3, 10, 60, 3)],
        "sideways hole": [cylinder(gp_Ax2(gp_Pnt(70, 0, 3), gp_Dir(0, 1, 0)), 1, 10)],
    }
    if feature == "chamfer":
        part = chamfered(part)
    if feature == "boss":
        part = BRepAlgoAPI_Fuse(part, cylinder(upright(70, 30, 6), 5, 9)).Shape()
    for tool in [cylinder(upright(20, 30, -1), 3, 8), *tools.get(feature, [])]:
        part = BRepAlgoAPI_Cut(part, tool).Shape()
    turn = gp_Trsf()
    turn.SetRotation(gp_Ax1(gp_Pnt(5, -40, 9), gp_Dir(1, 2, 3)), len(feature))
    return BRepBuilderAPI_Transform(part, turn, True).Shape()


@pytest.mark.parametrize("extension", ["step", "igs"])
@pytest.mark.parametrize(
    "feature",
    [
        "none",
        "countersink",
        "countersink on both sides",
        "counterbore",
        "pocket",
        "pocket on both sides",
        "step",
        "boss",
        "chamfer",
        "sideways hole",
    ],
)
def test_a_plate_gives_its_outline_and_names_the_rest(tmp_path, feature, extension):
    source = tmp_path / f"plate.{extension}"
    if extension == "step":
        writer = STEPControl_Writer()
        writer.Transfer(plate(feature), STEPControl_AsIs)
    else:
        writer = IGESControl_Writer()
        writer.AddShape(plate(feature))
    writer.Write(str(source))
    cut = Cut(tmp_path, source, "--project plate")
    corners = 4 * (1 - math.sqrt(0.5)) if feature == "chamfer" else 0
    assert (cut.kinds, cut.closed) == (["CIRCLE", "POLYLINE"], 2)
    assert cut.length == near(320 - corners + 6 * math.pi)
    assert sorted(cut.box) == near([0, 0, 60, 100])
    lost = [loss["what"] for loss in cut.report["losses"] if loss["code"] == "depth"]
    assert [feature.split()[0] in what for what in lost] == [True] * (feature != "none")


def test_an_open_line_on_a_plate_is_named(tmp_path):
    cut = Cut(tmp_path, "countersink.dxf", "--project plate")
    assert (cut.closed, cut.open) == (2, 0)
    assert cut.report["left_out"] == {"open line on a face": 2}
