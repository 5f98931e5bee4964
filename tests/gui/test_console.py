import subprocess
import sys
from contextlib import suppress

import psutil
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from capri_workbench.explore.view import View
from capri_workbench.gui.explorer.console.panel import ConsolePanel, State
from capri_workbench.gui.session import Session
from capri_workbench.results import Cube, write_gdx

PATIENCE = 30_000
# Compiled code that holds the interpreter's lock, so that the kernel's own threads stand still too.
STUCK = "import itertools; open('stuck', 'w').close(); sum(itertools.repeat(0))"
SLEEPER = "import subprocess, sys; subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(99)'])"


@pytest.fixture(autouse=True)
def private_folders(tmp_path, monkeypatch):
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))


class User:
    def __init__(self, qtbot, panel):
        self.qtbot, self.panel = qtbot, panel

    def wait_for(self, state):
        self.qtbot.waitUntil(lambda: self.panel.state is state, timeout=PATIENCE)

    def enter(self, code):
        self.wait_for(State.READY)
        self.qtbot.keyClicks(self.panel.terminal._control, code)
        self.qtbot.keyClick(
            self.panel.terminal._control, Qt.Key.Key_Return, Qt.KeyboardModifier.ShiftModifier
        )

    def sees(self, text):
        self.qtbot.waitUntil(lambda: text in self.panel.terminal._control.toPlainText(), timeout=PATIENCE)


@pytest.fixture
def user(qtbot, toy):
    session = Session(toy)
    panel = ConsolePanel(session)
    qtbot.addWidget(panel, before_close_func=ConsolePanel.shut_down)
    yield User(qtbot, panel)
    session.manager.close()


@pytest.fixture
def files(toy):
    path = toy.folder / "it's.gdx"
    write_gdx(
        path, [Cube.from_records("area", ["region", "crop"], {("DE", "rye"): 3.5, ("FR", "rye"): 4.25})]
    )
    return {"base": path}


def running(processes):
    alive = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.status() != psutil.STATUS_ZOMBIE:
                alive.append(process)
    return alive


def console_processes():
    found = []
    for child in running(psutil.Process().children()):
        if child.cmdline()[-1].endswith("console.keeper"):
            found += [child, *child.children(recursive=True)]
    return found


def test_df_follows_the_view_and_the_kernel_is_private(user, files, tmp_path):
    panel, view = user.panel, View(symbol="area", rows=("region",), columns=("crop",))
    panel.show_view(files, view)
    assert panel.terminal is None and not console_processes()
    panel.show()
    user.enter("print('total', df.sum().sum())")
    user.sees("total 7.75")
    panel.show_view(
        files, View(symbol="area", rows=("region",), columns=("crop",), filters={"region": ("FR",)})
    )
    user.enter("print('total', df.sum().sum())")
    user.sees("total 4.25")
    panel.copy_button.click()
    copied = {}
    exec(QApplication.clipboard().text(), copied)
    assert copied["df"].to_numpy().tolist() == [[4.25]]

    panel.show_view(files, View(symbol="aera"))
    user.enter("print('stale:', df is not None)")
    user.sees("stale: False")
    user.wait_for(State.READY)
    assert "aera" in panel.status.text()

    user.enter("print('ran:', api.run_task('Write').ok)")
    user.sees("ran: True")
    user.enter("'x' * 5_000_000")
    user.sees("characters left out")

    user.enter(SLEEPER)
    user.sees("<Popen")
    processes = console_processes()
    sockets = [entry for process in processes for entry in process.net_connections()]
    assert {entry.laddr.ip for entry in sockets if entry.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    assert len(processes) >= 3
    panel.shut_down()
    user.qtbot.waitUntil(lambda: not running(processes))
    assert not list((tmp_path / "temporary").glob("capri-console-*"))


def test_a_kernel_that_hangs_or_dies_is_interrupted_or_restarted(user, files, toy):
    panel = user.panel
    panel.show_view(files, View(symbol="area", rows=("region",), columns=("crop",)))
    panel.show()
    user.enter("import time; kept = 6; print('nap' * 2); time.sleep(99)")
    user.sees("napnap")
    panel.interrupt_button.click()
    user.enter("print(kept * 1111)")
    user.sees("6666")

    user.enter(STUCK)
    user.qtbot.waitUntil((toy.folder / "stuck").exists, timeout=PATIENCE)
    stuck = console_processes()
    panel.restart_button.click()
    user.enter("print('kept' in dir(), df.shape)")
    user.sees("False (2, 1)")
    assert not running(stuck)

    user.enter("import os; os._exit(7)")
    user.wait_for(State.OFF)
    assert panel.status.text() == "Python ended with code 7. Press Restart to go on."
    user.qtbot.keyClicks(panel.terminal._control, "len(\t")
    user.qtbot.keyClick(panel.terminal._control, Qt.Key.Key_Return)
    panel.restart_button.click()
    user.enter("exit")
    user.wait_for(State.OFF)
    user.qtbot.waitUntil(lambda: not console_processes())


WINDOW = """
import sys
from pathlib import Path
from PySide6.QtCore import QCoreApplication
from capri_workbench.gui.explorer.console.kernel import Kernel

application = QCoreApplication([])
kernel = Kernel(application)
kernel.connected.connect(lambda client: client.execute(sys.argv[1]))
kernel.start(Path.cwd())
application.exec()
"""


def test_a_stuck_kernel_does_not_outlive_a_killed_window(qtbot, tmp_path):
    window = subprocess.Popen([sys.executable, "-c", WINDOW, f"{SLEEPER}; {STUCK}"], cwd=tmp_path)
    try:
        qtbot.waitUntil((tmp_path / "stuck").exists, timeout=PATIENCE)
        processes = psutil.Process(window.pid).children(recursive=True)
    finally:
        window.kill()
        window.wait()
    assert len(processes) >= 3
    qtbot.waitUntil(lambda: not running(processes), timeout=PATIENCE)
    assert not list((tmp_path / "temporary").glob("capri-console-*"))
