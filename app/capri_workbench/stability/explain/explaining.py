"""Puts an explanation together: first the verdicts, then the details that need the files."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from capri_workbench.errors import InputError, explain_os_error
from capri_workbench.stability.comparison_list import read_list
from capri_workbench.stability.explain.experiments import ExperimentPair
from capri_workbench.stability.explain.located import located, results_folder
from capri_workbench.stability.explain.model import (
    Chain,
    Evidence,
    Explanation,
    Finding,
    Options,
    TaskExplanation,
)
from capri_workbench.stability.explain.tracing import Trace
from capri_workbench.stability.explain.verdicts import cause_of, judged, witnesses
from capri_workbench.stability.histogram import Comparison
from capri_workbench.stability.sources import experiment_folders
from capri_workbench.stability.tables import experiments_of

Progress = Callable[[float], None]
Names = tuple[str, str]
_DEFAULTS = Options()
_MAX_WARNINGS = 8


def explain_list(
    list_path: Path, options: Options = _DEFAULTS, progress: Progress | None = None
) -> Explanation:
    return explain(read_list(list_path), options, progress)


def explain(
    comparisons: Sequence[Comparison],
    options: Options = _DEFAULTS,
    progress: Progress | None = None,
    only_task: str = "",
) -> Explanation:
    """A file that is gone, changed or damaged costs its details and gives a warning. The counts stand."""
    return _Explainer(comparisons, options, progress or (lambda share: None)).explanation(only_task)


class _Explainer:
    def __init__(self, comparisons: Sequence[Comparison], options: Options, progress: Progress) -> None:
        self._comparisons, self._options, self._progress = comparisons, options, progress
        self._began = time.monotonic()
        self._warnings: dict[str, None] = {}
        self._counts: dict[Comparison, tuple[int, int]] = {}
        self._stale: set[Comparison] = set()
        self._traces: dict[Names, Trace | None] = {}
        self._groups: dict[str, dict[Names, list[Comparison]]] = {}
        spellings: dict[str, str] = {}
        for comparison in comparisons:
            reference, experiment = map(str.lower, experiments_of(comparison))
            task = spellings.setdefault(comparison.task.lower(), comparison.task)
            self._groups.setdefault(task, {}).setdefault((reference, experiment), []).append(comparison)

    def explanation(self, only_task: str) -> Explanation:
        for done, comparison in enumerate(self._comparisons):
            self._progress(0.4 * done / len(self._comparisons))
            self._count(comparison)
        verdicts = [judged(task, self._evidence(task), self._options.lowest_class) for task in self._groups]
        wanted = [task for task in verdicts if only_task.lower() in ("", task.task.lower())]
        tasks = []
        for done, task in enumerate(wanted):
            self._progress(0.4 + 0.55 * done / len(wanted))
            tasks.append(self._detailed(task))
        chains = list(self._chains(verdicts))
        warnings = list(self._warnings)
        if len(warnings) > _MAX_WARNINGS:
            warnings[_MAX_WARNINGS - 1 :] = [f"There are {len(warnings) - _MAX_WARNINGS + 1} more warnings."]
        return Explanation(
            lowest_class=self._options.lowest_class,
            floor=self._options.floor,
            synthetic=any(comparison.synthetic for comparison in self._comparisons),
            tasks=tasks,
            chains=chains,
            warnings=warnings,
        )

    @contextmanager
    def _warning_on_fault(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._warnings[str(error)] = None
        except OSError as error:
            self._warnings[explain_os_error(error)] = None
        except MemoryError:
            self._warnings["The memory is too small for some records. Choose a higher class."] = None

    def _has_time(self) -> bool:
        limit = self._options.max_seconds
        if limit is None or time.monotonic() - self._began < limit:
            return True
        self._warnings[f"Details were left out after {limit:g} seconds. capri explain gives them all."] = None
        return False

    def _count(self, comparison: Comparison) -> None:
        lowest_class, floor = self._options.lowest_class, self._options.floor
        self._counts[comparison] = comparison.counts[">zero"], comparison.counts[lowest_class]
        self._stale.add(comparison)
        with self._warning_on_fault():
            located(comparison)
            if floor and comparison.counts[">zero"]:
                from capri_workbench.stability.explain.records import counts_in, differences_of

                self._counts[comparison] = counts_in(differences_of(comparison, ">zero", floor), lowest_class)
            self._stale.remove(comparison)
        if floor and comparison in self._stale:
            self._warnings["The floor is not applied to files that cannot be read again."] = None

    def _evidence(self, task: str) -> list[Evidence]:
        return [
            Evidence(
                reference=reference,
                experiment=experiment,
                points_to=cause_of(reference, experiment),
                compared=sum(c.counts["N"] for c in group),
                different=sum(self._counts[c][0] for c in group),
                moved=sum(self._counts[c][1] for c in group),
                below_floor=sum(c.counts[">zero"] - self._counts[c][0] for c in group),
            )
            for (reference, experiment), group in self._groups[task].items()
        ]

    def _detailed(self, task: TaskExplanation) -> TaskExplanation:
        findings: list[Finding] = []
        for place, witness in enumerate(witnesses(task)):
            names = witness.reference, witness.experiment
            group = self._groups[task.task][names]
            # Small differences get one finding, which shows how small they are.
            wanted = self._options.findings_per_task if witness.moved and not place else 1
            shown = [c for c in group if self._counts[c][bool(witness.moved)] and c not in self._stale]
            for comparison in sorted(shown, key=lambda c: self._counts[c][::-1], reverse=True)[:wanted]:
                with self._warning_on_fault():
                    findings += self._findings(comparison, witness)
            if shown and self._has_time():
                with self._warning_on_fault():
                    if trace := self._trace(names):
                        traced = trace.traced(replace(task, source=None))
                        if not place:
                            task = traced
                        elif traced.source:
                            task = replace(task, further_sources=[*task.further_sources, traced.source])
        return replace(task, findings=findings)

    def _findings(self, comparison: Comparison, witness: Evidence) -> Iterator[Finding]:
        from capri_workbench.stability.explain.concentration import concentration_of
        from capri_workbench.stability.explain.records import differences_of, dimension_names, largest

        lowest_class, limit = (
            self._options.lowest_class if witness.moved else ">zero",
            self._options.max_records,
        )
        if limit is not None and comparison.counts[lowest_class] > limit:
            where = f"{comparison.symbol} in {comparison.file2}"
            self._warnings[f"{where} has too many deviations for this summary. Use capri explain."] = None
        elif self._has_time():
            found = differences_of(comparison, lowest_class, self._options.floor)
            yield Finding(
                experiment=witness.experiment,
                symbol=comparison.symbol,
                file1=comparison.file1,
                file2=comparison.file2,
                lowest_class=lowest_class,
                count=len(found),
                dimensions=dimension_names(found),
                concentration=concentration_of(found, lowest_class),
                largest=largest(found, self._options.top),
            )

    def _trace(self, names: Names) -> Trace | None:
        """None unless the result folder knows where both experiments ran."""
        if names not in self._traces:
            self._traces[names] = None
            by_task = {task: groups[names] for task, groups in self._groups.items() if names in groups}
            results = results_folder(next(iter(by_task.values()))[0])
            known = (
                {name.lower(): path for name, path in experiment_folders(results).items()} if results else {}
            )
            if all(name in known for name in names):
                folders = known[names[0]], known[names[1]]
                for folder in folders:
                    if not folder.is_dir():
                        raise InputError("the experiment's folder is gone, so its jobs are unknown.", folder)
                self._traces[names] = Trace(
                    ExperimentPair(*names, folders, self._options), by_task, self._options
                )
        return self._traces[names]

    def _chains(self, tasks: list[TaskExplanation]) -> Iterator[Chain]:
        moved: dict[Names, list[str]] = {}
        for task in tasks:
            for evidence in task.evidence:
                if evidence.moved:
                    moved.setdefault((evidence.reference, evidence.experiment), []).append(task.task)
        for names, moved_tasks in moved.items():
            with self._warning_on_fault():
                if self._has_time() and (trace := self._trace(names)) and (chain := trace.chain(moved_tasks)):
                    yield chain
