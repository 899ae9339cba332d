"""The model between reading and writing: shapes on layers, with styles and a unit."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._curves import Path, dimension, path_of, path_parts
from ._request import Request, Source, source
from ._results import Output, Record, output

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import ConvertOptions, FitOptions, InputOptions, MethodOptions

Colour = tuple[int, int, int]


@dataclass
class Style:
    """How a shape is painted. With neither stroke nor fill, it is a thin line."""

    stroke: Colour | None = None
    stroke_width: float | None = None
    fill: Colour | None = None
    even_odd: bool = False
    dashes: Sequence[float] = ()
    dash_offset: float = 0.0


@dataclass
class Layer:
    """A named group of shapes."""

    name: str
    color: Colour | None = None
    hidden: bool = False


@dataclass
class Shape:
    """Paths that share a name and a style, and are filled together: an entity, element or glyph."""

    paths: list[Path] = field(default_factory=list)
    name: str = ""
    layer: Layer | None = None
    style: Style = field(default_factory=Style)
    _rest: Any = field(default=None, repr=False, compare=False)


@dataclass
class Drawing:
    """Shapes in one y-up coordinate system. Read or build it, change it, fit it and write it."""

    shapes: list[Shape] = field(default_factory=list)
    layers: list[Layer] = field(default_factory=list)
    """A shape's layer is written whether or not it is listed here."""
    unit: str | None = None
    """mm, cm, m, in, ft, pt or px."""
    _rest: Any = field(default=None, repr=False, compare=False)

    @classmethod
    def read(
        cls,
        document: Source,
        *,
        name: str | None = None,
        **options: Unpack[InputOptions],
    ) -> Drawing:
        """Everything that a file or bytes of any format draw. Points have three numbers."""
        shapes, layers, unit, rest = _native.read(
            source(document, name), Request(options)
        )
        layers = [Layer(*parts) for parts in layers]

        def shape(
            paths: Any, name: str, layer: int | None, style: Any, own: Any
        ) -> Shape:
            placed = None if layer is None else layers[layer]
            return Shape(
                [path_of(path, 3) for path in paths], name, placed, Style(*style), own
            )

        return cls([shape(*parts) for parts in shapes], layers, unit, rest)

    @property
    def losses(self) -> list[Record]:
        """What the document held and the drawing does not, each with `code`, `what` and `count`."""
        found = self._rest.losses() if self._rest else []
        return [
            Record(code=code, what=what, count=count) for code, what, count in found
        ]

    def paths(self) -> Iterator[Path]:
        """The paths of all shapes."""
        return (path for shape in self.shapes for path in shape.paths)

    def fit(
        self, degree: int = 3, tolerance: float = 0.01, **options: Unpack[FitOptions]
    ) -> float:
        """Replaces each path by its `fit`, and gives the largest proven distance."""
        paths, distance = fit_paths(list(self.paths()), degree, tolerance, options)
        self._replace(paths)
        return distance

    def reduce(
        self, degree: int | Sequence[int], **options: Unpack[MethodOptions]
    ) -> float:
        """Replaces each path by its optimum at `degree`, and gives the largest proven distance."""
        request, size = Request({"degree": degree, **options}), dimension(self.paths())
        found = _native.reduce([path_parts(path) for path in self.paths()], request)
        self._replace([path_of(parts, size) for parts, *_ in found])
        return max((distance for *_, distance in found), default=0.0)

    def write(self, to: str, **options: Unpack[ConvertOptions]) -> Output:
        """Makes a new document. What the format or the options refuse is fitted."""
        used = (shape.layer for shape in self.shapes if shape.layer)
        layers = {astuple(layer): 0 for layer in (*self.layers, *used)}
        layers = {layer: index for index, layer in enumerate(layers)}
        shapes = [
            (
                [path_parts(path) for path in shape.paths],
                shape.name,
                layers[astuple(shape.layer)] if shape.layer else None,
                astuple(shape.style),
                shape._rest,
            )
            for shape in self.shapes
        ]
        parts = (shapes, list(layers), self.unit, self._rest)
        return output(_native.write(parts, to, Request(options)))

    def _replace(self, paths: list[Path]) -> None:
        new = iter(paths)
        for shape in self.shapes:
            shape.paths = [next(new) for _ in shape.paths]

    def _repr_svg_(self) -> str:
        """From above, at a size that suits a notebook."""
        text = self.write("svg", project="xy", keep_curves=False).data.decode()
        root = re.compile(r'(<svg\b[^>]*?)\swidth="[^"]*"\s+height="[^"]*"')
        return root.sub(r'\1 width="480" height="320"', text, count=1)


def fit_paths(
    paths: list[Path], degree: int, tolerance: float, options: Mapping[str, Any]
) -> tuple[list[Path], float]:
    options, size = dict(options), dimension(paths)
    kinds = (bool(options.pop(name, False)) for name in ("arcs", "separate_curves"))
    goal = (degree, tolerance, *kinds)
    unknown = options.keys() - {
        "continuity",
        "box",
        "effort",
        "simplify",
        "corner_angle",
        "jobs",
    }
    if unknown:
        raise TypeError(f"fit() got an unexpected keyword argument {min(unknown)!r}")
    fits, distance = _native.fit(
        [path_parts(path) for path in paths], goal, Request(options)
    )
    return [path_of(parts, size) for parts in fits], distance
