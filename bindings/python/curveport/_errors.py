"""Exceptions that say what went wrong, where, and what to do."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._results import Report


class Error(Exception):
    """Any failure of curveport. Each part of the message is None where it is not known."""

    report: Report | None = None
    """For a batch, the report of the files that did not fail, with every failure."""

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        subject: str | None = None,
        cause: str | None = None,
        remedy: str | None = None,
    ) -> None:
        super().__init__(message)
        self.file, self.line, self.column = file, line, column
        self.subject, self.cause, self.remedy = subject, cause or message, remedy

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args, self.__dict__


class InputError(Error, ValueError):
    """The input is broken, unsupported or past a limit."""


class UsageError(Error, ValueError):
    """The options have no meaning, alone or together."""


class ConstraintError(Error):
    """The tolerance, continuity or box cannot be met, or a loss was refused."""


class FileError(Error, OSError):
    """A file could not be read or written."""
