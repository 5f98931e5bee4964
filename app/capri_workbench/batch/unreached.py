"""Checks the task names and titles in the parts of a batch file that are switched off."""

from collections.abc import Container, Iterator, Sequence

from capri_workbench.batch.keywords import ASSIGNMENT_KEYWORDS
from capri_workbench.batch.steps import unknown_title
from capri_workbench.batch.syntax import Loop, Node, Statement
from capri_workbench.definition.model import Definition, Task
from capri_workbench.names import name_key

_KEYWORDS = {name_key(keyword) for keyword in ASSIGNMENT_KEYWORDS}


def unreached_faults(
    nodes: Sequence[Node], reached: Container[Node], definition: Definition, task: Task | None = None
) -> Iterator[tuple[int, str]]:
    """Lines with their faults. A title is checked only where its task is certain."""
    for node in nodes:
        if not isinstance(node, Statement):
            bodies = [node.body] if isinstance(node, Loop) else [branch.body for branch in node.branches]
            if any(map(_changes_task, bodies)):
                task = None
            for body in bodies:
                yield from unreached_faults(body, reached, definition, task)
            continue
        title, equals, value = (part.strip() for part in node.text.partition("="))
        key = name_key(title)
        if key in ("task", "include"):
            task = definition.task(value) if key == "task" else None
        if node in reached or not equals or "%" in title:
            continue
        if key == "task" and not task and "%" not in value:
            yield node.line, definition.unknown_task(value)
        elif task and key not in _KEYWORDS and key not in task.ignored_titles and not task.control(title):
            yield node.line, unknown_title(task, title)


def _changes_task(nodes: Sequence[Node]) -> bool:
    for node in nodes:
        if isinstance(node, Statement):
            if name_key(node.text.partition("=")[0]) in ("task", "include"):
                return True
        elif any(
            map(_changes_task, [node.body] if isinstance(node, Loop) else [b.body for b in node.branches])
        ):
            return True
    return False
