"""`capri plan`"""

import json
from argparse import Namespace

from capri_workbench.batch.planner import plan_batch
from capri_workbench.cli.checking import diagnostics_json, print_diagnostics, read_batch_call
from capri_workbench.jobs.plan import Step, fan_out_items
from capri_workbench.names import counted, shortened


def run(arguments: Namespace) -> int:
    workspace, file, words, _ = read_batch_call(arguments)
    plan = plan_batch(workspace, file, arguments=words)
    errors = sum(diagnostic.severity == "error" for diagnostic in plan.diagnostics)
    print_diagnostics(workspace.definition.warnings)
    if arguments.json:
        jobs = [_step_json(step) for step in plan.steps]
        diagnostics = diagnostics_json([*plan.diagnostics, *workspace.definition.warnings])
        print(json.dumps({"jobs": jobs, "diagnostics": diagnostics}))
    else:
        print("\n".join(map(_step_line, plan.steps)), flush=True)
        print_diagnostics(plan.diagnostics)
        warnings = counted(len(plan.diagnostics) - errors, "warning")
        print(f"{counted(len(plan.jobs), 'job')}, {counted(errors, 'error')}, {warnings}")
    return 2 if errors else 0


def _step_json(step: Step) -> dict[str, object]:
    return {
        "task": step.values.task.name,
        "line": step.line,
        "settings": step.values.by_title(),
        "file": step.file,
        "parallel": step.block,
    }


def _step_line(step: Step) -> str:
    count = len(fan_out_items(step.values))
    task = step.values.task.name + (f" ({counted(count, 'job')})" if count != 1 else "")
    changes = "; ".join(f"{title} = {shortened(text, 40)}" for title, text in step.values.changed().items())
    return f"{step.line:>5} {'||' if step.block else '  '} {task}  {shortened(changes, 200)}".rstrip()
