"""Runs a program that should answer within seconds, and waits for it."""

import subprocess
import tempfile
from collections.abc import Sequence

from capri_workbench.jobs.child_output import decode_output
from capri_workbench.jobs.process_tree import end_descendants
from capri_workbench.windows import NO_WINDOW, JobObject


def run_briefly(command: Sequence[str], folder: str, seconds: float) -> tuple[int, str]:
    """The exit code and the output. Raises OSError or, having ended all that it started, TimeoutExpired."""
    # A pipe would keep us waiting for every process that inherited it.
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            creationflags=NO_WINDOW,
        )
        job = JobObject(process.pid)
        try:
            code = process.wait(seconds)
        finally:
            if process.poll() is None:
                end_descendants(process.pid)
                process.kill()
                process.wait()
            job.end_all()
            job.release()
        output.seek(0)
        return code, decode_output(output.read())
