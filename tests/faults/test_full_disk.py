import errno
import os
import subprocess
import sys

import psutil
import pytest

from capri_workbench.errors import explain
from capri_workbench.files import write_text
from capri_workbench.jobs.journal.reading import past_runs

needs_limits = pytest.mark.skipif(sys.platform != "linux", reason="a file size limit plays the full disk")
BIG_RESULT = """
import resource, sys
from capri_workbench.errors import InputError, explain
from capri_workbench.results import Cube, write_gdx
cube = Cube.from_records("x", ["i"], {(f"i{n}",): n + 0.5 for n in range(20_000)})
write_gdx("result.gdx", [cube])
whole = open("result.gdx", "rb").read()
for limit in (0, 100, len(whole) // 2, len(whole) - 200, len(whole) - 1):
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
    try:
        write_gdx("result.gdx", [cube])
    except (InputError, OSError) as error:
        print(explain(error))
    assert open("result.gdx", "rb").read() == whole, limit
"""


@needs_limits
def test_a_run_that_fills_the_disk_says_so_and_can_be_resumed(bench):
    workbench, family = bench.start_held("Python", "abc", held="b")
    bench.wait_until(lambda: past_runs(bench.folder)[0].counts.get("ok"))
    for process in (workbench, family[0]):
        process.rlimit(psutil.RLIMIT_FSIZE, (0, psutil.RLIM_INFINITY))
    bench.let_go("b")
    jobs, told = bench.finish(workbench)
    assert "The report could not be written" in told
    assert "journal" in told
    assert [job["status"] for job in jobs] == ["ok", "failed", "failed"]
    assert all(os.strerror(errno.EFBIG) in job["reason"] for job in jobs[1:]), jobs
    assert os.listdir(bench.results) == ["a.txt"]
    jobs, _ = bench.finish(bench.start("Python", "abc", "--resume"))
    assert jobs[0]["status"] == "reused"
    assert [path.read_text() for path in bench.results.iterdir()] == [bench.whole] * 3
    assert bench.leftovers() == []


@needs_limits
def test_a_gdx_file_that_does_not_fit_never_replaces_a_whole_one(tmp_path):
    done = subprocess.run([sys.executable, "-c", BIG_RESULT], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert ["result.gdx" in line for line in done.stdout.splitlines()] == [True] * 5, done.stdout
    assert os.listdir(tmp_path) == ["result.gdx"]


def test_a_full_disk_is_named_with_its_file_and_its_remedy(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(OSError, match="No space") as caught:
        write_text(tmp_path / "a.txt", "text")
    assert "a.txt: No space left on device. Free some space" in explain(caught.value)
    assert os.listdir(tmp_path) == []
