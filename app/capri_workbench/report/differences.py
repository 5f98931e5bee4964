"""How the settings of two past runs differ."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from capri_workbench.jobs.journal.reading import PastJob, PastRun, past_jobs
from capri_workbench.names import counted

_ABSENT = "(absent)"
_FLAG_WORDS = {"on": "true", "true": "true", "off": "false", "false": "false"}


class Difference(NamedTuple):
    """`where` names the jobs that share this difference, or is "The run"."""

    where: str
    setting: str
    first: str
    second: str


def job_title(job: PastJob) -> str:
    return f"{job.task} ({job.detail})" if job.detail else job.task


def differences(folder: Path, first: PastRun, second: PastRun) -> list[Difference]:
    facts = [
        Difference("The run", *change) for change in _changes(_circumstances(first), _circumstances(second))
    ]
    return _between_jobs(past_jobs(folder, first.id), past_jobs(folder, second.id)) + facts


def _circumstances(run: PastRun) -> dict[str, str]:
    facts = {"Machine": run.machine, "User": run.user, "Executor": run.executor}
    if source := run.source:
        facts["Arguments"] = " ".join(source.arguments)
        facts["Only compiled"] = "yes" if source.compile_only else "no"
    return facts | {f"Version of {name}": str(version) for name, version in run.versions.items()}


def _changes(first: dict[str, str], second: dict[str, str]) -> Iterator[tuple[str, str, str]]:
    for title in first | second:
        one, other = first.get(title, _ABSENT), second.get(title, _ABSENT)
        if _FLAG_WORDS.get(one.lower(), one) != _FLAG_WORDS.get(other.lower(), other):
            yield title, one, other


def _between_jobs(first: Sequence[PastJob], second: Sequence[PastJob]) -> list[Difference]:
    """A change that many jobs of a task share is listed once."""
    shared: dict[tuple[str, str, str, str], list[PastJob]] = defaultdict(list)
    for one, other in _pairs(first, second):
        if one and other:
            for change in _changes(one.settings, other.settings):
                shared[one.task, *change].append(one)
        elif job := one or other:
            presence = ("planned", _ABSENT) if one else (_ABSENT, "planned")
            shared[job.task, "(the job itself)", *presence].append(job)
    return [Difference(_where(jobs), *key[1:]) for key, jobs in shared.items()]


def _pairs(
    first: Sequence[PastJob], second: Sequence[PastJob]
) -> Iterator[tuple[PastJob | None, PastJob | None]]:
    """By identity, and then by title and by task in the plans' order, so that two batch files compare."""
    keys: tuple[Callable[[PastJob], str], ...] = (lambda job: job.identity, job_title, lambda job: job.task)
    for key in keys:
        waiting: dict[str, list[PastJob]] = defaultdict(list)
        for job in reversed(second):
            waiting[key(job)].append(job)
        pairs = [(job, waiting[key(job)].pop() if waiting[key(job)] else None) for job in first]
        yield from (pair for pair in pairs if pair[1])
        first = [job for job, partner in pairs if not partner]
        second = sorted((job for jobs in waiting.values() for job in jobs), key=lambda job: job.number)
    yield from ((job, None) for job in first)
    yield from ((None, job) for job in second)


def _where(jobs: Sequence[PastJob]) -> str:
    return job_title(jobs[0]) if len(jobs) == 1 else f"{jobs[0].task}, {counted(len(jobs), 'job')}"
