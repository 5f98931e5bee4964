"""For counting, a loop's lines that cannot change what runs next are replaced by their tally."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace

from capri_workbench.batch.syntax import Conditional, Loop, Node, Statement
from capri_workbench.names import name_key

_STEERING_KEYWORDS = {"task", "execute", "macro", "default", "include", "datdir", "workdir"}


@dataclass(eq=False)
class Tally(Statement):
    lines: int = 0
    macro_uses: int = 0
    characters: int = 0


def thinned(tree: list[Node], steering_titles: Set[str]) -> list[Node]:
    """`steering_titles` are the keys of the settings that decide how many jobs an `execute` makes."""
    texts = set(_texts(tree))
    # Any setting may be used as a macro in an included file.
    if any(name_key(text.partition("=")[0]) == "include" for text in texts):
        return tree
    used = {name_key(name) for text in texts for name in text.split("%")[1:-1]}
    kept = _STEERING_KEYWORDS | steering_titles | used
    return [node if isinstance(node, Statement) else _thinned_block(node, kept) for node in tree]


def _texts(nodes: Sequence[Node]) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, Statement):
            yield node.text
        elif isinstance(node, Loop):
            yield from (node.items, *_texts(node.body))
        else:
            for branch in node.branches:
                yield from (branch.test or "", *_texts(branch.body))


def _thinned_block(block: Loop | Conditional, kept: Set[str]) -> Node:
    if isinstance(block, Loop):
        return replace(block, body=_thinned_body(block.body, kept))
    return replace(block, branches=[replace(b, body=_thinned_body(b.body, kept)) for b in block.branches])


def _thinned_body(nodes: Sequence[Node], kept: Set[str]) -> list[Node]:
    body: list[Node] = []
    for node in nodes:
        if not isinstance(node, Statement):
            body.append(_thinned_block(node, kept))
            continue
        title, equals, _ = node.text.partition("=")
        if not equals or "%" in title or name_key(title) in kept:
            body.append(node)
            continue
        if not (body and isinstance(tally := body[-1], Tally)):
            body.append(tally := Tally(node.line, ""))
        tally.lines += 1
        tally.macro_uses += (node.text.count("%") + 1) // 2
        tally.characters += len(node.text)
    return body
