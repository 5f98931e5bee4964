"""`capri history`"""

import json
from argparse import Namespace
from collections.abc import Iterable, Sequence
from pathlib import Path

from capri_workbench.cli.checking import open_workspace
from capri_workbench.errors import InputError
from capri_workbench.jobs.journal.reading import PastRun, past_jobs, past_runs
from capri_workbench.jobs.records import duration_text
from capri_workbench.report.differences import differences, job_title
from capri_workbench.report.wording import memory_text, moment_text, past_tally, reasons_text

_WIDEST_PADDING = 50


def run(arguments: Namespace) -> int:
    if len(arguments.runs) > 2:
        raise InputError("Give one run's number to see its jobs, or two to compare their settings.")
    folder = open_workspace(arguments).folder
    runs = past_runs(folder)
    chosen = [_find(runs, number) for number in arguments.runs]
    if not chosen:
        _list_runs(runs, arguments.json)
    elif len(chosen) == 1:
        _list_jobs(folder, chosen[0], arguments.json)
    else:
        _list_differences(folder, chosen[0], chosen[1], arguments.json)
    return 0


def _find(runs: Sequence[PastRun], number: str) -> PastRun:
    for past in runs:
        if str(past.id) == number:
            return past
    raise InputError(f'This workspace has no run "{number}". `capri history` lists their numbers.')


def _run_json(past: PastRun) -> dict[str, object]:
    names = ("id", "title", "began", "seconds", "state", "counts", "total", "machine", "user", "versions")
    return {name: getattr(past, name) for name in (*names, "executor")} | {"report": str(past.report)}


def _list_runs(runs: Sequence[PastRun], as_json: bool) -> None:
    if as_json:
        print(json.dumps({"runs": [_run_json(past) for past in runs]}))
    elif not runs:
        print("Nothing has run in this workspace yet.")
    else:
        rows = (
            (
                p.id,
                moment_text(p.began),
                p.title,
                p.state,
                duration_text(p.seconds),
                past_tally(p.counts, p.total),
            )
            for p in runs
        )
        _print_table(("Run", "Started", "Title", "State", "Took", "Jobs"), rows)


def _list_jobs(folder: Path, past: PastRun, as_json: bool) -> None:
    jobs = past_jobs(folder, past.id)
    if as_json:
        names = ("task", "detail", "line", "seconds", "peak_bytes", "machine", "attempts", "reason")
        entries = [
            {name: getattr(job, name) for name in (*names, "rerun_reason", "settings")}
            | {"status": job.state, "rc": job.return_code, "log": str(job.log) if job.log.exists() else None}
            for job in jobs
        ]
        print(json.dumps({"run": _run_json(past), "jobs": entries}))
        return
    rows = (
        (
            job.number,
            job_title(job),
            job.state,
            duration_text(job.seconds) if job.seconds else "",
            memory_text(job.peak_bytes),
            "" if job.return_code is None else job.return_code,
            reasons_text(job.reason, job.rerun_reason),
        )
        for job in jobs
    )
    _print_table(("No.", "Job", "State", "Time", "Peak memory", "RC", "Message"), rows)
    print(f"Report: {past.report}")


def _list_differences(folder: Path, first: PastRun, second: PastRun, as_json: bool) -> None:
    found = differences(folder, first, second)
    if as_json:
        print(json.dumps({"differences": [difference._asdict() for difference in found]}))
    elif found:
        _print_table(("Where", "Setting", f"Run {first.id}", f"Run {second.id}"), found)
    else:
        print("The two runs have the same jobs and settings.")


def _print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [[" ".join(str(cell).split()) for cell in row] for row in (headings, *rows)]
    widths = [min(_WIDEST_PADDING, max(map(len, cells))) for cells in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())
