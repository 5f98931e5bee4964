"""Runs a plan to its end, with progress on standard error."""

import json
import os
import signal
import sys
from argparse import Namespace

from PySide6.QtCore import QCoreApplication, QEventLoop, QTimer

from capri_workbench.cli.checking import diagnostics_json
from capri_workbench.cli.progress import Progress
from capri_workbench.errors import InputError
from capri_workbench.jobs.manager import JobManager
from capri_workbench.jobs.plan import Plan
from capri_workbench.jobs.records import JobRecord, Run, duration_text
from capri_workbench.names import counted
from capri_workbench.report.live import LiveReport
from capri_workbench.settings.cluster import NAMES, TLS_FILES, read_cluster
from capri_workbench.settings.workspace import Workspace


def run_plan(plan: Plan, workspace: Workspace, arguments: Namespace) -> Run:
    jobs = arguments.jobs
    flags = {name: text for name in NAMES if (text := getattr(arguments, name))}
    flags |= {name: os.path.abspath(flags[name]) for name in TLS_FILES if name in flags}
    cluster = read_cluster(workspace, flags, jobs or 0)
    application = QCoreApplication.instance() or QCoreApplication([])
    manager = JobManager(jobs or workspace.processors, pinned=bool(jobs), parent=application)
    run = Run(plan, resume=getattr(arguments, "resume", False), cluster=cluster)
    report = LiveReport(run)
    progress = Progress(run)
    cluster_faults: list[str] = []
    if cluster:
        _stop_without_cluster(manager, run, cluster_faults)
    run.listeners.append(lambda record: None if cluster_faults else progress(record))
    loop = QEventLoop()
    manager.run_ended.connect(loop.quit)
    # Python runs its signal handlers only while it has control.
    heartbeat = QTimer(loop, interval=200)
    heartbeat.timeout.connect(lambda: progress.tell_state(manager.processors))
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
    progress.tell_once(run.fault)
    if cluster_faults and not any(record.state.went_well for record in run.records):
        raise InputError(cluster_faults[0])
    progress.tell_once(cluster_faults[0] if cluster_faults else "")
    print(
        f"{counted(len(run.records), 'job')} in {duration_text(run.seconds)}: {run.tally()}", file=sys.stderr
    )
    if report.fault:
        print(report.fault, file=sys.stderr)
    return run


def _stop_without_cluster(manager: JobManager, run: Run, faults: list[str]) -> None:
    """Otherwise each job would fail with the same words."""
    from capri_workbench.jobs.cluster.executor import NO_CLUSTER

    def listen(record: JobRecord | None) -> None:
        if record and record.reason.startswith(NO_CLUSTER):
            faults.append(record.reason)
            QTimer.singleShot(0, lambda: manager.stop(run))

    run.listeners.append(listen)


def run_and_tell(plan: Plan, workspace: Workspace, arguments: Namespace) -> int:
    run = run_plan(plan, workspace, arguments)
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
        "rerun_reason": record.rerun_reason,
        "machine": record.machine,
        "peak_bytes": record.peak_bytes,
        "attempts": record.attempts,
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
