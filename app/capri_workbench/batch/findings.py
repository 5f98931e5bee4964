"""Collects the faults of a batch file."""

from capri_workbench.errors import Diagnostic, InputError

MAX_FAULTS = 1000
_MAX_FAULTS_A_LINE = 3


class Findings:
    """A line in a loop is reported a few times at most."""

    def __init__(self) -> None:
        self._by_line: dict[tuple[str, int], dict[Diagnostic, bool]] = {}

    def add(self, diagnostic: Diagnostic, is_bad_line: bool | None = None, is_capped: bool = True) -> None:
        known = self._by_line.setdefault((diagnostic.file, diagnostic.line), {})
        if not is_capped or len(known) < _MAX_FAULTS_A_LINE:
            known[diagnostic] = diagnostic.severity == "error" if is_bad_line is None else is_bad_line
        if len(self._by_line) > MAX_FAULTS:
            first = self.all()[0]
            more = f"Further faults pass the limit of {MAX_FAULTS:,} lines."
            message = f"{first.message} {more} Is this a batch file?"
            raise InputError(message, first.file, first.line)

    def is_full(self, file: str, line: int) -> bool:
        return len(self._by_line.get((file, line), ())) >= _MAX_FAULTS_A_LINE

    def all(self) -> list[Diagnostic]:
        return [diagnostic for _, known in sorted(self._by_line.items()) for diagnostic in known]

    def bad_lines(self) -> list[Diagnostic]:
        return [d for _, known in sorted(self._by_line.items()) for d, is_bad in known.items() if is_bad]
