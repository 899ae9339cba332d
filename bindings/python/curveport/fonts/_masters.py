"""Glyphs of defcon or ufoLib2, converted in place with their masters kept compatible."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from typing import Any

from fontTools.cu2qu.errors import (
    IncompatibleFontsError,
    IncompatibleSegmentNumberError,
    IncompatibleSegmentTypesError,
)
from fontTools.cu2qu.ufo import CURVE_TYPE_LIB_KEY, DEFAULT_MAX_ERR
from fontTools.pens.pointPen import ReverseContourPointPen
from fontTools.pens.recordingPen import RecordingPointPen

from .. import _native
from .._request import Request
from . import _points
from ._points import PenPoint

logger = logging.getLogger("curveport")

Tolerance = float | Sequence[float] | None
# A contour's points, and the arguments of its `beginPath`.
Contour = tuple[list[PenPoint], dict[str, Any]]


def fonts_to_quadratic(
    fonts: Sequence[Any],
    max_err_em: Tolerance = None,
    max_err: Tolerance = None,
    reverse_direction: bool = False,
    stats: dict[str, int] | None = None,
    dump_stats: bool = False,
    remember_curve_type: bool = True,
    all_quadratic: bool = True,
    *,
    effort: str = "compact",
) -> set[str]:
    """Stands in for cu2qu's function of this name, and gives the names of the changed glyphs.

    Where masters have different tolerances, the tightest holds for all. If any glyph's masters do
    not match, no glyph is changed.
    """
    if max_err_em is not None and max_err is not None:
        raise TypeError("give max_err or max_err_em, and not both")
    kinds = (
        {font.lib.get(CURVE_TYPE_LIB_KEY) for font in fonts}
        if remember_curve_type
        else {None}
    )
    if kinds <= {"quadratic", "mixed"}:
        return set()
    if max_err is None:
        shares = (
            max_err_em
            if isinstance(max_err_em, Sequence)
            else [max_err_em] * len(fonts)
        )
        max_err = [
            font.info.unitsPerEm * (DEFAULT_MAX_ERR if share is None else share)
            for font, share in zip(fonts, shares, strict=True)
        ]
    names = sorted(set().union(*(font.keys() for font in fonts)))
    glyphs = {name: [font[name] for font in fonts if name in font] for name in names}
    stats = {} if stats is None and dump_stats else stats
    changed = convert(glyphs, max_err, reverse_direction, stats, effort)
    if changed and dump_stats:
        logger.info("splines by their off-curve points: %s", stats)
    for font in fonts if remember_curve_type else ():
        font.lib[CURVE_TYPE_LIB_KEY] = "quadratic"
    return changed


def glyphs_to_quadratic(
    glyphs: Sequence[Any],
    max_err: Tolerance = None,
    reverse_direction: bool = False,
    stats: dict[str, int] | None = None,
    all_quadratic: bool = True,
    *,
    effort: str = "compact",
) -> bool:
    """As `fonts_to_quadratic`, for the masters of one glyph. True if they changed."""
    masters, tolerance = {"glyph": glyphs}, 1.0 if max_err is None else max_err
    try:
        return bool(convert(masters, tolerance, reverse_direction, stats, effort))
    except IncompatibleFontsError as error:
        raise error.glyph_errors["glyph"] from None


def convert(
    glyphs: Mapping[str, Sequence[Any]],
    tolerance: float | Sequence[float],
    reverses: bool,
    stats: dict[str, int] | None,
    effort: str,
) -> set[str]:
    """Converts the masters of each name. As in cu2qu, one with no contours takes no part."""
    work, errors = {}, {}
    for name, masters in glyphs.items():
        masters = [glyph for glyph in masters if len(glyph)]
        outlines = [_contours(glyph) for glyph in masters]
        kinds = [
            [[p[1] for p in points if p[1]] for points, _ in own] for own in outlines
        ]
        if any(own != kinds[0] for own in kinds):
            errors[name] = _mismatch(masters, kinds)
        elif kinds and (reverses or any("curve" in contour for contour in kinds[0])):
            work[name] = masters, outlines
    if errors:
        raise IncompatibleFontsError(errors)
    given = [
        (name, [[_points.nodes(points) for points, _ in own] for own in outlines])
        for name, (_, outlines) in work.items()
    ]
    tightest = min(tolerance) if isinstance(tolerance, Sequence) else tolerance
    fits = _native.fit_glyphs(given, tightest, _points.is_fast(effort), Request({}))
    for (masters, outlines), fitted in zip(work.values(), fits, strict=True):
        for glyph, old, new in zip(masters, outlines, fitted, strict=True):
            glyph.clearContours()
            pen = (
                ReverseContourPointPen(glyph.getPointPen())
                if reverses
                else glyph.getPointPen()
            )
            for (points, options), nodes in zip(old, new, strict=True):
                _points.draw(_points.restored(nodes, points), options, pen)
        for nodes in fitted[0]:
            _points.count(nodes, stats)
    return set(work)


def _contours(glyph: Any) -> list[Contour]:
    contours = []
    for contour in glyph:
        contour.drawPoints(pen := RecordingPointPen())
        if points := [
            (*given, others) for call, given, others in pen.value if call == "addPoint"
        ]:
            contours.append((points, pen.value[0][2]))
    return contours


def _mismatch(masters: Sequence[Any], kinds: list[list[list[Any]]]) -> Exception:
    if len({tuple(map(len, own)) for own in kinds}) > 1:
        return IncompatibleSegmentNumberError(masters)
    flat = zip(
        *([kind for contour in own for kind in contour] for own in kinds), strict=True
    )
    differing = {i: list(each) for i, each in enumerate(flat) if len(set(each)) > 1}
    return IncompatibleSegmentTypesError(masters, segments=differing)
