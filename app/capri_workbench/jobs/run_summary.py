"""What a finished run leaves beside its report, for programs to read."""

import json
import platform
from pathlib import Path
from typing import NamedTuple

from capri_workbench import __version__
from capri_workbench.errors import InputError
from capri_workbench.files import read_text, write_text
from capri_workbench.jobs.records import Run

SUMMARY_VERSION = 1
SUMMARY_NAME = "run.json"
_MAX_BYTES = 256 * 2**20


class JobSummary(NamedTuple):
    task: str
    detail: str
    line: int
    state: str
    return_code: int | None
    seconds: float
    compile_only: bool
    program: str

    @property
    def went_well(self) -> bool:
        return self.state in ("ok", "reused")


class RunSummary(NamedTuple):
    title: str
    began: float
    machine: str
    workbench: str
    jobs: list[JobSummary]


def write_summary(run: Run) -> None:
    jobs = []
    for record in run.records:
        job, setup = record.job, record.job.values.setup
        program = {"python": setup.python, "gams": setup.gams, "r": setup.rscript}[job.task.language]
        outcome = record.state.value, record.return_code, round(record.seconds, 3)
        summary = JobSummary(
            job.task.name, job.detail, job.step.line, *outcome, job.step.compile_only, str(program or "")
        )
        jobs.append(summary._asdict())
    content = {
        "title": run.plan.title,
        "began": run.began,
        "machine": platform.node(),
        "workbench": __version__,
    }
    write_text(run.folder / SUMMARY_NAME, json.dumps({"version": SUMMARY_VERSION, **content, "jobs": jobs}))


def read_summary(folder: Path) -> RunSummary:
    path = folder / SUMMARY_NAME
    try:
        content = json.loads(read_text(path, _MAX_BYTES))
        if content["version"] > SUMMARY_VERSION:
            raise InputError("a newer version of the workbench wrote this file. Update the program.", path)
        jobs = [JobSummary(*(job[name] for name in JobSummary._fields)) for job in content["jobs"]]
        return RunSummary(
            content["title"], float(content["began"]), content["machine"], content["workbench"], jobs
        )
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError("this summary of a run is damaged. Run the batch again.", path) from None
