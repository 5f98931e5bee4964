"""Pulls errors and non-optimal solves out of a GAMS listing, however long it is."""

import re
from collections.abc import Iterator
from pathlib import Path

from capri_workbench.jobs.child_output import decode_output
from capri_workbench.jobs.records import Finding

MAX_FINDINGS = 100
_CHUNK_BYTES = 4 * 2**20
_MAX_LINE_BYTES = 100_000
_OF_INTEREST = re.compile(rb"\n(\*\*\*\*[^\n]*| {3,8}MODEL {2,}\w[^\n]*|Error Messages)")
_MARKER = re.compile(r"\*{4}\s*(\$[\d,$\s]+)$")
_SOURCE_LINE = re.compile(r"\*{4} LINE\s+(\d+) (?:IN FILE|[A-Z]+)\s+(\S.*)")
_MESSAGE = re.compile(r"(?:\*{4})?\s*(\d{1,3})  (\S.*)")
_EXECUTION_ERROR = re.compile(
    r"\*{4} ((?:Exec |Matrix |PUT )?Error\b.*|SOLVE from line.*|.*Terminated due to.*)", re.I
)
_STATUS = re.compile(r"\*{4} (SOLVER|MODEL) STATUS\s+(\d+) (.*)")
_SOLVED = {1, 2, 8, 15, 16, 17}
_FEASIBLE = 7


class Listing:
    """`unsolved` names each model whose last solve gave no solution."""

    def __init__(self, path: Path) -> None:
        self._path = str(path)
        self._errors: list[Finding] = []
        self._solves: list[Finding] = []
        self._unsolved: dict[str, Finding] = {}
        self._messages: dict[str, str] = {}
        self._model = self._solver_trouble = ""
        # The errors of the last marker line, which the lines after it place in their source file.
        self._unplaced = 0
        self.non_optimal_count = 0
        for number, line in _lines_of_interest(path):
            self._read(number, line)

    @property
    def unsolved(self) -> list[Finding]:
        return list(self._unsolved.values())

    @property
    def findings(self) -> list[Finding]:
        errors = [error._replace(message=self._worded(error.message)) for error in self._errors]
        earlier_solves = [
            solve for solve in self._solves if solve._replace(is_error=True) not in self.unsolved
        ]
        return [*errors, *self.unsolved, *earlier_solves][:MAX_FINDINGS]

    def _worded(self, message: str) -> str:
        if message.isdigit():
            return f"Compilation error {message}" + (
                f": {self._messages[message]}" if message in self._messages else ""
            )
        return message

    def _read(self, number: int, line: str) -> None:
        if marker := _MARKER.match(line):
            codes = re.findall(r"\d+", marker[1])[: MAX_FINDINGS - len(self._errors)]
            self._errors += [Finding(code, self._path, number) for code in codes]
            self._unplaced = len(codes)
        elif source := _SOURCE_LINE.match(line):
            for index in range(-self._unplaced, 0):
                self._errors[index] = self._errors[index]._replace(file=source[2], line=int(source[1]))
            self._unplaced = 0
        elif status := _STATUS.match(line):
            self._read_status(number, status[1], int(status[2]), status[3].strip())
        elif message := _MESSAGE.match(line):
            self._messages.setdefault(message[1], message[2])
        elif line.split()[0] == "MODEL":
            self._model = line.split()[1]
        elif (error := _EXECUTION_ERROR.match(line)) and len(self._errors) < MAX_FINDINGS:
            self._errors.append(Finding(error[1], self._path, number))
            self._unplaced = 0

    def _read_status(self, number: int, kind: str, code: int, words: str) -> None:
        if kind == "SOLVER":
            self._solver_trouble = "" if code == 1 else f", solver status {code} {words}"
            return
        self._unsolved.pop(self._model, None)
        if code in _SOLVED and not self._solver_trouble:
            return
        self.non_optimal_count += 1
        message = f"Model {self._model or '(unnamed)'}: status {code} {words}{self._solver_trouble}"
        if len(self._solves) < MAX_FINDINGS:
            self._solves.append(Finding(message, self._path, number, is_error=False))
        if code not in _SOLVED and code != _FEASIBLE:
            self._unsolved[self._model] = Finding(message, self._path, number)


def _lines_of_interest(path: Path) -> Iterator[tuple[int, str]]:
    """With their numbers. The list of error messages, which has no stars, comes whole."""
    try:
        with open(path, "rb") as file:
            number = 0
            while chunk := file.read(_CHUNK_BYTES):
                chunk = b"\n" + chunk + file.readline(_MAX_LINE_BYTES)
                position = 0
                for match in _OF_INTEREST.finditer(chunk):
                    number += chunk.count(b"\n", position, match.end())
                    position = match.end()
                    lines = [match[1]]
                    if match[1] == b"Error Messages":
                        lines = chunk[position : position + 20_000].split(b"****")[0].split(b"\n")
                    for line in lines:
                        text = decode_output(line[:1000]).rstrip()
                        if text and (len(lines) == 1 or _MESSAGE.match(text)):
                            yield number, text
                number += chunk.count(b"\n", position) - 1
    except OSError:
        return
