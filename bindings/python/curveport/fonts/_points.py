"""A point pen's contours, to and from the native fit."""

from __future__ import annotations

from typing import Any

from .._errors import UsageError

OFF, MOVE, LINE, CUBIC, QUADRATIC, ADDED = range(6)
ROLES = {None: OFF, "move": MOVE, "line": LINE, "curve": CUBIC, "qcurve": QUADRATIC}
TYPES = [None, "move", "line", "curve", "qcurve", "line"]

# x, y and the role.
Node = tuple[Any, ...]
# The arguments of `addPoint`: the point, its type, smooth, its name, and any others.
PenPoint = tuple[Any, str | None, bool, str | None, dict[str, Any]]


def is_fast(effort: str) -> bool:
    if effort not in ("compact", "fast"):
        raise UsageError(f"the effort is 'compact' or 'fast', not {effort!r}")
    return effort == "fast"


def nodes(points: list[PenPoint]) -> list[Node]:
    """The contour from its first on-curve point."""
    first = next((i for i, point in enumerate(points) if point[1]), 0)
    return [(*point[0], ROLES[point[1]]) for point in points[first:] + points[:first]]


def restored(fitted: list[Node], source: list[PenPoint]) -> list[PenPoint]:
    """The fit, with what the source says of each on-curve point, and starting where that does."""
    kept = (point for point in source if point[1])
    points: list[PenPoint] = [
        (
            (x, y),
            TYPES[role],
            *((False, None, {}) if role in (OFF, ADDED) else next(kept)[2:]),
        )
        for x, y, role in fitted
    ]
    if source[0][1] is None:
        last = max((i for i, point in enumerate(points) if point[1]), default=-1)
        return points[last + 1 :] + points[: last + 1]
    return points


def draw(points: list[PenPoint], options: dict[str, Any], pen: Any) -> None:
    pen.beginPath(**options)
    for point, kind, smooth, name, others in points:
        pen.addPoint(point, kind, smooth, name, **others)
    pen.endPath()


def count(fitted: list[Node], stats: dict[str, int] | None) -> None:
    """Counts splines by their number of off-curve points, as cu2qu does."""
    if stats is None:
        return
    length = 0
    for *_, role in fitted[1:] + fitted[:1]:
        if role == QUADRATIC:
            stats[str(length)] = stats.get(str(length), 0) + 1
        length = length + 1 if role == OFF else 0
