"""The past runs of a workspace. All of this waits for the disk, and raises InputError."""

import json
import sqlite3
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

from capri_workbench.jobs.journal.database import RUNNING_MARK, journal_path, opened
from capri_workbench.jobs.locks import is_held
from capri_workbench.jobs.plan import Source

RunState = Literal["running", "interrupted", "ended"]


class PastRun(NamedTuple):
    """`is_latest` says that no later run has the same batch file and arguments, or the same task."""

    id: int
    title: str
    source: Source
    began: float
    seconds: float
    state: RunState
    counts: dict[str, int]
    total: int
    report: Path
    machine: str
    user: str
    versions: dict[str, str]
    executor: str
    is_latest: bool
    is_dismissed: bool


class PastJob(NamedTuple):
    """In `settings`, those of the batch or the ini have their names in square brackets."""

    number: int
    identity: str
    task: str
    detail: str
    line: int
    state: str
    reason: str
    rerun_reason: str
    return_code: int | None
    seconds: float
    peak_bytes: int
    machine: str
    attempts: int
    settings: dict[str, str]
    log: Path


def past_runs(workspace: Path) -> list[PastRun]:
    """The newest first."""
    if not journal_path(workspace).exists():
        return []
    with opened(workspace) as database:
        rows = database.execute("SELECT * FROM runs ORDER BY id DESC").fetchall()
        counts: defaultdict[int, dict[str, int]] = defaultdict(dict)
        for run, state, count in database.execute(
            "SELECT run, state, count(*) FROM jobs GROUP BY run, state"
        ):
            counts[run][state] = count
        latest = {row["source_key"]: row["id"] for row in reversed(rows)}
        return [
            PastRun(
                **{
                    name: row[name]
                    for name in ("id", "title", "began", "seconds", "machine", "user", "executor")
                },
                source=_source(row["source"], workspace),
                state=state_of(row, workspace),
                counts=counts[row["id"]],
                total=sum(counts[row["id"]].values()),
                report=workspace / row["folder"] / "report.html",
                versions=json.loads(row["versions"]),
                is_latest=latest[row["source_key"]] == row["id"],
                is_dismissed=bool(row["is_dismissed"]),
            )
            for row in rows
        ]


def _source(text: str, workspace: Path) -> Source:
    source = Source(**json.loads(text))
    return replace(
        source, file=source.file and str(workspace / source.file), arguments=tuple(source.arguments)
    )


def state_of(run: sqlite3.Row, workspace: Path) -> RunState:
    if run["has_ended"]:
        return "ended"
    return "running" if is_held(workspace / run["folder"] / RUNNING_MARK) else "interrupted"


def settings_of(database: sqlite3.Connection, run_id: int) -> dict[int, dict[str, str]]:
    rows = database.execute("SELECT id, content FROM settings WHERE run = ?", (run_id,))
    return {number: json.loads(content) for number, content in rows}


def past_jobs(workspace: Path, run_id: int) -> list[PastJob]:
    with opened(workspace) as database:
        settings = settings_of(database, run_id)
        return [
            PastJob._make(
                [
                    *(row[name] for name in PastJob._fields[:-2]),
                    settings[row["settings"]],
                    workspace / row["log"],
                ]
            )
            for row in database.execute("SELECT * FROM jobs WHERE run = ? ORDER BY number", (run_id,))
        ]


def dismiss(workspace: Path, run_id: int) -> None:
    """The window offers no more to resume this run."""
    with opened(workspace) as database:
        database.execute("UPDATE runs SET is_dismissed = 1 WHERE id = ?", (run_id,))
