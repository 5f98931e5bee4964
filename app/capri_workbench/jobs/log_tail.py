"""Reads the end of a log, however large the log is."""

import re
from pathlib import Path

from capri_workbench.jobs.child_output import OutputDecoder

MAX_LINE_LENGTH = 2000
_ERROR = re.compile(
    r"^\s*(\*\*\*\*|\*\*\* .*error|error\b|traceback\b|fatal\b|\w+(error|exception):)"
    r"|(?<!not )\binfeasible\b",
    re.I,
)
_WARNING = re.compile(r"^\s*(warning|note)\b|warning:", re.I)


def is_error_line(line: str) -> bool:
    return _ERROR.search(line) is not None


def is_warning_line(line: str) -> bool:
    return _WARNING.search(line) is not None


class LogTail:
    """Each `read` gives the text added since the last, but at most `limit` bytes of it."""

    def __init__(self, path: Path, limit: int = 128 * 1024) -> None:
        self._path, self._limit = path, limit
        self._position = 0
        self._line_length = 0
        self._decoder = OutputDecoder()

    def read(self) -> str:
        try:
            with open(self._path, "rb") as file:
                start = max(self._position, file.seek(0, 2) - self._limit)
                file.seek(start)
                data = file.read(self._limit)
        except OSError:
            return ""
        gap = ""
        if start > self._position:
            self._decoder = OutputDecoder()
            gap = f"\n[{start - self._position:,} bytes are left out here. The log file has them.]\n"
        self._position = start + len(data)
        return self._wrapped(gap + self._decoder.decode(data).replace("\r", "").replace("\0", ""))

    def _wrapped(self, text: str) -> str:
        """Text views lay out one endless line very slowly."""
        padded = " " * self._line_length + text
        padded = re.sub(f"(?m)^.{{{MAX_LINE_LENGTH + 1},}}", lambda line: _broken(line[0]), padded)
        text, self._line_length = padded[self._line_length :], len(padded.rpartition("\n")[2])
        return text


def _broken(line: str) -> str:
    return "\n".join(line[start : start + MAX_LINE_LENGTH] for start in range(0, len(line), MAX_LINE_LENGTH))


def last_lines(path: Path, count: int = 20) -> list[str]:
    return LogTail(path, limit=8 * 1024).read().rstrip().splitlines()[-count:]
