"""Checks that the draws can keep their results apart, and that the indicators name such results."""

from collections.abc import Iterator
from pathlib import PurePosixPath

from capri_workbench.definition.model import Task
from capri_workbench.errors import Diagnostic
from capri_workbench.reading.choices import chosen
from capri_workbench.sensitivity.running.places import NOTE_COLUMN, OWN_COLUMNS
from capri_workbench.sensitivity.study import Indicator, Study
from capri_workbench.settings.values import TaskValues

_OWN_FOLDERS = ("{results_out}", "{restart_out}")


def output_faults(study: Study, values: TaskValues) -> list[Diagnostic]:
    return [Diagnostic(str(study.path), line, "error", text) for line, text in _faults(study, values)]


def _faults(study: Study, values: TaskValues) -> Iterator[tuple[int, str]]:
    task = values.task
    for rule in task.writes.values():
        if values.holds(rule.condition) and not rule.template.startswith((*_OWN_FOLDERS, "{scratch}")):
            cause = f'every draw of "{task.name}" would write {rule.template}.'
            yield study.lines.get("task", 0), f"{cause} Declare that file under {{results_out}}."
    taken = {*OWN_COLUMNS, NOTE_COLUMN}
    for name, line in [(f.name, f.line) for f in study.factors] + [
        (i.name, i.line) for i in study.indicators
    ]:
        if name.lower() in taken:
            yield line, f'the table of results already has a column "{name}". Choose another name.'
        taken.add(name.lower())
    for indicator in study.indicators:
        if fault := _indicator_fault(indicator, task):
            yield indicator.line, f'indicator "{indicator.name}": {fault}'


def _indicator_fault(indicator: Indicator, task: Task) -> str:
    outputs = {
        name: rule.template
        for name, rule in {**task.writes, **task.updates}.items()
        if rule.template.startswith(_OWN_FOLDERS)
    }
    name = chosen(indicator.file, outputs)
    path = PurePosixPath((outputs[name] if name else indicator.file or "*.gdx").replace("\\", "/"))
    if not (name or path.suffix or "*" in path.name):
        known = f"Its outputs are {', '.join(outputs)}." if outputs else "Write a path such as res_*.gdx."
        return f'"{task.name}" has no output "{indicator.file}". {known}'
    if not name and (path.is_absolute() or ".." in path.parts or ":" in indicator.file):
        return "the file must lie in the draw's result folder. Write its path from there."
    if path.suffix.lower() == ".gdx" and not indicator.symbol:
        return 'name the "symbol" of the GDX file.'
    return ""
