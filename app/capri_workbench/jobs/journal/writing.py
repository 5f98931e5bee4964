"""Writes one run to the journal."""

import json
import platform
import sqlite3
from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

from capri_workbench.jobs.journal.database import opened, stored_path
from capri_workbench.jobs.journal.estimates import cost_keys
from capri_workbench.jobs.journal.identity import JobIdentity, digest, identities
from capri_workbench.jobs.records import JobRecord, Run, State
from capri_workbench.jobs.resume.code import CodeDigests, versions


class RunEntry:
    """Its methods wait for the disk, and raise InputError."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.workspace = run.plan.jobs[0].values.setup.workspace
        self.identities: list[JobIdentity] = []
        self.id = 0
        # The first run of those that this one continues, or 0.
        self.continues = 0
        self._code = CodeDigests()
        self._code_at_start: dict[JobRecord, str] = {}

    def begin(self) -> None:
        run = self._run
        self.identities = self.identities or identities(run.plan.jobs)
        source = replace(run.plan.source, file=stored_path(run.plan.source.file, self.workspace))
        key = digest(json.dumps([source.file or run.plan.title, source.arguments, source.compile_only]))
        columns: dict[str, Any] = {
            "source_key": key,
            "source": json.dumps(asdict(source)),
            "title": _storable(run.plan.title),
            "folder": _storable(stored_path(run.folder, self.workspace)),
            "began": run.began,
            "machine": platform.node(),
            "user": _storable(run.plan.jobs[0].values.setup.user),
            "versions": json.dumps(versions()),
            "executor": run.executor,
        }
        with opened(self.workspace) as database:
            database.execute("BEGIN IMMEDIATE")
            columns["continues"] = self._continued(database, key) if run.resume else None
            insert = f"INSERT INTO runs ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"
            new_id = database.execute(insert, list(columns.values())).lastrowid or 0
            self._write_plan(database, new_id)
        self.id, self.continues = new_id, columns["continues"] or 0

    def _continued(self, database: sqlite3.Connection, source_key: str) -> int | None:
        """A study on its own also continues a batch that ran the same draws."""
        jobs = () if self._run.plan.source.file else self._run.plan.jobs
        draw = next((self.identities[job.number - 1] for job in jobs if job.step.escort.is_draw), None)
        sought, values = "source_key = ?", [source_key]
        if draw:
            reached = "identity = ? AND key = ? AND (attempts OR state = 'reused')"
            sought += f" OR id IN (SELECT run FROM jobs WHERE {reached})"
            values += [draw.name, draw.key]
        query = f"SELECT coalesce(continues, id) FROM runs WHERE {sought} ORDER BY id DESC LIMIT 1"
        found = database.execute(query, values).fetchone()
        return int(found[0]) if found else None

    def _write_plan(self, database: sqlite3.Connection, run_id: int) -> None:
        settings: dict[str, int] = {}
        rows, last, settings_id = [], None, 0
        for record, identity in zip(self._run.records, self.identities, strict=True):
            job = record.job
            if identity.settings is not last:
                last = identity.settings
                settings_id = settings.setdefault(json.dumps(last), len(settings))
            place = run_id, job.number, identity.name, identity.key, job.task.name, _storable(job.detail)
            rows.append((*place, job.step.line, settings_id, self._log(record)))
        database.executemany(
            "INSERT INTO settings VALUES (?, ?, ?)", [(run_id, n, text) for text, n in settings.items()]
        )
        database.executemany(
            "INSERT INTO jobs (run, number, identity, key, task, detail, line, settings, log) "
            "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            rows,
        )

    def _log(self, record: JobRecord) -> str:
        return _storable(stored_path(record.log, self.workspace))

    def update(self, records: Iterable[JobRecord], has_ended: bool) -> None:
        jobs, outcomes, costs = [], [], []
        for record in records:
            state, number = record.state, record.job.number
            if record.attempts and record not in self._code_at_start:
                self._code_at_start[record] = self._code.of(record.job)
            started = None if record.started is None else self._run.began + record.started
            course = state.value, _storable(record.reason), _storable(record.rerun_reason), record.return_code
            cost = started, record.seconds, record.peak_bytes, record.machine, record.attempts
            jobs.append((*course, *cost, self._code_at_start.get(record), self._log(record), self.id, number))
            if state is State.OK:
                outcomes.append((self.id, number, _outcome(record)))
                keys = cost_keys(record.job, self.identities[number - 1])
                costs += [(key, record.seconds, record.peak_bytes) for key in keys]
        with opened(self.workspace) as database:
            database.executemany(
                "UPDATE jobs SET state = ?, reason = ?, rerun_reason = ?, return_code = ?, started = ?, "
                "seconds = ?, peak_bytes = ?, machine = ?, attempts = ?, code = ?, log = ? "
                "WHERE run = ? AND number = ?",
                jobs,
            )
            database.executemany("INSERT OR REPLACE INTO outcomes VALUES (?, ?, ?)", outcomes)
            database.executemany("INSERT OR REPLACE INTO costs VALUES (?, ?, ?)", costs)
            database.execute(
                "UPDATE runs SET seconds = ?, has_ended = ? WHERE id = ?",
                (self._run.seconds, has_ended, self.id),
            )


def _outcome(record: JobRecord) -> str:
    return json.dumps(
        {name: getattr(record, name) for name in ("files", "notes", "findings", "published", "tracked")}
    )


def _storable(text: str) -> str:
    """SQLite refuses the stray surrogates that stand for undecodable bytes in a path."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode()
