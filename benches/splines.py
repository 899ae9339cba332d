"""High-degree splines to cubics, beside OpenCASCADE's GeomConvert_ApproxCurve."""

from __future__ import annotations

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from command import convert
from OCP.collections import Array1_double, Array1_gp_Pnt, Array1_int
from OCP.Geom import Geom_BSplineCurve
from OCP.GeomAbs import GeomAbs_C1
from OCP.GeomConvert import GeomConvert_ApproxCurve
from OCP.gp import gp_Pnt
from scipy.interpolate import BSpline, make_lsq_spline


def edge(random: np.random.Generator) -> BSpline:
    """A curve as CAD systems store an edge: a C2 quintic, or one span of degree 4 to 6.

    It follows a section through two cylinders or a bent rail, with a diagonal of 100.
    """
    t = np.linspace(0, 1, 200)
    angle = random.uniform(0, 6) + random.uniform(0.3, 3.2) * t
    if random.random() < 0.5:
        lift = np.sqrt(random.uniform(1.2, 3) ** 2 - np.sin(angle) ** 2)
        points = np.c_[np.cos(angle), np.sin(angle), lift]
    else:
        waves = random.normal(size=(2, 3)) * [[0.3], [0.04]]
        bends = np.c_[np.sin(angle), np.sin(2 * angle)] @ waves
        points = (np.c_[angle, 0 * t, 0 * t] + bends) * [1, 1, random.integers(2)]
    points = points @ np.linalg.qr(random.normal(size=(3, 3)))[0]
    points *= 100 / np.linalg.norm(np.ptp(points, axis=0))
    spans = random.integers(2, 9) if random.random() < 0.7 else 1
    degree = 5 if spans > 1 else int(random.integers(4, 7))
    inner = np.repeat(np.linspace(0, 1, spans + 1)[1:-1], 3)
    knots = np.r_[[0] * (degree + 1), inner, [1] * (degree + 1)]
    return make_lsq_spline(t, points, knots, degree)


def hard_edge(random: np.random.Generator) -> BSpline:
    """One span of degree 7 to 15, or a rational one of degree 3 to 6, about 100 long.

    A fourth coordinate is the weight.
    """
    rational = random.random() < 0.5
    degree = int(random.integers(3, 7) if rational else random.integers(7, 16))
    points = np.cumsum([1.0, 0, 0] + random.normal(size=(degree + 1, 3)) * 0.7, axis=0)
    points *= 100 / np.linalg.norm(np.ptp(points, axis=0))
    if rational:
        points = np.c_[points, random.uniform(0.5, 2, degree + 1)]
    return BSpline(np.repeat([0.0, 1.0], degree + 1), points, degree)


def as_text(splines: list[BSpline]) -> str:
    def numbers(values: np.ndarray) -> str:
        items = (numbers(v) if np.ndim(v) else f"{v:.12g}" for v in values)
        return f"({','.join(items)})"

    def weights(spline: BSpline) -> str:
        return numbers(spline.c[:, 3]) if spline.c.shape[1] > 3 else "$"

    entities = (
        f"#{i} = BSPLINE('', {s.k}, {numbers(s.c[:, :3])}, {numbers(s.t)}, {weights(s)});"
        for i, s in enumerate(splines, 1)
    )
    return "\n".join(["CURVES-1;", *entities, "END;\n"])


def for_opencascade(spline: BSpline) -> Any:
    def array(kind: Any, values: list[Any]) -> Any:
        filled = kind(1, len(values))
        for i, value in enumerate(values, 1):
            filled.SetValue(i, value)
        return filled

    knots, counts = np.unique(spline.t, return_counts=True)
    return Geom_BSplineCurve(
        array(Array1_gp_Pnt, [gp_Pnt(*point[:3]) for point in spline.c]),
        array(Array1_double, [p[3] if len(p) > 3 else 1.0 for p in spline.c.tolist()]),
        array(Array1_double, knots.tolist()),
        array(Array1_int, counts.tolist()),
        spline.k,
    )


@dataclass
class Edges:
    """The same generated curves for both programs."""

    file: Path
    curves: list[Any]

    @staticmethod
    def generate(folder: Path, count: int, hard: bool = False) -> Edges:
        random = np.random.default_rng(1)
        splines = [(hard_edge if hard else edge)(random) for _ in range(count)]
        file = folder / "edges.curves"
        file.write_text(as_text(splines))
        return Edges(file, [for_opencascade(spline) for spline in splines])

    def with_opencascade(self, tolerance: float) -> tuple[int, float]:
        """Control points, and the seconds of the fitting alone."""
        start = time.perf_counter()
        fits = [
            GeomConvert_ApproxCurve(curve, tolerance, GeomAbs_C1, 10000, 3)
            for curve in self.curves
        ]
        seconds = time.perf_counter() - start
        return sum(fit.Curve().NbPoles() for fit in fits), seconds

    def with_curveport(self, tolerance: float, effort: str) -> tuple[int, float]:
        """Control points, and the seconds of the whole process."""
        flags = f"--degree 3 --tolerance {tolerance} --effort {effort} --jobs 1"
        run = convert(self.file, self.file.with_name("cubic.curves"), flags)
        return run.report["after"]["points"], run.seconds


def print_table(edges: Edges) -> None:
    print("| tolerance | effort | points | time |\n|---|---|---|---|")
    for tolerance, effort in (0.01, "compact"), (0.001, "compact"), (0.01, "fast"):
        rounds = [
            np.divide(
                edges.with_curveport(tolerance, effort),
                edges.with_opencascade(tolerance),
            )
            for _ in range(5)
        ]
        points, seconds = np.median(rounds, axis=0)
        print(f"| {tolerance} | {effort} | {points:.2f} | {seconds:.2f} |", flush=True)
