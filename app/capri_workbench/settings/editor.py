"""The command that opens a text file at a line in the user's editor."""

from pathlib import Path

_ARGUMENTS = {
    ("notepad++",): "-n{line} {file}",
    ("code", "codium", "cursor"): "--goto {file}:{line}",
    ("subl", "sublime_text"): "{file}:{line}",
    ("gvim", "emacs", "runemacs", "gedit", "geany"): "+{line} {file}",
    ("kate", "kwrite"): "--line {line} {file}",
    ("textpad",): "{file}({line})",
    ("uedit32", "uedit64", "uestudio"): "{file}/{line}",
}


def editor_arguments(editor: Path, template: str, file: Path, line: int) -> list[str]:
    """`template` holds `{file}` and `{line}`. Empty means what we know of this editor."""
    known = (arguments for names, arguments in _ARGUMENTS.items() if editor.stem.lower() in names)
    words = (template or next(known, "{file}")).split()
    words += [] if any("{file}" in word for word in words) else ["{file}"]
    return [word.strip('"').replace("{line}", str(line)).replace("{file}", str(file)) for word in words]
