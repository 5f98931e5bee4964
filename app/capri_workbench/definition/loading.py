"""Finds a definition, and loads it whatever its format."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from capri_workbench.definition.builder import build_definition
from capri_workbench.definition.document import place_of
from capri_workbench.definition.model import Definition, Task
from capri_workbench.definition.size import MAX_INCLUDED_FILES, check_size
from capri_workbench.errors import InputError
from capri_workbench.files import find_path
from capri_workbench.names import name_key
from capri_workbench.shipped import shipped

_MERGED_SECTIONS = ("controls", "groups", "tasks", "labels", "views")


def find_definition(name: str, base: Path) -> Path:
    """A bundled definition by its name, or a file by its path."""
    name = name.strip().strip('"')
    bundled = shipped(f"resources/definitions/{name.lower()}.yaml")
    return bundled if name.isidentifier() and os.path.isfile(bundled) else find_path(base, name)


def load_definition(path: Path, level: str = "") -> Definition:
    if path.suffix.lower() != ".xml":
        return build_definition(_with_includes(path, set()), path, level)
    from capri_workbench.definition.ggig.translate import translate_ggig

    document, warnings = translate_ggig(path)
    _spread_ggig_rules(document)
    return replace(build_definition(document, path, level), warnings=tuple(warnings))


def definition_files(path: Path) -> list[Path]:
    """The file, and all that it includes."""
    if path.suffix.lower() == ".xml":
        from capri_workbench.definition.ggig.xml_reader import read_entries

        return list(dict.fromkeys([path, *(Path(entry.place[0]) for entry in read_entries(path))]))
    seen: set[Path] = set()
    _with_includes(path, seen)
    return sorted(seen)


def _spread_ggig_rules(document: dict[str, Any]) -> None:
    """They hold for the file's own controls, and not for those that it includes."""
    for declaration in document.get("controls", {}).values() if "ggig_rules" in document else ():
        declaration.setdefault("ggig_rules", document["ggig_rules"])


def with_native_tests(definition: Definition) -> Definition:
    """Our Tests and Reporting tasks, in place of the definition's own of the same names, or added to it."""
    native = load_definition(find_definition("release_tasks", definition.path.parent))

    def stand_in(task: Task) -> Task:
        ours = native.task(task.name)
        if ours is None or task.language == "python":
            return task
        unused = (control.title for control in task.controls.values() if not ours.control(control.title))
        return replace(
            ours, name=task.name, workstep=task.workstep, ignored_titles=frozenset(map(name_key, unused))
        )

    added = (task for task in native.tasks if not definition.task(task.name))
    return replace(definition, tasks=(*map(stand_in, definition.tasks), *added))


def with_studies(definition: Definition) -> Definition:
    """With the workstep "Sensitivity analysis". A task of the definition's own keeps its name."""
    added = (task for task in study_tasks(definition) if not definition.task(task.name))
    return replace(definition, tasks=(*definition.tasks, *added))


def study_tasks(definition: Definition) -> list[Task]:
    native = load_definition(shipped("resources/definitions/sensitivity_tasks.yaml"))
    return [replace(task, subject=definition) for task in native.tasks]


def _with_includes(path: Path, seen: set[Path]) -> dict[str, Any]:
    from capri_workbench.definition.yaml_reader import check_schema, read_yaml

    seen.add(path.resolve())
    document = read_yaml(path)
    # The tests check the bundled files, which spares every start the import of the validator.
    if not path.is_relative_to(shipped("resources")):
        check_size(document, path)
        check_schema(document)
    _spread_ggig_rules(document)
    for name in document.get("include", []):
        included = find_definition(name, path.parent)
        if not os.path.isfile(included):
            raise InputError(f'the included file "{name}" does not exist.', *place_of(name))
        if included.resolve() not in seen:
            if len(seen) > MAX_INCLUDED_FILES:
                message = f'"{name}" is past the limit of {MAX_INCLUDED_FILES} included files. Join some.'
                raise InputError(message, *place_of(name))
            _merge(document, _with_includes(included, seen))
    return document


def _merge(document: dict[str, Any], part: dict[str, Any]) -> None:
    for section in _MERGED_SECTIONS:
        own = document.setdefault(section, {})
        for key, value in part.get(section, {}).items():
            if key in own:
                clash = next(known for known in own if known == key)
                raise InputError(
                    f'"{key}" is also declared in {place_of(key)[0]}. Rename it.', *place_of(clash)
                )
            own[key] = value
    for workstep, tasks in part.get("worksteps", {}).items():
        document.setdefault("worksteps", {}).setdefault(workstep, []).extend(tasks)
