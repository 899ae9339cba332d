"""Random DXF entities with extreme arcs, and the curves that they mean by the reference."""

import cmath
from math import atan, cos, degrees, pi, radians, tau
from random import Random

from sweep_curves import Curves

Groups = list[tuple[int, object]]


def xyz(point: complex, mirror: float = 1) -> tuple[float, float, float]:
    return (mirror * point.real, point.imag, 0)


def xy(code: int, point: complex) -> Groups:
    return [(code, point.real), (code + 10, point.imag)]


class Drawing:
    """One entity, about 100 across, that depends on the seed alone."""

    def __init__(self, seed: int, middle: complex, truth: Curves) -> None:
        self.random, self.middle, self.truth = Random(seed), middle, truth
        kinds = [self.arc, self.ellipse, self.polyline, self.spline]
        self.groups = self.random.choices(kinds, [3, 3, 4, 1])[0]()

    def scale(self, least: float, most: float) -> float:
        return 10 ** self.random.uniform(least, most)

    def sign(self) -> int:
        return self.random.choice([-1, 1])

    def place(self) -> complex:
        return self.middle + complex(
            self.random.uniform(-35, 35), self.random.uniform(-35, 35)
        )

    def angles(self) -> tuple[float, float, float]:
        """A start, a sweep, and a radius that keeps the arc in its cell."""
        sweep = self.random.choice(
            [
                self.scale(-7, -1),
                tau - self.scale(-7, -1),
                pi + self.sign() * self.scale(-9, -1),
                self.random.uniform(0.1, 6.2),
                self.random.randint(1, 4) * pi / 2,
            ]
        )
        axis = self.random.randrange(4) * pi / 2
        start = self.random.choice(
            [axis, axis - sweep / 2, self.random.uniform(0, tau)]
        )
        return start % tau, sweep, self.scale(0.3, 1.8) / min(sweep, 1)

    def arc(self) -> Groups:
        (start, sweep, radius), mirror = self.angles(), self.random.choice([1, 1, -1])
        place = self.place()
        centre = complex(mirror * place.real, place.imag) - cmath.rect(radius, start)
        ends = [(50, degrees(start)), (51, degrees(start + sweep) % 360)]
        if sweep < tau:
            start, sweep = radians(ends[0][1]), radians((ends[1][1] - ends[0][1]) % 360)
        self.truth.arc(
            xyz(centre, mirror), xyz(radius, mirror), xyz(radius * 1j), start, sweep
        )
        circle = [*xy(10, centre), (40, radius), (210, 0), (220, 0), (230, mirror)]
        return [(0, "ARC"), *circle, *ends] if sweep < tau else [(0, "CIRCLE"), *circle]

    def ellipse(self) -> Groups:
        (start, sweep, radius), way = self.angles(), self.random.choice([1, 1, -1])
        ratios = [
            self.scale(-9, -2),
            1 - self.scale(-12, -2),
            self.random.uniform(0.05, 1),
        ]
        ratio = self.random.choice(ratios)
        turn = self.random.choice([0, pi / 2, self.random.uniform(0, tau)])
        major = cmath.rect(radius, turn)
        minor = major * ratio * way * 1j
        centre = self.place() - major * cos(start) - minor * cos(start - pi / 2)
        start, end = (start, (start + sweep) % tau) if sweep < tau else (0, tau)
        self.truth.arc(
            xyz(centre), xyz(major), xyz(minor), start, (end - start) % tau or tau
        )
        axes = [*xy(10, centre), *xy(11, major), (210, 0), (220, 0), (230, way)]
        return [(0, "ELLIPSE"), *axes, (40, ratio), (41, start), (42, end)]

    def polyline(self) -> Groups:
        points = [self.place() for _ in range(self.random.randint(2, 4))]
        closed = self.random.random() < 0.4
        if not closed and self.random.random() < 0.5:
            points.append(
                points[0] + cmath.rect(self.scale(-5, -1), self.random.uniform(0, tau))
            )
        ends = points[1:] + points[:1] * closed
        groups: Groups = [(0, "LWPOLYLINE"), (90, len(points)), (70, int(closed))]
        for start, end in zip(points, ends):
            nearly_half = 1 + self.sign() * self.scale(-9, -2)
            sizes = [0, self.scale(-8, -1), nearly_half, self.random.uniform(0, 1.5)]
            bulge = self.sign() * self.random.choice(sizes)
            groups += [*xy(10, start), (42, bulge)]
            self.bulge(start, end, bulge)
        if not closed and self.random.random() < 0.3:
            # Nearly a whole turn, on a short chord.
            start, chord = points[-1], self.scale(-4, 0)
            points.append(start + cmath.rect(chord, self.random.uniform(0, tau)))
            bulge = self.sign() * self.random.uniform(8, 150) / chord
            groups[1] = (90, len(points))
            groups += [*xy(10, start), (42, bulge)]
            self.bulge(start, points[-1], bulge)
        return groups if closed else groups + xy(10, points[-1])

    def bulge(self, start: complex, end: complex, bulge: float) -> None:
        """Halves the arc on its chord, which needs no far centre."""
        middle, across = (start + end) / 2, (end - start) * -0.5j
        if abs(bulge) > 0.5:
            half = bulge / (1 + (1 + bulge**2) ** 0.5)
            self.bulge(start, middle + across * bulge, half)
            self.bulge(middle + across * bulge, end, half)
        else:
            apex = middle + across * 2 * bulge / (1 - bulge**2)
            self.truth.bezier(
                map(xyz, [start, apex, end]), [1, cos(2 * atan(bulge)), 1]
            )

    def spline(self) -> Groups:
        degree = self.random.randint(2, 5)
        points = [self.place() for _ in range(degree + self.random.randint(1, 2))]
        last = self.scale(-5, 3)
        inner = [self.random.uniform(0.1, 0.9) * last for _ in points[degree + 1 :]]
        knots = [0.0] * (degree + 1) + inner + [last] * (degree + 1)
        weights = (
            [self.scale(-0.4, 0.4) for _ in points]
            if self.random.random() < 0.3
            else []
        )
        self.truth.spline(degree, map(xyz, points), knots, weights)
        return [
            (0, "SPLINE"),
            (70, 12 if weights else 8),
            (71, degree),
            *((40, knot) for knot in knots),
            *((41, weight) for weight in weights),
            *(group for point in points for group in xy(10, point)),
        ]


SUBCLASSES = {
    "ARC": "AcDbCircle",
    "CIRCLE": "AcDbCircle",
    "ELLIPSE": "AcDbEllipse",
    "LWPOLYLINE": "AcDbPolyline",
    "SPLINE": "AcDbSpline",
}


def document(drawings: list[Drawing]) -> str:
    """An R2000 file in millimetres."""
    groups: Groups = [(0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, "AC1015")]
    groups += [
        (9, "$INSUNITS"),
        (70, 4),
        (0, "ENDSEC"),
        (0, "SECTION"),
        (2, "ENTITIES"),
    ]
    for drawing in drawings:
        first, *rest = drawing.groups
        groups += [
            first,
            (100, "AcDbEntity"),
            (8, 0),
            (100, SUBCLASSES[str(first[1])]),
            *rest,
        ]
    groups += [(0, "ENDSEC"), (0, "EOF")]
    return "".join(f"{code}\n{value}\n" for code, value in groups)
