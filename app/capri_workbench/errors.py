"""Faults in what users hand us, worded with their place."""

import errno
from collections.abc import Sequence
from os import PathLike
from typing import Literal, NamedTuple

from capri_workbench.windows import advice

Severity = Literal["error", "warning"]


class Diagnostic(NamedTuple):
    """One fault. `line` is 0 where the fault has no line."""

    file: str
    line: int
    severity: Severity
    message: str

    def __str__(self) -> str:
        return _placed(f"{self.severity}: {self.message}", self.file, self.line)


class InputError(Exception):
    """Bad input. The message gives the cause and what to do, and is shown without a traceback."""

    def __init__(self, message: str, file: str | PathLike[str] = "", line: int = 0) -> None:
        self.message, self.file, self.line = message, str(file), line
        super().__init__(_placed(message, self.file, line))


def raise_all(faults: Sequence[Diagnostic]) -> None:
    """Raise one error that lists every fault, if there is any."""
    if len(faults) == 1:
        raise InputError(faults[0].message, faults[0].file, faults[0].line)
    if faults:
        raise InputError("\n".join(_placed(fault.message, fault.file, fault.line) for fault in faults))


def explain_os_error(error: OSError) -> str:
    cause = error.strerror or str(error)
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        cause += ". Free some space on this disk, and then resume the run or try again"
    elif "Excel" not in cause and (remedy := advice(error)):
        cause = f"{cause.rstrip('.')}. {remedy}"
    return _placed(cause, str(error.filename2 or error.filename or ""), 0)


def explain(error: InputError | OSError) -> str:
    return explain_os_error(error) if isinstance(error, OSError) else str(error)


def _placed(message: str, file: str, line: int) -> str:
    if file and line:
        return f"{file}:{line}: {message}"
    if line:
        return f"line {line}: {message}"
    return f"{file}: {message}" if file else message
