"""Plans an earlier run anew, from what the journal kept of its source."""

from dataclasses import replace
from pathlib import Path

from capri_workbench.batch.planner import plan_batch, plan_one_task
from capri_workbench.errors import Diagnostic, InputError
from capri_workbench.files import read_text
from capri_workbench.jobs.plan import Plan, Source
from capri_workbench.settings.values import TaskValues
from capri_workbench.settings.workspace import Workspace


def plan_again(workspace: Workspace, source: Source, from_disk: bool = False) -> Plan:
    """A batch gets the text that it had then, unless `from_disk`. The ini and included files are today's."""
    if not source.file:
        return _plan_task(workspace, source)
    return plan_batch(
        workspace,
        Path(source.file),
        text=None if from_disk else source.text,
        arguments=source.arguments,
        compile_only=source.compile_only,
        documentation=Path(source.documentation) if source.documentation else None,
    )


def differs_on_disk(source: Source) -> bool:
    """Whether the batch file now has another text. One that cannot be read offers none."""
    try:
        return bool(source.file) and read_text(Path(source.file)).splitlines() != source.text.splitlines()
    except (InputError, OSError):
        return False


def _plan_task(workspace: Workspace, source: Source) -> Plan:
    task = workspace.definition.task(source.task)
    if task is None:
        raise InputError(workspace.definition.unknown_task(source.task))
    if task.access != "show":
        raise InputError(f'"{task.name}" is not open to your user level. The settings can change it.')
    values = TaskValues(task, workspace.setup())
    lost = []
    for title, text in source.settings.items():
        if control := task.control(title):
            values.typed[control.id] = text
        else:
            lost.append(Diagnostic("", 0, "error", f'"{task.name}" no longer has the setting "{title}".'))
    # Only now, since one setting may decide another's default.
    for control in [task.controls[key] for key in values.typed]:
        if values.is_default(control):
            del values.typed[control.id]
    plan = plan_one_task(values, source.compile_only)
    return replace(plan, diagnostics=[*lost, *plan.diagnostics], bad_lines=lost)
