"""Pens that turn cubics into TrueType quadratics."""

from __future__ import annotations

from typing import Any

from fontTools.pens.basePen import AbstractPen, decomposeSuperBezierSegment
from fontTools.pens.pointPen import AbstractPointPen, ReverseContourPointPen
from fontTools.pens.reverseContourPen import ReverseContourPen

from .. import _native
from . import _points
from ._points import CUBIC, LINE, MOVE, OFF, QUADRATIC, Node, PenPoint


class QuadraticPen(AbstractPen):
    """Stands in for `Cu2QuPen`, and takes its arguments. Every curve becomes quadratic, whatever
    `all_quadratic` says. A contour reaches `other_pen` when it is closed or ended."""

    def __init__(
        self,
        other_pen: Any,
        max_err: float,
        reverse_direction: bool = False,
        stats: dict[str, int] | None = None,
        all_quadratic: bool = True,
        *,
        effort: str = "compact",
    ) -> None:
        self._pen = ReverseContourPen(other_pen) if reverse_direction else other_pen
        self.max_err, self.stats, self._is_fast = (
            max_err,
            stats,
            _points.is_fast(effort),
        )
        self._nodes: list[Node] = []

    def moveTo(self, pt: Any) -> None:
        self._nodes = [(*pt, MOVE)]

    def lineTo(self, pt: Any) -> None:
        self._nodes.append((*pt, LINE))

    def curveTo(self, *points: Any) -> None:
        if len(points) == 3:
            (a, b), (c, d), (x, y) = points
            self._nodes += ((a, b, OFF), (c, d, OFF), (x, y, CUBIC))
        elif len(points) > 3:
            for cubic in decomposeSuperBezierSegment(points):
                self.curveTo(*cubic)
        else:
            self.qCurveTo(*points)

    def qCurveTo(self, *points: Any) -> None:
        if points[-1] is None:
            # A contour with no on-curve point has no cubic.
            self._pen.qCurveTo(*points)
            return
        self._nodes += [(*point, OFF) for point in points[:-1]]
        self._nodes.append((*points[-1], QUADRATIC if len(points) > 1 else LINE))

    def closePath(self) -> None:
        nodes = self._nodes
        returns = len(nodes) > 1 and nodes[-1][:2] == nodes[0][:2]
        if nodes:
            nodes[0] = nodes.pop() if returns else (*nodes[0][:2], LINE)
        self._draw(returns)
        self._pen.closePath()

    def endPath(self) -> None:
        self._draw(False)
        self._pen.endPath()

    def addComponent(self, glyphName: str, transformation: Any) -> None:
        self._pen.addComponent(glyphName, transformation)

    def _draw(self, returns: bool) -> None:
        if not self._nodes:
            return
        fitted = _native.fit_contour(self._nodes, self.max_err, self._is_fast)
        self._nodes = []
        _points.count(fitted, self.stats)
        pen, off_curve = self._pen, []
        pen.moveTo(fitted[0][:2])
        for x, y, role in fitted[1:] + fitted[:returns]:
            if role == OFF:
                off_curve.append((x, y))
            elif off_curve:
                pen.qCurveTo(*off_curve, (x, y))
                off_curve = []
            else:
                pen.lineTo((x, y))


class QuadraticPointPen(AbstractPointPen):
    """Stands in for `Cu2QuPointPen`, and takes its arguments. On-curve points keep their names,
    identifiers and smooth flags."""

    def __init__(
        self,
        other_point_pen: Any,
        max_err: float,
        reverse_direction: bool = False,
        stats: dict[str, int] | None = None,
        all_quadratic: bool = True,
        *,
        effort: str = "compact",
    ) -> None:
        self.pen = (
            ReverseContourPointPen(other_point_pen)
            if reverse_direction
            else other_point_pen
        )
        self.max_err, self.stats, self._is_fast = (
            max_err,
            stats,
            _points.is_fast(effort),
        )
        self._points: list[PenPoint] = []
        self._options: dict[str, Any] = {}

    def beginPath(self, identifier: str | None = None, **kwargs: Any) -> None:
        self._points = []
        self._options = (
            kwargs if identifier is None else {"identifier": identifier, **kwargs}
        )

    def addPoint(
        self,
        pt: Any,
        segmentType: str | None = None,
        smooth: bool = False,
        name: str | None = None,
        **kwargs: Any,
    ) -> None:
        self._points.append((pt, segmentType, smooth, name, kwargs))

    def endPath(self) -> None:
        if points := self._points:
            fitted = _native.fit_contour(
                _points.nodes(points), self.max_err, self._is_fast
            )
            _points.count(fitted, self.stats)
            _points.draw(_points.restored(fitted, points), self._options, self.pen)

    def addComponent(
        self, baseGlyphName: str, transformation: Any, **kwargs: Any
    ) -> None:
        self.pen.addComponent(baseGlyphName, transformation, **kwargs)
