"""Lowers surfaces to degree 3: points and time beside OpenCASCADE, and growth with the model.

python benches/surfaces.py [MODEL.step ...]

Each model is measured beside GeomConvert_ApproxSurface, with C1 joins. Our time is that of the whole
command on one thread, edges and files included; OpenCASCADE's is that of its fits alone. Without a
model, generated ones show how time and memory grow with the faces, and with the spans of one face.
"""

from __future__ import annotations

import math
import sys
import tempfile
import time
from pathlib import Path

from command import convert
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_BSplineSurface, GeomAbs_C1
from OCP.GeomConvert import GeomConvert_ApproxSurface
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

TOLERANCE = 0.01
FLAGS = f"--degree 3 --tolerance {TOLERANCE}mm --jobs 1"


def peer(model: Path) -> tuple[int, float]:
    """OpenCASCADE's control points and seconds for the surfaces above degree 3."""
    reader = STEPControl_Reader()
    reader.ReadFile(str(model))
    reader.TransferRoots()
    explorer, points, seconds = TopExp_Explorer(reader.OneShape(), TopAbs_FACE), 0, 0.0
    while explorer.More():
        face = BRepAdaptor_Surface(TopoDS.Face(explorer.Current()))
        explorer.Next()
        if (
            face.GetType() == GeomAbs_BSplineSurface
            and max(face.UDegree(), face.VDegree()) > 3
        ):
            start = time.perf_counter()
            fit = GeomConvert_ApproxSurface(
                face.BSpline(), TOLERANCE, GeomAbs_C1, GeomAbs_C1, 3, 3, 10000, 1
            ).Surface()
            seconds += time.perf_counter() - start
            points += fit.NbUPoles() * fit.NbVPoles()
    return points, seconds


def waves(faces: int, spans: int) -> str:
    """Quintic surfaces of spans × spans patches, as a STEP file."""
    count, lines, surfaces = spans + 5, list[str](), []

    def add(body: str) -> str:
        lines.append(f"#{len(lines) + 1}={body};")
        return f"#{len(lines)}"

    def point(face: int, i: int, j: int) -> str:
        height = math.sin(0.9 * i + face) * math.cos(0.7 * j + 0.1 * i)
        return add(f"CARTESIAN_POINT('',({3.0 * i},{3.0 * j},{height:.9f}))")

    repeats = ",".join(["6", *["1"] * (spans - 1), "6"])
    knots = ",".join(f"{k}." for k in range(spans + 1))
    for face in range(faces):
        rows = (",".join(point(face, i, j) for j in range(count)) for i in range(count))
        net = "),(".join(rows)
        surfaces.append(
            add(
                f"B_SPLINE_SURFACE_WITH_KNOTS('',5,5,(({net})),.UNSPECIFIED.,.F.,.F.,.F.,"
                f"({repeats}),({repeats}),({knots}),({knots}),.UNSPECIFIED.)"
            )
        )
    unit = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
    context = add(
        f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({unit}))"
        "REPRESENTATION_CONTEXT('',''))"
    )
    group = add(f"GEOMETRIC_SET('',({','.join(surfaces)}))")
    add(f"SHAPE_REPRESENTATION('',({group}),{context})")
    return "\n".join(
        ["ISO-10303-21;HEADER;ENDSEC;DATA;", *lines, "ENDSEC;END-ISO-10303-21;"]
    )


def main(scratch: Path) -> None:
    output = scratch / "out.step"
    for model in map(Path, sys.argv[1:]):
        ours, (points, seconds) = convert(model, output, FLAGS), peer(model)
        lowered = ours.report["surfaces"]["lowered"]
        own = sum(
            face["after"]["points"] for face in lowered if face["before"]["degree"] > 3
        )
        print(
            f"{model.name}: {own} points, {own / points:.2f} of OpenCASCADE's; "
            f"time {ours.seconds / seconds:.2f} of its {seconds:.2f} s"
        )
    if sys.argv[1:]:
        return
    for faces, spans in [(100, 2), (400, 2), (1600, 2), (1, 20), (1, 40), (1, 80)]:
        (scratch / "in.step").write_text(waves(faces, spans))
        run, patches = convert(scratch / "in.step", output, FLAGS), faces * spans**2
        print(
            f"{faces:5} faces of {spans**2:5} patches: {1e3 * run.seconds / patches:.2f} ms a patch, "
            f"{run.peak_bytes / 1e6:.0f} MB"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
