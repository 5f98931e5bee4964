"""The doctor's check of Qt. It runs in a child process, because Qt aborts if it cannot reach the screen."""

import os
import sys
from collections.abc import Iterator

from PySide6.QtCore import qVersion
from PySide6.QtWidgets import QApplication, QLabel

from capri_workbench.doctor.findings import Finding, Situation


def probe(situation: Situation) -> Iterator[Finding]:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    lacks_screen = sys.platform == "linux" and not any(map(os.environ.get, names))
    application = QApplication(["capri", *(("-platform", "offscreen") if lacks_screen else ())])
    if QLabel("CAPRI").grab().isNull():
        raise RuntimeError("Qt cannot draw.")
    if lacks_screen:
        detail = f"{qVersion()} loads, but there is no screen. Commands work, and the window cannot open."
        yield Finding("Qt", "note", detail, "Log in to a desktop or connect with ssh -X.")
    else:
        screen = application.primaryScreen()
        size = f"{screen.size().width()} x {screen.size().height()} at {screen.devicePixelRatio():.0%}"
        yield Finding("Qt", "ok", f"{qVersion()} draws on {application.platformName()}, {size}.")
