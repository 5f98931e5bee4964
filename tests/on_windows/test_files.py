"""Held files, names and long paths. On Windows a file is really held; elsewhere the refusal is played."""

import errno
import os
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest

from capri_workbench import files, held_files, windows
from capri_workbench.errors import InputError, explain
from capri_workbench.release.archives import files_under, write_archive
from capri_workbench.results import Cube, read_cube, write_gdx
from capri_workbench.stability.result_files import _files
from capri_workbench.task import Context


@pytest.fixture
def held(monkeypatch):
    paths = set()
    if sys.platform != "win32":
        real = os.replace

        def refuse(path):
            if Path(path) in paths:
                raise PermissionError(errno.EACCES, "Access is denied", str(path))

        monkeypatch.setattr(os, "replace", lambda source, target: refuse(target) or real(source, target))
        monkeypatch.setattr(held_files, "check_not_held", refuse)

    @contextmanager
    def hold(path):
        with open(path, "rb"):
            paths.add(path)
            yield
            paths.remove(path)

    return hold


@pytest.fixture
def no_waiting(monkeypatch):
    clock = [0.0]

    class Time:
        monotonic = staticmethod(lambda: clock[0])
        sleep = staticmethod(lambda seconds: clock.__setitem__(0, clock[0] + seconds + 1e-9))

    monkeypatch.setattr(held_files, "time", Time)
    return clock


def texts(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_file_that_is_held_for_a_moment_is_saved(tmp_path, held):
    files.write_text(tmp_path / "a.csv", "old")
    with held(tmp_path / "a.csv"):
        saving = threading.Thread(target=files.write_text, args=(tmp_path / "a.csv", "new"))
        saving.start()
        saving.join(0.1)
        assert saving.is_alive()
    saving.join()
    assert texts(tmp_path) == {"a.csv": "new"}


def test_a_file_that_stays_held_is_named_and_the_new_data_kept(tmp_path, held, no_waiting):
    files.write_text(target := tmp_path / "a.gdx", "old")
    with held(target):
        for text, name in (("new", "a (unsaved).gdx"), ("newer", "a (unsaved 2).gdx")):
            with pytest.raises(PermissionError) as caught:
                files.write_text(target, text)
            assert explain(caught.value).startswith(f"{target}: the file is read-only, or another program")
            assert explain(caught.value).endswith(f'kept beside it as "{name}"')
        with pytest.raises(PermissionError):
            files.write_text(target, "passing", is_precious=False)
    assert texts(tmp_path) == {"a.gdx": "old", "a (unsaved).gdx": "new", "a (unsaved 2).gdx": "newer"}
    assert _files(tmp_path, (".gdx",)) == [Path("a.gdx")]
    assert list(files_under(tmp_path)) == ["a.gdx"]


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows can shut out readers")
def test_a_file_that_may_not_even_be_read_is_waited_for_and_named(tmp_path):
    import _winapi

    (path := tmp_path / "a.txt").write_text("text")
    unshared = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, 0, 0, _winapi.OPEN_EXISTING, 0, 0)
    with pytest.raises(InputError, match=r"a\.txt: .* such as Excel holds it"):
        files.read_text(path)
    threading.Timer(0.1, _winapi.CloseHandle, [unshared]).start()
    assert files.read_text(path) == "text"


def test_one_held_result_keeps_all_of_a_jobs_old_results(tmp_path, held, no_waiting):
    context = Context(values={}, folders=None)
    for name in ("first.gdx", "second.csv"):
        (tmp_path / name).write_text("old")
        context.stage(tmp_path / name).write_text("new")
    with held(tmp_path / "second.csv"), pytest.raises(PermissionError, match=r"second\.csv"):
        context._commit()
    context._discard()
    assert no_waiting[0] == pytest.approx(10)
    assert texts(tmp_path) == {
        "first.gdx": "old",
        "second.csv": "old",
        "first (unsaved).gdx": "new",
        "second (unsaved).csv": "new",
    }


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_device_names_are_those_that_python_knows():
    stems = ["con", "PRN", "Aux", "NUL", "CONIN$", "CONOUT$", "COM", "CONE", "null", "xCON"]
    stems += [port + digit for port in ("com", "LPT") for digit in [*"123456789¹²³", "10"]]
    for name in (stem + ending for stem in stems for ending in ("", ".gdx", " .gdx", ".tar.gz", "_1.gdx")):
        assert bool(windows.name_fault(name)) == PureWindowsPath(name).is_reserved(), name
        assert not windows.name_fault(windows.safe_name(name))


@pytest.mark.parametrize(
    ("name", "cause"),
    [("cap:2030", "character ':'"), ("con", "device CON"), ("2030./a", "ends in a dot"), ("why?", "'?'")],
)
def test_a_result_that_windows_cannot_name_is_refused_before_the_run(plan, name, cause):
    (fault,) = plan(f"task = Write\nName = {name}\nexecute = gamsrun").bad_lines
    assert fault.line == 3
    assert cause in fault.message


@pytest.mark.parametrize("name", ["NUL.csv", "a:b.csv", "aux/a.csv"])
def test_nothing_is_written_under_such_a_name(tmp_path, name):
    with pytest.raises(OSError, match="Windows does not allow"):
        files.write_text(Path(f"{tmp_path}/{name}"), "text")
    assert not os.listdir(tmp_path)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot make the folder")
def test_a_folder_that_exists_keeps_working_whatever_its_name(tmp_path):
    (tmp_path / "12:30").mkdir()
    files.write_text(tmp_path / "12:30" / "a.txt", "text")
    assert texts(tmp_path / "12:30") == {"a.txt": "text"}


def test_results_that_differ_only_in_case_are_pointed_out(plan):
    batch = "task = Write\nName = Ref\nexecute = gamsrun\nName = {}\nexecute = gamsrun"
    planned = plan(batch.format("REF"))
    assert [(fault.line, fault.severity) for fault in planned.diagnostics] == [(5, "warning")]
    assert "Ref.txt and REF.txt differ only in letter case" in planned.diagnostics[0].message
    assert plan(batch.format("Ref")).diagnostics == []
    assert [Path(job.writes[0].path).name for job in planned.jobs] == ["Ref.txt", "Ref.txt"]


def test_the_outputs_of_a_crowded_folder_share_its_listing(tmp_path, monkeypatch):
    for number in range(300):
        (tmp_path / f"Old{number}.txt").touch()
    listed, listdir, clock = [], os.listdir, iter([0.0, 0.001, *[0.002] * 50, 60.0, 60.001])
    monkeypatch.setattr(os, "listdir", lambda folder: listed.append(folder) or listdir(folder))
    monkeypatch.setattr(files, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    for number in range(51):
        assert files.match_case_of_output(tmp_path / f"New{number}.txt").name == f"New{number}.txt"
    assert len(listed) == 1
    assert files.match_case_of_output(tmp_path / "OLD7.TXT").samefile(tmp_path / "Old7.txt")


@pytest.mark.parametrize(("name", "cause"), [("dat/yield.CSV", "letter case"), ("aux/a.csv", "device AUX")])
def test_an_archive_holds_only_what_windows_can_unpack(tmp_path, name, cause):
    (source := tmp_path / "a").touch()
    with pytest.raises(InputError, match=cause):
        write_archive(tmp_path / "a.zip", {"dat/Yield.csv": source, name: source}, lambda: None)
    assert not (tmp_path / "a.zip").exists()


def test_a_result_past_the_machines_path_limit_is_refused_before_the_run(plan, monkeypatch):
    batch = f"task = Write\nName = {'x' * 240}\nexecute = gamsrun"
    monkeypatch.setattr(windows, "limits_path_length", lambda: False)
    assert plan(batch).diagnostics == []
    monkeypatch.setattr(windows, "limits_path_length", lambda: True)
    assert "Windows allows 259" in plan(batch).bad_lines[0].message


@pytest.mark.parametrize(
    "name", ["Jörg Łódź Ελλάδα/é.gdx", "/".join(["ö" * 90] * 3) + f"/{'r' * 250}.gdx"], ids=len
)
def test_gdx_files_are_written_and_read_at_any_path(tmp_path, monkeypatch, name):
    records = {("DE",): 1.5, ("NO",): 2.0}
    write_gdx(tmp_path / name, [Cube.from_records("x", ["region"], records)])
    assert read_cube(tmp_path / name, "x").to_dict() == records
    monkeypatch.setenv("CAPRI_NO_KERNEL", "1")
    assert read_cube(tmp_path / name, "x").to_dict() == records


@pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
def test_long_paths_get_their_prefix():
    tail = "\\".join(["x" * 100] * 3)
    assert str(windows.long_form(Path(f"C:/a/../{tail}"))) == f"\\\\?\\C:\\{tail}"
    assert (
        str(share := windows.long_form(Path(f"//server/share/{tail}")))
        == f"\\\\?\\UNC\\server\\share\\{tail}"
    )
    assert windows.long_form(share) == share
    assert windows.long_form(Path("a.gdx")) == Path("a.gdx")


INSTALLED_ELSEWHERE = """
import shutil, sys, gamspy_base
from pathlib import Path
home = Path(sys.argv[1])
for library in Path(gamspy_base.directory).glob("*.dll"):
    if library.stat().st_size < 8e6:
        shutil.copy(library, home)
gamspy_base.directory = str(home)
from capri_workbench.results import Cube, read_cube, write_gdx
write_gdx(home / "a.gdx", [Cube.from_records("x", ["r"], {("DE",): 1.5})])
print(read_cube(home / "a.gdx", "x").to_dict())
"""


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows loads libraries by code page")
def test_the_gdx_library_loads_from_a_users_own_folder(tmp_path):
    (home := tmp_path / "Jörg Müller Łódź").mkdir()
    variables = os.environ | {"TMP": str(home), "TEMP": str(home), "CAPRI_NO_KERNEL": "1"}
    done = subprocess.run(
        [sys.executable, "-c", INSTALLED_ELSEWHERE, home], env=variables, capture_output=True
    )
    assert done.stdout.strip() == b"{('DE',): 1.5}", done.stderr
