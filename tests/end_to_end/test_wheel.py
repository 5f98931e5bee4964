import csv
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell import Cell

from capri_models.capri.data.synthetic import write_synthetic_data
from capri_models.capri.world.synthetic import write_synthetic_world
from capri_workbench.files import write_bytes
from capri_workbench.results import Cube, write_gdx
from capri_workbench.stability import compare

ROOT = Path(__file__).resolve().parents[2]
REAL_DATA = ROOT.parent / "shared/capri-2017"
SMALLEST = "MACRO = countries NL\nMACRO = years 2017\nMACRO = yearsLastTwo 17\nMACRO = variants rnd1\n"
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


def write_clean_data(folder):
    """The Netherlands: real where the reference material is there, and else synthetic."""
    if not REAL_DATA.exists():
        write_synthetic_data(folder, "2017", ["NL"])
        write_synthetic_world(folder, "2017")
        return
    for part in ("2017/*/*", "shared/*", "sources/capreg/*", "sources/capmod/*", "sources/arm/*.json"):
        for path in REAL_DATA.glob(part):
            lines = path.read_bytes().splitlines(keepends=True)
            if re.match(rb"(model_)?region,", lines[0]) and (own := [x for x in lines if x[:2] == b"NL"]):
                lines[1:] = own
            write_bytes(folder / path.relative_to(REAL_DATA), b"".join(lines))


def save_as_german_excel(path):
    rows = [["Datenstand März 2026, geprüft von Jörg"], []]
    rows += csv.reader(path.read_text(encoding="utf-8").splitlines())
    is_number = re.compile(r"-?\d+(\.\d*)?([eE][-+]?\d+)?").fullmatch
    if path.name == "capreg_levels.csv":
        book = Workbook()
        for row in rows:
            cells = [Cell(book.active, value=text or None) for text in row]
            for cell in cells:
                # Given a float, the library would drop its 17th digit.
                cell.data_type = "n" if is_number(cell.value or "0") else "s"
            book.active.append(cells)
        book.save(path.with_suffix(".xlsx"))
        path.unlink()
        return
    with path.open("w", encoding="cp1252", errors="replace", newline="") as file:
        for row in rows:
            cells = [cell.replace(".", ",").upper() if is_number(cell) else cell for cell in row]
            csv.writer(file, delimiter=";").writerow(cells + [""] * (len(rows[2]) - len(row)))


def test_the_wheel_gives_the_same_histogram_on_a_german_desk_and_opens_the_window(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    (wheel,) = tmp_path.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    options = {"env": os.environ | {"PYTHONPATH": str(tmp_path / "site"), "XDG_CONFIG_HOME": str(tmp_path)}}
    assert any(path.suffix in (".so", ".dll") for path in (tmp_path / "site").rglob("*kernel*"))

    def stability_test(folder, encoding, newline):
        capri, places = [sys.executable, "-m", "capri_workbench"], ["--data", folder / "Daten"]
        subprocess.run([*capri, "init", folder, *places], cwd=tmp_path, check=True, **options)
        settings = folder / "batchfiles/stability_settings.txt"
        text = "* Für Jörg\n" + SMALLEST + settings.read_text(encoding="utf-8")
        settings.write_text(text, encoding=encoding, newline=newline)
        command = [*capri, "demo", "--dir", folder, "--jobs", "1", "--json"]
        told = json.loads(subprocess.check_output(command, cwd=tmp_path, **options))
        assert Path(told["report"]).is_relative_to(folder)
        return [(each["task"], each["symbol"], each["counts"]) for each in told["comparisons"]]

    clean, german = tmp_path / "clean", tmp_path / "Jörg Müller/OneDrive - Institut/CAPRI 2026"
    write_clean_data(clean / "Daten")
    for path in list(shutil.copytree(clean / "Daten", german / "Daten").rglob("*.csv")):
        save_as_german_excel(path)
    assert not (german / "Daten/sources/capreg/capreg_levels.csv").exists()
    histogram = stability_test(clean, "utf-8", "\n")
    assert any(counts[">zero"] for _, _, counts in histogram)
    assert stability_test(german, "cp1252", "\r\n") == histogram
    # A number that every experiment misreads alike could leave the counts as they are.
    results = compare(*(folder / "output/experiments/results_restart1" for folder in (clean, german)))
    assert len(results) > 20 and [each.symbol for each in results if each.counts[">zero"]] == []

    command = [sys.executable, "-X", "utf8", "-c", OPEN_WINDOW, tmp_path / "site"]
    shown = subprocess.check_output(command, cwd=german, encoding="utf-8", timeout=60, **options)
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
