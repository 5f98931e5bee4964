"""Expands "Design study" and "Run study" into real steps. Nothing is written here."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from capri_workbench.definition.loading import study_tasks
from capri_workbench.files import match_case, read_text, written_whole
from capri_workbench.jobs.declared_files import DeclaredFile
from capri_workbench.jobs.escort import Escort
from capri_workbench.jobs.journal.identity import digest
from capri_workbench.jobs.plan import MAX_JOBS, Plan, Step, fan_out_items, plan_task
from capri_workbench.jobs.records import JobRecord
from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.findings_file import FINDINGS_FILE
from capri_workbench.sensitivity.running import places
from capri_workbench.sensitivity.running.draws import DrawEscort, Draws, design_digest
from capri_workbench.sensitivity.running.status import STATUS_SUFFIX
from capri_workbench.sensitivity.running.targets import Targets
from capri_workbench.sensitivity.sampling.storage import design_key, read_design, write_design
from capri_workbench.sensitivity.study import Study
from capri_workbench.sensitivity.study_file import parse_study
from capri_workbench.settings.values import TaskValues
from capri_workbench.settings.workspace import Workspace

Mode = Literal["design", "run", "collect"]
_JOBS = "capri_workbench.sensitivity.running.study_jobs"
_ONLY_COLLECT = "study_only_collect"
# A search ends by the clock, so two need not agree. A batch that designs and then runs must get one design.
_searched: dict[str, Design] = {}
_SEARCHES_KEPT = 16


def plan_study(workspace: Workspace, path: Path, mode: Mode = "run", compile_only: bool = False) -> Plan:
    """Unless the design is stored, this searches for it. So a window calls it on another thread."""
    designing, running = study_tasks(workspace.definition)
    typed = {"study": os.path.abspath(path)} | ({_ONLY_COLLECT: "true"} if mode == "collect" else {})
    values = TaskValues(designing if mode == "design" else running, workspace.setup(), typed)
    return plan_study_task(values, compile_only)


def plan_study_task(values: TaskValues, compile_only: bool) -> Plan:
    """The title tells which run a resumed one continues, so it names the study and the mode."""
    plan = plan_task(values, compile_only, study_steps)
    return replace(plan, title=f"{_mode(values).capitalize()} study {study_path(values).stem}")


def _mode(values: TaskValues) -> Mode:
    if _ONLY_COLLECT not in values.task.controls:
        return "design"
    return "collect" if values.parsed()[_ONLY_COLLECT] else "run"


def study_path(values: TaskValues) -> Path:
    typed, completed = (match_case(Path(values.paths(form)[0])) for form in ("{study}", "{study:.yaml}"))
    return typed if typed.is_file() or typed.suffix.lower() == ".yml" else completed


def study_steps(step: Step, block: int = -1) -> list[Step]:
    """The steps that stand for this one. `block` is the number of the draws' parallel block."""
    values, mode = step.values, _mode(step.values)
    text = read_text(path := study_path(values))
    study = parse_study(text, path)
    folder = places.folder_under(values.folder("results_out") or values.setup.results, study)
    targets = _targets(study, values) if study.task or mode != "design" else None
    design = planned_design(study, folder, may_search=mode != "collect")
    if targets:
        targets.check_design(design)
    order = {"folder": str(folder), "path": str(path), "text": text, "design": design_digest(design)}
    designing = _own_step(step, "Design study", "publish_design", _DesignJob(order, design))
    if targets is None or mode == "design":
        return [designing]
    draws = Draws(targets, design, folder)
    if step.compile_only:
        return [step._replace(values=draws.with_factors(1), name=f"{step.name} draw 1".strip())]
    steps = [] if mode == "collect" else [designing, *_draw_steps(step, draws, block)]
    return steps + _gathering_steps(step, order | {"signature": draws.signature})


def _targets(study: Study, values: TaskValues) -> Targets:
    assert values.task.subject
    overridden = (
        (name, values.folder(name))
        for name, control in values.task.overriding_controls.items()
        if name.endswith("_in") and values.text(control).strip()
    )
    setup = replace(values.setup, own_folders=tuple((name, path) for name, path in overridden if path))
    return Targets(study, values.task.subject, setup)


def planned_design(
    study: Study, folder: Path, may_search: bool = True, check: Callable[[], None] = lambda: None
) -> Design:
    """The design that a plan of this study gets, so that a window can show it first."""
    key, stored = design_key(study), read_design(folder)
    if stored and stored.key == key:
        return stored
    if not may_search and key not in _searched:
        cause = "its factors or its design have changed since it ran" if stored else "it has not run yet"
        raise study.error(f"nothing can be collected: {cause}. Run the study.")
    if key not in _searched:
        from capri_workbench.sensitivity.sampling.making import make_design

        _searched.setdefault(key, make_design(study, check))
        for oldest in list(_searched)[:-_SEARCHES_KEPT]:
            _searched.pop(oldest, None)
    return _searched[key]


def _draw_steps(step: Step, draws: Draws, block: int) -> list[Step]:
    study, count = draws.targets.study, len(draws.design)
    jobs = count * len(fan_out_items(draws.with_factors(1)))
    if not jobs:
        raise study.error("the settings select no item, so a draw would start no job. Select one.")
    if jobs + 3 > MAX_JOBS:
        cause = f"the study has {jobs + 3:,} jobs, past the limit of {MAX_JOBS:,}."
        raise study.error(f"{cause} Take fewer draws.", study.sampling.line)
    return [
        step._replace(
            values=draws.values(draw),
            block=block,
            name=f"{step.name} draw {draw}".strip(),
            escort=DrawEscort(draws, draw),
        )
        for draw in range(1, count + 1)
    ]


def _gathering_steps(step: Step, order: Mapping[str, str]) -> list[Step]:
    """No draw declares its status file, so that these are not skipped when one fails."""
    table = (places.RESULTS_GDX, places.RESULTS_CSV, places.RESULTS_PARQUET)
    collecting = _StudyJob(order, (places.DESIGN_JSON, f"draws/*/*{STATUS_SUFFIX}"), table)
    fitting = _StudyJob(order, (places.DESIGN_JSON, places.RESULTS_PARQUET), (FINDINGS_FILE,))
    return [
        _own_step(step, "Collect study results", "collect_results", collecting),
        _own_step(step, "Fit meta-models", "fit_models", fitting),
    ]


def _own_step(step: Step, name: str, function: str, escort: Escort) -> Step:
    task = replace(step.values.task, name=name, program=f"{_JOBS}:{function}", subject=None)
    values = TaskValues(task, step.values.setup, step.values.typed)
    return step._replace(values=values, block=None, escort=escort)


@dataclass(eq=False)
class _StudyJob(Escort):
    """`order` holds the study as it was planned, since the file may be edited while the draws run."""

    order: Mapping[str, str]
    inputs: Sequence[str] = ()
    outputs: Sequence[str] = ()

    @property
    def facts(self) -> Mapping[str, str]:
        return {"[study]": digest(repr(self.order))}

    @property
    def values(self) -> Mapping[str, Any]:
        return {"order": self.order}

    def reads(self, declared: list[DeclaredFile]) -> list[DeclaredFile]:
        return [self._file(name, optional="*" in name) for name in self.inputs]

    def writes(self, declared: list[DeclaredFile]) -> list[DeclaredFile]:
        return [self._file(name, optional=False) for name in self.outputs]

    def _file(self, name: str, optional: bool) -> DeclaredFile:
        return DeclaredFile(name, str(Path(self.order["folder"], name)), optional)


class _DesignJob(_StudyJob):
    """The planned design is stored just before its job, which draws it. One that is there stays untouched."""

    is_aside = True

    def __init__(self, order: Mapping[str, str], design: Design) -> None:
        super().__init__(order, (), (places.DESIGN_JSON, places.DESIGN_CSV, places.DESIGN_PDF))
        self._design = design

    def __reduce__(self) -> tuple[Any, ...]:
        return _StudyJob, (self.order,)

    @property
    def facts(self) -> Mapping[str, str]:
        return {"[design]": f"{self._design.key} {self.order['design']}"}

    def writes(self, declared: list[DeclaredFile]) -> list[DeclaredFile]:
        return [self._file(name, optional=True) for name in self.outputs]

    def before(self, record: JobRecord) -> None:
        stored = read_design(folder := Path(self.order["folder"]))
        is_same = stored and stored.key == self._design.key and design_digest(stored) == self.order["design"]
        if not (is_same and (folder / places.DESIGN_CSV).exists()):
            with ExitStack() as whole:
                write_design(self._design, lambda name: whole.enter_context(written_whole(folder / name)))
