"""What other programs take a written file to draw, in millimetres with Y up."""

import ast
import cmath
import re
from collections.abc import Iterator
from math import radians, sqrt, tau
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf.math import arc_angle_span_deg, ellipse_param_span
from fontTools.pens.recordingPen import RecordingPen
from fontTools.svgLib.path.parser import parse_path
from lxml import etree
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.GeomAbs import GeomAbs_Circle, GeomAbs_Ellipse, GeomAbs_Line
from OCP.IGESControl import IGESControl_Reader
from OCP.Message import Message
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from sweep_curves import Curves

Message.DefaultMessenger_s().ChangePrinters().Clear()


def exploded(entities: Any) -> Iterator[Any]:
    for entity in entities:
        if entity.dxftype() in ("LWPOLYLINE", "POLYLINE", "INSERT"):
            yield from exploded(entity.virtual_entities())
        else:
            yield entity


def dxf(path: Path) -> Curves:
    """By ezdxf."""
    curves = Curves()
    for entity in exploded(ezdxf.readfile(path).modelspace()):
        kind, data = entity.dxftype(), entity.dxf
        if kind == "LINE":
            curves.line(data.start, data.end)
        elif kind in ("ARC", "CIRCLE"):
            axes = entity.ocs()
            start, end = (
                (data.start_angle, data.end_angle) if kind == "ARC" else (0, 360)
            )
            u, v = axes.to_wcs((data.radius, 0, 0)), axes.to_wcs((0, data.radius, 0))
            sweep = arc_angle_span_deg(start, end)
            curves.arc(axes.to_wcs(data.center), u, v, radians(start), radians(sweep))
        elif kind == "ELLIPSE":
            sweep = ellipse_param_span(data.start_param, data.end_param)
            curves.arc(
                data.center, data.major_axis, entity.minor_axis, data.start_param, sweep
            )
        else:
            curves.spline(
                data.degree, entity.control_points, entity.knots, entity.weights
            )
    return curves


def opencascade(path: Path) -> Curves:
    """STEP or IGES, by OpenCASCADE."""
    reader = STEPControl_Reader() if path.suffix == ".step" else IGESControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    curves, edges = Curves(), TopExp_Explorer(reader.OneShape(), TopAbs_EDGE)
    while edges.More():
        edge = BRepAdaptor_Curve(TopoDS.Edge(edges.Current()))
        edges.Next()
        kind, first, last = edge.GetType(), edge.FirstParameter(), edge.LastParameter()
        if kind == GeomAbs_Line:
            curves.line(edge.Value(first).Coord(), edge.Value(last).Coord())
        elif kind in (GeomAbs_Circle, GeomAbs_Ellipse):
            conic = edge.Circle() if kind == GeomAbs_Circle else edge.Ellipse()
            centre = np.array(conic.Location().Coord())
            u, v = (edge.Value(angle).Coord() - centre for angle in (0, tau / 4))
            curves.arc(centre.tolist(), u, v, first, last - first)
        else:
            spline = edge.BSpline()
            if spline.IsPeriodic():
                spline.SetNotPeriodic()
            indices = range(1, spline.NbPoles() + 1)
            points = [spline.Pole(i).Coord() for i in indices]
            weights = [spline.Weight(i) for i in indices] if spline.IsRational() else []
            distinct = range(1, spline.NbKnots() + 1)
            knots = [
                spline.Knot(i) for i in distinct for _ in range(spline.Multiplicity(i))
            ]
            curves.spline(spline.Degree(), points, knots, weights, (first, last))
    return curves


def plain(path: Path) -> Curves:
    """`.curves`, whose lists are also Python's."""
    curves = Curves()
    for kind, text in re.findall(r"= (BEZIER|BSPLINE)(.*);", path.read_text()):
        values = list(ast.literal_eval(text.replace("$", "()"))[1:])
        at = int(kind == "BSPLINE")
        values[at] = [(*point, 0)[:3] for point in values[at]]
        if at:
            curves.spline(*values)
        else:
            curves.bezier(*values)
    return curves


def flipped(point: complex) -> tuple[float, float, float]:
    return (point.real, -point.imag, 0)


class SvgPen(RecordingPen):
    """Takes arcs whole from fontTools' parser, and follows appendix B.2 of SVG 2."""

    def __init__(self, curves: Curves) -> None:
        super().__init__()
        self.curves, self.first, self.last = curves, 0j, 0j

    def moveTo(self, point: tuple[float, float]) -> None:
        self.first = self.last = complex(*point)

    def curveTo(self, *points: tuple[float, float]) -> None:
        self.curves.bezier(map(flipped, [self.last, *(complex(*p) for p in points)]))
        self.last = complex(*points[-1])

    lineTo = qCurveTo = curveTo

    def arcTo(
        self,
        rx: float,
        ry: float,
        turn: float,
        large: bool,
        way: bool,
        point: tuple[float, float],
    ) -> None:
        start, end = self.last, complex(*point)
        if rx == 0 or ry == 0 or start == end:
            return self.curveTo(point)
        axis = cmath.rect(1, radians(turn))
        half = (start - end) / 2 / axis
        # On the unit circle, the ends are at `half` either side of the chord's middle.
        half = complex(half.real / rx, half.imag / ry)
        grown = max(abs(half), 1)
        half, u, v = half / grown, axis * rx * grown, axis * ry * grown * 1j
        offset = (
            half
            * 1j
            * sqrt(max(1 / abs(half) ** 2 - 1, 0))
            * (1 if large == way else -1)
        )
        centre = (start + end) / 2 + u * offset.real + v * offset.imag
        small = abs(cmath.phase((-half - offset) / (half - offset)))
        sweep = (tau - small if large else small) * (1 if way else -1)
        self.curves.arc(
            flipped(centre), flipped(u), flipped(v), cmath.phase(half - offset), sweep
        )
        self.last = end


def svg(path: Path) -> Curves:
    """By the specification's formulas, in 64-bit numbers."""
    root = etree.parse(path).getroot()
    assert root.get("width") == root.get("viewBox").split()[2] + "mm"
    curves = Curves()
    for element in root.iter("{*}path"):
        parse_path(element.get("d"), SvgPen(curves))
    for element in root.iter("{*}circle", "{*}ellipse"):
        x, y, rx, ry = (
            float(element.get(key, element.get("r") if "r" in key else 0))
            for key in ("cx", "cy", "rx", "ry")
        )
        assert element.get("transform") is None
        curves.arc((x, -y, 0), (rx, 0, 0), (0, ry, 0), 0, tau)
    return curves


SAMPLE = """() => [...document.querySelectorAll("path, circle, ellipse")].flatMap((path) => {
    const length = path.getTotalLength();
    const points = [0, 1, 2, 3, 4, 5, 6, 7].map((i) => path.getPointAtLength((length * i) / 7));
    return points.flatMap(({ x, y }) => [x, -y, 0]);
})"""


def browser_points(page: Any, path: Path) -> np.ndarray:
    """Points along each path, by Chromium."""
    page.goto(path.as_uri())
    return np.reshape(page.evaluate(SAMPLE), (-1, 3))
