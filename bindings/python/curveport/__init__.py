"""Moves curves between CAD, vector and font formats, within a proven tolerance.

    report = curveport.convert("part.dxf", "cut.dxf", target="laser", tolerance="0.02mm")
    output = curveport.convert_bytes(data, to="svg", degree=2)
    fitted = curveport.fit(control_points, degree=3, tolerance=0.01)

Options have the names of the command's flags. `curveport.fonts` has pens and a ufo2ft filter.
"""

from ._curves import Arc, Bezier, BSpline, Line, Path
from ._documents import compare, convert, convert_bytes, inspect, reduce_bytes
from ._drawing import Drawing, Layer, Shape, Style
from ._errors import ConstraintError, Error, FileError, InputError, UsageError
from ._fitting import Fitted, Reduced, fit, reduce
from ._native import VERSION as __version__
from ._results import Output, Report

__all__ = [
    "Arc",
    "BSpline",
    "Bezier",
    "ConstraintError",
    "Drawing",
    "Error",
    "FileError",
    "Fitted",
    "InputError",
    "Layer",
    "Line",
    "Output",
    "Path",
    "Reduced",
    "Report",
    "Shape",
    "Style",
    "UsageError",
    "__version__",
    "compare",
    "convert",
    "convert_bytes",
    "fit",
    "inspect",
    "reduce",
    "reduce_bytes",
]
