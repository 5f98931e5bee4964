"""Builds a definition from a document, and reports every fault in it at once."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from capri_workbench.definition.conditions import ALWAYS, Condition
from capri_workbench.definition.control_builder import build_condition, build_control
from capri_workbench.definition.controls import Control, MultiChoice, TabStart
from capri_workbench.definition.document import is_true, place_of
from capri_workbench.definition.model import Definition, FileRule, Language, Link, Tab, Task
from capri_workbench.definition.options import Options, OptionSource
from capri_workbench.definition.size import MAX_FAULTS, check_size
from capri_workbench.definition.templates import FOLDER_NAMES, placeholders
from capri_workbench.errors import Diagnostic, InputError, raise_all
from capri_workbench.names import did_you_mean, name_key

FIRST_TAB = "General"
DEFAULT_LEVEL = "runner"
_LANGUAGES: tuple[Language, ...] = ("python", "gams", "r")


def build_definition(document: Mapping[str, Any], path: Path, level: str = "") -> Definition:
    """`level` is the user's level. Controls that name levels, but not this one, are left out."""
    check_size(document, path)
    defaults = {str(key).lower(): str(value) for key, value in document.get("defaults", {}).items()}
    builder = _Builder(document, path, (level or defaults.get("usertype") or DEFAULT_LEVEL).lower())
    tasks = tuple(builder.tasks())
    raise_all(sorted(builder.faults))
    if not tasks:
        raise InputError("the definition has no task. Add one, and list it under a workstep.", path)
    declared = [*document.get("controls", {}).values(), *document.get("tasks", {}).values()]
    titles = [
        node["title"] for node in declared if "title" in node and node["type"] not in ("tab", "heading")
    ]
    return Definition(
        name=str(document.get("name", path.stem)),
        path=path,
        tasks=tasks,
        defaults=defaults,
        links=tuple(Link(str(title), str(target)) for title, target in document.get("links", {}).items()),
        levels=tuple(sorted({name.lower() for node in declared for name in node.get("levels", ())})),
        all_titles=tuple(map(str, [*document.get("worksteps", {}), *document.get("tasks", {}), *titles])),
        labels={str(code): _label(node) for code, node in document.get("labels", {}).items()},
        views=document.get("views", {}),
    )


def _label(node: str | Mapping[str, str]) -> dict[str, Any]:
    if isinstance(node, str):
        return {"name": str(node)}
    return {str(key): is_true(value) if key == "additive" else value for key, value in node.items()}


class _ListedOnly:
    def options(self, source: OptionSource) -> Options:
        return source.items


class _Builder:
    def __init__(self, document: Mapping[str, Any], path: Path, level: str) -> None:
        self._document, self._path, self._level = document, path, level
        self._declarations: Mapping[str, Any] = document.get("controls", {})
        self._groups: Mapping[str, Any] = document.get("groups", {})
        self.faults: set[Diagnostic] = set()
        self._controls = {key: self._control(key, node) for key, node in self._declarations.items()}

    def _fault(self, message: str, *nodes: object) -> None:
        self._fault_at(message, *place_of(*nodes))

    def _fault_at(self, message: str, file: str, line: int) -> None:
        self.faults.add(Diagnostic(file or str(self._path), line, "error", message))
        if len(self.faults) > MAX_FAULTS:
            last = f"the check ends at the limit of {MAX_FAULTS} faults. Mend these first."
            raise_all([*sorted(self.faults)[:MAX_FAULTS], Diagnostic(str(self._path), 0, "error", last)])

    def _access(self, node: Mapping[str, Any]) -> str:
        """Empty where the user's level has none."""
        levels = {name.lower(): str(access) for name, access in node.get("levels", {}).items()}
        return levels.get(self._level, "") if levels else "show"

    def _control(self, control_id: str, declaration: Mapping[str, Any]) -> Control | None:
        if not self._access(declaration):
            return None
        try:
            control = build_control(control_id, declaration, self._access(declaration))
        except InputError as error:
            self._fault_at(error.message, error.file, error.line)
            return None
        if control_id in FOLDER_NAMES:
            self._fault(f'"{control_id}" is the name of a folder. Give the control another id.', control_id)
        is_checkable = control.default and not control.ggig_rules and not any(control.templates())
        if is_checkable and (fault := control.fault(control.default, _ListedOnly())):
            self._fault(
                f'the default of "{control.title}" is wrong: {fault}', declaration["default"], control_id
            )
        return control

    def tasks(self) -> Iterator[Task]:
        declared = {name_key(name): (name, node) for name, node in self._document.get("tasks", {}).items()}
        unlisted = dict(declared)
        for workstep, names in self._document.get("worksteps", {}).items():
            for name in names:
                if name_key(name) not in declared:
                    advice = did_you_mean(name, (known for known, _ in declared.values()))
                    self._fault(f'workstep "{workstep}" lists the unknown task "{name}".{advice}', name)
                elif (entry := unlisted.pop(name_key(name), None)) and (task := self._task(*entry, workstep)):
                    yield task
        for name, _ in unlisted.values():
            self._fault(f'task "{name}" is in no workstep. List it under `worksteps`.', name)

    def _task(self, name: str, node: Mapping[str, Any], workstep: str) -> Task | None:
        languages = [language for language in _LANGUAGES if language in node]
        if len(languages) != 1:
            self._fault(f'task "{name}" needs exactly one of the keys {", ".join(_LANGUAGES)}.', name)
            return None
        task = Task(
            name=str(name),
            workstep=str(workstep),
            language=languages[0],
            program=str(node[languages[0]]),
            module_folder=Path(place_of(name)[0] or self._path).parent,
            help=node.get("help", "").strip(),
            tabs=_tabs(list(self._members(node.get("controls", [])))),
            fan_out=str(node.get("fan_out", "")),
            fan_out_order=str(node.get("fan_out_order", "parallel")),
            include_file=str(node.get("include_file", "")),
            access=self._access(node) or "hide",
            reads=_file_rules(node.get("reads", {})),
            writes=_file_rules(node.get("writes", {})),
            updates=_file_rules(node.get("updates", {})),
        )
        is_for_this_level = self._controls.get(task.fan_out, True) is not None
        if (
            task.fan_out
            and is_for_this_level
            and not isinstance(task.controls.get(task.fan_out), MultiChoice)
        ):
            self._fault(f'`fan_out` must name a multichoice control of task "{name}".', node["fan_out"], name)
        self._check_references(task, name)
        return task

    def _members(self, entries: Sequence[Any], in_group: bool = False) -> Iterator[Control]:
        for entry in entries:
            key = entry if isinstance(entry, str) else entry["use"]
            if isinstance(entry, str) and key in self._groups and not in_group:
                yield from self._members(self._groups[key], in_group=True)
            elif key not in self._controls:
                advice = did_you_mean(key, [*self._controls, *(() if in_group else self._groups)])
                self._fault(f'there is no control "{key}".{advice}', key)
            else:
                changes = {} if isinstance(entry, str) else {k: v for k, v in entry.items() if k != "use"}
                control = (
                    self._control(key, self._declarations[key] | changes) if changes else self._controls[key]
                )
                if control:
                    yield control

    def _check_references(self, task: Task, node: object) -> None:
        for rule in (*task.reads.values(), *task.writes.values(), *task.updates.values()):
            self._check_template(task, rule.template, node)
            self._check_condition(task, rule.condition, node)
        for tab in task.tabs:
            # In GGIG, a control may depend on one that only some of its tasks have.
            for control in (control for control in tab.controls if not control.ggig_rules):
                for condition in (tab.show_if, control.show_if, control.enable_if):
                    self._check_condition(task, condition, node)
                for template in control.templates():
                    self._check_template(task, template, node)
        for control in task.controls.values():
            if task.control(control.title) is not control and not control.ggig_rules:
                self._fault(f'task "{task.name}" has two controls titled "{control.title}".', node)

    def _check_template(self, task: Task, template: str, node: object) -> None:
        for placeholder in placeholders(template):
            if placeholder.name not in FOLDER_NAMES:
                self._check_control_id(task, placeholder.name, template, node)
            if not placeholder.has_known_form:
                self._fault(f'"{placeholder.form}" is no form. Use yy, flat or an extension.', template, node)

    def _check_condition(self, task: Task, condition: Condition, node: object) -> None:
        for control_id in condition.control_ids:
            self._check_control_id(task, control_id, control_id, node)

    def _check_control_id(self, task: Task, control_id: str, *nodes: object) -> None:
        is_broken = self._controls.get(control_id, True) is None
        if control_id not in task.controls and not is_broken:
            advice = did_you_mean(control_id, [*task.controls, *FOLDER_NAMES])
            self._fault(f'task "{task.name}" has no control "{control_id}".{advice}', *nodes)


def _tabs(controls: Sequence[Control]) -> tuple[Tab, ...]:
    starts: dict[str, Control] = {}
    members: dict[str, list[Control]] = {}
    current = FIRST_TAB
    for control in controls:
        if isinstance(control, TabStart):
            current = control.id
            starts[current] = control
        else:
            members.setdefault(control.tab or current, []).append(control)
    return tuple(
        Tab(start.caption, tuple(on_tab), start.show_if, start.access)
        if (start := starts.get(key))
        else Tab(key, tuple(on_tab))
        for key, on_tab in members.items()
    )


def _file_rules(node: Mapping[str, Any]) -> dict[str, FileRule]:
    return {str(name): _file_rule(rule) for name, rule in node.items()}


def _file_rule(node: Any) -> FileRule:
    if isinstance(node, str):
        return FileRule(node)
    condition = build_condition(node["if"]) if "if" in node else ALWAYS
    return FileRule(node["path"], is_true(node.get("optional", "")), condition)
