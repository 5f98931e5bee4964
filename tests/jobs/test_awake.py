import os
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

from capri_workbench import windows
from capri_workbench.jobs import awake

HOLDER = """
import sys
from capri_workbench.jobs.awake import keep_awake
for line in sys.stdin:
    keep_awake(line.strip() == "on")
    print(flush=True)
"""


def test_windows_is_asked_with_the_documented_flags(monkeypatch):
    asked = []
    kernel = SimpleNamespace(SetThreadExecutionState=lambda state: asked.append(state.value))
    monkeypatch.setattr(windows, "IS_WINDOWS", True)
    monkeypatch.setattr(windows, "_kernel", lambda: kernel)
    awake.keep_awake(True)
    awake.keep_awake(False)
    assert asked == [0x80000001, 0x80000000]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows needs no inhibitor")
@pytest.mark.parametrize("ending", ["released", "killed"])
def test_there_is_one_inhibitor_and_it_goes_with_us(tmp_path, qtbot, ending):
    stand_in = tmp_path / "caffeinate"
    stand_in.write_text('#!/bin/sh\nshift\nexec "$@"\n')
    stand_in.chmod(0o755)
    variables = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLDER], env=variables, text=True, **pipes) as holder:

        def say(word):
            print(word, file=holder.stdin, flush=True)
            holder.stdout.readline()

        def is_gone():
            try:
                return inhibitor.status() == psutil.STATUS_ZOMBIE
            except psutil.NoSuchProcess:
                return True

        say("on")
        say("on")
        (inhibitor,) = psutil.Process(holder.pid).children()
        assert not is_gone()
        holder.kill() if ending == "killed" else say("off")
        qtbot.waitUntil(is_gone)
