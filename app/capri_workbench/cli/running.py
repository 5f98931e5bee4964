"""Runs a plan to its end, with progress on standard error."""

import json
import signal
import sys
from argparse import Namespace
from collections import Counter

from PySide6.QtCore import QCoreApplication, QEventLoop, QTimer

from capri_workbench.cli.checking import diagnostics_json
from capri_workbench.jobs.manager import JobManager
from capri_workbench.jobs.plan import Plan
from capri_workbench.jobs.records import JobRecord, Run, State, duration_text
from capri_workbench.names import counted
from capri_workbench.report.live import LiveReport
from capri_workbench.settings.workspace import Workspace


def run_plan(plan: Plan, workspace: Workspace, jobs: int | None) -> Run:
    application = QCoreApplication.instance() or QCoreApplication([])
    manager = JobManager(jobs or workspace.processors, pinned=bool(jobs), parent=application)
    run = Run(plan)
    report = LiveReport(run)
    run.listeners.append(_Progress())
    loop = QEventLoop()
    manager.run_ended.connect(loop.quit)
    # Python runs its signal handlers only while it has control.
    heartbeat = QTimer(loop, interval=200)
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()
    handlers = {
        number: signal.signal(number, lambda *_: QTimer.singleShot(0, lambda: manager.stop(run)))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        manager.start(run)
        loop.exec()
    finally:
        manager.close()
        for number, handler in handlers.items():
            signal.signal(number, handler)
    print(
        f"{counted(len(run.records), 'job')} in {duration_text(run.seconds)}: {run.tally()}", file=sys.stderr
    )
    if report.fault:
        print(report.fault, file=sys.stderr)
    return run


class _Progress:
    """Prints a line for each job that ends, and each distinct note once."""

    def __init__(self) -> None:
        self._notes: Counter[str] = Counter()

    def __call__(self, record: JobRecord | None) -> None:
        if record is None or (record.state is State.STOPPED and record.started is None):
            return
        total = len(record.run.records)
        place = f"[{record.run.counts.total():>{len(str(total))}}/{total}]"
        lines = [f"{place} {record.state.value:<7} {record.job.title}  {duration_text(record.seconds)}"]
        self._notes.update(record.notes)
        lines += [f"    {note}" for note in record.notes if self._notes[note] == 1]
        if record.reason:
            lines.append(f"    {record.reason}")
        lines += [f"    {found.file}:{found.line}: {found.message}" for found in record.findings[:5]]
        if record.state is State.FAILED and record.log.exists():
            lines.append(f"    Log: {record.log}")
        print("\n".join(lines), file=sys.stderr, flush=True)


def run_and_tell(plan: Plan, workspace: Workspace, arguments: Namespace) -> int:
    run = run_plan(plan, workspace, arguments.jobs)
    if arguments.json:
        jobs = [_job_json(record) for record in run.records]
        print(
            json.dumps(
                {"report": str(run.report), "jobs": jobs, "diagnostics": diagnostics_json(plan.diagnostics)}
            )
        )
    else:
        print(f"Report: {run.report}")
    return 0 if run.went_well else 1


def _job_json(record: JobRecord) -> dict[str, object]:
    return {
        "task": record.job.task.name,
        "status": record.state.value,
        "rc": record.return_code,
        "seconds": round(record.seconds, 4),
        "line": record.job.step.line,
        "item": record.job.item,
        "reason": record.reason,
        "notes": record.notes,
        "findings": [finding._asdict() for finding in record.findings],
        "log": str(record.log) if record.log.exists() else None,
    }


def refuse_bad_lines(plan: Plan, arguments: Namespace, advice: str) -> int:
    count = len({(fault.file, fault.line) for fault in plan.bad_lines})
    print(f"Nothing was run: {plan.title} has {counted(count, 'bad line')}. {advice}", file=sys.stderr)
    if arguments.json:
        print(json.dumps({"report": None, "jobs": [], "diagnostics": diagnostics_json(plan.diagnostics)}))
    return 2
