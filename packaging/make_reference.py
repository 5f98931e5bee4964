"""Writes docs/reference*.md from the bundled definitions and the settings dialog's own declarations."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from capri_workbench.definition import controls as kinds
from capri_workbench.definition.conditions import ALWAYS, Condition
from capri_workbench.definition.controls import Control, range_text
from capri_workbench.definition.gdx_options import GdxSymbol
from capri_workbench.definition.loading import definition_files, load_definition
from capri_workbench.definition.model import Definition, FileRule, Task
from capri_workbench.definition.options import FileNames, FolderNames, OptionSource, PresentItems
from capri_workbench.definition.table import Table
from capri_workbench.names import heading_anchors
from capri_workbench.settings.general import TABS
from capri_workbench.settings.workspace import GENERAL_DEFAULTS
from capri_workbench.shipped import shipped

DOCS = Path(__file__).resolve().parents[1] / "docs"
_NOTICE = "<!-- Written by packaging/make_reference.py. Change the definitions, and run it again. -->"
# Longer lists of options stand once, at the end of the page.
_OPTIONS_IN_A_CELL = 8
_INTRODUCTION = """\
A setting's title is its name in the window, in a [batch file](batch.md) and in `capri run --set`. A switch
takes `ON` or `OFF`. Several items go between commas, and `all` selects every one. In a path, a name in
braces stands for a folder or for a setting's value: see [Definitions](definitions.md#tasks)."""


def bundled_models(folder: Path) -> list[Definition]:
    """The definitions that no other includes."""
    paths = sorted(path.resolve() for path in folder.glob("*.yaml"))
    parts = {part for path in paths for part in definition_files(path) if part != path}
    return [load_definition(path) for path in paths if path not in parts]


def _text(text: str) -> str:
    return re.sub(r"([\\`*<\[\]|]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(text.split()))


def _code(text: str) -> str:
    return "`" + " ".join(text.split()).replace("|", "\\|") + "`" if text else ""


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def _condition(opening: str, condition: Condition, task: Task) -> str:
    verbs = {"any": ("is", " or "), "all": ("has", " and "), "none": ("is not", " or ")}
    alternatives = []
    for terms in () if condition is ALWAYS else condition.alternatives:
        clauses = []
        for term in terms:
            if control := task.controls.get(term.control_id):
                verb, joint = verbs[term.match]
                wanted = sorted(term.wanted)
                if isinstance(control, kinds.Flag):
                    wanted = sorted({"ON" if kinds.FLAG_WORDS[word] else "OFF" for word in wanted})
                clauses.append(f'"{_text(control.title)}" {verb} {joint.join(map(_code, wanted))}')
        alternatives += [" and ".join(clauses)] if clauses else []
    return f"{opening} {', or if '.join(alternatives)}." if alternatives else ""


class ModelPage:
    def __init__(self, definition: Definition) -> None:
        self._definition = definition
        self._long_lists: dict[str, str] = {}
        # A tab that most tasks have alike, such as that of the folders, stands once.
        tabs = Counter(tab for task in definition.tasks for tab in self._tabs(task))
        self._shared: dict[str, str] = {}
        for (title, table), count in tabs.most_common():
            if count > 2 and table.count("\n") > 3:
                self._shared.setdefault(title, table)

    def text(self) -> str:
        definition = self._definition
        blocks = [f"# Reference: {_text(definition.name)}", _NOTICE, _INTRODUCTION, ""]
        for workstep, tasks in definition.worksteps.items():
            blocks.append(f"## {_text(workstep)}")
            blocks += [block for task in tasks for block in self._task(task)]
        blocks += ["## Tabs that several tasks share"] if self._shared else []
        for title, table in self._shared.items():
            blocks += [f"### Tab: {_text(title)}", table]
        blocks += ["## Long lists"] if self._long_lists else []
        for items, title in self._long_lists.items():
            blocks += [f"### {_text(title)}", items]
        blocks[3] = self._contents()
        return "\n\n".join(blocks) + "\n"

    def _contents(self) -> str:
        worksteps = self._definition.worksteps
        headings = [name for step, tasks in worksteps.items() for name in (step, *(t.name for t in tasks))]
        anchors, rows = iter(heading_anchors(headings)), []
        for workstep, tasks in worksteps.items():
            next(anchors)
            rows.append((_text(workstep), "; ".join(f"[{_text(t.name)}](#{next(anchors)})" for t in tasks)))
        return _table(("Workstep", "Tasks"), rows)

    def _task(self, task: Task) -> Iterator[str]:
        yield f"### {_text(task.name)}"
        jobs = (
            f' It runs one job for each item of "{task.controls[task.fan_out].title}".'
            if task.fan_out
            else ""
        )
        if task.help or jobs:
            yield _text(task.help + jobs)
        for title, table in self._tabs(task):
            if self._shared.get(title) != table:
                yield from (f"**{_text(title)}**", table)
        shared = [title for title, table in self._tabs(task) if self._shared.get(title) == table]
        if links := [f"[{_text(title)}](#{heading_anchors([f'Tab: {title}'])[0]})" for title in shared]:
            yield f"Shared tabs: {', '.join(links)}."
        uses = (("Reads", task.reads), ("Writes", task.writes), ("Adds to", task.updates))
        if files := [self._file(verb, rule, task) for verb, rules in uses for rule in rules.values()]:
            yield "\n".join(dict.fromkeys(files))

    def _file(self, verb: str, rule: FileRule, task: Task) -> str:
        path = rule.template
        for key, control in task.controls.items():
            path = re.sub(rf"\{{{re.escape(key)}(?=[:}}])", "{" + control.title.replace("\\", "\\\\"), path)
        optional = " (optional)" if rule.optional else ""
        return (
            f"- {verb} `{path}`{optional} {_condition('if', rule.condition, task).removesuffix('.')}".rstrip()
        )

    def _tabs(self, task: Task) -> Iterator[tuple[str, str]]:
        for tab in task.tabs:
            rows = [self._row(c, task, tab.show_if) for c in tab.controls if c.id in task.controls]
            if rows:
                yield tab.title, _table(("Setting", "Values", "Default", "Meaning"), rows)

    def _row(self, control: Control, task: Task, tab_shown_if: Condition) -> tuple[str, ...]:
        notes = (
            _text(control.help),
            "Required." if control.required else "",
            *(_condition("Shown if", shown_if, task) for shown_if in (tab_shown_if, control.show_if)),
            _condition("Enabled if", control.enable_if, task),
        )
        return _text(control.title), self._values(control), _default(control), " ".join(filter(None, notes))

    def _values(self, control: Control) -> str:
        def options(source: OptionSource) -> str:
            return self._options(source, control.title)

        if isinstance(control, kinds.Flag):
            return "Switch"
        if isinstance(control, kinds.Number):
            kind = "Whole number" if control.integer else "Number"
            return ", ".join(filter(None, (kind, range_text(control.min, control.max))))
        if isinstance(control, kinds.Selection):
            count = "Several" if isinstance(control, kinds.MultiChoice) else "One"
            return f"{count} of {options(control.options)}"
        if isinstance(control, kinds.ChoicePerRow):
            return f"One of {options(control.options)}, for each of {options(control.rows)}"
        if isinstance(control, Table):
            limits = range_text(control.min, control.max)
            sides = {"Rows": control.rows, "Columns": control.columns, "Layers": control.layers}
            labels = [f"{side}: {options(s)}" for side, s in sides.items() if s.items or s.location]
            labels += [f"From {_code(control.values.location)}"] if control.values.location else []
            return ". ".join([f"Table of numbers{', ' * bool(limits)}{limits}", *labels])
        if isinstance(control, kinds.PathControl):
            kind = "Folder" if isinstance(control, kinds.Folder) else "File"
            pattern = control.filter if isinstance(control, kinds.File) and control.filter != "*" else ""
            return " ".join(filter(None, (kind, _code(pattern), f"under {_code(control.base)}")))
        return "Text"

    def _options(self, source: OptionSource, title: str) -> str:
        for kind, words in ((FileNames, "files"), (FolderNames, "folders"), (GdxSymbol, "labels in")):
            if isinstance(source, kind):
                return f"the {words} {_code(source.location)}"
        items = ", ".join(_code(o.code) + (f" ({_text(o.text)})" if o.text else "") for o in source.items)
        if len(source.items) > _OPTIONS_IN_A_CELL:
            if items not in self._long_lists:
                self._long_lists[items] = f"List {len(self._long_lists) + 1}: {title}"
            items = f"[{len(source.items)} items](#{heading_anchors([self._long_lists[items]])[0]})"
        return items + (", as far as the data has them" if isinstance(source, PresentItems) else "")


def _default(control: Control) -> str:
    if isinstance(control, kinds.Flag):
        return "`ON`" if kinds.FLAG_WORDS.get(control.default.lower()) else "`OFF`"
    if isinstance(control, kinds.Choice | kinds.ChoicePerRow) and not control.default:
        return "The first"
    if isinstance(control, kinds.Number) and not control.default:
        return _code(kinds.number_text(min(max(0.0, control.min), control.max)))
    return _code(control.default)


def _index(models: Sequence[Definition]) -> str:
    listed = (
        (f"[{_text(model.name)}]({_page_name(model)})", _code(model.path.stem), str(len(model.tasks)))
        for model in models
    )
    blocks = [
        "# Reference of tasks and settings",
        _NOTICE,
        "## Tasks",
        "Each bundled model has a page with every task, its settings and its files.",
        _table(("Model", "Name for `--model`", "Tasks"), listed),
        "## General settings",
        "Settings > Edit settings writes these keys to `caprinew.ini`. Relative paths start at its folder.",
    ]
    for tab, settings in TABS.items():
        rows = (
            (_text(s.title), _code(s.key), _code(GENERAL_DEFAULTS.get(s.key, "")), _text(s.help))
            for s in settings
        )
        blocks += [f"### {tab}", _table(("Setting", "Key", "Default", "Meaning"), rows)]
    return "\n\n".join(blocks) + "\n"


def _page_name(model: Definition) -> str:
    return f"reference_{model.path.stem}.md"


def pages(folder: Path) -> dict[str, str]:
    """The text of each page, by its file's name, for a folder of definitions."""
    models = bundled_models(folder)
    return {"reference.md": _index(models)} | {_page_name(m): ModelPage(m).text() for m in models}


if __name__ == "__main__":
    for name, page in pages(shipped("resources/definitions")).items():
        (DOCS / name).write_text(page, encoding="utf-8", newline="\n")
        print(DOCS / name)
