"""Child processes. These tests run on every system; docs/windows.md says where they have run."""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from capri_workbench import windows
from capri_workbench.jobs import child_output
from capri_workbench.jobs.brief_run import run_briefly
from capri_workbench.jobs.child_output import OutputDecoder, decode_output
from capri_workbench.jobs.log_tail import LogTail
from capri_workbench.jobs.python_command import python_command

only_windows = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")

# The middle process ends at once, so no list of descendants leads to the sleeper.
ORPHAN = """
import subprocess, sys, time
start = "import subprocess, sys; print(subprocess.Popen(sys.argv[1:]).pid)"
sleeper = [sys.executable, "-c", "import time; time.sleep(60)"]
middle = subprocess.Popen([sys.executable, "-c", start, *sleeper], stdout=subprocess.PIPE)
middle.wait()
print(int(middle.stdout.readline()), flush=True)
time.sleep(60)
"""
WORKBENCH = """
import sys
from pathlib import Path
from PySide6.QtCore import QCoreApplication
from capri_workbench.jobs.child import Child
application = QCoreApplication([])
child = Child(application, lambda ending: print("ended", flush=True))
child.launch([sys.executable, "-c", sys.argv[1]], Path(), {})
child.waitForReadyRead()
print(int(child.readLine().data()), flush=True)
sys.stdin.readline()
child.end_tree()
child.waitForFinished()
sys.stdin.readline()
"""


def has_gone(pid):
    deadline = time.monotonic() + 10
    with suppress(psutil.NoSuchProcess):
        while psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
            if time.monotonic() > deadline:
                psutil.Process(pid).kill()
                return False
            time.sleep(0.02)
    return True


@only_windows
@pytest.mark.parametrize("ending", ["stopped", "workbench killed"])
def test_the_job_object_ends_a_process_whose_parent_has_gone(ending):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", WORKBENCH, ORPHAN], **pipes) as workbench:
        orphan = int(workbench.stdout.readline())
        assert psutil.pid_exists(orphan)
        if ending == "stopped":
            print(file=workbench.stdin, flush=True)
        else:
            workbench.kill()
        assert has_gone(orphan)


def test_a_program_that_does_not_answer_is_ended_with_its_children(tmp_path):
    script = (
        "import subprocess, sys; open('pid', 'w').write(str((child := subprocess.Popen(sys.argv[1:])).pid))"
    )
    sleeper = [sys.executable, "-S", "-c", "import time; time.sleep(60)"]
    for seconds in (0.3, 3, 10):  # Longer only on a busy machine.
        with pytest.raises(subprocess.TimeoutExpired):
            run_briefly(
                [sys.executable, "-S", "-c", f"{script}; child.wait()", *sleeper], str(tmp_path), seconds
            )
        if (tmp_path / "pid").exists() and (tmp_path / "pid").read_text():
            break
    assert has_gone(int((tmp_path / "pid").read_text()))


def test_a_child_finds_the_package_without_variables_and_ignores_the_current_folder(tmp_path):
    (tmp_path / "runpy.py").write_text("raise SystemExit(9)")
    python, *rest = python_command("capri_workbench", "--version")
    done = subprocess.run([python, "-E", "-S", *rest], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert any(character.isdigit() for character in done.stdout)


def test_children_of_pythonw_are_python(monkeypatch):
    monkeypatch.setattr(sys, "executable", r"C:\pythonw.exe files\PythonW.EXE")
    assert python_command("any")[0] == r"C:\pythonw.exe files\python.exe"


def test_missing_streams_become_ones_that_can_be_used(monkeypatch):
    error = sys.stderr
    monkeypatch.setattr(sys, "stdout", None)
    windows.provide_streams()
    with sys.stdout:
        assert sys.stdout.write("Łódź") == 4
    assert sys.stderr is error


def test_workers_hash_alike_and_log_in_utf8_with_plain_line_ends(toy, start, finish):
    (toy.folder / "toy_tasks.py").write_text(
        "def act(context):\n    print('Łódź')\n    context.publish('hash', hash('DE11'))\n", encoding="utf-8"
    )
    (record,) = finish(start("task = Act\nexecute = gamsrun"))
    assert f"Łódź{os.linesep}".encode() in record.log.read_bytes()
    seeded = [sys.executable, "-c", "import sys; print([sys.flags.hash_randomization, hash('DE11')])"]
    told = subprocess.run(seeded, env=os.environ | {"PYTHONHASHSEED": "0"}, capture_output=True).stdout
    assert json.loads(told) == [0, record.published["hash"]]


WESTERN = ("cp1252", "cp850")
LINES = [
    (r"--- Job C:\Users\Jörg Müller\capmod.gms", WESTERN),
    ("Die Syntax für den Dateinamen ist ungültig. Größe", WESTERN),
    ("Le chemin d'accès spécifié est introuvable.", WESTERN),
    ("„Prämie“ – 5 € für l’été", ("cp1252", "cp850")),
    ("Nie można odnaleźć określonej ścieżki.", ("cp1250", "cp852")),
    ("Το αρχείο δεν βρέθηκε", ("cp1253", "cp737")),
]


@pytest.mark.parametrize(("line", "pages"), LINES)
def test_a_log_may_mix_utf8_and_both_code_pages(monkeypatch, line, pages):
    monkeypatch.setattr(child_output, "code_pages", lambda: pages)
    # Greek letters are Greek letters in either page, so there the Windows page is taken.
    encodings = ["utf-8", pages[0], *([] if "€" in line or pages[0] == "cp1253" else [pages[1]])]
    data = b"\n".join(line.encode(encoding) for encoding in encodings)
    assert decode_output(data).split("\n") == [line] * len(encodings)


def test_output_may_be_cut_anywhere():
    data = "Łódź 🌾\n".encode() + "Müller, été\n".encode("cp1252")
    for cut in range(len(data)):
        decoder = OutputDecoder()
        assert decoder.decode(data[:cut]) + decoder.decode(data[cut:]) == "Łódź 🌾\nMüller, été\n"


def test_the_log_view_reads_the_machines_code_page(tmp_path):
    (tmp_path / "1.log").write_bytes("Fehler in Müller.gms\r\n".encode(windows.code_pages()[0]))
    assert LogTail(tmp_path / "1.log").read() == "Fehler in Müller.gms\n"


@only_windows
def test_the_consoles_own_commands_are_read_in_their_code_page(tmp_path):
    assert run_briefly(["cmd", "/c", "echo", "ungültige Größe"], str(tmp_path), 30) == (
        0,
        '"ungültige Größe"\r\n',
    )
