"""Java properties, the format of GGIG's ini file."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.files import read_text, write_text
from capri_workbench.reading.typed_text import plain_spaces, unquoted_line

MAX_LINES = 100_000
HEADER = "#CAPRI properties"
_BLANKS = " \t\f"
_ENTRY = re.compile(r"((?:\\.|[^\\=: \t\f]++)*+)[ \t\f]*[=:]?[ \t\f]*(.*)", re.S)
# Java escapes the spaces in a key, and = and # stand bare only where someone typed the line.
_TYPED_ENTRY = re.compile(
    r"(?!gamsoptions)([^\\=: \t\f]++[ \t\f]++[^\\=: \t\f][^\\=]*+)=[ \t\f]*(.*)", re.I | re.S
)
_REMARK = re.compile(r"[ \t]#[ \t][^\\/]*+$")
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.|$)", re.S)
_CONTROL_LETTERS = {"t": "\t", "n": "\n", "r": "\r", "f": "\f"}
# Java doubles each backslash, so a path with single ones was typed in an editor and is meant as it stands.
_TYPED_PATH = re.compile(r"(?:[A-Za-z]:|\.\.?)(?:\\[^\\=:]++)++\\?|[A-Za-z]:\\")
_PATH_KEY = re.compile(r"[a-z]*(dir|exe)|editor|definition|lastbatchexecutionfile", re.I)
_JAVA_PATH = re.compile(r"(?:[^\\]++|\\[\\:=#! ]|\\u[0-9a-fA-F]{4})*+\\?")


class _Line(NamedTuple):
    """A logical line. A comment or a blank line has no key."""

    source: str
    number: int
    key: str | None = None
    value: str = ""


class Setting(NamedTuple):
    value: str
    line: int


def read_properties(path: Path) -> dict[str, Setting]:
    """The settings by key, in lower case."""
    lines = _lines(read_text(path), path)
    return {line.key: Setting(line.value, line.number) for line in lines if line.key is not None}


def update_properties(path: Path, changes: Mapping[str, str | None]) -> None:
    """Set or, for None, remove keys. Every other line stays as the file has it now."""
    lines = list(_lines(read_text(path), path)) if path.exists() else []
    if not lines or not lines[0].source.startswith("#"):
        lines.insert(0, _Line(HEADER, 0))
    pending = dict(changes)
    written = []
    for line in lines:
        if line.key is None or line.key not in changes:
            written.append(re.sub(r"[^\x00-\x7e]", lambda match: _unicode_escape(match[0]), line.source))
        elif (value := pending.pop(line.key, None)) is not None:
            written.append(_entry(line.key, value))
    written += [_entry(key, value) for key, value in pending.items() if value is not None]
    write_text(path, "\n".join(written) + "\n")


def _lines(text: str, path: Path) -> Iterator[_Line]:
    if text.count("\n") > MAX_LINES:
        raise InputError(f"the file is past the limit of {MAX_LINES:,} lines. Is this an ini file?", path)
    physical = enumerate(plain_spaces(text).removesuffix("\n").split("\n"), 1)
    for number, typed in physical:
        first = unquoted_line(typed)
        piece = first.lstrip(_BLANKS)
        if not piece or piece[0] in "#!;":
            yield _Line(first, number)
            continue
        key, value = _split(piece)
        if "#" in value and _REMARK.search(value[-1000:]):
            advice = "Put the comment on a line of its own or, if the # is part of the value, write \\#."
            raise InputError(f"a comment cannot follow a value. {advice}", path, number)
        if _is_typed_path(key, value):
            key = _unescaped(key, path, number).lower()
            yield _Line(_entry(key, value.rstrip()), number, key, value.rstrip())
            continue
        sources, pieces = [first], []
        while (len(piece) - len(piece.rstrip("\\"))) % 2:
            pieces.append(piece[:-1])
            sources.append(next(physical, (0, ""))[1])
            piece = sources[-1].lstrip(_BLANKS)
        key, value = (_unescaped(part, path, number) for part in _split("".join(pieces) + piece))
        source = "\n".join(sources)
        # Such a line could read otherwise once its letters are escaped, or its quotes are gone.
        is_kept = first == typed and source.isascii() and "\x7f" not in source and not source.endswith("\n")
        yield _Line(source if is_kept else _entry(key, value), number, key.lower(), value)


def _is_typed_path(key: str, value: str) -> bool:
    if _TYPED_PATH.fullmatch(value.rstrip()):
        return "\\" in re.sub(r"\\u[0-9A-F]{4}", "", value)
    return bool(_PATH_KEY.fullmatch(key)) and not _JAVA_PATH.fullmatch(value)


def _split(line: str) -> tuple[str, str]:
    if typed := _TYPED_ENTRY.match(line):
        return typed[1].rstrip(_BLANKS), typed[2]
    match = _ENTRY.match(line)
    assert match
    return match[1], match[2]


def _unescaped(text: str, path: Path, line: int) -> str:
    def plain(match: re.Match[str]) -> str:
        escape = match[1]
        if escape == "u":
            raise InputError(
                "\\u must be followed by four hex digits. In a path, write / for \\.", path, line
            )
        return chr(int(escape[1:], 16)) if len(escape) == 5 else _CONTROL_LETTERS.get(escape, escape)

    if "\\" not in text:
        return text
    return _ESCAPE.sub(plain, text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _unicode_escape(character: str) -> str:
    units = character.encode("utf-16-be", "surrogatepass").hex().upper()
    return "".join("\\u" + units[start : start + 4] for start in range(0, len(units), 4))


def _escaped(text: str) -> str:
    def escape(match: re.Match[str]) -> str:
        character = match[0]
        # Not \t or \n, which in a path read as typed backslashes.
        return "\\" + character if character in "\\=:#!" else _unicode_escape(character)

    return re.sub(r"[\\=:#!]|[^ -~]", escape, text)


def _entry(key: str, value: str) -> str:
    key = re.sub(r'^[;"]', r"\\\g<0>", _escaped(key).replace(" ", "\\ "))
    return key + "=" + re.sub(r"^ ", r"\\ ", _escaped(value))
