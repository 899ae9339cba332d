"""IGES against OpenCASCADE: it and curveport must see the same curves in each other's files."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_NurbsConvert
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeBox,
    BRepPrimAPI_MakeCone,
    BRepPrimAPI_MakeCylinder,
    BRepPrimAPI_MakeTorus,
)
from OCP.gp import gp_Ax2, gp_Circ, gp_Dir, gp_Elips, gp_Hypr, gp_Parab, gp_Pnt
from OCP.IGESControl import IGESControl_Reader, IGESControl_Writer
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from scipy.spatial import cKDTree

FIXTURES = Path(__file__).parents[2] / "fixtures" / "iges"
WIREFRAME = ("--surfaces", "drop")
TILTED = gp_Ax2(gp_Pnt(4, 3, -2), gp_Dir(0.2, 0.3, 1))


def convert(source, output, *flags):
    subprocess.run(
        [os.environ["CURVEPORT"], "convert", source, "-o", output, *flags], check=True
    )
    return output


def edges(shape):
    explorer = TopExp_Explorer(shape, TopAbs_EDGE)
    while explorer.More():
        edge = TopoDS.Edge(explorer.Current())
        if not BRep_Tool.Degenerated_s(edge):
            yield edge
        explorer.Next()


def load(path):
    reader = IGESControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    return reader.OneShape()


def polylines(shape, count=301):
    def points(curve):
        parameters = np.linspace(curve.FirstParameter(), curve.LastParameter(), count)
        return np.array([curve.Value(t).Coord() for t in parameters])

    return [points(BRepAdaptor_Curve(edge)) for edge in edges(shape)]


def farthest(lines, others):
    starts = np.vstack([line[:-1] for line in others])
    steps = np.vstack([np.diff(line, axis=0) for line in others])
    points = np.vstack(lines)
    near = cKDTree(starts + steps / 2).query(points, k=24)[1]
    offsets, steps = points[:, None] - starts[near], steps[near]
    along = np.clip((offsets * steps).sum(-1) / (steps * steps).sum(-1), 0, 1)
    return np.linalg.norm(offsets - along[..., None] * steps, axis=-1).min(-1).max()


def assert_same_edges(expected, found):
    a, b = polylines(expected), polylines(found)
    size = np.linalg.norm(np.ptp(np.vstack(a), axis=0))
    assert max(farthest(a, b), farthest(b, a)) < 1e-4 * size


def drilled_block():
    block = BRepPrimAPI_MakeBox(10, 8, 5).Shape()
    fillet = BRepFilletAPI_MakeFillet(block)
    fillet.Add(1.0, next(edges(block)))
    return BRepAlgoAPI_Cut(
        fillet.Shape(), BRepPrimAPI_MakeCylinder(TILTED, 1.5, 12).Shape()
    ).Shape()


SHAPES = {
    "drilled block": drilled_block,
    "spline block": lambda: BRepBuilderAPI_NurbsConvert(drilled_block()).Shape(),
    "cone": lambda: BRepPrimAPI_MakeCone(TILTED, 3, 0, 5).Shape(),
    "torus": lambda: BRepPrimAPI_MakeTorus(TILTED, 5, 1, 2.0).Shape(),
    "arc": lambda: BRepBuilderAPI_MakeEdge(gp_Circ(TILTED, 2), 1, 5).Edge(),
    "ellipse": lambda: BRepBuilderAPI_MakeEdge(gp_Elips(TILTED, 300, 20), 2, 6).Edge(),
    "parabola": lambda: BRepBuilderAPI_MakeEdge(gp_Parab(TILTED, 2), -3, 5).Edge(),
    "hyperbola": lambda: BRepBuilderAPI_MakeEdge(gp_Hypr(TILTED, 2, 3), -1, 2).Edge(),
}


@pytest.mark.parametrize(("unit", "mode"), [("MM", 0), ("MM", 1), ("IN", 0)])
@pytest.mark.parametrize("name", SHAPES)
def test_models_keep_their_edges(name, unit, mode, tmp_path):
    """Mode 0 writes trimmed surfaces, and mode 1 boundary representations."""
    writer = IGESControl_Writer(unit, mode)
    writer.AddShape(SHAPES[name]())
    writer.ComputeModel()
    source, output = tmp_path / "in.igs", tmp_path / "out.igs"
    assert writer.Write(str(source))
    if (name, unit) == ("parabola", "IN"):
        # OpenCASCADE converts the ends to inches and not the equation.
        with pytest.raises(subprocess.CalledProcessError):
            convert(source, output, *WIREFRAME)
    else:
        assert_same_edges(load(source), load(convert(source, output, *WIREFRAME)))


# Where the two readers differ; the unit tests hold the right geometry.
DIFFERENT = {
    "serving-curves": "curveport counts an offset curve and does not carry it",
    "b-spline-surface": "OpenCASCADE ignores the surface's parameter range",
    "ellipse": "OpenCASCADE takes the major axis to lie along X",
    "ellipse-general": "OpenCASCADE does not turn an ellipse with A = C",
    "matrices": "OpenCASCADE ignores the matrix of a matrix",
    "parabola": "OpenCASCADE opens this parabola the other way",
    "parameter-curve-only": "curveport reports such a curve as left out",
}


@pytest.mark.parametrize(
    "name",
    [
        path.stem
        for path in sorted(FIXTURES.glob("*.igs"))
        if path.stem not in DIFFERENT
    ],
)
def test_fixtures_read_alike(name, tmp_path):
    source = FIXTURES / f"{name}.igs"
    assert_same_edges(
        load(source), load(convert(source, tmp_path / "out.igs", *WIREFRAME))
    )
