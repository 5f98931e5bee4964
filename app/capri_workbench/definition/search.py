"""Finds tasks and settings by their words."""

from collections.abc import Iterator

from capri_workbench.definition.controls import Control
from capri_workbench.definition.model import Definition, Task


def search(definition: Definition, query: str) -> Iterator[tuple[Task, list[Control]]]:
    """Each task that matches, or that has matching settings, with those settings."""
    words = query.lower().split()

    def has_all_words(*texts: str) -> bool:
        text = " ".join(texts).lower()
        return all(word in text for word in words)

    for task in (task for task in definition.tasks if task.access != "hide"):
        offered = (c for c in task.controls.values() if "hide" not in (c.access, task.tab_of[c.id].access))
        controls = [c for c in offered if words and has_all_words(c.title, c.caption, c.help)]
        if controls or has_all_words(task.name, task.workstep, task.help):
            yield task, controls
