"""What a worker process needs to start, and what it is told about a job."""

import hashlib
import os
import platform
from typing import Any, NamedTuple

from capri_workbench.definition.templates import OVERRIDABLE_FOLDERS
from capri_workbench.errors import InputError
from capri_workbench.jobs.job_notes import checkpoint_folder
from capri_workbench.jobs.python_command import python_command
from capri_workbench.jobs.records import JobRecord
from capri_workbench.settings.setup import Setup

# Threaded linear algebra adds in an order that depends on the thread count, which would move results.
_REPRODUCIBLE = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
}


class Interpreter(NamedTuple):
    """Jobs with equal interpreters share a pool of workers. An empty `program` is our own."""

    program: str
    vector_instructions: bool

    @classmethod
    def of(cls, setup: Setup) -> "Interpreter":
        return cls(str(setup.python or ""), setup.vector_instructions)

    def command(self) -> list[str]:
        return python_command("capri_workbench.jobs.worker:serve", python=self.program)

    def variables(self) -> dict[str, str]:
        return _REPRODUCIBLE | ({} if self.vector_instructions else _old_processor())


def _old_processor() -> dict[str, str]:
    """Make NumPy, OpenBLAS, MKL and glibc choose the code that they would on an old processor."""
    is_arm = platform.machine().lower() in ("aarch64", "arm64")
    variables = {
        "CAPRI_VECTOR_INSTRUCTIONS": "off",
        "NPY_ENABLE_CPU_FEATURES": "NEON" if is_arm else "SSE2",
        # A core type that the machine's owner has pinned works around a faulty kernel, and stays.
        "OPENBLAS_CORETYPE": os.environ.get("OPENBLAS_CORETYPE") or ("ARMV8" if is_arm else "Nehalem"),
    }
    if not is_arm:
        variables["MKL_ENABLE_INSTRUCTIONS"] = "SSE4_2"
        variables["GLIBC_TUNABLES"] = "glibc.cpu.hwcaps=-AVX,-AVX2,-FMA,-FMA4,-AVX512F"
    return variables


def python_request(record: JobRecord) -> dict[str, Any]:
    job, setup = record.job, record.job.values.setup
    if faults := job.values.faults():
        raise InputError(" ".join(faults))
    folders = {name: job.values.folder(name) for name in ("workspace", "dat", *OVERRIDABLE_FOLDERS)}
    folders["scratch"] = setup.scratch / f"{record.run.folder.name}-{os.getpid()}-{job.number}"
    for folder in folders.values():
        if folder and not folder.is_absolute():
            raise InputError(f"The folder {folder} is on a Windows drive, which this machine lacks.")
    seed = hashlib.sha256(f"{setup.seed}/{job.task.name}/{job.item}".encode()).digest()
    return {
        "title": job.title,
        "function": job.task.program,
        "module_folder": str(job.task.module_folder),
        "compile_only": job.step.compile_only,
        "values": {**job.values.parsed(), **job.step.escort.values},
        "task": job.task.name,
        "settings": job.step.values.by_title(),
        "changed": list(job.step.values.changed()),
        "folders": {name: folder and str(folder) for name, folder in folders.items()},
        "reads": [file._replace(optional=file.optional or file in job.promised) for file in job.reads],
        "writes": job.writes,
        "updates": job.updates,
        "waits_for_turn": bool(job.follows),
        "names": [*job.task.reads, *job.task.writes, *job.task.updates],
        "threads": record.threads,
        "seed": int.from_bytes(seed[:8], "big"),
        "user": setup.user,
        "checkpoints": str(checkpoint_folder(record) or ""),
        "log": str(record.log),
    }
