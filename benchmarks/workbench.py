"""The demo, the window's start, the overhead of a job, and planning."""

import os
import sys
import tempfile
from pathlib import Path

from timing import CAPRI, SHARED, has_shared, seconds, show

EMPTY_WINDOW = """
from PySide6.QtWidgets import QApplication, QMainWindow
application = QApplication([]); window = QMainWindow(); window.show(); application.processEvents()
"""
OUR_WINDOW = """
from PySide6.QtWidgets import QApplication
from capri_workbench.gui.application import open_window
application = QApplication([]); window = open_window(); application.processEvents(); window.grab()
"""
NOTHING = "version: 1\nworksteps: {Work: [Nothing]}\ntasks: {Nothing: {python: 'nothing:nothing'}}\n"


def demo(folder, name, target, *data):
    def on(jobs):
        return seconds(
            lambda n: [*CAPRI, "demo", "--dir", folder / f"{name} {jobs} {n}", "--jobs", jobs, *data],
            repeats=3,
        )

    show(name, on(2), target, "the same on one core", on(1))


def window(folder):
    seconds([*CAPRI, "init", folder / "window"], repeats=1)
    ours, empty = (
        seconds([sys.executable, "-c", code], folder / "window") for code in (OUR_WINDOW, EMPTY_WINDOW)
    )
    show("Window ready", ours, 1, "an empty Qt window", empty)


def overhead(folder, count=1000):
    (folder / "nothing.yaml").write_text(NOTHING)
    (folder / "nothing.py").write_text("def nothing(context): pass")
    (folder / "many.txt").write_text(f"task = Nothing\nFOR n = 1,{count}\nexecute = gamsrun\nENDFOR")
    whole = seconds([*CAPRI, "batch", "many.txt", "--definition", "nothing.yaml"], folder, repeats=3)
    show("Overhead of a job", whole / count, 0.01, "starting Python", seconds([sys.executable, "-c", ""]))


def planning(folder):
    batches = SHARED / "capri-batches"
    words = [
        "plan",
        batches / "system_stability_experiments.txt",
        "--definition",
        batches / "definition.xml",
        "--json",
    ]
    planned = seconds([*CAPRI, *words], folder, repeats=9)
    show("Planning 1,176 jobs", planned, 0.3, "starting Python", seconds([sys.executable, "-c", ""]))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        os.environ["XDG_CONFIG_HOME"] = name
        if sys.platform == "linux" and "DISPLAY" not in os.environ:
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        demo(Path(name), "Demo", 60)
        if has_shared("capri-2017"):
            demo(Path(name), "Demo on real data", 600, "--data", SHARED / "capri-2017")
        window(Path(name))
        overhead(Path(name))
        if has_shared("capri-batches"):
            planning(Path(name))
