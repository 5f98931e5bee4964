"""Following a task's difference back to the job where it starts, and on to the tasks that inherit it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from capri_workbench.jobs.job_notes import JobNote
from capri_workbench.stability.explain.checkpoints import with_steps
from capri_workbench.stability.explain.experiments import ExperimentPair, Movement
from capri_workbench.stability.explain.model import Chain, Options, Source, TaskExplanation
from capri_workbench.stability.explain.wording import beyond_text, listed
from capri_workbench.stability.histogram import Comparison


class Mover(NamedTuple):
    job: JobNote
    movement: Movement


class Trace:
    """One experiment's jobs, under the task names that its comparisons use."""

    def __init__(
        self, pair: ExperimentPair, by_task: Mapping[str, Sequence[Comparison]], options: Options
    ) -> None:
        self._pair, self._options = pair, options
        self._behind = {
            task: [(c, job, file) for c in comparisons for job, file in pair.files_behind(c)]
            for task, comparisons in by_task.items()
        }
        self._task_of = {job.name: task for task, behind in self._behind.items() for _, job, _ in behind}

    def traced(self, task: TaskExplanation) -> TaskExplanation:
        movers = self._movers(task.task)
        if not movers:
            return task
        own, inherited = self._split(movers)
        job, movement = (own or movers)[0]
        if not own:
            job, file = self._pair.start_of(job, movement.file)
            movement = max(self._pair.movements(file), key=lambda m: m.moved)
        source = Source(
            task=job.task,
            item=job.item,
            job=job.name,
            reference=self._pair.reference,
            experiment=self._pair.experiment,
            reference_folder=str(self._pair.folders[0]),
            experiment_folder=str(self._pair.folders[1]),
            file=movement.file,
            symbol=movement.symbol,
        )
        return replace(
            task,
            source=with_steps(source, self._options, movement.moved > 0),
            inherited_from=[] if own else self._origins(inherited),
            remarks=task.remarks + self._remarks(own, inherited),
        )

    def chain(self, moved_tasks: Sequence[str]) -> Chain | None:
        if not self._pair.is_chained:
            return None
        starts: dict[str, list[str]] = {}
        carried: dict[str, int] = {}
        for task in moved_tasks:
            own, inherited = self._split([m for m in self._movers(task) if m.movement.moved])
            if own:
                starts[task] = _items(own)
            if inherited:
                carried[task] = sum(mover.movement.moved for mover in inherited)
        if not starts and not carried:
            return None
        fades = [
            task
            for task, behind in self._behind.items()
            if task not in moved_tasks and any(self._pair.moved_suppliers(job) for _, job, _ in behind)
        ]
        places = [task + (f" ({listed(items)})" if items else "") for task, items in starts.items()]
        start = listed(places) or "a task that is not compared"
        sentence = f"In {self._pair.experiment}, the difference starts in {start}"
        reached = listed([f"{task} ({count:,} moved)" for task, count in carried.items()])
        sentence += f" and carries to {reached}." if carried else ", and no later task inherits it."
        sentence += f" It fades in {listed(fades)}." if fades else ""
        return Chain(
            experiment=self._pair.experiment,
            starts_in=list(starts),
            carries_to=list(carried),
            fades_in=fades,
            sentence=sentence,
        )

    def _movers(self, task: str) -> list[Mover]:
        """The task's jobs that moved, the most first. If none did, those that differ at all."""
        found = {
            movement: Mover(job, movement)
            for comparison, job, file in self._behind.get(task, ())
            if comparison.counts[">zero"]
            for movement in self._pair.movements(file)
            if movement.symbol.lower() == comparison.symbol.lower()
        }
        movers = sorted(found.values(), key=lambda m: (-m.movement.moved, -m.movement.different))
        return [mover for mover in movers if mover.movement.moved] or movers

    def _split(self, movers: list[Mover]) -> tuple[list[Mover], list[Mover]]:
        """Those in which the difference starts, and those whose inputs had moved already."""
        inherited = [mover for mover in movers if self._pair.moved_suppliers(mover.job)]
        return [mover for mover in movers if mover not in inherited], inherited

    def _origins(self, inherited: list[Mover]) -> list[str]:
        jobs = (self._pair.start_of(job, movement.file)[0] for job, movement in inherited)
        return list(dict.fromkeys(self._task_of.get(job.name, job.task) for job in jobs))

    def _remarks(self, own: list[Mover], inherited: list[Mover]) -> list[str]:
        remarks = []
        if len(items := _items(own)) > 1 and own[0].movement.moved:
            remarks.append(f"It arises for {listed(items)}, and most for {items[0]}.")
        if inherited:
            start = f"In {self._pair.experiment}" + (f", for {listed(_items(inherited))}" if own else "")
            remarks.append(
                f"{start}, it inherits the difference from {listed(self._origins(inherited))}."
                " The standard test shows whether it adds one of its own."
            )
        if own and any(self._pair.movements(file) for _, file in self._pair.suppliers(own[0].job)):
            remarks.append(
                f"Its inputs differ too, though never {beyond_text(self._options.lowest_class)}."
                " The standard test shows whether it only enlarges those differences."
            )
        return remarks


def _items(movers: list[Mover]) -> list[str]:
    return list(dict.fromkeys(mover.job.item for mover in movers if mover.job.item))
