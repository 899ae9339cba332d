"""Pens that turn cubics into TrueType quadratics."""

from __future__ import annotations

from typing import Any

from fontTools.pens.basePen import AbstractPen, decomposeSuperBezierSegment
from fontTools.pens.pointPen import AbstractPointPen, ReverseContourPointPen
from fontTools.pens.reverseContourPen import ReverseContourPen

from .. import _native
from . import _points
from ._points import LINE, OFF, QUADRATIC, PenPoint


class QuadraticPen(_native.ContourPen, AbstractPen):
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

    def qCurveTo(self, *points: Any) -> None:
        if points[-1] is None:
            # A contour with no on-curve point has no cubic.
            self._pen.qCurveTo(*points)
            return
        for point in points[:-1]:
            self._push(point, OFF)
        self._push(points[-1], QUADRATIC if len(points) > 1 else LINE)

    def closePath(self) -> None:
        self._finish(True)
        self._pen.closePath()

    def endPath(self) -> None:
        self._finish(False)
        self._pen.endPath()

    def addComponent(self, glyphName: str, transformation: Any) -> None:
        self._pen.addComponent(glyphName, transformation)

    def _other_curve(self, *points: Any) -> None:
        if len(points) < 3:
            return self.qCurveTo(*points)
        for cubic in decomposeSuperBezierSegment(points):
            self.curveTo(*cubic)

    def _finish(self, closes: bool) -> None:
        counts = self.stats is not None
        if fitted := self._draw(self._pen, closes, self.max_err, self._is_fast, counts):
            _points.count(fitted, self.stats)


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
