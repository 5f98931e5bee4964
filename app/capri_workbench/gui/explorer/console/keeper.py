"""A small process between the window and the console's kernel, which sees to it that the kernel ends.

A kernel that is stuck in compiled code cannot notice that the window has gone. This process can: its standard
input closes, however the window ends. Each line on that input interrupts the kernel. Standard output gets one
line, the JSON that a client connects with.
"""

import json
import os
import secrets
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from typing import Any

import zmq
from jupyter_client.connect import write_connection_file
from jupyter_client.launcher import launch_kernel

from capri_workbench.jobs.process_tree import end_descendants, end_group
from capri_workbench.jobs.python_command import python_command
from capri_workbench.windows import JobObject

_THIS_MACHINE_ONLY = "127.0.0.1"


def keep_kernel() -> int:
    """Returns the kernel's exit code."""
    with tempfile.TemporaryDirectory(prefix="capri-console-", ignore_cleanup_errors=True) as folder:
        # The keys keep the machine's other users from running code, and from reading what is printed.
        public, secret = zmq.curve_keypair()
        file, connection = write_connection_file(
            os.path.join(folder, "kernel.json"),
            ip=_THIS_MACHINE_ONLY,
            key=secrets.token_hex(32).encode(),
            curve_publickey=public,
            curve_secretkey=secret,
        )
        command = python_command("ipykernel_launcher", "-f", file)
        kernel = launch_kernel(command, stdout=subprocess.DEVNULL, stderr=sys.stderr.fileno())
        job = JobObject(kernel.pid)
        try:
            threading.Thread(target=_obey, args=(kernel,), daemon=True).start()
            with suppress(OSError):  # The window has gone already.
                os.write(1, json.dumps(connection).encode() + b"\n")
            return int(kernel.wait())
        finally:
            _end(kernel)
            job.end_all()


def _obey(kernel: Any) -> None:
    try:
        while os.read(0, 1024):
            _interrupt(kernel)
    finally:
        _end(kernel)


def _interrupt(kernel: Any) -> None:
    if sys.platform == "win32":
        from jupyter_client.win_interrupt import send_interrupt

        send_interrupt(kernel.win32_interrupt_event)
    else:
        with suppress(OSError):
            os.killpg(kernel.pid, signal.SIGINT)


def _end(kernel: Any) -> None:
    if kernel.returncode is None:
        end_descendants(kernel.pid)
    end_group(kernel.pid)
    kernel.kill()


if __name__ == "__main__":
    code = keep_kernel()
    # As a shell reports a death by signal.
    sys.exit(128 - code if code < 0 else code)
