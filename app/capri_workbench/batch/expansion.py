"""Walks a batch file's syntax tree: loops, conditions, macros, parallel blocks and included files."""

import os
import time
from collections.abc import Sequence
from pathlib import Path

from capri_workbench.batch.findings import Findings
from capri_workbench.batch.job_counter import JobCounter
from capri_workbench.batch.keywords import BLOCK_KEYWORDS, NotOnThisMachineError
from capri_workbench.batch.least_lines import LeastLines, loop_items
from capri_workbench.batch.macros import Macros
from capri_workbench.batch.steps import StepMaker
from capri_workbench.batch.syntax import Conditional, Loop, Node, Statement, parse_batch
from capri_workbench.batch.thinning import Tally, thinned
from capri_workbench.errors import Diagnostic, InputError, Severity
from capri_workbench.files import find_path, read_text
from capri_workbench.jobs.plan import MAX_JOBS
from capri_workbench.names import did_you_mean, name_key, shortened

MAX_LOOP_PASSES = 100_000
MAX_LINES_RUN = 1_000_000
MAX_INCLUDE_DEPTH = 5
# A file that takes longer than this to check is first only counted, which is far quicker.
_SECONDS_TO_COUNTING = 0.2


class LimitError(InputError):
    """The file is refused whole, so skipping the line is no way out."""


class _Exit(Exception):
    pass


class Expansion:
    def __init__(self, maker: StepMaker, arguments: Sequence[str]) -> None:
        self.findings = Findings()
        self.trees: dict[str, list[Node]] = {}
        self.reached: set[Node] = set()
        self._maker, self._arguments = maker, arguments
        self._count_at = 0.0 if isinstance(maker, JobCounter) else time.monotonic() + _SECONDS_TO_COUNTING
        self._least_lines = LeastLines()
        self._included: dict[tuple[str, str], str] = {}
        self._macros = Macros(arguments, maker.setting)
        self._files: list[str] = []
        self._line = 0
        self._lines_run = 0
        self._passes = 1
        self._blocks = 0
        self._block_start: tuple[str, int] | None = None

    def run(self, path: Path, text: str) -> None:
        self._run_file(str(path), text)
        if self._block_start:
            message = "this startParallel is never closed. Add collectParallel after its last job."
            self.findings.add(Diagnostic(*self._block_start, "error", message))

    def _run_file(self, file: str, text: str | None = None) -> None:
        if file not in self.trees:
            self.trees[file], faults = parse_batch(
                read_text(Path(file)) if text is None else text, file, self._maker.titles
            )
            for fault in faults:
                self.findings.add(fault)
        self._files.append(file)
        passes = self._passes
        try:
            self._run_nodes(self.trees[file])
        except _Exit:
            self._passes = passes
        finally:
            self._files.pop()

    def _report(self, message: str, severity: Severity = "error", is_bad_line: bool | None = None) -> None:
        self.findings.add(Diagnostic(self._files[-1], self._line, severity, message), is_bad_line)

    def _refuse(self, message: str) -> LimitError:
        return LimitError(f"{message} Split the file, or shorten its loops.", self._files[-1], self._line)

    def _expanded(self, text: str) -> str:
        try:
            return self._macros.expand(text, self._report)
        except InputError as error:
            raise self._refuse(error.message) from None

    def _count_line(self, still_to_come: int = 0) -> None:
        self._lines_run += 1
        if self._lines_run + still_to_come > MAX_LINES_RUN:
            raise self._refuse(f"the file expands past the limit of {MAX_LINES_RUN:,} lines.")
        if self._count_at and time.monotonic() > self._count_at:
            self._count_whole_file()

    def _count_whole_file(self) -> None:
        self._count_at, counter, file = 0.0, JobCounter(self._maker), self._files[0]
        counting = Expansion(counter, self._arguments)
        counting.trees = self.trees | {file: thinned(self.trees[file], counter.steering_titles)}
        counting._run_file(file)

    def _count_tally(self, tally: Tally) -> None:
        self._lines_run += tally.lines - 1
        self._count_line()
        try:
            self._macros.count(tally.macro_uses, tally.characters)
        except InputError as error:
            raise self._refuse(error.message) from None

    def _run_nodes(self, nodes: Sequence[Node]) -> None:
        for node in nodes:
            self._line = node.line
            if isinstance(node, Tally):
                self._count_tally(node)
            elif isinstance(node, Statement):
                self._count_line()
                self.reached.add(node)
                self._run_statement(self._expanded(node.text))
            elif isinstance(node, Loop):
                self._run_loop(node)
            else:
                self._count_line()
                self._run_conditional(node)

    def _run_loop(self, loop: Loop) -> None:
        text = self._expanded(loop.items)
        items = loop_items(text)
        # A macro that is empty on purpose switches its loop off.
        if not items and (isinstance(items, range) or "%" not in loop.items):
            self._count_line()
            return self._report("this loop has no items, so its lines never run.", "warning")
        outer = self._passes
        self._passes *= len(items)
        if self._passes > MAX_LOOP_PASSES:
            raise self._refuse(
                f"the loops make {self._passes:,} passes here, past the limit of {MAX_LOOP_PASSES:,}."
            )
        self._count_line(still_to_come=self._least_lines.of_passes(loop, len(items)))
        for item in items:
            self._count_line()
            self._macros.define(loop.variable, str(item))
            self._run_nodes(loop.body)
        self._passes = outer
        return None

    def _run_conditional(self, conditional: Conditional) -> None:
        for branch in conditional.branches:
            self._line = branch.line
            self._count_line()
            if branch.test is None or self._holds(branch.test):
                self._run_nodes(branch.body)
                break

    def _holds(self, test: str) -> bool:
        left, equals, right = test.partition("=")
        left, right = self._expanded(left).strip().lower(), self._expanded(right).strip().lower()
        return bool(equals) and (left == right or left in map(str.strip, right.split("\\")))

    def _run_statement(self, text: str) -> None:
        title, equals, value = text.partition("=")
        key, value = name_key(title), value.strip()
        try:
            if not equals:
                self._run_word(key, text)
            elif key == "macro":
                self._define(value)
            elif key == "default" and not self._maker.has_control(title):
                self._define(value, replaces=False)
            elif key == "include" and not self._maker.has_control(title):
                self._include(value)
            elif key == "gdxdiff" and not self._maker.has_control(title):
                self._report(
                    "`gdxdiff` is not supported and does nothing. Use Compare task results.", "warning"
                )
            else:
                self._maker.assign(title.strip(), value, self._files[-1], self._line)
                if key == "datdir" and value and not os.path.isdir(find_path(self._maker.workspace, value)):
                    self._report(f"the data folder {value} does not exist on this machine.", "warning")
        except LimitError:
            raise
        except NotOnThisMachineError as error:
            self._report(
                f"{error.message} Correct it before you run the file here.", "warning", is_bad_line=True
            )
        except InputError as error:
            self._report(str(error))
        if self._maker.job_count > MAX_JOBS:
            raise self._refuse(f"the file expands past the limit of {MAX_JOBS:,} jobs.")

    def _define(self, definition: str, replaces: bool = True) -> None:
        if not definition:
            raise InputError("the macro has no name. Write `MACRO = name text`.")
        name, *text = definition.split(maxsplit=1)
        if replaces or name not in self._macros:
            self._macros.define(name, "".join(text))

    def _include(self, typed: str) -> None:
        key = self._files[-1], typed
        file = self._included.get(key) or str(find_path(Path(self._files[-1]).parent, typed))
        self._included[key] = file
        if file in self._files:
            raise InputError(f"{typed} includes itself. Remove this line.")
        if len(self._files) > MAX_INCLUDE_DEPTH:
            raise self._refuse(f"includes nest deeper than the limit of {MAX_INCLUDE_DEPTH}.")
        self._run_file(file)

    def _run_word(self, word: str, text: str) -> None:
        if word == "exit":
            raise _Exit
        if word == "startparallel":
            if self._block_start:
                raise InputError(
                    f"the startParallel of line {self._block_start[1]} is still open. Close it first."
                )
            self._blocks += 1
            self._maker.block, self._block_start = self._blocks, (self._files[-1], self._line)
        elif word == "collectparallel":
            if not self._block_start:
                raise InputError(
                    "this collectParallel has no startParallel before it. Remove it, or add one."
                )
            self._maker.block, self._block_start = None, None
        elif word and not self.findings.is_full(self._files[-1], self._line):
            advice = (
                did_you_mean(text, BLOCK_KEYWORDS) or " Write `title = value`, or begin a comment with *."
            )
            raise InputError(f'"{shortened(text)}" has no = sign.{advice}')
