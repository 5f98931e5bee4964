"""The run of the supported features on which a release rests."""

from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.jobs.run_summary import SUMMARY_NAME, RunSummary, read_summary


def latest_run_of(batch_name: str, reports: Path) -> RunSummary:
    """A run that only compiled proves nothing, and does not count."""
    wanted = batch_name.strip().lower().removesuffix(".txt")
    for path in sorted(
        reports.glob(f"*/{SUMMARY_NAME}"), key=lambda path: path.stat().st_mtime_ns, reverse=True
    ):
        try:
            run = read_summary(path.parent)
        except InputError:
            continue  # Whatever batch it was, it cannot vouch for a release.
        if run.title.lower().removesuffix(".txt") == wanted and not all(job.compile_only for job in run.jobs):
            return run
    raise InputError(f'no finished run of "{batch_name}" has its report here. Run that batch first.', reports)
