"""How a job is recognised in another run."""

import hashlib
import json
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from capri_workbench.definition.templates import OVERRIDABLE_FOLDERS
from capri_workbench.jobs.plan import Job
from capri_workbench.settings.values import TaskValues


class JobIdentity(NamedTuple):
    """`name` outlasts a change of settings. `key` finds the job whose work this one could reuse."""

    name: str
    key: str
    settings: dict[str, str]


def identities(jobs: Sequence[Job]) -> list[JobIdentity]:
    """The jobs of one step share their `settings`."""
    found = []
    seen: Counter[str] = Counter()

    def numbered(text: str) -> str:
        seen[text] += 1
        return f"{text}|{seen[text]}"

    step, signature, experiment = None, "", ""
    settings: dict[str, str] = {}
    for job in jobs:
        if job.step is not step:
            step, settings = job.step, {**deciding_settings(job.step.values), **job.step.escort.facts}
            signature = digest(json.dumps(without_fan_out(job, settings)))
            experiment = digest(f"{step.name}|{step.compile_only}|{settings['[results_out]']}")
        name = f"{job.task.name}|{job.item}|{experiment}"
        key = numbered(f"{name}|{signature}") if job.declares_files else str(job.number)
        found.append(JobIdentity(numbered(name), key, settings))
    return found


def deciding_settings(values: TaskValues) -> dict[str, str]:
    """All that can change a result, by title. Processors, limits and scratch folders cannot."""
    setup = values.setup
    general: dict[str, object] = {name: values.folder(name) for name in ("dat", *OVERRIDABLE_FOLDERS)}
    general["checkpoints"] = "on" if setup.checkpoints else "off"
    if values.task.language == "python":
        general |= {"python engine": setup.python, "random seed": str(setup.seed)}
        general["vector instructions"] = "on" if setup.vector_instructions else "off"
    elif values.task.language == "gams":
        options = f"{setup.gams_options} {setup.style.system_options}".strip()
        general |= {"work dir": setup.model, "gamsexe": setup.gams, "gams options": options}
    else:
        general |= {"work dir": setup.model, "rscriptexe": setup.rscript}
    return values.by_title() | {f"[{name}]": str(value or "") for name, value in general.items()}


def without_fan_out(job: Job, settings: dict[str, str]) -> dict[str, str]:
    """A job sees only its own item, unless it is GAMS's, whose last job gathers the others' work."""
    if not job.item or (job.task.language != "python" and not job.declares_files):
        return settings
    title = job.task.controls[job.task.fan_out].title
    return {other: text for other, text in settings.items() if other != title}


def digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:16]
