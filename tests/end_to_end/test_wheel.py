import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
OPEN_WINDOW = """
import sys
from importlib.metadata import distributions
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
(wheel,) = distributions(path=[sys.argv.pop()])
application = QApplication([])
def look():
    print(*(window.windowTitle() for window in application.topLevelWidgets() if window.isVisible()))
    print(sys.modules["capri_workbench"].__file__)
    application.quit()
QTimer.singleShot(0, look)
sys.exit(wheel.entry_points["capri-gui"].load()())
"""


def test_the_wheel_runs_the_demo_and_opens_the_window_without_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    (wheel,) = tmp_path.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    options = {"env": os.environ | {"PYTHONPATH": str(tmp_path / "site"), "XDG_CONFIG_HOME": str(tmp_path)}}
    demo = subprocess.check_output(
        [sys.executable, "-m", "capri_workbench", "demo", "--json"], cwd=tmp_path, **options
    )
    assert json.loads(demo)["comparisons"]
    command = [sys.executable, "-X", "utf8", "-c", OPEN_WINDOW, tmp_path / "site"]
    shown = subprocess.check_output(
        command, cwd=tmp_path / "capri-demo", encoding="utf-8", timeout=60, **options
    )
    assert "CAPRI open model" in shown and str(tmp_path / "site") in shown
