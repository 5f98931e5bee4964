"""FarmDyn's definition: opening it, switching between its tasks, and a batch of one job."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import CAPRI, SHARED, has_shared, seconds, show
from workbench import EMPTY_WINDOW

OPEN = """
from PySide6.QtWidgets import QApplication
from capri_workbench.gui.application import open_window
application = QApplication([]); window = open_window("."); application.processEvents(); window.grab()
"""
SWITCH = """
import json, time
def timed(action):
    began = time.perf_counter(); action(); application.processEvents(); window.repaint()
    return time.perf_counter() - began
tasks = [task for task in window.session.workspace.definition.tasks if task.access != "hide"]
print(json.dumps([max(timed(lambda: window.tasks.tree.select(task)) for task in tasks), timed(lambda: None)]))
"""

if __name__ == "__main__" and has_shared("ggig/farmdyn"):
    with tempfile.TemporaryDirectory() as name:
        os.environ["XDG_CONFIG_HOME"] = name
        if sys.platform == "linux" and "DISPLAY" not in os.environ:
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        root = Path(
            shutil.copytree(SHARED / "ggig/farmdyn", Path(name) / "farmdyn", copy_function=shutil.copyfile)
        )
        for folder, _, _ in os.walk(root):
            os.chmod(folder, 0o755)
        ini = root / "GUI/settings.ini"
        text = ini.read_text(encoding="latin-1").replace("<ROOT>/bin/gams", shutil.which("true"))
        ini.write_text(text.replace("<ROOT>", root.as_posix()), encoding="latin-1")
        opened, empty = (seconds([sys.executable, "-c", code], root / "GUI") for code in (OPEN, EMPTY_WINDOW))
        show("FarmDyn's window ready", opened, 1, "an empty Qt window", empty)
        command = [sys.executable, "-c", OPEN + SWITCH]
        runs = sorted(json.loads(subprocess.check_output(command, cwd=root / "GUI")) for _ in range(5))
        show("The slowest first switch to a task", runs[2][0], 0.1, "repainting the window", runs[2][1])
        batch = [
            *CAPRI,
            "batch",
            "settings.ini",
            "definition.xml",
            root / "batches/swiss_dairy_id2/batch.txt",
        ]
        ran = seconds(batch, root / "GUI", repeats=9)
        show("A FarmDyn batch of one job", ran, 0.6, "starting Python", seconds([sys.executable, "-c", ""]))
