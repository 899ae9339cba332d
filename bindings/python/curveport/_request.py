"""Arguments, as the native module takes them."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Mapping
from typing import Any

from ._errors import UsageError

PathLike = str | os.PathLike[str]
Bytes = bytes | bytearray | memoryview
Source = PathLike | Bytes | Mapping[str, Bytes]


class Request:
    """The options of one call."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        options = {name.rstrip("_"): value for name, value in options.items()}
        self.jobs: int = options.pop("jobs", None) or 0
        # A notebook will ask the result for its picture.
        self.keep_curves = bool(options.pop("keep_curves", "ipykernel" in sys.modules))
        self.timestamp: int | None = options.pop("timestamp", None)
        if self.timestamp is None and (epoch := os.environ.get("SOURCE_DATE_EPOCH")):
            if not epoch.strip().isdigit():
                raise UsageError(f"SOURCE_DATE_EPOCH is {epoch!r}, not a time")
            self.timestamp = int(epoch)
        self.attached: dict[str, bytes] = {}
        try:
            self.json = json.dumps(options, default=self._plain, allow_nan=False)
        except ValueError:
            raise UsageError("an option is not a finite number") from None

    def _plain(self, value: Any) -> Any:
        if isinstance(value, bytes | bytearray | memoryview):
            name = f"<bytes {len(self.attached) + 1}>"
            self.attached[name] = bytes(value)
            return name
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if hasattr(value, "tolist"):
            return value.tolist()
        raise UsageError(f"an option cannot be a {type(value).__name__}")


def source(document: Source, name: str | None = None) -> Any:
    """A path, bytes, or the name of a document with the files among which it is."""
    if isinstance(document, Mapping):
        if name is None:
            raise UsageError("several files need the name of the document among them")
        return name, {path: bytes(data) for path, data in document.items()}
    if isinstance(document, bytes | bytearray | memoryview):
        return (name, {name: bytes(document)}) if name else bytes(document)
    return os.fspath(document)
