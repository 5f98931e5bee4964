"""Writes a task, as it is set now, as batch text."""

from capri_workbench.settings.values import TaskValues


def batch_text(values: TaskValues) -> str:
    """Settings at their defaults are comments, ready to be changed."""
    lines = [f"task = {values.task.name}"]
    for control in values.task.controls.values():
        mark = "*" if values.is_default(control) else " "
        text = " ".join(values.text(control).splitlines())
        lines.append(f"{mark} {control.title} = {text}".rstrip())
    lines.append("execute = rrun" if values.task.language == "r" else "execute = gamsrun")
    return "\n".join(lines) + "\n"
