"""Checks a whole batch file and makes its plan. Nothing runs here."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from capri_workbench.batch.expansion import Expansion
from capri_workbench.batch.ggig_traps import traps
from capri_workbench.batch.steps import StepMaker
from capri_workbench.batch.unreached import unreached_faults
from capri_workbench.errors import Diagnostic
from capri_workbench.files import match_case, read_text
from capri_workbench.jobs.plan import Plan, Source, Step, make_jobs, plan_task
from capri_workbench.settings.values import TaskValues
from capri_workbench.settings.workspace import Workspace

_MAX_TRAPS = 200


def plan_batch(
    workspace: Workspace,
    path: Path,
    *,
    text: str | None = None,
    arguments: Sequence[str] = (),
    compile_only: bool = False,
    documentation: Path | None = None,
) -> Plan:
    """Bad lines are left out and reported. `text` stands in for the file's content, as an editor has it.

    A file that cannot be read, or that passes a limit, raises InputError.
    """
    path = match_case(Path(os.path.abspath(path)))
    maker = StepMaker(
        workspace.definition, replace(workspace.setup(), documentation=documentation), compile_only
    )
    expansion = Expansion(maker, arguments)
    text = read_text(path) if text is None else text
    expansion.run(path, text)
    findings = expansion.findings
    for file, tree in expansion.trees.items():
        for line, message in unreached_faults(tree, expansion.reached, workspace.definition):
            findings.add(Diagnostic(file, line, "warning", f"{message} (This line is not reached now.)"))
    for diagnostic in _traps(maker.steps):
        findings.add(diagnostic, is_capped=False)
    jobs, clashes = make_jobs(maker.steps)
    for clash in clashes:
        findings.add(clash)
    return Plan(
        title=path.name,
        steps=maker.steps,
        jobs=jobs,
        diagnostics=findings.all(),
        bad_lines=findings.bad_lines(),
        source=Source(
            file=str(path),
            text=text,
            arguments=tuple(arguments),
            compile_only=compile_only,
            documentation=str(documentation or ""),
        ),
    )


def plan_one_task(values: TaskValues, compile_only: bool) -> Plan:
    if values.task.subject:
        from capri_workbench.sensitivity.running.planning import plan_study_task

        plan = plan_study_task(values, compile_only)
    else:
        plan = plan_task(values, compile_only)
    return replace(plan, diagnostics=_traps(plan.steps))


def _traps(steps: Iterable[Step]) -> list[Diagnostic]:
    """Each is reported once, at the first job that meets it."""
    found: dict[str, Diagnostic] = {}
    checked = set()
    for step in steps:
        # The passes of a loop differ little, and checking each would make planning slow.
        if step.values.task.language != "python" and (step.file, step.line) not in checked:
            checked.add((step.file, step.line))
            for message in traps(step.values):
                found.setdefault(message, Diagnostic(step.file, step.line, "warning", message))
    return list(found.values())[:_MAX_TRAPS]
