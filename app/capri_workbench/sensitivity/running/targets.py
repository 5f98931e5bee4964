"""Finds what each factor changes in the study's task, and every fault that needs the definition to see."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from capri_workbench.definition.controls import (
    Control,
    File,
    Flag,
    Number,
    Selection,
    number_fault,
    number_text,
)
from capri_workbench.definition.model import Definition
from capri_workbench.definition.options import Option
from capri_workbench.definition.table import Cell, Table
from capri_workbench.definition.templates import Placeholder, placeholders, template_parts
from capri_workbench.errors import Diagnostic, InputError, raise_all
from capri_workbench.jobs.programs.written import is_written
from capri_workbench.names import did_you_mean, name_key
from capri_workbench.reading.choices import chosen, folded
from capri_workbench.reading.sheets import find_table
from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.running.input_copies import NotThereError, Place, TableInput, YamlInput
from capri_workbench.sensitivity.running.outputs import output_faults
from capri_workbench.sensitivity.study import Factor, Study
from capri_workbench.settings.setup import Setup
from capri_workbench.settings.values import TaskValues
from capri_workbench.settings.workspace import Workspace


@dataclass(eq=False)
class ChangedInput:
    """`declared` is the path that the task would read. `control` is the setting that names it, if any."""

    name: str
    declared: str
    source: YamlInput | TableInput
    control: Control | None
    factors: dict[Place, str] = field(default_factory=dict)


def check_study(study: Study, workspace: Workspace) -> None:
    """Raises one InputError that lists every fault."""
    Targets(study, workspace.definition, workspace.setup())


class Targets:
    """`values` are what all draws share. `settings`, `cells` and `inputs` say what each factor changes."""

    def __init__(self, study: Study, definition: Definition, setup: Setup) -> None:
        self.study = study
        task, line = definition.task(study.task), study.lines.get("task", 0)
        if not study.task:
            raise study.error('the study names no task. Add a line such as "task: Run farms".')
        if task.subject if task else name_key(study.task) in ("runstudy", "designstudy"):
            raise study.error("a study cannot run another study. Name one of the model's tasks.", line)
        if task is None:
            raise study.error(definition.unknown_task(study.task), line)
        self.values = TaskValues(task, setup)
        self.settings: dict[Control, str] = {}
        self.cells: dict[Table, dict[Cell, str]] = {}
        self.inputs: dict[str, ChangedInput] = {}
        self._checks: dict[str, Callable[[str], str]] = {}
        self._taken: dict[Hashable, str] = {}
        self._faults: list[Diagnostic] = []
        self._take_settings()
        # Settings come first, since they may decide which files the task reads.
        for factor in sorted(study.factors, key=lambda factor: bool(factor.target.file)):
            try:
                self._bind(factor)
                self._check_values(factor, _stated_values(factor))
            except InputError as error:
                self._fault(f'factor "{factor.name}": {error}', factor.line)
        self._check_settings()
        self._faults += output_faults(study, self.values)
        raise_all(sorted(self._faults))

    def check_design(self, design: Design) -> None:
        """Followers, and distributions without bounds, show their values only here."""
        for factor in (f for f in self.study.factors if f.name in self._checks and not f.choices):
            drawn = sorted(set(design.column(factor.name).tolist()))
            control = self.values.task.control(factor.target.setting)
            telling = drawn if isinstance(control, Selection) else [drawn[0], *drawn[1:2], drawn[-1]]
            try:
                self._check_values(factor, map(number_text, telling))
            except InputError as error:
                advice = 'Narrow its "min" and "max", or those of the factor that it follows.'
                self._fault(f'a draw of factor "{factor.name}": {error} {advice}', factor.line)
        raise_all(self._faults)

    def _fault(self, message: str, line: int) -> None:
        self._faults.append(Diagnostic(str(self.study.path), line, "error", message))

    def _take_settings(self) -> None:
        task = self.values.task
        for title, text in self.study.settings.items():
            control, line = task.control(title), self.study.lines.get(title, 0)
            if control is None:
                self._fault(task.unknown_title(title), line)
            elif control in map(task.overriding_controls.get, ("results_out", "restart_out")):
                self._fault(f'each draw has its own folder. Remove "{control.title}".', line)
            else:
                self.values.typed[control.id] = control.tidied(text, self.values)

    def _check_settings(self) -> None:
        """With each factor's first value in place, since a required setting may have no other."""
        values, factors = self.values.copy(), {factor.name: factor for factor in self.study.factors}
        for control, name in self.settings.items():
            stated = (text for text in _stated_values(factors[name]) if not values.fault(control, text))
            values.typed[control.id] = next(stated, values.text(control))
        lines = {values.task.control(title): self.study.lines.get(title, 0) for title in self.study.settings}
        for fault in values.faults():
            line = next((n for c, n in lines.items() if c and fault == values.fault(c)), 0)
            self._fault(fault, line or self.study.lines.get("task", 0))

    def _check_values(self, factor: Factor, texts: Iterable[str]) -> None:
        check = self._checks.get(factor.name)
        if fault := check and next(filter(None, map(check, texts)), ""):
            raise InputError(fault)

    def _take(self, factor: Factor, place: Hashable) -> None:
        if (other := self._taken.setdefault(place, factor.name)) != factor.name:
            raise InputError(f'"{other}" changes the same value. Remove one of them.')

    def _bind(self, factor: Factor) -> None:
        target, task = factor.target, self.values.task
        if target.file:
            return self._bind_file(factor)
        if not target.setting:
            if not any(folded(other.follows) == folded(factor.name) for other in self.study.factors):
                raise InputError('it changes nothing. Give it a "setting" or a "file".')
            return None
        if (control := task.control(target.setting)) is None:
            raise InputError(task.unknown_title(target.setting))
        if control in task.overriding_controls.values():
            raise InputError(f'"{control.title}" is a folder, which a study cannot vary.')
        if not self._can_count(control):
            advice = 'Under "settings", switch on what it depends on.'
            raise InputError(f'"{control.title}" is out of use with these settings. {advice}')
        if isinstance(control, Table):
            return self._bind_cell(factor, control)
        if target.row or target.column:
            raise InputError(f'"{control.title}" is no table. Remove "row" and "column".')
        if factor.is_drawn and not (factor.choices or factor.is_whole or _is_observed(factor)):
            if isinstance(control, Flag | Selection):
                raise InputError(f'"{control.title}" has options. List some under "choices".')
            if isinstance(control, Number) and control.integer and not control.ggig_rules:
                raise InputError(f'"{control.title}" takes whole numbers. Add "whole: true".')
        self._take(factor, control)
        self.settings[control] = factor.name
        self._checks[factor.name] = lambda text: self.values.fault(control, text)
        return None

    def _can_count(self, control: Control) -> bool:
        """Whether the task heeds the setting, at least for one choice of another factor."""
        cases = [self.values]
        for factor in self.study.factors:
            if other := self.values.task.control(factor.target.setting):
                for text in factor.choices:
                    cases.append(self.values.copy())
                    cases[-1].typed[other.id] = text
        if control.ggig_rules:
            return any(is_written(control, values) for values in cases)
        return any(values.is_shown(control) and values.holds(control.enable_if) for values in cases)

    def _bind_cell(self, factor: Factor, table: Table) -> None:
        target, grid = factor.target, table.grid(self.values)
        if not (target.row and target.column):
            raise InputError(f'"{table.title}" is a table. Name its cell with "row" and "column".')
        row, layer = target.row, ""
        if grid.layers[0].code:
            row, comma, layer = target.row.rpartition(",")
            if not comma:
                raise InputError(
                    f'"{table.title}" has layers. Write "row" as "{layer}, {grid.layers[0].code}".'
                )
            layer = _label(layer, grid.layers, "layer", table)
        column = _label(target.column, grid.columns, "column", table)
        cell = Cell(layer, column, _label(row, grid.rows, "row", table))
        self._take(factor, (table, cell))
        self.cells.setdefault(table, {})[cell] = factor.name
        limits = (table.min, table.max) if table.min < table.max else ()
        self._checks[factor.name] = lambda text: (
            (fault := number_fault(text, *limits)) and f'"{table.title}": {fault}'
        )

    def _bind_file(self, factor: Factor) -> None:
        """Where the input stands for several files, each one that has the entry or cell is changed."""
        target, task = factor.target, self.values.task
        if (name := chosen(target.file, task.reads)) is None:
            known = f"Its inputs are {', '.join(task.reads)}." if task.reads else "It declares none."
            raise InputError(f'"{task.name}" has no input "{target.file}". {known}')
        rule = task.reads[name]
        named = {placeholder.name for placeholder in placeholders(rule.template)}
        if varied := next((control for control in self.settings if control.id in named), None):
            raise InputError(f'"{varied.title}" chooses this file, and is a factor too. Vary only one.')
        control = self._naming_control(rule.template)
        if control is None and task.language != "python":
            raise InputError("the program finds this file by itself. Let a setting of type file name it.")
        missing: InputError | None = InputError(f'the task does not read "{name}" with these settings.')
        is_read = self.values.holds(rule.condition) and not (
            control and not self.values.text(control).strip()
        )
        for path in self.values.paths(rule.template) if is_read else ():
            if (changed := self.inputs.get(path)) is None:
                found = find_table(Path(path))
                source = YamlInput(found) if target.value else TableInput(found, target.column)
                changed = ChangedInput(name, path, source, control)
            if isinstance(changed.source, YamlInput) != bool(target.value):
                raise InputError('a YAML file takes "value", and a table takes "row" and "column".')
            try:
                place = changed.source.find(target)
            except NotThereError as error:
                missing = missing and error
                continue
            self._take(factor, (path, place))
            self.inputs[path], changed.factors[place], missing = changed, factor.name, None
        if missing:
            raise missing

    def _naming_control(self, template: str) -> Control | None:
        first, *rest = template_parts(template)
        control = self.values.task.controls.get(first.name) if isinstance(first, Placeholder) else None
        return control if isinstance(control, File) and not rest else None


def _is_observed(factor: Factor) -> bool:
    return bool(factor.distribution and factor.distribution.observed)


def _stated_values(factor: Factor) -> list[str]:
    if (spread := factor.distribution) is None:
        return []
    bounds = {bound for bound in (spread.low, spread.high) if bound is not None}
    return list(spread.choices) or list(map(number_text, sorted(bounds)))


def _label(typed: str, options: tuple[Option, ...], side: str, table: Table) -> str:
    for names in ([option.code for option in options], [option.text for option in options]):
        if name := chosen(typed.strip(), names):
            return options[names.index(name)].code
    advice = did_you_mean(typed, (option.code for option in options)) or " Check its labels in the panel."
    raise InputError(f'"{table.title}" has no {side} "{typed.strip()}".{advice}')
