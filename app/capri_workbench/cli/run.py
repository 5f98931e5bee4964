"""`capri run`"""

from argparse import Namespace

from capri_workbench.batch.planner import plan_one_task
from capri_workbench.cli.checking import open_workspace, print_diagnostics
from capri_workbench.cli.running import run_and_tell
from capri_workbench.errors import InputError
from capri_workbench.settings.values import TaskValues


def run(arguments: Namespace) -> int:
    workspace = open_workspace(arguments)
    task = workspace.definition.task(arguments.task)
    if task is None:
        raise InputError(workspace.definition.unknown_task(arguments.task))
    values = TaskValues(task, workspace.setup())
    faults = []
    for assignment in arguments.set:
        title, equals, text = assignment.partition("=")
        if not equals:
            faults.append(f'--set "{assignment}" has no = sign. Write --set "Title=value".')
        elif control := task.control(title):
            values.typed[control.id] = control.tidied(text.strip(), values)
        else:
            faults.append(task.unknown_title(title.strip()))
    if faults:
        raise InputError("\n".join(faults))
    plan = plan_one_task(values, arguments.compile_only)
    print_diagnostics(plan.diagnostics)
    return run_and_tell(plan, workspace, arguments)
