"""Converting, inspecting and comparing whole documents."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from . import _native
from ._errors import UsageError
from ._request import Bytes, PathLike, Request, Source, source
from ._results import Output, Report, output

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import CompareOptions, ConvertOptions, InspectOptions, ReduceOptions


def convert(
    input: PathLike | Iterable[PathLike],
    output: PathLike | None = None,
    *,
    to: str | None = None,
    in_place: bool = False,
    report: PathLike | None = None,
    **options: Unpack[ConvertOptions],
) -> Report:
    """Converts a file into another, or a folder or several files into a folder.

    The format is `to`, else that of the output's extension, the target's or the input's. With
    `in_place` the output may replace the input, and does if none is named. `report` names a
    .json, .html or .svg file to write too.

    A batch converts all that it can, and then raises the first failure, whose `report` has them
    all.
    """
    if output is None and not in_place:
        raise UsageError("there is no output; name one, or pass in_place=True")
    place, request = (output, to, in_place, report), Request(options)
    if isinstance(input, str | os.PathLike):
        if single := _native.convert(input, place, request):
            return Report(single)
        input = [input]
    batch, failure = _native.convert_all(list(input), place, request)
    if failure:
        failure.report = Report(batch)
        raise failure
    return Report(batch)


def convert_bytes(
    data: Bytes | Mapping[str, Bytes],
    to: str | None = None,
    *,
    name: str | None = None,
    **options: Unpack[ConvertOptions],
) -> Output:
    """Converts a document in memory to the format `to`, else the target's or its own.

    `name` stands in messages, and its extension helps to tell the format. A UFO or designspace is
    a mapping of paths to bytes, and `name` is its path among them.
    """
    return output(_native.convert_bytes(_held(data, name), to, False, Request(options)))


def reduce_bytes(
    data: Bytes | Mapping[str, Bytes],
    to: str | None = None,
    *,
    name: str | None = None,
    **options: Unpack[ReduceOptions],
) -> Output:
    """As `convert_bytes`, with each curve replaced by its optimum at `degree`, and not split."""
    return output(_native.convert_bytes(_held(data, name), to, True, Request(options)))


def inspect(
    document: Source, *, name: str | None = None, **options: Unpack[InspectOptions]
) -> Report:
    """Tells what a file or bytes hold, and what a `target` or `degree` would refuse."""
    return Report(_native.inspect(source(document, name), Request(options)))


def compare(
    first: PathLike | Bytes, second: PathLike | Bytes, **options: Unpack[CompareOptions]
) -> Report:
    """Brackets the distance between two files or bytes, from `lower` to the proven `distance`.

    With a `tolerance`, `within` says whether it is met. A miss raises nothing.
    """
    return Report(_native.compare(source(first), source(second), Request(options)))


def _held(data: Bytes | Mapping[str, Bytes], name: str | None) -> object:
    if isinstance(data, str | os.PathLike):
        raise UsageError(
            "the document must be bytes; encode text, or use convert for a path"
        )
    return source(data, name)
