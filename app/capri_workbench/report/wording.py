"""Words for runs and jobs that the report, the window and the command line share."""

import time
from collections.abc import Mapping

from capri_workbench.jobs.records import JobRecord
from capri_workbench.names import counted
from capri_workbench.report.checks import is_check


def memory_text(size: int | None) -> str:
    if not size:
        return ""
    return f"{size / 2**30:.1f} GB" if size >= 2**30 else f"{max(1, round(size / 2**20))} MB"


def moment_text(moment: float) -> str:
    return time.strftime("%Y-%m-%d %H:%M:%S", time.localtime(moment))


def rough_time(seconds: float) -> str:
    """For estimates, which do not deserve every digit."""
    minutes = round(seconds / 60)
    if seconds < 90:
        return f"{max(1, round(seconds))} s"
    if minutes < 60:
        return f"{minutes} min"
    if minutes < 24 * 60:
        return f"{minutes // 60} h {minutes % 60} min"
    days, hours = divmod(round(minutes / 60), 24)
    return f"{counted(days, 'day')} {hours} h"


def past_tally(counts: Mapping[str, int], total: int) -> str:
    """Such as "20 ok, 1 failed, 3 unfinished"."""
    ended = {state: counts.get(state, 0) for state in ("ok", "reused", "failed", "skipped", "stopped")}
    parts = ended | {"unfinished": total - sum(ended.values())}
    return ", ".join(f"{count:,} {state}" for state, count in parts.items() if count)


def reasons_text(reason: str, rerun_reason: str) -> str:
    """Why a job has its state, and why a resumed run did not reuse it."""
    if not rerun_reason:
        return reason
    return (reason and f"{reason.rstrip('.')}. ") + f"Not reused: {rerun_reason.rstrip('.')}."


def messages_of(record: JobRecord) -> list[str]:
    notes = map(without_details, record.notes)
    return [text for text in (reasons_text(record.reason, record.rerun_reason), *notes) if text]


def without_details(note: str) -> str:
    return note.partition("\n")[0] if is_check(note) else note
