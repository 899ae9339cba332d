"""Stand-ins for fontTools' cu2qu, and a ufo2ft filter. They need fontTools, and the filter ufo2ft.

Points are chosen on the grid of whole units, so a tolerance holds in the font as it is compiled.
Below 0.75 units, which that grid cannot promise, they lie on a finer one.
"""

from typing import TYPE_CHECKING, Any

from ._masters import fonts_to_quadratic, glyphs_to_quadratic
from ._pens import QuadraticPen, QuadraticPointPen

if TYPE_CHECKING:
    from ._filter import QuadraticFilter

__all__ = [
    "QuadraticFilter",
    "QuadraticPen",
    "QuadraticPointPen",
    "fonts_to_quadratic",
    "glyphs_to_quadratic",
]


def __getattr__(name: str) -> Any:
    if name != "QuadraticFilter":
        raise AttributeError(name)
    from ._filter import QuadraticFilter

    return QuadraticFilter
