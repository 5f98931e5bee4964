"""The order of a set-up, with venv and pip recorded. packaging/try_under_wine.py runs the real ones."""

import shutil
import sys
import threading

import pytest

import first_run


@pytest.fixture
def steps(tmp_path, monkeypatch):
    environment, done = tmp_path / ".venv", []
    python = environment / "python"

    def run(*command):
        if "venv" in command:
            shutil.rmtree(environment, ignore_errors=True)
            environment.mkdir()
            python.touch()
            (tmp_path / "base").mkdir(exist_ok=True)
            (environment / "pyvenv.cfg").write_text(f"home = {tmp_path / 'base'}\n", encoding="utf-8")
        done.append(command[2])
        return 0

    monkeypatch.setattr(first_run, "VENV", environment)
    monkeypatch.setattr(first_run, "PYTHON", python)
    monkeypatch.setattr(first_run, "_run_logged", run)
    monkeypatch.setattr(
        first_run, "_has_environment", lambda: python.exists() and (tmp_path / "base").exists()
    )
    monkeypatch.setattr(first_run.system_libraries, "install", lambda packages: None)
    return done


def prepare():
    first_run.prepare(first_run.RUN_LOCK)


def test_a_set_up_shows_its_steps_and_happens_once(steps, capsys):
    prepare()
    prepare()
    assert steps == ["venv", "pip", "pip", "compileall"]
    assert capsys.readouterr().err.count("Step ") == 3


def test_an_interrupted_set_up_starts_afresh(steps, monkeypatch, log):
    run = first_run._run_logged

    def interrupt(*command):
        if "pip" in command:
            (first_run.VENV / "half_a_library").touch()
            raise KeyboardInterrupt
        return run(*command)

    with monkeypatch.context() as patch:
        patch.setattr(first_run, "_run_logged", interrupt)
        assert first_run.launch([]) == 1
    prepare()
    assert not (first_run.VENV / "half_a_library").exists() and steps[-1] == "compileall"
    assert "afresh" in log.read_text(encoding="utf-8")


def test_a_new_lock_keeps_the_environment_and_a_lost_python_does_not(steps, monkeypatch, tmp_path):
    prepare()
    monkeypatch.setattr(first_run, "_fingerprint", lambda lock: "changed")
    prepare()
    assert (steps.count("venv"), steps.count("compileall")) == (1, 2)
    (tmp_path / "base").rmdir()
    prepare()
    assert steps.count("venv") == 2


def test_a_second_start_waits_for_the_first(steps):
    second = threading.Thread(target=prepare)
    with first_run._only_set_up():
        second.start()
        second.join(0.1)
        assert second.is_alive() and not steps
        first_run._set_up(first_run.RUN_LOCK, afresh=False)
    second.join()
    assert steps.count("compileall") == 1


def test_what_a_failed_step_says_is_shown_and_logged(log, capsys):
    with pytest.raises(first_run.SetupError, match="It failed"):
        first_run._call("It failed.", sys.executable, "-c", r"raise SystemExit('No route to \u0141')")
    assert "No route to Ł" in capsys.readouterr().err and "No route to Ł" in log.read_text(encoding="utf-8")
