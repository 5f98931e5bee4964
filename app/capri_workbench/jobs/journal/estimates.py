"""What jobs will cost in time and memory, judged by the last ones like them."""

from collections.abc import Sequence
from typing import NamedTuple

from capri_workbench.jobs.durations import shortest_duration
from capri_workbench.jobs.journal.database import journal_path, opened
from capri_workbench.jobs.journal.identity import JobIdentity, identities
from capri_workbench.jobs.plan import Job, Plan


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int
    # False where the task has never run, so that the mean of the other jobs stands in.
    is_known: bool = True


class Estimate(NamedTuple):
    seconds: float
    known_jobs: int
    jobs: int


def cost_keys(job: Job, identity: JobIdentity) -> list[str]:
    """From the same job, through the same task and item, to any job of the task."""
    task = f"{'compile' if job.step.compile_only else 'run'}|{job.task.name}"
    return [f"{task}|{identity.key if job.declares_files else identity.name}", f"{task}|{job.item}", task]


def expected_costs(jobs: Sequence[Job], known_as: Sequence[JobIdentity]) -> list[Cost] | None:
    workspace = jobs[0].values.setup.workspace
    if not journal_path(workspace).exists():
        return None
    with opened(workspace) as database:
        stored = {key: Cost(seconds, peak) for key, seconds, peak in database.execute("SELECT * FROM costs")}
    found = [
        next((stored[key] for key in cost_keys(job, identity) if key in stored), None)
        for job, identity in zip(jobs, known_as, strict=True)
    ]
    if not (known := [cost.seconds for cost in found if cost]):
        return None
    mean = Cost(sum(known) / len(known), 0, is_known=False)
    return [cost or mean for cost in found]


def estimate(plan: Plan, processors: int) -> Estimate | None:
    """None if none of the plan's tasks has run in this workspace."""
    if not (plan.jobs and (costs := expected_costs(plan.jobs, identities(plan.jobs)))):
        return None
    seconds = shortest_duration(plan.jobs, [cost.seconds for cost in costs], processors)
    return Estimate(seconds, sum(cost.is_known for cost in costs), len(costs))
