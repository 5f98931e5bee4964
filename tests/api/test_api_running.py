import _thread
import re
import signal
import subprocess
import sys
import threading
import time

import psutil
import pytest

from capri_workbench import api

SCRIPT = """
import asyncio, sys
from capri_workbench import api

async def as_in_a_notebook():
    return api.run_task("Write", {"Name": "-Łódź = 1"})

print(asyncio.run(as_in_a_notebook()).ok, [name for name in sys.modules if name.startswith("PySide")])
"""


def test_a_script_needs_no_main_guard_and_loads_no_qt(toy):
    (toy.folder / "script.py").write_text(SCRIPT, encoding="utf-8")
    done = subprocess.run([sys.executable, "script.py"], cwd=toy.folder, capture_output=True, text=True)
    assert done.stdout == "True []\n", done.stderr
    assert "[1/1] ok" in done.stderr
    assert (toy.folder / "output/results/-Łódź = 1.txt").exists()


def test_a_failed_job_raises_and_carries_the_run(toy, capsys):
    with pytest.raises(api.RunError, match=r"prices\.csv:3: the price is no number") as caught:
        api.run_task("Act", {"Action": "refuse", "Items": ["i2", "i3"]}, workspace=toy.ini, quiet=True)
    result = caught.value.result
    assert [(job.item, job.status) for job in result.jobs] == [("i2", "failed"), ("i3", "failed")]
    assert not result.ok and result.report.exists() and result.jobs[0].log.exists()
    assert capsys.readouterr().err == ""


def test_a_batch_takes_arguments_and_may_fail_unchecked(toy):
    batch = toy.folder / "batch.txt"
    batch.write_text(
        "task = Write\nName = %1\nexecute = gamsrun\ntask = Act\nAction = raise\nexecute = gamsrun\n"
    )
    result = api.run_batch(batch, ["wheat"], workspace=toy.folder, processors=1, check=False)
    assert [job.status for job in result.jobs] == ["ok", "failed"] and not result.ok
    assert (toy.folder / "output/results/wheat.txt").exists()


def test_bad_input_runs_nothing(toy, tmp_path):
    batch = toy.folder / "batch.txt"
    batch.write_text("task = Write\nNmae = x\nexecute = gamsrun\n")
    with pytest.raises(api.InputError, match=r'batch\.txt:2: .*"Name"'):
        api.run_batch(batch, workspace=toy.folder)
    with pytest.raises(api.InputError, match='"Year"'):
        api.run_task("Everything", {"Animals": True, "Year": 1900}, workspace=toy.folder)
    with pytest.raises(api.InputError, match="NoneType"):
        api.run_task("Write", {"Name": None}, workspace=toy.folder)
    with pytest.raises(api.InputError, match="whole number"):
        api.run_task("Write", workspace=toy.folder, processors=0)
    with pytest.raises(api.InputError, match="capri init"):
        api.run_task("Write", workspace=tmp_path)
    assert not (toy.folder / "output/results").exists()


def test_an_interrupt_ends_the_jobs_and_their_children(toy, request):
    # A shell's background job inherits an ignored SIGINT, and would wait here for ever.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    processes = []

    def interrupt_once_running():
        while not processes:
            time.sleep(0.02)
            for log in toy.folder.glob("output/batch/*/1.log"):
                if found := re.search(r"children (.*) started", log.read_text()):
                    processes.extend(psutil.Process(int(pid)) for pid in found[1].split())
        _thread.interrupt_main()

    threading.Thread(target=interrupt_once_running, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        api.run_task("Act", {"Action": "spawn"}, workspace=toy.folder)
    _, alive = psutil.wait_procs(processes, timeout=1)
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)
