import pytest


@pytest.mark.parametrize("fate", ["ends", "is killed"])
def test_only_a_run_that_shares_a_file_waits_for_another_workbench(bench, fate):
    first, _ = bench.start_held("Program")
    second = bench.start("Python", "a", batch="second.txt")
    told = next((line for line in second.stderr if "another workbench" in line), "")
    assert "a.txt" in told
    assert f"process {first.pid}" in told
    (job,), _ = bench.finish(bench.start("Python", "b", batch="third.txt"))
    assert job["status"] == "ok"
    assert (bench.results / "a.txt").read_text() == "first half\n"
    if fate == "is killed":
        first.kill()
        bench.wait_until((bench.results / "a.txt.unfinished").exists)
    bench.let_go()
    (job,), _ = bench.finish(second)
    assert job["status"] == "ok"
    assert (bench.results / "a.txt").read_text() == bench.whole


def test_workbenches_that_start_together_take_turns(bench):
    (bench.folder / "work.py").write_text(
        "import os, time\n"
        "def task(context):\n"
        "    os.mkdir('only one')\n"
        "    time.sleep(0.1)\n"
        "    context.output('result').touch()\n"
        "    os.rmdir('only one')\n"
    )
    # Each pair shares one file, in a ring: the classic way into a deadlock.
    workbenches = [bench.start("Python", names, batch=f"{names}.txt") for names in ("ab", "bc", "ca")]
    assert [job["status"] for one in workbenches for job in bench.finish(one)[0]] == ["ok"] * 6
