"""Runs tasks and batch files from Python.

Each run is the `capri` command in a process of its own. So the caller needs no main guard, event loop or main
thread, and never loads Qt.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any, TextIO

from capri_workbench.api.places import PathLike, ini_of
from capri_workbench.errors import Diagnostic, InputError
from capri_workbench.jobs.process_tree import end_descendants
from capri_workbench.jobs.python_command import python_command
from capri_workbench.settings.setup import MAX_PROCESSORS
from capri_workbench.windows import IS_WINDOWS, NO_WINDOW, JobObject

Setting = str | float | bool | PathLike | Sequence[str | float]

_BAD_INPUT = 2
_SECONDS_BETWEEN_LOOKS = 0.1
_SECONDS_TO_STOP = 10
_FAULTS_SHOWN = 10


@dataclass(frozen=True, kw_only=True)
class JobResult:
    """How one job ended. `item` is what it was fanned out over, such as a country."""

    task: str
    item: str
    status: str
    reason: str
    return_code: int | None
    seconds: float
    notes: tuple[str, ...]
    log: Path | None
    rerun_reason: str = ""


@dataclass(frozen=True, kw_only=True)
class RunResult:
    """A run that has ended. `ok` is true if every job went well."""

    ok: bool
    report: Path
    jobs: tuple[JobResult, ...]


class RunError(Exception):
    """A run did not go well. `result` is None if it broke off without a report."""

    def __init__(self, message: str, result: RunResult | None = None) -> None:
        super().__init__(message)
        self.result = result


def run_task(
    task: str,
    settings: Mapping[str, Setting] | None = None,
    *,
    workspace: PathLike = ".",
    definition: PathLike | None = None,
    processors: int | None = None,
    compile_only: bool = False,
    check: bool = True,
    quiet: bool = False,
) -> RunResult:
    """Run one task, and wait for its end. `settings` go by their titles, and the others keep their defaults.

    Bad input raises InputError before anything runs. A job that fails raises RunError, unless `check` is off.
    """
    assignments = [f"--set={title}={_as_typed(title, value)}" for title, value in (settings or {}).items()]
    options = _options(workspace, definition, processors, compile_only)
    return _run(["run", *options, *assignments, "--", task], check, quiet)


def run_batch(
    file: PathLike,
    arguments: Sequence[str] = (),
    *,
    workspace: PathLike = ".",
    definition: PathLike | None = None,
    processors: int | None = None,
    compile_only: bool = False,
    resume: bool = False,
    check: bool = True,
    quiet: bool = False,
) -> RunResult:
    """Run a batch file, and wait for its end. `arguments` stand for %1 to %4.

    With `resume`, each job of the file's last run that finished and is unchanged is reused.
    A bad line raises InputError before anything runs. A failed job raises RunError, unless `check` is off.
    """
    words = [arguments] if isinstance(arguments, str) else map(str, arguments)
    options = _options(workspace, definition, processors, compile_only)
    if resume:
        options.append("--resume")
    return _run(["batch", *options, "--", os.fspath(file), *words], check, quiet)


def _as_typed(title: str, value: object) -> str:
    if isinstance(value, bool):
        return "ON" if value else "OFF"
    if isinstance(value, str | Real | os.PathLike):
        return str(value)
    if isinstance(value, Sequence):
        return ",".join(_as_typed(title, item) for item in value)
    raise InputError(f'"{title}" is a {type(value).__name__}. Give a text, a number, True, False or a list.')


def _options(
    workspace: PathLike, definition: PathLike | None, processors: int | None, compile_only: bool
) -> list[str]:
    options = ["--json", f"--ini={ini_of(workspace)}"]
    if definition is not None:
        options.append(f"--definition={os.fspath(definition)}")
    if processors is not None:
        if processors not in range(1, MAX_PROCESSORS + 1):
            raise InputError(f"processors is {processors!r}. Give a whole number from 1 to {MAX_PROCESSORS}.")
        options.append(f"--jobs={int(processors)}")
    return [*options, "--compile-only"] if compile_only else options


def _run(words: list[str], check: bool, quiet: bool) -> RunResult:
    code, output, messages = _call(words, quiet)
    try:
        answer = json.loads(output)
    except ValueError:
        raise RunError(f"The run broke off with code {code}.\n{messages[-2000:]}".strip()) from None
    if code == _BAD_INPUT:
        raise _refusal(answer)
    result = RunResult(ok=code == 0, report=Path(answer["report"]), jobs=tuple(map(_job, answer["jobs"])))
    if check and not result.ok:
        faults = [
            f"{job.task} {job.item}".strip() + f": {job.status}. {job.reason}".rstrip()
            for job in result.jobs
            if job.status in ("failed", "skipped", "stopped")
        ]
        raise RunError("\n".join([*faults[:_FAULTS_SHOWN], f"Report: {result.report}"]), result)
    return result


def _refusal(answer: dict[str, Any]) -> InputError:
    if "error" in answer:
        return InputError(answer["error"])
    faults = [Diagnostic(**entry) for entry in answer["diagnostics"] if entry["severity"] == "error"]
    return InputError("\n".join(["Nothing was run. Correct these lines:", *map(str, faults)]))


def _job(entry: dict[str, Any]) -> JobResult:
    return JobResult(
        task=entry["task"],
        item=entry["item"] or "",
        status=entry["status"],
        reason=entry["reason"],
        return_code=entry["rc"],
        seconds=entry["seconds"],
        notes=tuple(entry["notes"]),
        log=Path(entry["log"]) if entry["log"] else None,
        rerun_reason=entry["rerun_reason"],
    )


def _call(words: list[str], quiet: bool) -> tuple[int, str, str]:
    """The command's exit code, standard output and standard error."""
    # Files, because on Windows a notebook cannot interrupt the reading of a pipe.
    with tempfile.TemporaryDirectory(prefix="capri-run-", ignore_cleanup_errors=True) as folder:
        output, messages = Path(folder, "output"), Path(folder, "messages")
        with output.open("wb") as out, messages.open("wb") as err:
            process = subprocess.Popen(
                python_command("capri_workbench", *words),
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                env=os.environ | {"PYTHONIOENCODING": "utf-8"},
                creationflags=NO_WINDOW,
            )
        job = JobObject(process.pid)
        try:
            with messages.open(encoding="utf-8", errors="replace") as progress:
                code = _wait(process, None if quiet else progress)
        finally:
            _stop(process)
            job.release()
        return code, output.read_text("utf-8", "replace"), messages.read_text("utf-8", "replace")


def _wait(process: "subprocess.Popen[bytes]", progress: TextIO | None) -> int:
    while True:
        with suppress(subprocess.TimeoutExpired):
            process.wait(_SECONDS_BETWEEN_LOOKS)
        if progress and sys.stderr and (news := progress.read()):
            print(news, end="", file=sys.stderr, flush=True)
        if process.returncode is not None:
            return process.returncode


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """After an interrupt no job may go on writing. Where there are signals, the run can finish its report."""
    try:
        if process.poll() is None and not IS_WINDOWS:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SECONDS_TO_STOP)
    finally:
        if process.poll() is None:
            end_descendants(process.pid)
            process.kill()
            process.wait()
