"""Solids that OpenCASCADE writes as STEP and IGES, lowered whole, and read by it again."""

import math

import numpy as np
import pytest
import test_iges
import test_step
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_NurbsConvert
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepPrimAPI import BRepPrimAPI_MakeSphere
from OCP.Geom import Geom_OffsetSurface
from OCP.GeomAbs import GeomAbs_BSplineCurve, GeomAbs_BSplineSurface
from OCP.gp import gp_Pnt, gp_Vec
from OCP.IGESControl import IGESControl_Writer
from OCP.ShapeAnalysis import ShapeAnalysis_Surface
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_SOLID
from OCP.TopoDS import TopoDS
from test_step import SOLIDS, convert, parts, volume

TOLERANCE = 0.01
LOWER = ("--degree", "3", "--tolerance", f"{TOLERANCE}mm", "--strict")


def nurbs(shape):
    return BRepBuilderAPI_NurbsConvert(shape).Shape()


def faces(shape):
    return [TopoDS.Face(face) for face in parts(shape, TopAbs_FACE)]


MODELS = {
    "loft": SOLIDS["loft"],
    "fillet": lambda: nurbs(SOLIDS["fillet"]()),
    "sphere": lambda: nurbs(BRepPrimAPI_MakeSphere(10).Shape()),
    "cone": SOLIDS["nurbs"],
    "prism": SOLIDS["prism"],
    "revolution": SOLIDS["revolution"],
}


def save(shape, form, folder):
    if form == "step":
        return test_step.save(shape, folder / "in.step")
    writer = IGESControl_Writer("MM", int(form == "iges solid"))
    writer.AddShape(shape)
    writer.ComputeModel()
    assert writer.Write(str(folder / "in.igs"))
    return folder / "in.igs"


def lowered(shape, form, folder):
    """The model as read before and after, and the report."""
    source = save(shape, form, folder)
    output = source.with_stem("out")
    report = convert(source, output, *LOWER)
    load = test_step.load if form == "step" else test_iges.load
    return load(source), load(output), report


def farthest(face, other):
    own = BRepAdaptor_Surface(face)
    onto = ShapeAnalysis_Surface(BRep_Tool.Surface_s(other))
    low = own.FirstUParameter(), own.FirstVParameter()
    high = own.LastUParameter(), own.LastVParameter()
    points = [
        own.Value(*uv) for uv in np.random.default_rng(1).uniform(low, high, (40, 2))
    ]
    return max(
        point.Distance(onto.Value(onto.ValueOfUV(point, 1e-9))) for point in points
    )


@pytest.mark.parametrize("form", ["step", "iges faces", "iges solid"])
@pytest.mark.parametrize("name", MODELS)
def test_models_stay_whole_with_nothing_above_degree_3(name, form, tmp_path):
    old, new, report = lowered(MODELS[name](), form, tmp_path)
    assert faces(old)
    for was, now in zip(faces(old), faces(new), strict=True):
        if (surface := BRepAdaptor_Surface(now)).GetType() == GeomAbs_BSplineSurface:
            assert max(surface.UDegree(), surface.VDegree()) <= 3
            assert not (surface.IsURational() or surface.IsVRational())
        assert max(farthest(was, now), farthest(now, was)) <= report["distance"] + 1e-6
    for edge in test_iges.edges(new):
        if (curve := BRepAdaptor_Curve(edge)).GetType() == GeomAbs_BSplineCurve:
            assert curve.Degree() <= 3 or form != "step"
    solids = (parts(shape, TopAbs_SOLID) for shape in (old, new))
    for was, now in zip(*solids, strict=True):
        assert (
            BRepCheck_Analyzer(now).IsValid() or not BRepCheck_Analyzer(was).IsValid()
        )
        assert volume(now) == pytest.approx(volume(was), rel=2e-3)


def dihedral_angles(shape):
    """In degrees, at some places on each edge between two faces."""
    sides = []
    for face in faces(shape):
        for edge in map(TopoDS.Edge, parts(face, TopAbs_EDGE)):
            flat, normals = BRepAdaptor_Curve2d(edge, face), []
            for t in np.linspace(flat.FirstParameter(), flat.LastParameter(), 12)[1:-1]:
                u, v = gp_Vec(), gp_Vec()
                BRepAdaptor_Surface(face).D1(*flat.Value(t).Coord(), gp_Pnt(), u, v)
                normals.append(u.Crossed(v))
            sides.append((edge, normals))
    return [
        math.degrees(a.Angle(b))
        for i, (edge, own) in enumerate(sides)
        for other, theirs in sides[:i]
        if edge.IsSame(other)
        for a, b in zip(own, theirs, strict=True)
    ]


def test_the_reported_angle_covers_what_the_edges_gained(tmp_path):
    old, new, report = lowered(MODELS["fillet"](), "step", tmp_path)
    gained = np.abs(np.subtract(dihedral_angles(new), dihedral_angles(old))).max()
    assert 0 < gained <= report["surfaces"]["added_angle"] <= 1


@pytest.mark.parametrize("form", ["step", "iges faces"])
def test_an_offset_face_stays_within_the_tolerance(form, tmp_path):
    base = BRep_Tool.Surface_s(faces(MODELS["loft"]())[0])
    face = BRepBuilderAPI_MakeFace(Geom_OffsetSurface(base, 0.5), 1e-7).Face()
    old, new, report = lowered(face, form, tmp_path)
    assert report["surfaces"]["lowered"]
    assert farthest(faces(old)[0], faces(new)[0]) <= TOLERANCE


@pytest.mark.parametrize("suffix", ["step", "igs"])
@pytest.mark.parametrize("bulge", [1e-7, -1e-5, 1e-3])
def test_a_flat_arc_is_not_read_as_a_circle(bulge, suffix, tmp_path):
    source, output = tmp_path / "in.dxf", tmp_path / f"out.{suffix}"
    tags = f"0 SECTION 2 ENTITIES 0 LWPOLYLINE 90 2 10 0 20 0 42 {bulge} 10 0 20 100 0 ENDSEC 0 EOF"
    source.write_text(tags.replace(" ", "\n") + "\n")
    convert(source, output, "--tolerance", "0.001mm")
    load = test_step.load if suffix == "step" else test_iges.load
    points = np.vstack(test_iges.polylines(load(output)))
    # The sagitta is the bulge times half the chord.
    assert np.ptp(points, axis=0) == pytest.approx([abs(50 * bulge), 100, 0], abs=1e-6)


def test_a_quote_before_a_bracket_is_read(tmp_path):
    source = tmp_path / "in.curves"
    source.write_text("CURVES-1; #1=BEZIER('rail (12'')',((0,0),(1,1),(2,0))); END;")
    convert(source, tmp_path / "out.step")
    assert len(test_step.edges(test_step.load(tmp_path / "out.step"))) == 1
