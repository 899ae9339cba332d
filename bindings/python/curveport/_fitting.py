"""Lowering one curve."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._curves import (
    Bezier,
    BSpline,
    Path,
    Point,
    Segment,
    dimension,
    path_of,
    path_parts,
)
from ._drawing import Drawing, Shape, Style, fit_paths
from ._request import Request

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import FitOptions, MethodOptions

Curve = Path | Segment | Sequence[Point]


@dataclass(frozen=True)
class Fitted:
    """A path within a proven distance of its source."""

    path: Path
    distance: float
    """A proven upper bound."""
    source: Path = field(repr=False)
    _gives_arrays: bool = field(repr=False)

    @property
    def beziers(self) -> list[Any]:
        """The control points of each Bézier curve, as NumPy arrays if the source was one.

        An arc's curves have weights too, which `path.beziers()` gives.
        """
        return [self._shaped(curve.points) for curve in self.path.beziers()]

    def _shaped(self, points: Sequence[Point]) -> Any:
        if not self._gives_arrays:
            return points
        import numpy

        return numpy.array(points)

    def _repr_svg_(self) -> str:
        """The source in grey, under the result."""
        shapes = [
            Shape([path], style=Style(stroke=colour))
            for path, colour in (
                (self.source, (190, 190, 190)),
                (self.path, (21, 101, 192)),
            )
        ]
        return Drawing(shapes)._repr_svg_()


@dataclass(frozen=True)
class Reduced(Fitted):
    """The optimum at given degrees. Its distance is at equal parameter."""

    error: float
    """The square root of the minimised quantity."""
    _control_points: list[Any] = field(repr=False)

    @property
    def control_points(self) -> list[Any]:
        """Those of each segment, in the `basis` that was asked for."""
        return [self._shaped(points) for points in self._control_points]


def fit(
    curve: Curve,
    degree: int = 3,
    tolerance: float = 0.01,
    *,
    weights: Sequence[float] | None = None,
    knots: Sequence[float] | None = None,
    **options: Unpack[FitOptions],
) -> Fitted:
    """Lowers a curve to `degree`, or to `arcs` and lines, and splits it as `tolerance` needs.

    The curve is a path, a segment, or control points: those of a Bézier curve, or with `knots` of
    a B-spline.
    """
    source = _path(curve, weights, knots)
    (path,), distance = fit_paths([source], degree, tolerance, {"jobs": 1, **options})
    return Fitted(path, distance, source, _is_array(curve))


def reduce(
    curve: Curve,
    degree: int | Sequence[int],
    *,
    weights: Sequence[float] | None = None,
    knots: Sequence[float] | None = None,
    **options: Unpack[MethodOptions],
) -> Reduced:
    """Finds the closest curve of one degree, or of one for each segment, with no splitting."""
    source = _path(curve, weights, knots)
    request, size = (
        Request({"jobs": 1, "degree": degree, **options}),
        dimension([source]),
    )
    ((parts, points, error, distance),) = _native.reduce([path_parts(source)], request)
    points = [[point[:size] for point in own] for own in points]
    return Reduced(
        path_of(parts, size), distance, source, _is_array(curve), error, points
    )


def _path(
    curve: Curve, weights: Sequence[float] | None, knots: Sequence[float] | None
) -> Path:
    if isinstance(curve, Path):
        return curve
    if isinstance(curve, Segment):
        return Path([curve])
    return Path(
        [Bezier(curve, weights) if knots is None else BSpline(curve, knots, weights)]
    )


def _is_array(curve: Curve) -> bool:
    return hasattr(getattr(curve, "points", curve), "__array__")
