"""What all parts of the translation share: the globals, the controls' ids, and what is left out."""

import re
from collections.abc import Iterable
from pathlib import Path

from capri_workbench.definition.document import Place
from capri_workbench.definition.ggig.xml_reader import Entry
from capri_workbench.definition.templates import FOLDER_NAMES
from capri_workbench.errors import Diagnostic, InputError
from capri_workbench.names import did_you_mean, is_secret, name_key

MAX_TEXT = 1_000_000
MAX_EXPANDED = 4_000_000
_MAX_ADVISED = 50
_FOLDERS = {
    "datdir": "{dat}",
    "modeldir": "{model}",
    "resdir": "{results_in}",
    "restartdir": "{restart_in}",
    "scratchdir": "{scratch}",
}
_GLOBAL = re.compile(r"%([\w.]+)%")
TASK_MACRO = re.compile(r"%%task%\.([^%]+)%", re.I)


class Context:
    def __init__(self, entries: Iterable[Entry], path: Path) -> None:
        self._path, self._expanded, self._advised = path, 0, 0
        self._last_numbers: dict[str, int] = {}
        self.globals = {e.tag: e.get("attr") for e in entries if "attr" in e.fields and not is_secret(e.tag)}
        self.used_globals: set[str] = set()
        self.ids: dict[str, str] = {}
        self.titles: list[str] = []
        self._taken = set(FOLDER_NAMES)
        self.warnings: list[Diagnostic] = []
        self._groups: dict[str, dict[str, list[Place]]] = {}

    def new_key(self, title: str) -> str:
        stem = (
            re.sub(r"[^a-z0-9]+", "_", title.replace("\\n", " ").lower()).strip("_")[:50].strip("_")
            or "control"
        )
        key, number = stem, self._last_numbers.get(stem, 1)
        while key in self._taken:
            number += 1
            key = f"{stem}_{number}"
        self._taken.add(key)
        self._last_numbers[stem] = number
        return key

    def expand(self, text: str) -> str:
        for _ in range(5):
            if "%" not in text:
                break
            pieces = _GLOBAL.split(text[: MAX_TEXT + 1])
            self.used_globals.update(map(str.lower, pieces[1::2]))
            pieces[1::2] = [self.globals.get(name.lower(), f"%{name}%") for name in pieces[1::2]]
            length = max(len(text), sum(map(len, pieces)))
            if length > MAX_TEXT:
                cause = f"a text expands past the limit of {MAX_TEXT:,} characters."
                raise InputError(f"{cause} Does a global name itself?", self._path)
            self.count_expanded(length)
            earlier, text = text, "".join(pieces)
            if text == earlier:
                break
        return text

    def count_expanded(self, characters: int) -> None:
        self._expanded += characters
        if self._expanded > MAX_EXPANDED:
            cause = f"its globals and ranges expand past the limit of {MAX_EXPANDED:,} characters in all."
            raise InputError(f"{cause} Shorten them.", self._path)

    def advice(self, name: str, known: Iterable[str]) -> str:
        """Finding the nearest name is slow, so only the first few faults get it."""
        self._advised += 1
        return did_you_mean(name, known) if self._advised <= _MAX_ADVISED else ""

    def template(self, text: str, place: Place) -> str:
        """A path, with GGIG's folders and `%%task%.Title%` as our placeholders."""

        def control(match: re.Match[str]) -> str:
            if name_key(match[1]) not in self.ids:
                self.warn(place, f"{match[0]} names no control, so the options cannot be found.")
            return "{" + self.ids.get(name_key(match[1]), "unknown") + "}"

        text = TASK_MACRO.sub(control, text)
        return self.expand(_GLOBAL.sub(lambda m: _FOLDERS.get(m[1].lower(), m[0]), text)).replace("\\", "/")

    def warn(self, place: Place, message: str) -> None:
        self.warnings.append(Diagnostic(*place, "warning", message))

    def leave_out(self, reason: str, name: str, place: Place) -> None:
        """Things that are left out for one reason share one warning."""
        self._groups.setdefault(reason, {}).setdefault(name, []).append(place)

    def all_warnings(self) -> list[Diagnostic]:
        grouped = []
        for reason, names in self._groups.items():
            listed = (f"{name} ({_lines(places)})" for name, places in names.items())
            first = min(places[0] for places in names.values())
            grouped.append(Diagnostic(*first, "warning", f"{reason}: {', '.join(listed)}."))
        return sorted({*self.warnings, *grouped})


def _lines(places: list[Place]) -> str:
    return f"line {places[0][1]}" + (f" and {len(places) - 1} more" if len(places) > 1 else "")
