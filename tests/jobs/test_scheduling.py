import pytest

from capri_workbench.batch.planner import plan_batch
from capri_workbench.settings.setup import read_duration, read_memory


def write(name, action="nothing"):
    return f"task = Write\nName = {name}\nAction = {action}\nexecute = gamsrun\n"


def overlap(one, other):
    return one.started < other.ended and other.started < one.ended


def test_declared_jobs_overlap_unless_one_needs_the_other(start, finish, qtbot, toy):
    read = "task = Read\nSource = a\nName = c\nexecute = gamsrun\n"
    run = start(write("a", "hold") + read + write("b") + "task = Act\nexecute = gamsrun\n" + write("d"))
    qtbot.waitUntil(lambda: run.records[2].state.has_ended, timeout=30_000)
    assert [record.state.value for record in run.records] == ["running", "queued", "ok", "queued", "queued"]
    (toy.folder / "go").touch()
    _, reader, _, undeclared, last = finish(run)
    assert reader.ended <= undeclared.started <= undeclared.ended <= last.started


def test_the_experiments_of_the_stability_test_overlap(small_workspace, tmp_path):
    workspace = small_workspace(tmp_path)
    _, *jobs = plan_batch(workspace, tmp_path / "batchfiles" / "system_stability_experiments.txt").jobs
    assert {job.step.name for job in jobs} > {"clean", "rnd1"}
    assert len({job.stage for job in jobs}) == 1


@pytest.mark.parametrize(
    ("lines", "overlaps"),
    [
        ("", True),
        ("keep order = on", False),
        ("memory limit = 3 GB\njob memory = 2 GB", False),
        ("memory limit = 1 GB\njob memory = 2 GB", False),
        ("memory limit = 4 GB\njob memory = 2 GB", True),
    ],
)
def test_limits_keep_jobs_apart(start, finish, lines, overlaps):
    run = start(f"{lines}\n{write('a', 'nap')}{write('b', 'nap')}")
    assert overlap(*finish(run)) == overlaps and run.went_well


def test_earlier_runs_tell_which_job_is_longest_and_how_large(start, finish):
    finish(start(write("warm") + write("up")))
    batch = "number of processors = 1\n" + write("a") + write("b", "nap") + write("c")
    finish(start(batch))
    assert min(finish(start(batch)), key=lambda record: record.started).job.number == 2
    assert not overlap(*finish(start("memory limit = 10 MB\n" + write("a") + write("b", "nap"))))


def test_a_job_past_its_time_limit_fails_and_is_tried_again(start, finish):
    held, after = finish(
        start(f"time limit = 0,2 s\nretries = 1\n{write('a', 'hold')}time limit = off\n{write('b')}")
    )
    assert (held.state.value, held.attempts, after.state.value) == ("failed", 2, "ok")
    assert "time limit of 0.20 s" in held.reason and held.notes[0].startswith("Attempt 1 failed")


def test_a_retry_can_succeed_and_bad_input_gets_none(start, finish, qtbot, toy):
    run = start(f"retries = 99\ntime limit = 0.3 s\n{write('a', 'hold')}time limit =\n{write('b', 'refuse')}")
    qtbot.waitUntil(lambda: run.records[0].attempts > 1, timeout=30_000)
    (toy.folder / "go").touch()
    held, refused = finish(run)
    assert (held.state.value, refused.state.value, refused.attempts) == ("ok", "failed", 1)


def test_amounts_as_people_type_them(plan):
    assert {read_memory(text) for text in ("1,5 GB", "1.5g", "1536 MiB", "1,5\xa0Go")} == {3 * 2**29}
    assert {read_duration(text) for text in ("1,5 h", "90min", "1:30:00", "5400 Seconds")} == {5400}
    for line in ("time limit = 90", "time limit = 1:30", "job memory = 1.000 MB", "retries = -1"):
        assert len(plan(f"{line}\n{write('a')}").bad_lines) == 1


def test_waiting_for_a_shared_file_uses_up_no_time_limit(start, finish, qtbot, toy):
    append = "execute = gamsrun\n"
    run = start(f"task = Append\nAction = hold\n{append}Action = nothing\ntime limit = 1 s\n{append}")
    qtbot.waitUntil(lambda: run.records[1].notes == ["computed"], timeout=30_000)
    qtbot.waitUntil(lambda: run.records[1].seconds > 1.2, timeout=30_000)
    (toy.folder / "go").touch()
    assert [record.state.value for record in finish(run)] == ["ok", "ok"]
