"""How many lines a loop is sure to run, so that one past the limit is refused before its first pass."""

import re
from collections.abc import Sequence

from capri_workbench.batch.syntax import Loop, Node, Statement
from capri_workbench.batch.thinning import Tally
from capri_workbench.names import name_key

_NUMBER_RANGE = re.compile(r"(-?[0-9]{1,18})\s*,\s*(-?[0-9]{1,18})")


def loop_items(text: str) -> Sequence[object]:
    if span := _NUMBER_RANGE.fullmatch(text):
        return range(int(span[1]), int(span[2]) + 1)
    return list(filter(None, map(str.strip, text.split("\\"))))


class _MayExit(Exception):
    pass


class LeastLines:
    def __init__(self) -> None:
        self._of_one_pass: dict[Loop, int] = {}

    def of_passes(self, loop: Loop, passes: int) -> int:
        if loop not in self._of_one_pass:
            try:
                self._of_one_pass[loop] = 1 + _least(loop.body)
            except _MayExit:
                self._of_one_pass[loop] = 0
        return passes * self._of_one_pass[loop]


def _least(nodes: Sequence[Node]) -> int:
    lines = sum(node.lines if isinstance(node, Tally) else 1 for node in nodes)
    for node in nodes:
        if isinstance(node, Statement):
            if "=" not in node.text and ("%" in node.text or name_key(node.text) == "exit"):
                raise _MayExit
        elif isinstance(node, Loop):
            lines += (1 + _least(node.body)) * (0 if "%" in node.items else len(loop_items(node.items)))
        else:
            ways = [tests + _least(branch.body) for tests, branch in enumerate(node.branches, 1)]
            lines += min(ways if node.branches[-1].test is None else [*ways, len(node.branches)])
    return lines
