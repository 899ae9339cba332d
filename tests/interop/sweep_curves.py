"""Sets of rational curves, and the distance between two sets. It shares nothing with curveport."""

from collections.abc import Iterable, Sequence
from math import ceil, comb, pi

import numpy as np
from scipy.interpolate import BSpline
from scipy.spatial import cKDTree

Vector = Sequence[float]

DEGREE = 5
# A piece is held as its homogeneous values at these Chebyshev nodes, which fix it exactly.
NODES = (1 - np.cos(np.arange(DEGREE + 1) * pi / DEGREE)) / 2
TO_POWERS = np.linalg.inv(np.vander(NODES, increasing=True))
BERNSTEIN = [
    np.array(
        [[comb(n, i) * t**i * (1 - t) ** (n - i) for i in range(n + 1)] for t in NODES]
    )
    for n in range(DEGREE + 1)
]
PROBES = np.linspace(0, 1, 7)
STARTS = np.linspace(0, 1, 13)

# Each drawing of a file has a square cell of its own, this wide.
PITCH = 500.0
COLUMNS = 16


def origin(cell: int) -> complex:
    """The middle of a cell."""
    return PITCH * complex(cell % COLUMNS, cell // COLUMNS)


def cell_of(points: np.ndarray) -> np.ndarray:
    column, row = np.rint(np.clip(points[:, :2] / PITCH, 0, 1e6)).astype(int).T
    return row * COLUMNS + np.minimum(column, COLUMNS - 1)


class Curves:
    """Pieces of degree 5 or less, in space."""

    def __init__(self) -> None:
        self.pieces: list[np.ndarray] = []
        self.lines: list[tuple[float, ...]] = []
        self.arcs: list[tuple[float, ...]] = []

    def line(self, start: Vector, end: Vector) -> None:
        self.lines.append((*start, 1, *end, 1))

    def arc(
        self, centre: Vector, u: Vector, v: Vector, start: float, sweep: float
    ) -> None:
        """`centre + u cos(a) + v sin(a)`, for `a` from `start` through `sweep`."""
        count = max(1, ceil(abs(sweep) / 2))
        for i in range(count):
            self.arcs.append(
                (*centre, *u, *v, start + sweep * i / count, sweep / count)
            )

    def bezier(self, points: Iterable[Vector], weights: Vector = ()) -> None:
        lifted = lift(points, weights)
        self.pieces.append((BERNSTEIN[len(lifted) - 1] @ lifted)[None])

    def spline(
        self,
        degree: int,
        points: Iterable[Vector],
        knots: Vector,
        weights: Vector = (),
        trim: Vector = (-np.inf, np.inf),
    ) -> None:
        assert degree <= DEGREE
        breaks = np.unique(
            np.clip(knots[degree : len(knots) - degree], trim[0], trim[1])
        )
        at = breaks[:-1, None] * (1 - NODES) + breaks[1:, None] * NODES
        # At a jump, the knot itself belongs to the next span.
        at[:, -1] = np.nextafter(breaks[1:], -np.inf)
        curve = BSpline.construct_fast(
            np.array(knots, float), lift(points, weights), degree
        )
        self.pieces.append(curve(at))

    def powers(self) -> np.ndarray:
        """Homogeneous coefficients, by piece, power and axis."""
        lines = np.reshape(self.lines, (-1, 2, 4))
        arcs = np.reshape(self.arcs, (-1, 11))
        angles = arcs[:, 9:10] + arcs[:, 10:] * [0, 0.5, 1]
        weights = np.cos(arcs[:, 10:] * [0, 0.5, 0])[..., None]
        centre, u, v = (arcs[:, None, i : i + 3] for i in (0, 3, 6))
        rim = u * np.cos(angles)[..., None] + v * np.sin(angles)[..., None]
        conics = np.concatenate([centre * weights + rim, weights], axis=2)
        values = [*self.pieces, BERNSTEIN[1] @ lines, BERNSTEIN[2] @ conics]
        return TO_POWERS @ np.concatenate(values)


def lift(points: Iterable[Vector], weights: Vector) -> np.ndarray:
    lifted = np.array([(*point, 1) for point in points], float)
    return lifted * np.array(weights)[:, None] if len(weights) else lifted


def samples(powers: np.ndarray, at: np.ndarray = PROBES) -> np.ndarray:
    values = (np.vander(at, DEGREE + 1, increasing=True) @ powers).reshape(-1, 4)
    return values[:, :3] / values[:, 3:]


def descend(
    points: np.ndarray, powers: np.ndarray, t: np.ndarray, steps: int
) -> np.ndarray:
    """The distance from each point to its own piece, by Gauss-Newton steps from `t`.

    Every step is a point of the piece, so the result is never too small.
    """
    best = np.full(len(points), np.inf)
    for _ in range(steps):
        value, slope = powers[:, DEGREE], np.zeros((len(t), 4))
        for power in range(DEGREE - 1, -1, -1):
            slope = slope * t[:, None] + value
            value = value * t[:, None] + powers[:, power]
        place = value[:, :3] / value[:, 3:]
        tangent = (slope[:, :3] - place * slope[:, 3:]) / value[:, 3:]
        gap = points - place
        best = np.minimum(best, np.linalg.norm(gap, axis=1))
        step = (gap * tangent).sum(1) / np.maximum((tangent * tangent).sum(1), 1e-300)
        t = np.clip(t + np.clip(step, -0.1, 0.1), 0, 1)
    return best


def strays(points: np.ndarray, powers: np.ndarray, limit: float) -> dict[int, float]:
    """The cells in which a point is farther than `limit` from the pieces, with the distance."""
    starts = samples(powers, STARTS)
    tree, count = cKDTree(starts), len(STARTS)
    for neighbours, steps in [(1, 4), (12, 8)]:
        near = tree.query(points, neighbours)[1].ravel()
        repeated = np.repeat(points, neighbours, axis=0)
        gaps = descend(repeated, powers[near // count], STARTS[near % count], steps)
        points = points[~(gaps.reshape(-1, neighbours).min(1) <= limit)]
    # The nearest sample may lie on another branch, so try the rest from all of their cell.
    found: dict[int, float] = {}
    own = cell_of(points)
    for cell in np.unique(own):
        middle, rest = origin(cell), points[own == cell]
        near = np.array(
            tree.query_ball_point((middle.real, middle.imag, 0), 0.8 * PITCH), int
        )
        every = np.tile(near, len(rest))
        repeated = np.repeat(rest, len(near), axis=0)
        gaps = descend(repeated, powers[every // count], STARTS[every % count], 25)
        worst = gaps.reshape(len(rest), -1).min(1).max() if len(near) else np.inf
        if not worst <= limit:
            found[int(cell)] = float(worst)
    return found


def apart(a: np.ndarray, b: np.ndarray, limit: float) -> dict[int, float]:
    """As `strays`, from each set of pieces to the other."""
    return strays(samples(a), b, limit) | strays(samples(b), a, limit)
