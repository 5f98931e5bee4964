"""Starts GAMS and R jobs so that no two share an include file, a scratch folder or a listing."""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QIODevice, QObject, QProcess, QTimer, Signal

from capri_workbench.errors import InputError
from capri_workbench.files import write_text
from capri_workbench.jobs.child import Child
from capri_workbench.jobs.declared_files import OutputWatch, missing_inputs
from capri_workbench.jobs.job_notes import checkpoint_folder
from capri_workbench.jobs.programs import commands
from capri_workbench.jobs.programs.gams_include import gams_include
from capri_workbench.jobs.programs.passing_lock import PassingLock
from capri_workbench.jobs.programs.r_include import r_include
from capri_workbench.jobs.programs.verdict import judged
from capri_workbench.jobs.records import Ending, JobRecord
from capri_workbench.jobs.resume.fingerprints import FileWatch

_WATCH_MILLISECONDS = 25
_COMPILED = b"Starting execution"


class ProgramRunner(QObject):
    """A job that writes GGIG's fixed include path holds it until it has read it."""

    released = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._reserved: dict[JobRecord, PassingLock] = {}
        self.running: set[ProgramJob] = set()

    def reserve(self, record: JobRecord) -> bool:
        """False if the job needs the fixed path, and a job of this or of another workbench holds it."""
        values = record.job.values
        if values.task.language == "python":
            return True
        can_do_without = commands.takes_include_argument(values)
        if record.job.runs_alone or not can_do_without:
            path = _fixed_include(record)
            with suppress(OSError):
                if commands.program_file(values).is_file():
                    path.parent.mkdir(parents=True, exist_ok=True)
                lock = PassingLock(path.with_name(f".{path.name}.lock"))
                if not lock.acquire():
                    return can_do_without
                self._reserved[record] = lock
        return True

    def start(self, record: JobRecord, on_end: Callable[[Ending], None]) -> "ProgramJob":
        job = ProgramJob(self, record, on_end, self._reserved.pop(record, None))
        try:
            job.start()
        except BaseException:
            job.clean_up()
            raise
        return job

    def close(self) -> None:
        for job in list(self.running):
            job.close()


def _fixed_include(record: JobRecord) -> Path:
    return commands.include_path(record.job.values, commands.include_name(record.job.values))


class ProgramJob(QObject):
    _judged = Signal()

    def __init__(
        self,
        runner: ProgramRunner,
        record: JobRecord,
        on_end: Callable[[Ending], None],
        include_lock: PassingLock | None,
    ) -> None:
        super().__init__(runner)
        self._include_lock = include_lock
        self._runner, self._record, self._on_end = runner, record, on_end
        self._child: Child | None = None
        self._judge: threading.Thread | None = None
        self._ending = Ending(None)
        self._lock: PassingLock | None = None
        self._own_scratch: Path | None = None
        self._own_include: Path | None = None
        self._outputs = OutputWatch(record.job.writes)
        self._files = FileWatch(record.job.reads + record.job.updates, record.log)
        self._log_position = 0
        self._watch = QTimer(self, interval=_WATCH_MILLISECONDS)
        self._watch.timeout.connect(self._release_once_read)
        self._judged.connect(self._finish)

    def start(self) -> None:
        record, job = self._record, self._record.job
        setup, is_gams = job.values.setup, job.task.language == "gams"
        if fault := missing_inputs(file for file in job.reads if file not in job.promised):
            raise InputError(fault)
        if not commands.program_file(job.values).is_file():
            raise InputError(
                "the task's program does not exist. Check the model folder.",
                commands.program_file(job.values),
            )
        scratch = self._claim_scratch()
        text = (gams_include if is_gams else r_include)(job, commands.gams_program(setup), scratch)
        name = self._write_include(text)
        write_text(record.log.with_suffix(".gms" if is_gams else ".r"), text)
        if setup.documentation:
            setup.documentation.mkdir(parents=True, exist_ok=True)
        if is_gams:
            command = commands.gams_command(record, name, scratch)
        else:
            command = commands.r_command(record, commands.include_path(job.values, name))
        self._runner.running.add(self)
        self._child = Child(self, self._process_ended)
        self._child.setProcessChannelMode(QProcess.ProcessChannelMode.MergedChannels)
        self._child.setStandardInputFile(QProcess.nullDevice())
        self._child.setStandardOutputFile(str(record.log), QIODevice.OpenModeFlag.Append)
        variables = dict.fromkeys(("CAPRI_THREADS", "OMP_NUM_THREADS"), str(record.threads))
        if checkpoints := checkpoint_folder(record):
            variables["CAPRI_CHECKPOINTS"] = str(checkpoints)
        self._child.launch(command, setup.model if is_gams else setup.workspace, variables)

    def _claim_scratch(self) -> Path:
        """A lock file keeps other runs, and other workbenches, out of the folder."""
        job = self._record.job
        root = job.values.setup.scratch
        root.mkdir(parents=True, exist_ok=True)
        names = [""] * job.runs_alone + [str(job.number), *(f"{job.number}_{n}" for n in range(2, 200))]
        for name in names:
            lock = PassingLock(root / f".in-use{name}.lock")
            with suppress(PermissionError):
                if lock.acquire():
                    self._lock, self._own_scratch = lock, root / name if name else None
                    break
        if self._lock:
            (root / name).mkdir(exist_ok=True)
            return root / name
        raise InputError("no scratch folder could be claimed. Check that this folder can be written.", root)

    def _write_include(self, text: str) -> str:
        """Returns the name that the program is given."""
        values = self._record.job.values
        name = commands.include_name(values)
        if not (self._include_lock and self._record.job.runs_alone):
            stem, suffix = (name, "") if values.task.language == "gams" else os.path.splitext(name)
            name = f"{stem}_{os.urandom(3).hex()}_{self._record.job.number}{suffix}"
            self._own_include = commands.include_path(values, name)
            write_text(self._own_include, text)
        if self._include_lock:
            write_text(_fixed_include(self._record), text, is_precious=False)
            self._watch.start()
        return name

    def _release_once_read(self) -> None:
        """GAMS prints before it compiles, so we wait for its next phase. For others, any output will do."""
        with suppress(OSError), open(self._record.log, "rb") as log:
            start = log.read(400)
            log.seek(self._log_position)
            news = log.read(2**20)
            self._log_position += max(0, len(news) - len(_COMPILED))
            is_other_program = start.strip() and b"--- Job" not in start and not self._record.job.runs_alone
            if _COMPILED in news or is_other_program:
                self._release()

    def _release(self) -> None:
        self._watch.stop()
        if lock := self._include_lock:
            self._include_lock = None
            lock.release()
            self._runner.released.emit()

    @property
    def process_id(self) -> int:
        return self._child.processId() if self._child else 0

    def give_turn(self) -> None:
        """A program starts only after the jobs with which it shares files."""

    def kill(self) -> None:
        if self._child:
            self._child.end_tree()

    def _process_ended(self, ending: Ending) -> None:
        self._child, self._ending = None, ending
        self._release()
        # A listing can have gigabytes.
        self._judge = threading.Thread(target=self._read_results, daemon=True)
        self._judge.start()

    def _read_results(self) -> None:
        try:
            self._ending = judged(self._record, self._ending, self._outputs)
            if self._ending == Ending(0):
                job = self._record.job
                outputs = self._files.now(job.writes + job.updates)
                self._record.files = {"inputs": self._files.inputs(), "outputs": outputs}
        except Exception as error:
            self._ending = self._ending._replace(fault=f"The job's listing could not be read: {error!r}")
        self._judged.emit()

    def _finish(self) -> None:
        if self in self._runner.running:
            self.clean_up()
            self._on_end(self._ending)

    def clean_up(self) -> None:
        self._runner.running.discard(self)
        self._release()
        with suppress(OSError):
            if self._own_include:
                self._own_include.unlink()
            if self._own_scratch:
                self._own_scratch.rmdir()  # What the model left there is the user's.
        if self._lock:
            self._lock.release()
        self.deleteLater()

    def close(self) -> None:
        if child := self._child:
            child.end_tree()
            child.waitForFinished(2000)
        if self._judge:
            self._judge.join()
        self._finish()
