"""What the journal knows of the runs that a resumed one continues."""

import json
import sqlite3
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from capri_workbench.jobs.journal.database import opened
from capri_workbench.jobs.journal.reading import settings_of, state_of
from capri_workbench.jobs.journal.writing import RunEntry
from capri_workbench.jobs.records import Finding, JobRecord
from capri_workbench.jobs.resume.fingerprints import JobFiles, files_from_json
from capri_workbench.jobs.resume.receipt import read_receipt

_CHAIN = "SELECT * FROM runs WHERE (id = :first OR continues = :first) AND id < :own ORDER BY id"


@dataclass(frozen=True, kw_only=True, eq=False)
class EarlierJob:
    """The last time that a job was started. `outcome` is None unless it finished."""

    run: int
    key: str
    identity: str
    state: str
    settings: dict[str, str]
    code: str | None
    log: Path
    machine: str
    peak_bytes: int
    files: JobFiles
    outcome: dict[str, Any] | None

    def restore(self, record: JobRecord) -> None:
        outcome = self.outcome or {}
        record.return_code, record.earlier_log = 0, self.log
        record.machine, record.peak_bytes = self.machine, self.peak_bytes
        record.notes, record.published = list(outcome["notes"]), outcome["published"]
        record.findings = [Finding(*finding) for finding in outcome.get("findings", ())]
        record.tracked = {
            name: [(i, gap) for i, gap in line] for name, line in outcome.get("tracked", {}).items()
        }


def is_still_running(entry: RunEntry) -> bool:
    with opened(entry.workspace) as database:
        return any(state_of(run, entry.workspace) == "running" for run in _chain(database, entry))


def _chain(database: sqlite3.Connection, entry: RunEntry) -> list[sqlite3.Row]:
    return database.execute(_CHAIN, {"first": entry.continues, "own": entry.id}).fetchall()


def earlier_jobs(entry: RunEntry) -> tuple[float | None, list[EarlierJob]]:
    """When the first run began, and the latest of each job, with the oldest first."""
    found: dict[str, EarlierJob] = {}
    with opened(entry.workspace) as database:
        runs = _chain(database, entry)
        for run in runs:
            settings = settings_of(database, run["id"])
            query = (
                "SELECT jobs.*, content FROM jobs LEFT JOIN outcomes USING (run, number) "
                "WHERE run = ? AND state != 'reused' ORDER BY number"
            )
            for row in database.execute(query, (run["id"],)).fetchall():
                log = entry.workspace / row["log"]
                outcome = row["content"] and json.loads(row["content"])
                if not outcome and (row["attempts"] or not run["has_ended"]):
                    outcome = read_receipt(log)
                if outcome or row["attempts"]:
                    for key in (row["key"], str(row["number"])):
                        found.pop(key, None)
                    found[row["key"]] = EarlierJob(
                        **{
                            name: row[name]
                            for name in ("run", "key", "identity", "state", "code", "machine", "peak_bytes")
                        },
                        settings=settings[row["settings"]],
                        log=log,
                        files=files_from_json(outcome["files"]) if outcome else {},
                        outcome=outcome or None,
                    )
    return (runs[0]["began"] if runs else None), list(found.values())
