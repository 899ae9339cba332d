"""Segments and paths. A point is two or three numbers, in any sequence or NumPy array."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._errors import InputError

Point = Sequence[float]


@dataclass
class Line:
    """A straight line."""

    start: Point
    end: Point


@dataclass
class Arc:
    """The arc `center + u cos(a) + v sin(a)`, for `a` from `start_angle` through `sweep` radians."""

    center: Point
    u: Point
    v: Point
    start_angle: float = 0.0
    sweep: float = math.tau

    @classmethod
    def circular(
        cls,
        center: Point,
        radius: float,
        start_angle: float = 0.0,
        sweep: float = math.tau,
    ) -> Arc:
        """A circle, or a part of one, parallel to the XY plane."""
        return cls(center, (radius, 0.0), (0.0, radius), start_angle, sweep)


@dataclass
class Bezier:
    """A Bézier curve, which is rational if it has weights."""

    points: Sequence[Point]
    weights: Sequence[float] | None = None

    @property
    def degree(self) -> int:
        return len(self.points) - 1


@dataclass
class BSpline:
    """A B-spline, with every knot and its repeats. It is rational if it has weights."""

    points: Sequence[Point]
    knots: Sequence[float]
    weights: Sequence[float] | None = None

    @property
    def degree(self) -> int:
        return len(self.knots) - len(self.points) - 1


Segment = Line | Arc | Bezier | BSpline


@dataclass
class Path:
    """Segments that each start where the last one ends."""

    segments: list[Segment] = field(default_factory=list)
    closed: bool = False
    partition: Sequence[float] | None = None
    """The parameter at the start, at each join and at the end. By default 0, 1, 2 and so on."""

    def beziers(self) -> list[Bezier]:
        """The same path as Bézier curves, exactly."""
        parts = _native.beziers(path_parts(self))
        size = dimension([self])
        return [
            Bezier([p[:size] for p in own], weights) for _, own, weights, _ in parts
        ]


def _points(segment: Segment) -> Sequence[Point]:
    if isinstance(segment, Line):
        return [segment.start, segment.end]
    if isinstance(segment, Arc):
        return [segment.center, segment.u, segment.v]
    return segment.points


def dimension(paths: Iterable[Path]) -> int:
    """3 if any point has three numbers, else 2."""
    segments = (segment for path in paths for segment in path.segments)
    return max((len(point) for own in segments for point in _points(own)), default=2)


def _xyz(point: Point) -> tuple[float, ...]:
    if not hasattr(point, "__len__") or len(point) not in (2, 3):
        raise InputError(f"a point has two or three numbers, but one is {point!r}")
    return (*map(float, point), 0.0)[:3]


def _numbers(values: Iterable[float] | None) -> list[float] | None:
    return None if values is None else [float(value) for value in values]


def _segment_parts(segment: Segment) -> Any:
    points = [_xyz(point) for point in _points(segment)]
    if isinstance(segment, Line):
        return "line", points, None, []
    if isinstance(segment, Arc):
        return "arc", points, None, [segment.start_angle, segment.sweep]
    if isinstance(segment, BSpline):
        return "spline", points, _numbers(segment.weights), _numbers(segment.knots)
    return "bezier", points, _numbers(segment.weights), []


def path_parts(path: Path) -> Any:
    return (
        [_segment_parts(own) for own in path.segments],
        path.closed,
        _numbers(path.partition),
    )


def path_of(parts: Any, size: int) -> Path:
    """A path whose points have `size` numbers."""

    def segment(kind: str, points: Any, weights: Any, numbers: Any) -> Segment:
        points = [point[:size] for point in points]
        if kind == "line":
            return Line(*points)
        if kind == "arc":
            return Arc(*points, *numbers)
        return (
            BSpline(points, numbers, weights)
            if kind == "spline"
            else Bezier(points, weights)
        )

    segments, closed, partition = parts
    return Path([segment(*own) for own in segments], closed, partition)
