import json
import os
import shutil
import sys
from contextlib import suppress

import psutil
import pytest

from capri_workbench.batch.planner import plan_batch
from capri_workbench.jobs.records import Run, State
from capri_workbench.settings.cluster import read_cluster

distributed = pytest.importorskip("distributed")
LONG = 90_000
# It plays sbatch and qsub: it keeps the script, and runs it on this machine.
SUBMIT = """#!/bin/sh
cp "$1" "$MOCK_QUEUE/script.sh"
sh -c "$(tail -n 1 "$1" | sed 's/^/exec /') --no-nanny" > "$MOCK_QUEUE/node.txt" 2>&1 < /dev/null &
echo $! | tee -a "$MOCK_QUEUE/submitted"
"""
CANCEL = '#!/bin/sh\necho "$1" >> "$MOCK_QUEUE/cancelled"\nkill "$1"\n'
PROGRAMS = """  Statistics:
    r: statistics.r
    controls: [name]
  Model:
    gams: model
    controls: [name]
"""


def is_alive(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


def family(process):
    with suppress(psutil.Error):
        return [member.pid for member in process.children(recursive=True)]
    return []


def listening_hosts(pids):
    sockets = [found for pid in pids if is_alive(pid) for found in psutil.Process(pid).net_connections()]
    return {found.laddr.ip for found in sockets if found.status == psutil.CONN_LISTEN}


@pytest.fixture
def on_dask(toy, manager):
    def start(text, **flags):
        plan = plan_batch(toy.reopened(), toy.folder / "batch.txt", text=text)
        assert plan.diagnostics == []
        run = Run(plan, cluster=read_cluster(toy, {"executor": "dask", **flags}))
        manager.start(run)
        return run

    return start


def test_the_demo_gives_the_same_histogram_when_one_of_two_workers_is_killed(
    real_cluster, launch, small_demo, small_workspace, tmp_path, qtbot
):
    cluster = real_cluster()
    workers = [cluster.add_worker(), cluster.add_worker()]
    small_workspace(tmp_path / "there", variants="rnd1")
    expected = [
        entry for entry in small_demo[1]["comparisons"] if entry["file2"].endswith(("_clean", "_rnd1"))
    ]
    demo = launch("demo", "--dir", tmp_path / "there", "--json", "--scheduler", cluster.address)
    # Its agent has started a first Python process, which is still loading its libraries.
    qtbot.waitUntil(lambda: any(len(family(worker)) > 1 for worker in workers), timeout=LONG)
    max(workers, key=lambda worker: len(family(worker))).kill()
    output, _ = demo.communicate(timeout=240)
    assert demo.returncode == 0 and "was lost" in (tmp_path / "stderr.txt").read_text()
    assert sum(comparison["counts"]["N"] for comparison in expected) > 1000
    assert json.loads(output)["comparisons"] == expected


def test_a_local_cluster_runs_every_language_live_and_listens_on_loopback_only(
    toy, on_dask, manager, qtbot, finish
):
    run = on_dask("task = Act\nstartParallel\nAction = half way\nexecute = gamsrun\n"
                  "Action = iterate\nexecute = gamsrun\ncollectParallel")  # fmt: skip
    half, plotted = run.records
    qtbot.waitUntil(
        lambda: half.progress == 0.5 and len(plotted.tracked.get("prices", ())) == 3, timeout=LONG
    )
    assert "Łódź is half done" in half.log.read_text("utf-8")
    ours = [p for p in psutil.Process().children() if "cluster.gateway" in " ".join(p.cmdline())]
    assert listening_hosts([pid for p in ours for pid in (p.pid, *family(p))]) == {"127.0.0.1"}
    manager.kill(half)
    qtbot.waitUntil(lambda: half.state is State.STOPPED, timeout=LONG)
    (toy.folder / "go").touch()
    assert finish(run)[1].state is State.OK and plotted.machine and plotted.peak_bytes > 2**20

    first, second = finish(on_dask("task = Act\nAction = tell\nexecute = gamsrun\nexecute = gamsrun"))
    assert first.published["facts"]["pid"] == second.published["facts"]["pid"]
    (toy.folder / "go").unlink()
    (late,) = finish(on_dask("time limit = 1 s\nretries = 1\ntask = Act\nAction = hold\nexecute = gamsrun"))
    assert late.state is State.FAILED and "time limit" in late.reason
    assert late.attempts == 2 and late.notes[0].startswith("Attempt 1 failed")

    if sys.platform == "win32" or not shutil.which("Rscript"):
        return
    definition = toy.folder / "definition.yaml"
    definition.write_text(
        definition.read_text().replace("Everything]", "Everything, Statistics, Model]") + PROGRAMS
    )
    (toy.folder / "statistics.r").write_text('source(commandArgs(TRUE)[1]); stop("no data for ", Name)')
    (toy.folder / "model.gms").write_text("$include '%scen%.gms'")
    (toy.folder / "gams").write_text('#!/bin/sh\necho "stand-in for GAMS: $1"\n')
    (toy.folder / "gams").chmod(0o755)
    gams, r = finish(
        on_dask(
            "gamsexe = ./gams\ntask = Model\nexecute = gamsrun\n"
            "task = Statistics\nName = NO\nexecute = gamsrun"
        )
    )
    assert gams.state is State.OK and "stand-in for GAMS" in gams.log.read_text()
    assert r.state is State.FAILED and "no data for NO" in r.reason


def test_over_tls_a_frozen_workers_job_waits_for_its_first_attempt_and_keeps_its_turn(
    toy, real_cluster, on_dask, qtbot, finish, tmp_path
):
    fresh, certificate, key = distributed.Security.temporary(), tmp_path / "c.pem", tmp_path / "k.pem"
    certificate.write_text(fresh.tls_ca_file)
    key.write_text(fresh.tls_client_key)
    cluster = real_cluster(
        *("--tls-ca-file", certificate, "--tls-cert", certificate, "--tls-key", key, "--protocol", "tls"),
        DASK_DISTRIBUTED__SCHEDULER__WORKER_TTL="2s",
    )
    frozen = cluster.add_worker()
    run = on_dask(
        "task = Append\nstartParallel\nAction = spawn\nName = a\nexecute = gamsrun\n"
        "Action = nothing\nName = b\nexecute = gamsrun\ncollectParallel",
        scheduler=cluster.address,
        tls_ca=str(certificate),
        tls_cert=str(certificate),
        tls_key=str(key),
    )
    first, second = run.records
    qtbot.waitUntil(lambda: bool(first.notes), timeout=LONG)
    old_processes = json.loads(first.notes[0])
    cluster.add_worker()
    # The second job now fills the only other slot, and waits there for the first.
    qtbot.waitUntil(lambda: "computed" in second.notes, timeout=LONG)
    agent = frozen.children()[0]
    try:
        frozen.suspend()
        agent.suspend()
        qtbot.waitUntil(lambda: "earlier attempt" in first.reason, timeout=LONG)
        assert all(map(is_alive, old_processes)) and first.log.read_text().count("children") == 1
    finally:
        agent.resume()
    qtbot.waitUntil(lambda: len(first.notes) == 2, timeout=LONG)
    assert not any(map(is_alive, old_processes))
    (toy.folder / "go").touch()
    assert [record.state for record in finish(run)] == [State.OK, State.OK]
    assert (toy.folder / "list.txt").read_text() == "ab" and "was lost" in first.notes[0]


@pytest.mark.skipif(sys.platform != "linux", reason="the mock queue is a shell script")
@pytest.mark.parametrize(
    ("kind", "submit", "cancel", "lines"),
    [
        (
            "slurm",
            "sbatch",
            "scancel",
            ["#SBATCH -p long", "#SBATCH -t 48:00:00", "#SBATCH --cpus-per-task=2"],
        ),
        ("pbs", "qsub", "qdel", ["#PBS -q long", "#PBS -l walltime=48:00:00", "ncpus=2"]),
    ],
)
def test_a_queue_uses_tls_and_nothing_outlives_a_killed_workbench(
    toy, launch, tmp_path, monkeypatch, qtbot, kind, submit, cancel, lines
):
    for name, script in ((submit, SUBMIT), (cancel, CANCEL)):
        (tmp_path / name).write_text(script)
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("MOCK_QUEUE", str(tmp_path))
    flags = [
        "--cluster",
        kind,
        "--cores",
        2,
        "--queue",
        "long",
        "--walltime",
        "48:00:00",
        "--interface",
        "lo",
    ]
    workbench = launch("run", "Act", "--set", "Action=spawn", *flags, cwd=toy.folder)

    def log():
        return "".join(path.read_text() for path in toy.folder.glob("output/batch/*/1.log"))

    qtbot.waitUntil(lambda: "started\n" in log(), timeout=LONG)
    script, node = (tmp_path / "script.sh").read_text(), int((tmp_path / "submitted").read_text())
    assert all(line in script for line in [*lines, " tls://127.0.0.1:"])
    (secrets,) = toy.folder.glob("output/cluster/tls-*")
    assert secrets.stat().st_mode & 0o077 == 0
    started = [*family(workbench), node, *family(psutil.Process(node))]
    assert listening_hosts(started) == {"127.0.0.1"}
    workbench.kill()
    qtbot.waitUntil(lambda: not any(map(is_alive, started)), timeout=LONG)
    assert int((tmp_path / "cancelled").read_text().split()[0]) == node and not secrets.exists()
