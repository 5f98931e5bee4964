"""The names of factors and indicators. They become GAMS labels, headings and words of rules."""

import re
from collections.abc import Collection

from capri_workbench.names import shortened
from capri_workbench.reading.choices import unknown
from capri_workbench.reading.yaml_node import Node

_LONGEST_LABEL = 63
_RESERVED = ("and", "or", "not", "draw")


def new_name(key: Node, taken: Collection[str]) -> str:
    name = key.text()
    if not re.fullmatch(r"[^\W\d_]\w*", name) or len(name.encode()) > _LONGEST_LABEL:
        raise key.error(
            f'"{shortened(name, 40)}" cannot be a GAMS label. Begin with a letter, and use up to '
            f"{_LONGEST_LABEL} letters, digits and underscores."
        )
    if name.lower() in _RESERVED:
        raise key.error(f'the name "{name}" is reserved. Choose another.')
    if other := spelling(name, taken):
        raise key.error(f'"{name}" clashes with "{other}", since GAMS ignores letter case. Rename one.')
    return name


def spelling(typed: str, names: Collection[str]) -> str:
    """The one of `names` that is meant; empty if none is."""
    wanted = typed.casefold()
    return next((name for name in names if name.casefold() == wanted), "")


def known_name(node: Node, what: str, names: Collection[str]) -> str:
    if name := spelling(node.text(), names):
        return name
    raise node.error(unknown(node.text(), what, names))
