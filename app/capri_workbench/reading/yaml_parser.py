"""YAML text to nodes. No tag is obeyed, and size, depth and aliases are bounded."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from capri_workbench.errors import InputError
from capri_workbench.files import read_text
from capri_workbench.names import shortened
from capri_workbench.reading.choices import composed
from capri_workbench.reading.yaml_node import Node

MAX_YAML_BYTES = 4 * 2**20
MAX_NODES = 150_000
MAX_DEPTH = 20

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_TAB_WIDTHS = (4, 8, 2)
_ODD_SPACE = "\xa0\u2007\u2009\u202f"
# Between two words a no-break space is the user's text. Anywhere else it was meant as a space.
_STRAY_SPACE = re.compile(rf"(?<!\w)[{_ODD_SPACE}]|[{_ODD_SPACE}](?![\w%€])")
# YAML refuses these, and they turn up in a text that was saved in an Asian code page.
_CONTROLS = re.compile("[\x80-\x9f]")
_ESCAPED_PATH = re.compile(r"[A-Za-z]:[\x00-\x1f\x85\xa0\u2028\u2029]")
_TOO_DEEP = f"the file nests deeper than the limit of {MAX_DEPTH} levels. Check its brackets."
_PATH_ADVICE = "Put a path with \\ in single quotes, or write it with /."


def parse_yaml(text: str, path: Path) -> Node:
    if not text.isascii():
        text = _STRAY_SPACE.sub(" ", _CONTROLS.sub("?", composed(text)))
    try:
        return _Builder(text, path).document()
    except yaml.YAMLError as error:
        if "\t" not in text:
            raise _worded(error, path) from None
    return _with_tabs(text, path)


def read_yaml(path: Path) -> Node:
    return parse_yaml(read_text(path, MAX_YAML_BYTES), path)


def yaml_fault(text: str) -> str:
    """Why the text cannot be read; empty if it can."""
    try:
        parse_yaml(text, Path())
    except InputError as error:
        return f"{f'Line {error.line}' if error.line else 'The text'}: {error.message}"
    return ""


def _with_tabs(text: str, path: Path) -> Node:
    """YAML allows no tab in an indent. Beside spaces, a tab's width may decide what belongs where."""
    tab, space = (re.search(rf"(?m)^{indent}[ \t]*+[^#\n]", text) for indent in (r" *+\t", " "))
    readings, fault = [], None
    for width in _TAB_WIDTHS if tab and space else _TAB_WIDTHS[:1]:
        try:
            readings.append(_Builder(text.expandtabs(width), path).document())
        except yaml.YAMLError as error:
            fault = fault or _worded(error, path)
    if fault and not readings:
        raise fault
    if tab and any(_shape(other) != _shape(readings[0]) for other in readings[1:]):
        cause = "tabs and spaces are mixed, and where this line belongs depends on the width of a tab."
        raise InputError(f"{cause} Indent with spaces only.", path, text.count("\n", 0, tab.start()) + 1)
    return readings[0]


def _shape(node: Node) -> object:
    if isinstance(node.content, dict):
        return {key.content: _shape(value) for key, value in node.content.items()}
    return node.content.split() if isinstance(node.content, str) else tuple(map(_shape, node.content))


def _worded(error: yaml.YAMLError, path: Path) -> InputError:
    cause = getattr(error, "problem", None) or str(error).splitlines()[0]
    mark, context = getattr(error, "problem_mark", None), str(getattr(error, "context", ""))
    # An open bracket or quote, or a key without its colon, is noticed only further down.
    if re.search("flow|quoted|simple key", context):
        mark = getattr(error, "context_mark", mark)
    advice = "Check the indents, and put quotes around text with : { } [ ] or % in it."
    if re.search("escape|hexdecimal", cause):
        advice = _PATH_ADVICE
    message = _TOO_DEEP if "nesting depth" in cause else f"this is not valid YAML: {cause}. {advice}"
    return InputError(message, path, mark.line + 1 if mark else 0)


class _Anchor(NamedTuple):
    node: Node
    nodes: int
    characters: int
    height: int


class _Builder:
    """An alias counts as a full copy, so that whoever walks the nodes is within the limits too."""

    def __init__(self, text: str, path: Path) -> None:
        self._events: Iterator[Any] = yaml.parse(text, Loader=_LOADER)
        self._path = path
        self._anchors: dict[str, _Anchor] = {}
        self._nodes = self._characters = self._deepest = 0

    def document(self) -> Node:
        found: list[Node] = []
        for event in self._events:
            if isinstance(event, yaml.NodeEvent) and (node := self._node(event, 0)).content != "":
                if found:
                    raise node.error("the file holds several YAML documents. Remove the `---` between them.")
                found.append(node)
        return found[0] if found else Node("", self._path, 0)

    def _node(self, event: Any, depth: int) -> Node:
        node = Node("", self._path, event.start_mark.line + 1)
        if isinstance(event, yaml.AliasEvent):
            if (anchor := self._anchors.get(str(event.anchor))) is None:
                name = shortened(str(event.anchor), 40)
                cause = f'"*{name}" names no finished &anchor above it, as aliases must.'
                raise node.error(f"{cause} Put quotes around text that begins with *.")
            self._count(node, anchor.nodes, anchor.characters, depth + anchor.height)
            return anchor.node
        nodes, characters, deepest = self._nodes, self._characters, self._deepest
        self._deepest = depth
        if isinstance(event, yaml.ScalarEvent):
            node.content = event.value
            self._count(node, 1, len(event.value), depth)
            if event.style == '"' and _ESCAPED_PATH.match(event.value):
                raise node.error(f"between double quotes, \\ begins a control character. {_PATH_ADVICE}")
        else:
            self._count(node, 1, 0, depth)
            children = []
            while not isinstance(child := next(self._events), yaml.CollectionEndEvent):
                children.append(self._node(child, depth + 1))
            node.content = children if isinstance(event, yaml.SequenceStartEvent) else _paired(children)
        if event.anchor:
            sizes = self._nodes - nodes, self._characters - characters, self._deepest - depth
            self._anchors[event.anchor] = _Anchor(node, *sizes)
        self._deepest = max(deepest, self._deepest)
        return node

    def _count(self, node: Node, nodes: int, characters: int, depth: int) -> None:
        self._nodes += nodes
        self._characters += characters
        if depth > self._deepest:
            self._deepest = depth
        if depth > MAX_DEPTH:
            raise node.error(_TOO_DEEP)
        if self._nodes > MAX_NODES or self._characters > MAX_YAML_BYTES:
            limit = f"{MAX_NODES:,} keys and values or {MAX_YAML_BYTES // 2**20} MB"
            raise node.error(
                f"with its aliases written out, the file passes the limit of {limit}. Shorten it."
            )


def _paired(children: list[Node]) -> dict[Node, Node]:
    seen = set()
    for key in children[::2]:
        if not isinstance(key.content, str):
            raise key.error("a key must be plain text. Put quotes around it.")
        if key.content in seen:
            cause = f'the key "{shortened(key.content, 40)}" occurs twice.'
            raise key.error(f'{cause} Remove or rename one, or begin a new entry with "-".')
        seen.add(key.content)
    return dict(zip(children[::2], children[1::2], strict=True))
