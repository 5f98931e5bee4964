"""Starts the window. Qt loads inside `main`, so that a broken Qt gets a report too."""

import argparse
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from capri_workbench import windows
from capri_workbench.doctor.crashes import recording_crashes
from capri_workbench.doctor.error_report import catching, saved_message

if TYPE_CHECKING:
    from capri_workbench.gui.main_window import MainWindow


def open_window(ini: str | None = None, definition: str | None = None) -> "MainWindow | None":
    from PySide6.QtWidgets import QApplication

    from capri_workbench.gui import workspaces
    from capri_workbench.gui.main_window import MainWindow
    from capri_workbench.gui.theme import icon

    QApplication.setApplicationName("CAPRI Workbench")
    QApplication.setWindowIcon(icon("application"))
    workspace = workspaces.first_workspace(ini, definition)
    if workspace is None:
        return None
    workspaces.remember(workspace)
    window = MainWindow(workspace)
    QApplication.styleHints().colorSchemeChanged.connect(window.follow_theme)
    window.show()
    return window


def main(words: Sequence[str] | None = None) -> int:
    windows.provide_streams()
    parser = argparse.ArgumentParser(prog="capri-gui", description="Opens the CAPRI Workbench window.")
    parser.add_argument("ini", nargs="?", help="a workspace or GGIG folder, an ini or an XML file")
    parser.add_argument("definition", nargs="?", help="YAML or GGIG XML (default: the ini names it)")
    arguments = parser.parse_args(words)
    with recording_crashes():
        try:
            return _run(arguments.ini, arguments.definition)
        except Exception as error:
            message = saved_message(error, None)
            print(message, file=sys.stderr)
            windows.show_message(message)
            return 1


def _run(ini: str | None, definition: str | None) -> int:
    from PySide6.QtWidgets import QApplication

    from capri_workbench.gui.unexpected import Unexpected

    application = QApplication.instance() or QApplication(sys.argv[:1])
    unexpected = Unexpected()
    with catching(unexpected.meet):
        try:
            unexpected.window = open_window(ini, definition)
        except Exception as error:
            unexpected.fail_to_start(error)
            return 1
        if unexpected.window is None:
            return 2
        unexpected.tell_of_earlier_crashes()
        return application.exec()
