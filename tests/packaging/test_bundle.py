import re
import subprocess
import sys
import zipfile

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from PySide6.QtGui import QImageReader

from bundle import products, runtime, start
from capri_workbench.errors import InputError
from capri_workbench.results import Cube, write_gdx
from first_run import ROOT, RUN_LOCK, SetupError

LOCK = ROOT / "packaging" / RUN_LOCK
VERSION = runtime.PYTHON_VERSION.rpartition(".")[0]
WINDOWS = {
    "sys_platform": "win32",
    "os_name": "nt",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
    "python_version": VERSION,
    "python_full_version": runtime.PYTHON_VERSION,
}
WITHOUT_GAMS = "import sys; sys.modules['gamspy_base'] = None; import capri_workbench.__main__"


def dry_install(pins, folder):
    pytest.importorskip("uv")
    return runtime.install_wheels(pins, folder, VERSION, "--dry-run")


def test_every_locked_library_has_a_windows_wheel_and_windows_needs_no_other(tmp_path):
    pins = runtime.requirements(LOCK, with_gams=True)
    locked = {
        (canonicalize_name(pin.name), str(pin.specifier))
        for pin in map(Requirement, pins.splitlines())
        if not pin.marker or pin.marker.evaluate(WINDOWS)
    }
    assert set(re.findall(r"\+ (\S+)(==\S+)", dry_install(pins, tmp_path))) == locked


def test_a_library_without_a_windows_wheel_is_named(tmp_path):
    zipfile.ZipFile(tmp_path / "posix_only-1-py3-none-manylinux_2_17_x86_64.whl", "w").close()
    with pytest.raises(SetupError, match=r"(?s)posix-only.*win_amd64"):
        dry_install(f"--no-index\n--find-links {tmp_path.as_uri()}\nposix-only==1", tmp_path / "lib")


def test_leaving_out_gams_drops_that_one_library():
    full, reduced = (set(runtime.requirements(LOCK, choice).splitlines()) for choice in (True, False))
    assert [Requirement(pin).name for pin in full ^ reduced] == ["gamspy-base"]


def test_without_gams_results_are_compared(tmp_path):
    write_gdx(tmp_path / "a.gdx", [Cube.from_records("p", ["i"], {("x",): 1})])
    command = [sys.executable, "-c", WITHOUT_GAMS, "compare", "a", "a"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_without_gams_writing_says_what_is_missing(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "gamspy_base", None)
    with pytest.raises(InputError, match=r"gamspy_base .* Installation"):
        write_gdx(tmp_path / "a.gdx", [Cube.from_records("p", ["i"], {("x",): 1})])
    assert not list(tmp_path.iterdir())


@pytest.fixture
def bundle(tmp_path):
    """All but Python's and the libraries' own files."""
    with zipfile.ZipFile(tmp_path / "python.zip", "w") as archive:
        for name in ("python312._pth", "python312.dll"):
            archive.writestr(f"inner/{name}", "content")
    assert runtime.unpack_python(tmp_path / "python.zip", tmp_path / "bundle/python") == "3.12"
    products.complete(tmp_path / "bundle")
    return tmp_path / "bundle"


def test_another_file_than_the_official_python_is_not_taken_for_it(tmp_path, monkeypatch):
    (tmp_path / "other.zip").write_text("no zip file")
    monkeypatch.setattr(runtime, "PYTHON_URL", (tmp_path / "other.zip").as_uri())
    (tmp_path / "fetched").mkdir()
    with pytest.raises(SetupError, match="checksum"):
        runtime.fetch_python(tmp_path / "fetched")
    with pytest.raises(SetupError, match="not an embeddable Python"):
        runtime.unpack_python(tmp_path / "other.zip", tmp_path / "python")


def test_the_zip_file_unpacks_to_a_whole_bundle_and_half_of_it_is_noticed(bundle, tmp_path):
    products.write_zip(bundle, tmp_path / "portable.zip", quick=True)
    with zipfile.ZipFile(tmp_path / "portable.zip") as archive:
        archive.extractall(tmp_path)
    home = tmp_path / products.FOLDER
    start.check_files(home)
    (home / "python/python312.dll").write_text("cont")
    (home / "python/sitecustomize.py").unlink()
    with pytest.raises(start.StartError, match=r"python312.dll \(2 in all\)"):
        start.check_files(home)


def test_the_command_passes_on_its_arguments_and_its_exit_code(bundle):
    """Python runs the script at the end of the program, as the launcher at its start would have it do."""
    done = subprocess.run([sys.executable, bundle / "capri.exe", "verify", "R&D"], capture_output=True)
    assert done.returncode == 2 and b"R&D" in done.stderr


def test_a_library_that_does_not_load_leaves_a_message_and_a_log(bundle, monkeypatch, log, capsys):
    monkeypatch.setattr(start, "ROOT", bundle)
    with monkeypatch.context() as broken:
        broken.setitem(sys.modules, "capri_workbench.gui.main_window", None)
        assert start.main([]) == 2
    shown = capsys.readouterr().err
    assert "could not start" in shown and "capri doctor" in shown and "Traceback" not in shown
    assert "Traceback" in log.read_text(encoding="utf-8")
    assert not list(log.parent.glob("checked-*"))


def test_the_installer_compiles_without_a_warning(bundle, tmp_path):
    try:
        products.find_makensis()
    except SetupError:
        pytest.skip("NSIS is not installed")
    products.write_installer(bundle, tmp_path / "capri-setup.exe", "1.0", quick=True)
    assert b'level="asInvoker"' in (tmp_path / "capri-setup.exe").read_bytes()


def test_the_icon_has_small_and_large_images():
    reader = QImageReader(str(ROOT / "resources/icons/application.ico"))
    images = [reader.read() for index in range(reader.imageCount()) if reader.jumpToImage(index)]
    assert {16, 32, 48, 256} <= {image.width() for image in images}


def test_batch_files_suit_every_code_page():
    for path in (ROOT / "start_capri.bat", ROOT / "packaging/bundle/capri_prompt.bat"):
        content = path.read_bytes()
        assert content.isascii() and content.count(b"\n") == content.count(b"\r\n")
