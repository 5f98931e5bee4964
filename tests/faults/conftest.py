import json
import subprocess
import sys
import time
from contextlib import suppress
from textwrap import dedent

import psutil
import pytest

DEFINITION = """
version: 1
worksteps: {Work: [Python, Program]}
controls: {name: {type: text, title: Name, default: a}}
tasks:
  Python: {python: "work:task", controls: [name], writes: {result: "{results_out}/{name}.txt"}}
  Program: {r: work.py, controls: [name], writes: {result: "{results_out}/{name}.txt"}}
"""
# As a Python task and, with Python in Rscript's place, as a program that writes straight into its result.
WORK = """
import json, os, re, subprocess, sys, time
from pathlib import Path

def work(name, result):
    with open(result, "w") as file:
        print("first half", file=file, flush=True)
        if Path(f"hold {name}").exists():
            # One child stays in the group. The other leaves it, and loses its parent.
            line = "sleep 100 >/dev/null & echo $!"
            shell = subprocess.Popen(["sh", "-c", line], stdout=subprocess.PIPE, start_new_session=True)
            pids = [os.getpid(), subprocess.Popen(["sleep", "100"]).pid, int(shell.communicate()[0])]
            Path("pids.tmp").write_text(json.dumps(pids))
            os.rename("pids.tmp", f"pids {name}")
        while Path(f"hold {name}").exists():
            time.sleep(0.01)
        print("second half", file=file)

def task(context):
    (context.folders.scratch / "draft").write_text("draft")
    from capri_workbench.files import written_whole
    with written_whole(context.folders.restart_out / "step.txt") as untold:
        untold.touch()
        work(context.values["name"], context.output("result"))

if __name__ == "__main__":  # commandArgs
    os.makedirs("output/results", exist_ok=True)
    work("a", "output/results/a.txt")
"""


class Bench:
    """A workspace, and the real workbenches that a test starts on it."""

    whole = "first half\nsecond half\n"

    def __init__(self, folder):
        self.folder, self.results, self.processes = folder, folder / "output" / "results", []
        folder.mkdir()
        (folder / "caprinew.ini").write_text(f"definition=model.yaml\nrexe={sys.executable}\n")
        (folder / "model.yaml").write_text(DEFINITION)
        (folder / "work.py").write_text(dedent(WORK))

    def start(self, task, names="a", *flags, batch="batch.txt"):
        lines = [f"task = {task}", *(f"Name = {name}\nexecute = gamsrun" for name in names)]
        (self.folder / batch).write_text("\n".join(lines))
        command = [sys.executable, "-m", "capri_workbench", "batch", batch, "--json", "--jobs", "1", *flags]
        workbench = psutil.Popen(
            command, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
        self.processes.append(workbench)
        return workbench

    def start_held(self, task, names="a", held="a"):
        """The workbench, once the job is half done, and the job's process with its two descendants."""
        (self.folder / f"hold {held}").touch()
        workbench, pids = self.start(task, names), self.folder / f"pids {held}"
        self.wait_until(lambda: pids.exists() or workbench.poll() is not None)
        assert pids.exists(), workbench.communicate()
        family = [psutil.Process(pid) for pid in json.loads(pids.read_text())]
        self.processes += family
        return workbench, family

    def let_go(self, name="a"):
        (self.folder / f"hold {name}").unlink()

    @staticmethod
    def finish(workbench):
        """The jobs, and what the workbench told."""
        answer, told = workbench.communicate(timeout=120)
        assert "Traceback" not in told and "fault of its own" not in told, told
        assert answer, told
        return json.loads(answer)["jobs"], told

    @staticmethod
    def wait_until(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.01)

    def wait_for_end_of(self, processes):
        self.wait_until(lambda: not any(map(_is_alive, processes)))

    def leftovers(self):
        temporary = (self.folder / "output" / "temp").rglob("draft")
        return [*self.folder.rglob(".partial-*"), *temporary]


def _is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.fixture
def bench(tmp_path):
    if sys.platform == "win32":
        pytest.skip("the jobs start POSIX programs")
    made = Bench(tmp_path / "Jörg's model")
    yield made
    for process in made.processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
