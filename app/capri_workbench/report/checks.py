"""The table of the checks that jobs made, which reach the workbench as notes."""

from html import escape
from typing import NamedTuple

from capri_workbench.jobs.records import JobRecord

_MAX_CHECKS_SHOWN = 200
_OPEN_UP_TO_CHECKS = 20
_VERDICTS = {"Passed": True, "FAILED": False}


class Check(NamedTuple):
    passed: bool
    job: int
    row: str


def is_check(note: str) -> bool:
    return note.partition(": ")[0] in _VERDICTS


def checks_of(record: JobRecord) -> list[Check]:
    return [_check(record, note) for note in record.notes if is_check(note)]


def checks_html(checks: list[Check]) -> str:
    """Failed checks come first."""
    if not checks:
        return ""
    failed = sum(not check.passed for check in checks)
    shown = sorted(checks, key=lambda check: (check.passed, check.job))[:_MAX_CHECKS_SHOWN]
    tally = f"{len(checks) - failed:,} passed, {failed:,} failed"
    tally += f". The first {len(shown)} are shown" if len(shown) < len(checks) else ""
    state = " open" if failed or len(checks) <= _OPEN_UP_TO_CHECKS else ""
    return (
        f'<h2>Checks</h2><details id="checks" class="more"{state}><summary>{tally}</summary>'
        '<table class="jobs"><tr><th>Result<th>Check<th>Job<th>Finding'
        f"{''.join(check.row for check in shown)}</table></details>"
    )


def _check(record: JobRecord, note: str) -> Check:
    headline, _, details = note.partition("\n")
    verdict, _, rest = headline.partition(": ")
    name, _, finding = rest.partition(". ")
    passed, number = _VERDICTS[verdict], record.job.number
    more = details and f"<details><summary>Details</summary><pre>{escape(details)}</pre></details>"
    cells = (
        f'<span class="state {"ok" if passed else "failed"}">{verdict.lower()}</span>',
        escape(name),
        f'<a href="#job{number}">{number}</a>',
        escape(finding) + more,
    )
    return Check(passed, number, f"<tr><td>{'<td>'.join(cells)}")
