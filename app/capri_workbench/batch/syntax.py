"""Batch text to a syntax tree. Macros are not expanded here."""

import re
from collections.abc import Container
from dataclasses import dataclass, field

from capri_workbench.batch.findings import MAX_FAULTS
from capri_workbench.errors import Diagnostic, InputError
from capri_workbench.names import name_key
from capri_workbench.reading.typed_text import plain_spaces, unquoted_line

MAX_NESTING = 50
MAX_LINES = 1_000_000
_FOR = re.compile(r"for\s+([^\s=]+)\s*=(.*)", re.I)
_IF = re.compile(r"(else\s*if|if)(?=[\s%=])(.*)", re.I)


@dataclass(eq=False)
class Statement:
    """A line that opens and closes no block."""

    line: int
    text: str


@dataclass(eq=False)
class Loop:
    line: int
    variable: str
    items: str
    body: list["Node"] = field(default_factory=list)


@dataclass(eq=False)
class Branch:
    """`test` is None for ELSE."""

    line: int
    test: str | None
    body: list["Node"] = field(default_factory=list)


@dataclass(eq=False)
class Conditional:
    line: int
    branches: list[Branch]


Node = Statement | Loop | Conditional


def parse_batch(text: str, file: str, titles: Container[str]) -> tuple[list[Node], list[Diagnostic]]:
    """A line that sets one of `titles` opens no block, even if it begins with "If" or "For"."""
    if text.count("\n") > MAX_LINES:
        raise InputError(f"the file is past the limit of {MAX_LINES:,} lines. Is this a batch file?", file)
    parser = _Parser(file, titles)
    comment_start = 0
    for number, raw in enumerate(plain_spaces(text).split("\n"), 1):
        line = raw.strip()
        if line[:1] == '"':
            line = unquoted_line(line).strip()
        if not line or line[0] == "*":
            continue
        word = name_key(line) if len(line) < 40 else ""
        if comment_start:
            comment_start = 0 if word in ("offtext", "$offtext") else comment_start
        elif word in ("ontext", "$ontext"):
            comment_start = number
        elif (word == "exit" and not parser.open_blocks) or len(parser.faults) > MAX_FAULTS:
            break
        else:
            parser.add(number, line, word)
    if comment_start:
        parser.fault(comment_start, "this `ontext` is never closed. Add `offtext` where the comment ends.")
    while parser.open_blocks:
        parser.abandon_block()
    return parser.top, parser.faults


class _Parser:
    def __init__(self, file: str, titles: Container[str]) -> None:
        self._file, self._titles = file, titles
        self.top: list[Node] = []
        self.open_blocks: list[Loop | Conditional] = []
        self.faults: list[Diagnostic] = []

    def fault(self, line: int, message: str) -> None:
        self.faults.append(Diagnostic(self._file, line, "error", message))

    def add(self, number: int, line: str, word: str) -> None:
        if word == "endfor":
            self._close(number, Loop, "ENDFOR")
        elif word == "endif":
            self._close(number, Conditional, "ENDIF")
        elif word == "else":
            self._branch(Branch(number, None), "ELSE")
        elif word in ("offtext", "$offtext"):
            self.fault(number, "this `offtext` has no `ontext` before it. Remove it, or add the `ontext`.")
        elif line[0] in "fFiI" and name_key(line.partition("=")[0]) in self._titles:
            self._body().append(Statement(number, line))
        elif loop := _FOR.match(line):
            self._open(Loop(number, loop[1], loop[2].strip()))
        elif test := _IF.match(line):
            if "=" not in test[2]:
                self.fault(number, "a condition needs an `=`, as in `IF %name% = ON`. It counts as false.")
            if len(test[1]) == 2:
                self._open(Conditional(number, [Branch(number, test[2])]))
            else:
                self._branch(Branch(number, test[2]), "ELSEIF")
        else:
            self._body().append(Statement(number, line))

    def _body(self) -> list[Node]:
        if not self.open_blocks:
            return self.top
        block = self.open_blocks[-1]
        return block.body if isinstance(block, Loop) else block.branches[-1].body

    def _open(self, block: Loop | Conditional) -> None:
        if len(self.open_blocks) == MAX_NESTING:
            raise InputError(f"blocks nest deeper than the limit of {MAX_NESTING}.", self._file, block.line)
        self._body().append(block)
        self.open_blocks.append(block)

    def _reach(self, number: int, kind: type[Loop | Conditional], keyword: str) -> bool:
        """Give up the blocks that are still open inside the innermost one of this kind."""
        if not any(isinstance(block, kind) for block in self.open_blocks):
            opener = "FOR" if kind is Loop else "IF"
            self.fault(number, f"this {keyword} has no {opener} before it. Remove it, or add the {opener}.")
            return False
        while not isinstance(self.open_blocks[-1], kind):
            self.abandon_block()
        return True

    def _close(self, number: int, kind: type[Loop | Conditional], keyword: str) -> None:
        if self._reach(number, kind, keyword):
            self.open_blocks.pop()

    def _branch(self, branch: Branch, keyword: str) -> None:
        if self._reach(branch.line, Conditional, keyword) and isinstance(
            block := self.open_blocks[-1], Conditional
        ):
            if block.branches[-1].test is None:
                earlier = block.branches[-1].line
                self.fault(
                    branch.line, f"this {keyword} follows the ELSE of line {earlier}, so it never runs."
                )
            block.branches.append(branch)

    def abandon_block(self) -> None:
        block = self.open_blocks.pop()
        keyword = "FOR" if isinstance(block, Loop) else "IF"
        self.fault(block.line, f"this {keyword} is never closed. Add END{keyword} where its block ends.")
