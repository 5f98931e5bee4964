"""Reads GGIG's XML into flat entries that know their lines."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from capri_workbench.definition.document import Place, PlacedText, placed_text
from capri_workbench.errors import InputError
from capri_workbench.files import read_text

MAX_DEPTH = 20
_SECRET = re.compile(r"pass(word|wd|phrase)|pwd|secret|token|credential|^svn|userid$", re.I)


@dataclass
class Entry:
    """A child of `<GGIG>`. Field names are in lower case, and of two equal ones the last counts."""

    tag: str
    place: Place
    fields: dict[str, PlacedText] = field(default_factory=dict)
    is_secret: bool = False

    def get(self, name: str) -> str:
        return self.fields.get(name, "")


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.entries: list[Entry] = []
        self.parser = expat.ParserCreate()
        self._depth = 0
        self._field: tuple[str, Place, list[str]] | None = None
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text
        self.parser.EntityDeclHandler = self._refuse_entity

    def _place(self) -> Place:
        return str(self.path), self.parser.CurrentLineNumber

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth == 1 and tag.lower() != "ggig":
            raise InputError(
                f"this is no GGIG definition: it begins with <{tag}>, not <GGIG>.", *self._place()
            )
        if self._depth > MAX_DEPTH:
            raise InputError(f"the file nests deeper than the limit of {MAX_DEPTH} levels.", *self._place())
        if self._depth == 2:
            self.entries.append(Entry(tag, self._place(), is_secret=bool(_SECRET.search(tag))))
        elif self._depth == 3 and not self.entries[-1].is_secret and not _SECRET.search(tag):
            self._field = tag.lower(), self._place(), []
        elif self._depth > 3:
            self._text(" ")

    def _text(self, text: str) -> None:
        if self._field:
            self._field[2].append(text)

    def _end(self, tag: str) -> None:
        if self._depth == 3 and self._field:
            name, place, pieces = self._field
            self.entries[-1].fields[name] = placed_text("".join(pieces).strip(), place)
            self._field = None
        self._depth -= 1

    def _refuse_entity(self, *declaration: object) -> None:
        raise InputError("XML entities are not supported. Write their text out.", *self._place())


def read_entries(path: Path) -> list[Entry]:
    """The text of credentials and repository settings is never kept."""
    reader = _Reader(path)
    # Notepad changes a file's encoding and leaves its declaration, so the bytes decide.
    text = re.sub(r"\A(\s*)<\?xml[^>\n]*\?>", r"\1", read_text(path))
    try:
        reader.parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        advice = "Check that each tag is closed, and write & as &amp; and < as &lt;."
        raise InputError(f"this is not valid XML: {cause}. {advice}", path, error.lineno) from None
    return reader.entries
