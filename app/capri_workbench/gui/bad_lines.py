"""The question whether a plan may run without its bad lines."""

from PySide6.QtWidgets import QWidget

from capri_workbench.gui.widgets import ask
from capri_workbench.jobs.plan import Plan
from capri_workbench.names import counted

_FAULTS_IN_QUESTION = 8


def accepts_bad_lines(parent: QWidget, plan: Plan) -> bool:
    lines = [
        f"Line {fault.line}: {fault.message}" if fault.line else fault.message
        for fault in plan.bad_lines[:_FAULTS_IN_QUESTION]
    ]
    if len(plan.bad_lines) > _FAULTS_IN_QUESTION:
        lines.append(f"The batch dialog lists {len(plan.bad_lines) - _FAULTS_IN_QUESTION} more.")
    headline = (
        f"{plan.title} has {counted(len(plan.bad_lines), 'fault')}. "
        "Where a bad line is left out, its setting keeps the value that it had before."
    )
    return bool(ask(parent, headline, "\n".join(lines), "Run without the bad lines"))
