"""Reads GGIG's XML into flat entries that know their lines."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from urllib.parse import unquote
from xml.parsers import expat

from capri_workbench.definition.document import Place, PlacedText, placed_text
from capri_workbench.definition.size import MAX_INCLUDED_FILES
from capri_workbench.errors import InputError
from capri_workbench.files import find_path, read_text
from capri_workbench.names import LOGIN_IN_ADDRESS, is_secret
from capri_workbench.reading.typed_text import plain_spaces

MAX_DEPTH = 20
MAX_TAGS = 300_000
_DECLARATION = re.compile(r"\A\s*+<\?xml\s[^>]*+>", re.I)
_TAG_NAME = re.compile(r"<!\[CDATA\[.*?(?:]]>|\Z)|(</?)([A-Za-z_][\w.:-]*+)", re.S)
_STRUCTURES = ("control", "task", "workstep", "helpmenuitem")


@dataclass
class Entry:
    """A control, task, workstep or global. Of two fields with one name, the last counts."""

    tag: str
    place: Place
    fields: dict[str, PlacedText] = field(default_factory=dict)

    def get(self, name: str) -> str:
        return self.fields.get(name, "")


@dataclass
class _Element:
    tag: str
    place: Place
    href: str
    is_secret: bool
    parts: list["str | _Element"] = field(default_factory=list)

    @property
    def children(self) -> list["_Element"]:
        return [part for part in self.parts if isinstance(part, _Element)]

    @property
    def text(self) -> str:
        return "".join(part if isinstance(part, str) else f" {part.text} " for part in self.parts)


@dataclass
class _Reading:
    """What a definition and its included files have used up."""

    files: set[Path] = field(default_factory=set)
    tags: int = 0


def _parse(path: Path, reading: _Reading) -> _Element:
    text = plain_spaces(read_text(path))
    reading.files.add(path.resolve())
    reading.tags += text.count("<")
    if reading.tags > MAX_TAGS:
        raise InputError(f"the XML is past the limit of {MAX_TAGS:,} tags. Is this a GGIG definition?", path)
    # Notepad changes a file's encoding and leaves its declaration, so the bytes decide.
    text = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), text).replace("&nbsp;", " ")
    try:
        try:
            return _root(text, path)
        except expat.ExpatError as error:
            if expat.ErrorString(error.code) != expat.errors.XML_ERROR_TAG_MISMATCH:
                raise
        return _root(_with_one_spelling(text), path)
    except expat.ExpatError as error:
        advice = "Check that each tag is closed, and write & as &amp; and < as &lt;."
        raise InputError(
            f"this is not valid XML: {expat.ErrorString(error.code)}. {advice}", path, error.lineno
        ) from None


def _with_one_spelling(text: str) -> str:
    """So that </title> closes <Title>."""
    spellings: dict[str, str] = {}
    return _TAG_NAME.sub(lambda m: m[1] + spellings.setdefault(m[2].lower(), m[2]) if m[1] else m[0], text)


def _root(source: str, path: Path) -> _Element:
    parser = expat.ParserCreate()
    parser.specified_attributes = True
    parser.buffer_text = True
    hides = cache(is_secret)
    open_elements = [_Element("", (str(path), 0), "", False)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        place, parent = (str(path), parser.CurrentLineNumber), open_elements[-1]
        if len(open_elements) > MAX_DEPTH:
            raise InputError(f"the file nests deeper than the limit of {MAX_DEPTH} levels.", *place)
        href = next((value for name, value in attributes.items() if name.lower() == "href"), "")
        element = _Element(tag.lower(), place, href, parent.is_secret or hides(tag))
        parent.parts.append(element)
        open_elements.append(element)

    def text(content: str) -> None:
        if not open_elements[-1].is_secret:
            open_elements[-1].parts.append(content)

    def refuse_entity(*declaration: object) -> None:
        advice = "Write its text out, or include a file with <xi:include href=…/>."
        raise InputError(f"XML entities are not supported. {advice}", path, parser.CurrentLineNumber)

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: open_elements.pop()
    parser.CharacterDataHandler = text
    # An entity of an outside DTD, which is never fetched, would else vanish without a word.
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    parser.Parse(source, True)
    return open_elements[0].children[0]


def read_entries(path: Path) -> list[Entry]:
    """The text of credentials and of repository settings is never kept."""
    reading = _Reading()
    root = _parse(path, reading)
    if root.tag != "ggig":
        raise InputError(f"this is no GGIG definition: it begins with <{root.tag}>, not <GGIG>.", *root.place)
    return [entry for child in root.children for entry in _entries(child, reading)]


def may_hold_credentials(path: Path) -> bool:
    entries = read_entries(path)
    names = (
        name
        for entry in entries
        for name in (entry.tag, *entry.fields, entry.get("title"), entry.get("gamsname"))
    )
    files = {Path(entry.place[0]) for entry in entries}
    return any(map(is_secret, names)) or any(LOGIN_IN_ADDRESS.search(read_text(file)) for file in files)


def _entries(element: _Element, reading: _Reading) -> Iterator[Entry]:
    children = element.children
    if element.tag.endswith(":include"):
        path = find_path(Path(element.place[0]).parent, unquote(element.href))
        if not os.path.isfile(path):
            raise InputError(
                f'the included file "{element.href}" does not exist beside this one.', *element.place
            )
        if path.resolve() in reading.files or len(reading.files) > MAX_INCLUDED_FILES:
            raise InputError(
                f'"{element.href}" is included twice, or past the limit of {MAX_INCLUDED_FILES} files.',
                *element.place,
            )
        yield from _entries(_parse(path, reading), reading)
    elif element.tag not in _STRUCTURES and any(_holds_entries(child) for child in children):
        for child in children:
            yield from _entries(child, reading)
    else:
        texts = {child.tag: (LOGIN_IN_ADDRESS.sub("", child.text.strip()), child.place) for child in children}
        yield Entry(element.tag, element.place, {tag: placed_text(*text) for tag, text in texts.items()})


def _holds_entries(element: _Element) -> bool:
    """Whether its parent is a mere wrapper, as the root of an included file is."""
    is_global = any(child.tag == "attr" for child in element.children)
    return is_global or element.tag in _STRUCTURES or element.tag.endswith(":include")
