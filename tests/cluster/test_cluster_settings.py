import json
import socket

import pytest

from capri_workbench.errors import InputError
from capri_workbench.gui.session import Session
from capri_workbench.gui.settings_dialog import SettingsDialog
from capri_workbench.settings import cluster
from capri_workbench.settings.cluster import ini_key, read_cluster

pytest.importorskip("distributed")


def test_flags_go_before_the_ini(toy):
    assert read_cluster(toy) is None
    toy.save({ini_key("executor"): "Dask", ini_key("cluster"): "SLURM", ini_key("nodes"): "4"})
    assert (read_cluster(toy).kind, read_cluster(toy).nodes) == ("slurm", 4)
    assert read_cluster(toy, {"executor": "local"}) is None
    assert read_cluster(toy, {"scheduler": "localhost:8786"}).scheduler == "tcp://localhost:8786"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"scheduler": "localhost"}, "--scheduler localhost: Give an address"),
        ({"scheduler": "tls://localhost:1"}, "--tls-ca: TLS needs this file"),
        ({"scheduler": "tcp://localhost:1", "tls_ca": "caprinew.ini", "tls_cert": "caprinew.ini"}, "tls://"),
        ({"cluster": "slurm", "queue": "long\necho"}, "Give a name"),
        ({"cluster": "pbs", "walltime": "2 days"}, "48:00:00"),
        ({"nodes": "3"}, "--nodes has no effect with --cluster local"),
    ],
)
def test_bad_settings_are_refused(toy, flags, words):
    with pytest.raises(InputError, match=words):
        read_cluster(toy, flags)


def test_without_dask_the_message_says_how_to_install_it(toy, monkeypatch):
    monkeypatch.setattr(cluster, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r'pip install "capri-workbench\[cluster\]"'):
        read_cluster(toy, {"executor": "dask"})


def test_a_scheduler_that_does_not_answer_is_one_clear_error(toy, capri, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "0.3s")
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = capri("run", "Act", "--set", "Items=i1,i2", "--scheduler", address, "--json", cwd=toy.folder)
    assert done.returncode == 2 and address in json.loads(done.stdout)["error"]
    assert done.stderr.count("cannot be used") == 1


def test_the_dialog_shows_checks_and_saves_what_the_cluster_needs(toy, qtbot):
    dialog = SettingsDialog(Session(toy))
    qtbot.addWidget(dialog)
    dialog.show()
    dialog.fields[ini_key("executor")].setCurrentText("On Dask")
    dialog.fields[ini_key("cluster")].setCurrentText("SLURM")
    dialog.fields[ini_key("cores")].setText("many")
    dialog.save.click()
    assert dialog.faults[ini_key("cores")].isVisible() and not dialog.fields[ini_key("scheduler")].isVisible()
    dialog.fields[ini_key("cores")].setText("56")
    dialog.fields["workbench.memorylimit"].setText("lots")
    dialog.save.click()
    assert dialog.faults["workbench.memorylimit"].isVisible()
    dialog.fields["workbench.memorylimit"].setText("2 GB")
    dialog.save.click()
    saved = toy.reopened()
    assert (read_cluster(saved).kind, read_cluster(saved).cores) == ("slurm", 56)
    assert saved.setup().memory_limit == 2 * 2**30
