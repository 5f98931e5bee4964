from pathlib import Path

import pytest

from capri_workbench.jobs.cluster.guarded_job import GuardedJob
from capri_workbench.jobs.cluster.remote_job import RemoteJob
from capri_workbench.jobs.cluster.tickets import Tickets
from capri_workbench.jobs.executor import LocalExecutor
from capri_workbench.jobs.records import Ending, Run
from capri_workbench.settings.cluster import ClusterSettings


@pytest.fixture
def job(plan, tmp_path):
    (record,) = Run(plan("task = Append\nexecute = gamsrun")).records
    remote = RemoteJob(record, ClusterSettings(folder=str(tmp_path)), lambda ending: None)
    yield remote
    remote.end(Ending(0))


@pytest.fixture
def attempt(qapp, qtbot):
    executor = LocalExecutor(qapp, lambda: 1)

    def run(order):
        news = []
        guarded = GuardedJob(order, executor, news.append)
        guarded.tick()
        qtbot.waitUntil(lambda: guarded.has_ended, timeout=60_000)
        return Ending(*news[-1]["ending"])

    yield run
    executor.close()


def test_a_job_whose_end_nobody_heard_updates_its_file_once(job, attempt, toy, tmp_path):
    for keeps_outcome in (True, False, True):
        order = job.order_for("worker", tmp_path)
        assert attempt(order) == Ending(0)
        job.withdraw()
        if not keeps_outcome:
            Tickets(*map(Path, order["tickets"])).outcome.unlink()
    assert (toy.folder / "list.txt").read_text() == "a"


def test_an_order_that_arrives_after_its_withdrawal_writes_nothing(job, attempt, toy, tmp_path):
    order = job.order_for("worker", tmp_path)
    job.withdraw()
    assert "does not see the workbench's lock" in attempt(order).fault
    assert not (toy.folder / "list.txt").exists()
