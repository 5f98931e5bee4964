"""Keeps Python's cycle collector on the main thread.

It runs on whichever thread happens to allocate, and a Qt object that it destroys on another thread crashes
the program.
"""

import gc

from PySide6.QtCore import QCoreApplication, QTimer

_NAME = "garbage collector"


def collect_on_main_thread_only() -> None:
    application = QCoreApplication.instance()
    if application and not application.findChild(QTimer, _NAME):
        gc.disable()
        timer = QTimer(application, interval=500)
        timer.setObjectName(_NAME)
        timer.timeout.connect(_collect)
        timer.start()


def _collect() -> None:
    counts = zip(gc.get_count(), gc.get_threshold(), strict=True)
    due = [generation for generation, (count, limit) in enumerate(counts) if limit and count > limit]
    if due:
        gc.collect(max(due))
