"""Runs each check in a child process, so that a crash or a hang is one more finding."""

import json
import os
import subprocess
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict

from capri_workbench.doctor.checks import CHECKS, WORKSPACE, Check
from capri_workbench.doctor.child import MARK
from capri_workbench.doctor.findings import Finding, Situation
from capri_workbench.jobs.child_output import decode_output
from capri_workbench.jobs.guard import Guard
from capri_workbench.jobs.python_command import python_command
from capri_workbench.names import shortened
from capri_workbench.windows import NO_WINDOW

# A virus scanner can take most of this over the first import of a large library.
SECONDS_FOR_A_CHECK = 60.0
_SECONDS_FOR_AN_END = 2.0
_AT_ONCE = 3


class _NoAnswerError(Exception):
    pass


def examine(
    situation: Situation, stop: threading.Event, checks: Sequence[Check] = CHECKS
) -> Iterator[list[Finding]]:
    """The workspace's findings, and then each check's. Setting `stop` ends the children."""
    findings, situation = _run(WORKSPACE, situation, stop)
    if stop.is_set():
        return
    yield findings
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        try:
            for findings, _ in pool.map(lambda check: _run(check, situation, stop), checks):
                if stop.is_set():
                    return
                yield findings
        except BaseException:  # Such as Ctrl+C: the pool would wait for its children.
            stop.set()
            raise


def _run(check: Check, situation: Situation, stop: threading.Event) -> tuple[list[Finding], Situation]:
    other_python = situation.programs.get("python", "") if check.is_solver else ""
    words = check.probe, json.dumps(asdict(situation))
    command = python_command("capri_workbench.doctor.child:serve", *words, python=other_python)
    try:
        answer = json.loads(_answer_of(command, stop))
    except _NoAnswerError as error:
        answer = {"error": str(error)}
    if "error" not in answer:
        return [Finding(*each) for each in answer["findings"]], Situation(**answer["situation"])
    remedy = check.remedy
    if other_python:
        remedy = f'Install it in {other_python}, or empty "Python for tasks" under Settings > Edit settings.'
    is_needed = situation.has_bundled_model or not check.is_solver
    detail = shortened(answer["error"], 600)
    return [Finding(check.title, "fault" if is_needed else "warning", detail, remedy)], situation


def _answer_of(command: list[str], stop: threading.Event) -> str:
    if stop.is_set():
        raise _NoAnswerError("Cancelled.")
    code, output = _output_of(command, stop)
    lines = [line for line in output.splitlines() if line.strip()]
    if answer := next((line for line in lines if line.startswith(MARK)), None):
        return answer.removeprefix(MARK)
    raise _NoAnswerError(" ".join([f"The check crashed (code {code}).", *lines[-4:]]))


def _output_of(command: list[str], stop: threading.Event) -> tuple[int, str]:
    """Unlike `run_briefly`, it can be cancelled, and needs no room on a disk."""
    guard, deadline = Guard(), time.monotonic() + SECONDS_FOR_A_CHECK
    try:
        child = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | guard.variables,
            start_new_session=True,
            creationflags=NO_WINDOW,
        )
        with suppress(ImportError):  # psutil may be what is broken.
            guard.adopt(child.pid)
        # The pipe may outlive the child, in a process that inherited it. So its end is not waited for.
        lines: list[bytes] = []
        reader = threading.Thread(target=_read, args=(child, lines), daemon=True)
        reader.start()
        while not stop.is_set() and time.monotonic() < deadline:
            with suppress(subprocess.TimeoutExpired):
                code = child.wait(0.1)
                reader.join(_SECONDS_FOR_AN_END)
                return code, decode_output(b"".join(lines))
        with suppress(ImportError):
            guard.end_all()
        child.kill()
        # One that waits for a lost network drive cannot even be killed.
        with suppress(subprocess.TimeoutExpired):
            child.wait(_SECONDS_FOR_AN_END)
        raise _NoAnswerError(f"The check gave no answer within {SECONDS_FOR_A_CHECK:g} s.")
    except OSError as error:
        raise _NoAnswerError(f"{command[0]} cannot start: {error.strerror}.") from None
    finally:
        guard.release()


def _read(child: "subprocess.Popen[bytes]", lines: list[bytes]) -> None:
    assert child.stdout
    with child.stdout as pipe:
        for line in pipe:
            lines.append(line)
            if line.startswith(MARK.encode()):
                return
