import os
import runpy
from pathlib import Path

import pytest

from capri_workbench.files import is_abandoned, partial_path


@pytest.mark.parametrize("task", ["Python", "Program"])
def test_a_killed_workbench_leaves_no_orphan_and_no_half_result(bench, task):
    workbench, family = bench.start_held(task)
    everyone = [*workbench.children(), *family]
    # Frozen, the job cannot notice anything and end itself.
    family[0].suspend()
    workbench.kill()
    bench.wait_for_end_of(everyone)
    assert os.listdir(bench.results) == ([] if task == "Python" else ["a.txt.unfinished"])
    assert bench.leftovers() == []


@pytest.mark.parametrize("task", ["Python", "Program"])
def test_a_killed_job_takes_its_descendants_and_its_half_result_along(bench, task):
    workbench, family = bench.start_held(task)
    family[0].kill()
    (job,), _ = bench.finish(workbench)
    bench.wait_for_end_of(family)
    assert job["status"] == "failed"
    assert bench.leftovers() == []
    assert not (bench.results / "a.txt").exists()
    if task == "Program":
        assert (bench.results / "a.txt.unfinished").read_text() == "first half\n"
        assert "a.txt.unfinished" in job["notes"][0]


@pytest.mark.parametrize("task", ["Python", "Program"])
def test_after_a_power_cut_the_next_run_tidies_up(bench, task):
    workbench, family = bench.start_held(task)
    everyone = [workbench, *workbench.children(), *family]
    for process in everyone:
        process.suspend()
    for process in everyone:
        process.kill()
    bench.wait_for_end_of(everyone)
    assert bench.leftovers() if task == "Python" else (bench.results / "a.txt").exists()
    bench.finish(bench.start("Python", "b", batch="other.txt"))
    assert not (bench.results / "a.txt").exists()
    assert bench.leftovers() == []


def test_a_result_that_the_failed_job_never_touched_stays(bench):
    bench.results.mkdir(parents=True)
    (bench.results / "a.txt").write_text("earlier")
    (bench.folder / "work.py").write_text("raise SystemExit(3)")
    (job,), _ = bench.finish(bench.start("Program"))
    assert (job["rc"], (bench.results / "a.txt").read_text()) == (3, "earlier")


def test_the_partial_file_of_a_living_writer_or_of_another_machine_is_not_abandoned(tmp_path):
    for path in (partial_path(tmp_path / "a.gdx"), tmp_path / ".partial-zzzzzzfffffff.0-a.gdx"):
        path.touch()
        assert not is_abandoned(path)


def test_the_stability_test_killed_at_random_moments_resumes_to_the_same_results(tmp_path):
    faults = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "faults.py"))
    test = faults["StabilityTest"](tmp_path / "workspace", "NL", "2017", ["rnd1"])
    assert test.expected.histogram
    assert sum(name.endswith(".gdx") for name in test.expected.files) > 20
    found = [test.faults_of(trial) for trial in test.trials(2, seed=1)]
    assert [faults for faults, _ in found] == [[], []]
    assert any(reused for _, reused in found)
