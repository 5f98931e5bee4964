"""Orders the runs of several workbenches on one workspace, where they share files.

Runs enter their claims one at a time, and each waits only for claims that were there before its own. So two
runs never both go ahead, and never wait for each other. A claim counts while its lock is held.
"""

import json
import os
import platform
import threading
from contextlib import suppress
from pathlib import Path
from typing import ClassVar

from capri_workbench.files import write_text
from capri_workbench.jobs.declared_files import DeclaredFile, FileIndex
from capri_workbench.jobs.locks import FileLock, is_held
from capri_workbench.jobs.records import Run
from capri_workbench.jobs.unfinished import tidy_after

CLAIM_VERSION = 1
_WORKBENCH = os.urandom(6).hex()


class Claim:
    # A workbench orders its own runs as they were started, so their claims must enter in that order.
    _unentered: ClassVar[list["Claim"]] = []
    _entering = threading.RLock()

    def __init__(self, run: Run) -> None:
        self._run = run
        jobs = [job for job in run.plan.jobs if not job.step.compile_only]
        self._reads = {file.path for job in jobs for file in job.reads}
        self._writes = {file.path for job in jobs for file in job.writes + job.updates}
        source = run.plan.source
        # Nobody knows the files of such jobs, but the same batch is sure to write the same ones.
        if source.file and not all(job.writes or job.updates for job in jobs):
            self._writes.add(" ".join((source.file, *source.arguments)))
        self._folder = run.plan.jobs[0].values.setup.workspace / "output" / ".claims"
        self._path = self._folder / f"{_WORKBENCH}-{os.urandom(4).hex()}.lock"
        self._lock = FileLock(self._path)
        self._obstacles: dict[Path, str] = {}
        self._folders_of_others: list[Path] = []
        if self._reads or self._writes:
            with self._entering:
                self._unentered.append(self)

    def obstacle(self) -> str:
        """Why the run must wait; empty once it may start."""
        with self._entering:
            while self in self._unentered:
                if not self._unentered[0]._enter():
                    return "Waits for another workbench that is starting a run in this workspace"
                del self._unentered[0]
        self._obstacles = {lock: reason for lock, reason in self._obstacles.items() if is_held(lock)}
        if self._obstacles:
            return next(iter(self._obstacles.values()))
        # A run that we waited for may have crashed, and we must not read what it half wrote.
        while self._folders_of_others:
            tidy_after(self._folders_of_others.pop(), with_leftovers=False)
        return ""

    def release(self) -> None:
        with self._entering, suppress(ValueError):
            self._unentered.remove(self)
        self._lock.release()
        _remove(self._path)

    def _enter(self) -> bool:
        """False while another workbench enters a claim."""
        gate = FileLock(self._folder / "gate")
        # Where no claim can be written, the jobs themselves say best what is wrong with the disk.
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            (self._folder / "gate").touch()
            if not gate.acquire():
                return False
            try:
                self._find_obstacles()
                self._lock.acquire()
                write_text(self._path.with_suffix(".json"), self._text(), is_precious=False)
            finally:
                gate.release()
        return True

    def _text(self) -> str:
        return json.dumps(
            {
                "version": CLAIM_VERSION,
                "title": self._run.plan.title,
                "holder": f"process {os.getpid()} on {platform.node()}",
                "folder": str(self._run.folder),
                "reads": list(self._reads),
                "writes": list(self._writes),
            }
        )

    def _find_obstacles(self) -> None:
        for lock in self._folder.glob("*.lock"):
            if lock.name.startswith(_WORKBENCH):
                continue
            if not is_held(lock):
                _remove(lock)
            elif reason := self._conflict(lock.with_suffix(".json")):
                self._obstacles[lock] = reason

    def _conflict(self, path: Path) -> str:
        with suppress(OSError, ValueError, LookupError, TypeError):
            other = json.loads(path.read_bytes())
            if other["version"] == CLAIM_VERSION:
                shared = _first_shared(other["writes"], self._reads | self._writes) or _first_shared(
                    other["reads"], self._writes
                )
                if not shared:
                    return ""
                self._folders_of_others.append(Path(other["folder"]))
                whose = f"{other['title']} in another workbench ({other['holder']})"
                return f"Waits for {whose}, which uses {shared}"
        return "Waits for a run of another workbench, whose list of files cannot be read"


def _first_shared(theirs: list[str], ours: set[str]) -> str:
    index: FileIndex[str] = FileIndex()
    for path in theirs:
        index.entries(DeclaredFile("", path)).append(path)
    return next((path for path in sorted(ours) if index.find(DeclaredFile("", path))), "")


def _remove(lock: Path) -> None:
    for path in (lock.with_suffix(".json"), lock):
        with suppress(OSError):
            path.unlink()
