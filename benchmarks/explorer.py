"""The explorer's real window on a large symbol, against gams.transfer with pandas.

`python benchmarks/explorer.py [MILLIONS OF RECORDS ...]`. Each time ends when the table has been painted.
"""

import os
import statistics
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import gamspy_base
from gams import transfer
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

import comparison_data
from capri_workbench.explore.view import View
from capri_workbench.gui.explorer.window import Explorer
from capri_workbench.gui.session import Session
from capri_workbench.settings.new_workspace import create_workspace
from timing import show

BASE_MILLIONS, SHOW_TARGET, PIVOT_TARGET, STALL_TARGET = 2.7, 1, 0.3, 0.1
LAYOUTS = {
    "years to the rows": View("DATAOUT", ("region", "column", "year"), ("row",)),
    "regions to the columns": View("DATAOUT", ("row", "column"), ("year", "region")),
    "all in the rows, reversed": View("DATAOUT", ("year", "row", "column", "region")),
    "summed": View("DATAOUT", ("row",), ("region",), aggregate="sum"),
    "one year of one row": View("DATAOUT", ("region",), ("column",), {"year": ("2030",), "row": ("P7",)}),
}


class Stopwatch:
    def __init__(self):
        self.longest_stall = 0.0

    def until_painted(self, explorer, act):
        loop, timer = QEventLoop(), QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        began = last = time.perf_counter()
        exploration, before = explorer.exploration, explorer.exploration.table

        def tick():
            nonlocal last
            if not exploration.work.is_busy:
                explorer.repaint()
                loop.quit()
            now = time.perf_counter()
            self.longest_stall, last = max(self.longest_stall, now - last), now

        timer.timeout.connect(tick)
        timer.start()
        act()
        loop.exec()
        timer.stop()
        if exploration.table in (None, before):
            sys.exit("The explorer showed no new table.")
        return last - began


def by_pandas(records, view):
    """The seconds that it takes, and the table."""
    began = time.perf_counter()
    for dimension, labels in view.filters.items():
        records = records[records[dimension].isin(labels)]
    table = records.groupby([*view.rows, *view.columns], observed=True)["value"].sum()
    table = table.unstack(list(view.columns)) if view.columns else table.to_frame()
    return time.perf_counter() - began, table


def measure(session, path, millions):
    comparison_data.write(path, millions * 1e6, 0)
    scale, watch = max(millions / BASE_MILLIONS, 1), Stopwatch()
    explorer = Explorer(session, None)
    explorer.show()
    QApplication.processEvents()
    exploration = explorer.exploration
    # One after the other, so that neither side is timed while the other holds the memory.
    shown = [watch.until_painted(explorer, lambda: explorer.open_files([path])) for _ in range(3)]
    first_view, pivoted = exploration.view, {}
    for name, view in LAYOUTS.items():
        times = [
            watch.until_painted(explorer, lambda view=titled: exploration.show_view(view))
            for titled in (replace(view, title=f"Repeat {repeat}") for repeat in range(3))
        ]
        pivoted[name] = statistics.median(times), exploration.table.shape
    exploration.remove_file(*exploration.files)
    explorer.close()

    began = time.perf_counter()
    records = transfer.Container(str(path), system_directory=gamspy_base.directory)["DATAOUT"].records
    peer = time.perf_counter() - began + by_pandas(records, first_view)[0]
    size = f"{millions:g} million records"
    show(f"{size}, shown", statistics.median(shown), SHOW_TARGET * scale, "gams.transfer and pandas", peer)
    for name, (seconds, shape) in pivoted.items():
        peer, table = by_pandas(records, LAYOUTS[name])
        if table.shape != shape:
            sys.exit(f"{name}: pandas has the shape {table.shape}, and the explorer {shape}.")
        show(f"{size}, {name}", seconds, PIVOT_TARGET * scale, "pandas", peer)
    verdict = "met" if watch.longest_stall <= STALL_TARGET else "MISSED"
    print(f"{size}, longest stall: {watch.longest_stall:.3f} s (target {STALL_TARGET} s, {verdict})")


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    with tempfile.TemporaryDirectory() as scratch:
        session = Session(create_workspace(Path(scratch, "workspace")))
        for millions in [float(word) for word in sys.argv[1:]] or [BASE_MILLIONS, 10 * BASE_MILLIONS]:
            measure(session, Path(scratch, "large.gdx"), millions)
