"""Translates a GGIG definition into a document, and lists what it leaves out."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from capri_workbench.definition.document import FORMAT_VERSION, placed_text
from capri_workbench.definition.ggig.context import Context
from capri_workbench.definition.ggig.controls import KINDS, levels, translate_control
from capri_workbench.definition.ggig.xml_reader import Entry, read_entries
from capri_workbench.definition.options import split_items
from capri_workbench.definition.size import check_counts
from capri_workbench.errors import Diagnostic
from capri_workbench.names import is_secret, name_key

OTHER_TASKS = "Other tasks"
_SETTINGS = (
    *("modeldir", "resdir", "datdir", "restartdir", "scratchdir", "incgendir", "defaultdirs"),
    *("gamsexe", "rexe", "trollexe", "editor", "gamsoptions", "gamsoptionssys", "numberofprocessors"),
    *("procspeedrelative", "useonoff", "inactivesettingstoincludefile", "username", "usertype"),
)
_TASK_FIELDS = {"name", "gamsfile", "incfile", "type", "instances", "runparallel", "userlevls", "tooltip"}
_NOT_USED = "These settings are not used. Most of them steer GGIG's window or its result viewer"


def translate_ggig(path: Path) -> tuple[dict[str, Any], list[Diagnostic]]:
    entries = read_entries(path)
    context = Context(entries, path)

    def tagged(tag: str) -> list[Entry]:
        return [entry for entry in entries if entry.tag == tag]

    check_counts(len(tagged("control")), len(tagged("task")), path)
    task_entries = _runnable(tagged("task"), context)
    controls, owners = _controls(
        tagged("control"), {name_key(e.get("name")) for e in tagged("task")}, context
    )
    groups, members = _grouped(owners, task_entries, context)
    document = {
        "version": str(FORMAT_VERSION),
        "name": context.globals.get("titlebartext") or context.globals.get("toolname") or path.stem,
        "ggig_rules": "true",
        "defaults": _defaults(context),
        "links": {entry.get("name"): entry.get("value") for entry in tagged("helpmenuitem")},
        "worksteps": _worksteps(tagged("workstep"), task_entries, tagged("task"), context),
        "tasks": {
            placed_text(entry.get("name"), entry.place): _task(entry, members[key], controls, owners, context)
            for key, entry in task_entries.items()
        },
        "groups": groups,
        "controls": controls,
    }
    used = {*document["defaults"], *context.used_globals, *_SETTINGS, "toolname", "titlebartext"}
    used |= {"control", "task", "workstep", "helpmenuitem"}
    for entry in entries:
        if is_secret(entry.tag):
            context.leave_out(
                "Credentials and repository settings are not read", f"<{entry.tag}>", entry.place
            )
        elif entry.tag not in used:
            context.leave_out(_NOT_USED, f"<{entry.tag}>", entry.place)
    return document, context.all_warnings()


def _defaults(context: Context) -> dict[str, str]:
    folders = (f"{name.lower()}dir" for name in split_items(context.globals.get("defaultdirs", "")))
    return {
        key: context.expand(context.globals[key])
        for key in (*_SETTINGS, *folders)
        if context.globals.get(key)
    }


def _runnable(entries: Sequence[Entry], context: Context) -> dict[str, Entry]:
    tasks = {}
    for entry in entries:
        name, language = entry.get("name"), entry.get("type").lower()
        if not name or not entry.get("gamsfile"):
            context.leave_out(
                "These tasks name no program to run, and are left out", f'"{name}"', entry.place
            )
        elif language not in ("", "gams", "r"):
            context.warn(entry.place, f'the task "{name}" has the type "{language}", which is not supported.')
        else:
            if name_key(name) in tasks:
                context.warn(entry.place, f'the task "{name}" is declared twice. This one counts.')
            tasks[name_key(name)] = entry
    return tasks


def _controls(
    entries: Sequence[Entry], task_keys: set[str], context: Context
) -> tuple[dict[str, Any], dict[str, frozenset[str]]]:
    """The declarations, and the tasks that have each."""
    keyed = {}
    for entry in entries:
        ggig_type, title = entry.get("type").lower(), entry.get("title")
        if ggig_type == "panel" or (ggig_type == "separator" and not title):
            continue  # They hold neither a value nor a text.
        if ggig_type not in KINDS or not title:
            cause = f'its type "{entry.get("type")}" is not supported' if title else "it has no title"
            advice = context.advice(ggig_type, KINDS) if title else ""
            context.warn(entry.place, f'the control "{title}" is left out: {cause}.{advice}')
            continue
        is_layout = KINDS[ggig_type] in ("heading", "tab")
        key = context.new_key(f"{KINDS[ggig_type]} {title}" if is_layout else title)
        keyed[placed_text(key, entry.place)] = entry
        if not is_layout:
            context.ids.setdefault(name_key(title), key)
            context.titles.append(title)
    controls: dict[str, Any] = {}
    owners: dict[str, frozenset[str]] = {}
    every_task = frozenset(task_keys)
    tasks_by_id: dict[str, set[str]] = {}
    for placed_key, entry in keyed.items():
        control = controls[placed_key] = translate_control(entry, context)
        names = split_items(context.expand(entry.get("tasks")).replace("\n", ","))
        own = owners[str(placed_key)] = frozenset(map(name_key, names)) if names else every_task
        shared_id = context.ids.get(name_key(entry.get("title")), placed_key)
        if shared_id != placed_key and control["type"] not in ("heading", "tab"):
            if shared_id not in tasks_by_id:
                tasks_by_id[shared_id] = set(owners[shared_id])
            if not tasks_by_id[shared_id].isdisjoint(own):
                message = (
                    f'a task has two controls titled "{entry.get("title")}". A batch line sets this one.'
                )
                context.warn(entry.place, message)
            else:  # Conditions then mean each task's own.
                control["id"] = shared_id
                tasks_by_id[shared_id] |= own
        for name in (name for name in names if name_key(name) not in task_keys):
            context.leave_out("Controls name these tasks, which do not exist", f'"{name}"', entry.place)
    return controls, owners


def _grouped(
    owners: dict[str, frozenset[str]], tasks: dict[str, Entry], context: Context
) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """Neighbours that several tasks share become a group, which keeps the tasks' lists short."""
    groups: dict[str, list[str]] = {}
    members: dict[str, list[str]] = {key: [] for key in tasks}
    for (task_keys, _), run in groupby(_numbered_by_tab(owners), key=lambda item: item[1:]):
        entries = [key for key, _, _ in run]
        users = [members[key] for key in tasks if key in task_keys]
        if len(entries) > 2 and len(users) > 1:
            name = context.new_key(f"from {entries[0]}")
            groups[name], entries = entries, [name]
        for listed in users:
            listed += entries
    return groups, members


def _numbered_by_tab(owners: dict[str, frozenset[str]]) -> list[tuple[str, frozenset[str], int]]:
    numbered, tab = [], 0
    for key, task_keys in owners.items():
        tab += key.startswith("tab_")
        numbered.append((key, task_keys, tab))
    return numbered


def _worksteps(
    entries: Sequence[Entry], tasks: dict[str, Entry], all_tasks: Sequence[Entry], context: Context
) -> dict[str, list[str]]:
    known, unlisted = {name_key(entry.get("name")) for entry in all_tasks}, dict(tasks)
    worksteps: dict[str, list[str]] = {}
    for entry in entries:
        for name in split_items(context.expand(entry.get("tasks")).replace("\n", ",")):
            if task := unlisted.pop(name_key(name), None):
                worksteps.setdefault(entry.get("name"), []).append(task.get("name"))
            elif name_key(name) not in known:
                context.warn(
                    entry.place, f'the workstep "{entry.get("name")}" lists "{name}", which is no task.'
                )
    if unlisted:
        worksteps.setdefault(OTHER_TASKS, []).extend(entry.get("name") for entry in unlisted.values())
    return worksteps


def _task(
    entry: Entry,
    members: list[str],
    controls: dict[str, Any],
    owners: dict[str, frozenset[str]],
    context: Context,
) -> dict[str, Any]:
    name = entry.get("name")
    language = "r" if entry.get("type").lower() == "r" else "gams"
    task: dict[str, Any] = {language: context.expand(entry.get("gamsfile"))}
    task |= {"include_file": context.expand(entry.get("incfile"))} if entry.get("incfile") else {}
    task |= {"help": entry.get("tooltip")} if entry.get("tooltip") else {}
    if instances := name_key(entry.get("instances")):
        lists = {
            k: c for k, c in controls.items() if name_key(name) in owners[k] and c["type"] == "multichoice"
        }
        found = [
            k
            for k, c in lists.items()
            if instances in (name_key(c.get("variable", "")), name_key(c["title"]))
        ]
        if found:
            task |= {"fan_out": controls[found[-1]].get("id", found[-1]), "fan_out_order": _order(entry)}
        else:
            context.warn(
                entry.place, f'the instances of "{name}" are no multiple choice of it, so it runs as one job.'
            )
    for field in sorted(entry.fields.keys() - _TASK_FIELDS):
        context.leave_out(_NOT_USED, f"<{field}> of tasks", entry.fields[field].place)
    return task | levels(entry) | {"controls": members}


def _order(entry: Entry) -> str:
    words = split_items(entry.get("runparallel").lower())
    if not words or words[0] not in ("true", "on", "yes"):
        return "in_turn"
    return "last_waits" if "waitbeforelastinstance" in words else "parallel"
