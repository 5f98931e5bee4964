"""What the expected durations of a plan's jobs add up to."""

from collections import defaultdict
from collections.abc import Sequence

from capri_workbench.jobs.plan import Job


def chain_lengths(jobs: Sequence[Job], seconds: Sequence[float]) -> list[float]:
    """For each job, its own time plus that of the longest chain of jobs in its stage that wait for it."""
    behind = [0.0] * len(jobs)
    for job in reversed(jobs):
        length = behind[job.number - 1] = behind[job.number - 1] + seconds[job.number - 1]
        for number in job.after:
            if jobs[number - 1].stage == job.stage:
                behind[number - 1] = max(behind[number - 1], length)
    return behind


def shortest_duration(jobs: Sequence[Job], seconds: Sequence[float], processors: int) -> float:
    """Each stage takes its longest chain, or its work spread over the processors if that is more."""
    work: defaultdict[int, float] = defaultdict(float)
    chains: defaultdict[int, float] = defaultdict(float)
    for job, own, chain in zip(jobs, seconds, chain_lengths(jobs, seconds), strict=True):
        work[job.stage] += own / max(1, processors)
        chains[job.stage] = max(chains[job.stage], chain)
    return sum(max(work[stage], chains[stage]) for stage in work)
