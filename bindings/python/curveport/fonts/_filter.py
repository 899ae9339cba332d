"""The ufo2ft filter. It runs last, where fontmake was told to leave cubics as they are."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

from fontTools.cu2qu.ufo import DEFAULT_MAX_ERR
from ufo2ft.filters import BaseFilter, BaseIFilter
from ufo2ft.fontInfoData import getAttrWithFallback
from ufo2ft.util import _GlyphSet

from ._masters import convert, logger

OPTIONS = {"conversionError": DEFAULT_MAX_ERR, "effort": "compact"}


class QuadraticFilter(BaseFilter):
    """Gives a font curveport's quadratics, after the source's own filters.

        fontmake ... --ttf-curves keep-quad --filter ... --filter curveport.fonts::QuadraticFilter

    `conversionError` is the tolerance as a part of the em, and `effort` is compact or fast.
    """

    _kwargs: ClassVar[dict[str, Any]] = OPTIONS

    def __call__(self, font: Any, glyphSet: Any = None, **kwargs: Any) -> set[str]:
        return _run(self, [font], None if glyphSet is None else [glyphSet])


class QuadraticIFilter(BaseIFilter):
    """The same for all masters together. ufo2ft finds it by its name."""

    _kwargs: ClassVar[dict[str, Any]] = OPTIONS

    def __call__(
        self,
        fonts: Sequence[Any],
        glyphSets: Any = None,
        instantiator: Any = None,
        **kwargs: Any,
    ) -> set[str]:
        return _run(self, fonts, glyphSets)


def _run(own: Any, fonts: Sequence[Any], glyph_sets: Sequence[Any] | None) -> set[str]:
    """All glyphs go in one call, since a font repeats most of its curves."""
    glyph_sets = glyph_sets or [_GlyphSet.from_layer(font) for font in fonts]
    names = sorted(set().union(*glyph_sets))
    glyphs = {
        name: [layer[name] for layer in glyph_sets if name in layer] for name in names
    }
    glyphs = {
        name: masters
        for name, masters in glyphs.items()
        if any(map(own.include, masters))
    }
    em = min(getAttrWithFallback(font.info, "unitsPerEm") for font in fonts)
    changed = convert(
        glyphs, own.options.conversionError * em, False, None, own.options.effort
    )
    if not changed:
        logger.warning(
            "curveport found no cubics to convert: was --ttf-curves keep-quad given?"
        )
    return changed
