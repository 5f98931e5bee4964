"""A job on its way to an agent, and its record on the way back."""

import base64
import copy
import dataclasses
import pickle
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from capri_workbench.jobs.plan import Plan
from capri_workbench.jobs.records import Finding, JobRecord, Run
from capri_workbench.jobs.resume.fingerprints import files_from_json

LIVE_FIELDS = ("progress", "notes", "tracked", "reason", "machine", "peak_bytes")
FINAL_FIELDS = (*LIVE_FIELDS, "findings", "published", "files")
_PLAIN = (bool, int, float, str, Path, type(None))


def packed(record: JobRecord) -> str:
    """The record without the rest of its run. It travels through Dask only, never through a file."""
    job, run = record.job, Run.__new__(Run)
    vars(run).update({name: value for name, value in vars(record.run).items() if isinstance(value, _PLAIN)})
    jobs = [job]
    if job.values.setup.documentation:
        # The task's first job names its documentation files differently.
        jobs.insert(0, next(other for other in record.run.plan.jobs if other.task is job.task))
    run.plan = Plan(title=record.run.plan.title, steps=(), jobs=jobs)
    alone = dataclasses.replace(record, run=run, notes=[], tracked={}, findings=[], published={})
    return base64.b64encode(pickle.dumps(alone)).decode()


def unpacked(text: str) -> JobRecord:
    record: JobRecord = pickle.loads(base64.b64decode(text))
    return record


def news_of(record: JobRecord, fields: tuple[str, ...]) -> dict[str, Any]:
    return {name: copy.copy(getattr(record, name)) for name in fields} | {
        "tracked": {name: list(line) for name, line in record.tracked.items()}
    }


def take_news(record: JobRecord, news: Mapping[str, Any]) -> None:
    for name in news.keys() & set(FINAL_FIELDS):
        setattr(record, name, news[name])
    if "findings" in news:
        record.findings = [Finding(*finding) for finding in news["findings"]]
    if "files" in news:
        record.files = files_from_json(news["files"])
    if "tracked" in news:
        record.tracked = {name: [(n, gap) for n, gap in line] for name, line in news["tracked"].items()}
