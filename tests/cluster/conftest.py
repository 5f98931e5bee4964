import json
import os
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest


class Cluster:
    """A real `dask scheduler` on loopback, to which `dask worker` processes are added."""

    def __init__(self, folder, *tls, **variables):
        self._folder, self._tls = folder, list(map(str, tls))
        self._variables = os.environ | variables
        self.processes = []
        self._dask("scheduler", "--port", "0", "--scheduler-file", folder / "scheduler.json")
        deadline = time.monotonic() + 60
        while not hasattr(self, "address"):
            assert time.monotonic() < deadline, (folder / "dask.txt").read_text()
            time.sleep(0.05)
            with suppress(OSError, ValueError):
                self.address = json.loads((folder / "scheduler.json").read_text())["address"]

    def _dask(self, *words):
        command = [sys.executable, "-m", "dask", *map(str, words), *self._tls, "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        with open(self._folder / "dask.txt", "ab") as log:
            self.processes.append(psutil.Popen(command, stderr=log, env=self._variables, cwd=self._folder))
        return self.processes[-1]

    def add_worker(self):
        return self._dask("worker", self.address, "--nthreads", "1", "--no-nanny")

    def close(self):
        for process in self.processes:
            with suppress(psutil.Error):
                process.kill()
            process.wait()


@pytest.fixture
def real_cluster(tmp_path):
    made = []
    yield lambda *tls, **variables: made.append(Cluster(tmp_path, *tls, **variables)) or made[-1]
    for cluster in made:
        cluster.close()


@pytest.fixture
def launch(tmp_path):
    """Start the real command, and leave it running."""
    started = []

    def start(*words, cwd=None):
        command = [sys.executable, "-m", "capri_workbench", *map(str, words)]
        with open(tmp_path / "stderr.txt", "ab") as log:
            started.append(psutil.Popen(command, cwd=cwd, stdout=subprocess.PIPE, stderr=log, text=True))
        return started[-1]

    yield start
    for process in started:
        with suppress(psutil.Error):
            process.kill()
        process.communicate()
    print((tmp_path / "stderr.txt").read_text())
