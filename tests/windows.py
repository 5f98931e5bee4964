import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from capri_workbench.gui.main_window import MainWindow


@pytest.fixture
def open_window(qtbot):
    windows = []

    def opened(workspace):
        window = MainWindow(workspace)
        windows.append(window)
        window.show()
        qtbot.waitExposed(window)
        # Qt takes the modifier of an earlier test's last key for held, and would extend selections.
        qtbot.keyRelease(window, Qt.Key.Key_Shift)
        return window

    yield opened
    for window in windows:
        window.session.manager.close()
        if window.companions.batch:
            window.companions.batch.source.editor.document().setModified(False)
        window.close()
        window.deleteLater()
    qtbot.wait(1)


@pytest.fixture
def window(open_window, toy):
    return open_window(toy)


@pytest.fixture
def answer(qapp):
    """Press a button in the next message box. The returned list receives the box's text."""
    timers = []

    def prepare(button_text):
        seen, timer = [], QTimer(interval=10)

        def look():
            if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
                timer.stop()
                seen.append(box.text())
                next(
                    button for button in box.buttons() if button_text in button.text().replace("&", "")
                ).click()

        timer.timeout.connect(look)
        timer.start()
        timers.append(timer)
        return seen

    yield prepare
    for timer in timers:
        timer.stop()
