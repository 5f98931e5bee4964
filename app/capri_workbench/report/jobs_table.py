"""The report's table of jobs, and its list of failures."""

import os
import time
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path, PureWindowsPath
from urllib.parse import quote

from capri_workbench.jobs.log_tail import is_error_line, last_lines
from capri_workbench.jobs.programs.commands import gams_program
from capri_workbench.jobs.records import JobRecord, State, duration_text
from capri_workbench.names import counted
from capri_workbench.report.wording import memory_text, messages_of
from capri_workbench.settings.values import TaskValues

COLUMNS = (
    "No.",
    "Item",
    "State",
    "RC",
    "Started",
    "Time",
    "Peak memory",
    "Machine",
    "Attempts",
    "Log",
    "Message",
)
_FINDINGS_SHOWN = 20
_FOLDERS = ("dat", "results_in", "results_out", "restart_in", "restart_out", "scratch")


def pairs_html(pairs: Mapping[str, object]) -> str:
    entries = (f"<dt>{escape(name)}</dt><dd>{escape(str(value))}</dd>" for name, value in pairs.items())
    return f"<dl>{''.join(entries)}</dl>"


def link_html(path: Path, page_folder: Path, text: str) -> str:
    if not os.path.exists(path):
        return ""
    try:
        address = quote(Path(os.path.relpath(path, page_folder)).as_posix())
    except ValueError:  # On another drive.
        address = path.as_uri()
    return f'<a href="{escape(address)}">{text}</a>'


def _file_links(record: JobRecord) -> str:
    files = {"log": ".log"}
    if record.job.task.language != "python":
        files |= {"listing": ".lst", "settings": ".gms" if record.job.task.language == "gams" else ".r"}
    links = (
        link_html(record.log.with_suffix(suffix), record.run.folder, text) for text, suffix in files.items()
    )
    return " ".join(filter(None, links))


def _findings_html(record: JobRecord) -> str:
    items = []
    for finding in record.findings[:_FINDINGS_SHOWN]:
        place = escape(f"{PureWindowsPath(finding.file).name}, line {finding.line}")
        link = link_html(Path(finding.file), record.run.folder, place)
        items.append(f"<li>{link or place}: {escape(finding.message)}")
    if len(record.findings) > _FINDINGS_SHOWN:
        items.append("<li>The listing has more.")
    return f"<ul>{''.join(items)}</ul>" if items else ""


def job_row(record: JobRecord) -> str:
    started = ""
    if record.started is not None:
        started = time.strftime("%d %b %H:%M:%S", time.localtime(record.run.began + record.started))
    cells = (
        str(record.job.number),
        escape(record.job.item),
        f'<span class="state {record.state.value}">{record.state.value}</span>',
        "" if record.return_code is None else str(record.return_code),
        started,
        duration_text(record.seconds) if started and record.state.has_ended else "",
        memory_text(record.peak_bytes),
        escape(record.machine),
        str(record.attempts or ""),
        _file_links(record) if started or record.state is State.REUSED else "",
        "<br>".join(map(escape, messages_of(record))) + _findings_html(record),
    )
    return f'<tr id="job{record.job.number}"><td>{"<td>".join(cells)}'


def step_facts(record: JobRecord) -> str:
    """Who ran the step, where, and with which changed settings."""
    step, values = record.job.step, record.job.step.values
    facts: dict[str, object] = {"Workstep": values.task.workstep, "User": values.setup.user}
    if step.line:
        facts["Batch file"] = f"{Path(step.file).name}, line {step.line}"
    facts |= {name: folder for name in _FOLDERS if (folder := values.folder(name))} | _engine(values)
    settings = "<p>Hidden by the batch file.</p>"
    if not step.hide_settings:
        settings = pairs_html(values.changed()) if values.changed() else "<p>All are at their defaults.</p>"
    return (
        f'<div class="facts"><div><h4>Where and who</h4>{pairs_html(facts)}</div>'
        f"<div><h4>Changed settings</h4>{settings}</div></div>"
    )


def _engine(values: TaskValues) -> dict[str, object]:
    setup = values.setup
    if values.task.language != "python":
        programs = {"Rscript": setup.rscript or "Rscript"}
        if values.task.language == "gams":
            programs = {"GAMS": gams_program(setup), "GAMS options": setup.gams_options}
        return {"Model folder": setup.model} | {name: value for name, value in programs.items() if value}
    engine: dict[str, object] = {"Python": setup.python} if setup.python else {}
    if not setup.vector_instructions:
        engine["Vector instructions"] = "off"
    return engine | ({"Random seed": setup.seed} if setup.seed else {})


def step_html(records: list[JobRecord], facts: str, rows: Iterable[str], is_open: bool) -> str:
    step = records[0].job.step
    states = [record.state for record in records]
    badges = "".join(
        f'<span class="state {state.value}">{states.count(state)} {state.value}</span>'
        for state in State
        if state in states
    )
    seconds = sum(record.seconds for record in records if record.state.has_ended)
    remarks = (step.name, "only compiled" if step.compile_only else "", step.values.task.workstep)
    return (
        f"<details{' open' if is_open or State.FAILED in states else ''}>"
        f"<summary><b>{escape(step.values.task.name)}</b>"
        f'<span class="quiet">{escape(" · ".join(filter(None, remarks)))}</span>'
        f'<span class="end">{badges}<span class="time">{duration_text(seconds)}</span></span></summary>'
        f'{facts}<table class="jobs" aria-label="{counted(len(records), "job")}">'
        f"<tr><th>{'<th>'.join(COLUMNS)}{''.join(rows)}</table></details>"
    )


def failure_html(record: JobRecord) -> str:
    lines = (
        f"<mark>{escape(line)}</mark>" if is_error_line(line) else escape(line)
        for line in last_lines(record.log)
    )
    tail = "\n".join(lines)
    code = "" if record.return_code is None else f", return code {record.return_code}"
    return (
        f'<div class="failure"><h3><a href="#job{record.job.number}">Job {record.job.number}</a>: '
        f"{escape(record.job.title)}{code}</h3><p>{escape(record.reason)} "
        f"{link_html(record.log, record.run.folder, 'Whole log')}</p>{_findings_html(record)}"
        f"{tail and f'<pre>{tail}</pre>'}</div>"
    )
