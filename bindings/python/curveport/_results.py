"""What the calls return."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from . import _native
from ._errors import UsageError


class Record(dict[str, Any]):
    """A JSON object whose members are attributes too."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Report(Record):
    """The members of the command's JSON report, such as `distance` and `after.points`.

    It prints as the command's summary, and draws itself in a notebook.
    """

    def __init__(self, native: _native.Report) -> None:
        super().__init__(json.loads(native.json, object_hook=Record))
        self._native: _native.Report | None = native
        self._summary = native.summary

    def __getstate__(self) -> dict[str, Any]:
        return {"_native": None, "_summary": self._summary}

    def __str__(self) -> str:
        return self._summary

    def html(self) -> str:
        """One offline page that shows where the error is. It needs `keep_curves=True`."""
        return _kept(self._native and self._native.html())

    def svg(self) -> str:
        """A picture of before and after. It needs `keep_curves=True`."""
        return _kept(self._repr_svg_())

    def _repr_svg_(self) -> str | None:
        return self._native.svg() if self._native else None

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(self._summary)


def _kept(picture: Any) -> str:
    if not picture:
        raise UsageError("the report has no curves to show; pass keep_curves=True")
    return str(picture)


@dataclass(frozen=True, repr=False)
class Output:
    """A converted document, in memory."""

    files: dict[str, bytes]
    """The files of a UFO or designspace by their paths. A lone file's path is empty."""
    report: Report

    @property
    def data(self) -> bytes:
        """The document, if it is one file."""
        if "" not in self.files:
            raise UsageError("the output is many files; take them from `files`")
        return self.files[""]

    def __repr__(self) -> str:
        return str(self.report)

    def _repr_svg_(self) -> str | None:
        return self.report._repr_svg_()


def output(native: tuple[dict[str, bytes], _native.Report]) -> Output:
    return Output(native[0], Report(native[1]))
