import threading

from PySide6.QtCore import QObject

from capri_workbench.gui.background import LatestResult


def test_what_a_computation_holds_is_let_go_on_the_windows_thread(qtbot):
    ended_on, may_end = [], threading.Event()

    class Held:
        def __call__(self):
            may_end.wait()

        def __del__(self):
            ended_on.append(threading.current_thread())

    parent = QObject()
    latest = LatestResult(parent)
    latest.request(Held())
    with qtbot.waitSignal(latest.ready):
        may_end.set()
    qtbot.waitUntil(lambda: bool(ended_on))
    assert ended_on == [threading.main_thread()]
