import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

from capri_workbench.results import Cube, write_gdx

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
    assert any(path.suffix in (".so", ".dll") for path in (tmp_path / "site").rglob("*kernel*"))
    capri = [sys.executable, "-m", "capri_workbench"]
    subprocess.run([*capri, "init", "capri-demo"], cwd=tmp_path, check=True, **options)
    # More countries would read no other file of the wheel.
    settings = tmp_path / "capri-demo/batchfiles/stability_settings.txt"
    settings.write_text(settings.read_text().replace("countries all", "countries NL,NO"))
    demo = subprocess.check_output([*capri, "demo", "--json"], cwd=tmp_path, **options)
    assert json.loads(demo)["comparisons"]
    command = [sys.executable, "-X", "utf8", "-c", OPEN_WINDOW, tmp_path / "site"]
    shown = subprocess.check_output(
        command, cwd=tmp_path / "capri-demo", encoding="utf-8", timeout=60, **options
    )
    assert "CAPRI open model" in shown and str(tmp_path / "site") in shown


def test_a_failed_build_of_the_kernel_leaves_a_pure_wheel_that_compares(tmp_path):
    (tmp_path / "broken").mkdir()
    (tmp_path / "broken" / "ziglang.py").write_text("raise SystemExit(1)")
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(command, cwd=ROOT, check=True, env=os.environ | {"PYTHONPATH": str(tmp_path / "broken")})
    (wheel,) = tmp_path.glob("*-py3-none-any.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    write_gdx(tmp_path / "a.gdx", [Cube.from_records("p", [], {(): 1})])
    command = [sys.executable, "-m", "capri_workbench", "compare", "a", "a", "--json"]
    settings = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, text=True)
    assert "slow path" in done.stderr and json.loads(done.stdout)["comparisons"][0]["counts"]["N"] == 1


def test_the_kernel_compiles_for_windows(tmp_path):
    """Linking is left to packaging/build_kernel.py: the first time, it spends a minute on the C runtime."""
    compiler = [
        sys.executable,
        "-m",
        "ziglang",
        "cc",
        "-target",
        "x86_64-windows-gnu",
        "-Wall",
        "-Werror",
        "-c",
    ]
    sources = sorted((ROOT / "app/capri_workbench/results/kernel/source").glob("*.c"))
    for source in sources:
        subprocess.run([*compiler, source, "-o", tmp_path / f"{source.stem}.obj"], check=True)
    assert b"join_run" in (tmp_path / "compare.obj").read_bytes()
