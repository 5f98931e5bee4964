"""Two cores against one, resuming a finished batch, and many trivial jobs beside Snakemake.

python benchmarks/long_runs.py [cores] [resume] [many] [--snakemake PROGRAM] [--jobs 1000] [--countries all]
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from capri_workbench.settings.new_workspace import STABILITY_TEST
from timing import CAPRI, SHARED, has_shared, seconds, show

DEFINITION = """
version: 1
worksteps: {Work: [Trivial]}
controls: {number: {type: text, title: Number, default: "0"}}
tasks:
  Trivial: {python: "trivial:write", controls: [number], writes: {result: "{results_out}/{number}.txt"}}
"""
TASK = "def write(context):\n    context.output('result').write_text(context.values['number'])\n"
BATCH = "task = Trivial\nFOR n = 1,{count}\nNumber = %n%\nexecute = gamsrun\nENDFOR\n"
# A shell line is Snakemake's fastest kind of job: for a `run` block it starts itself again.
SNAKEFILE = """
rule all:
    input: expand("results/{{number}}.txt", number=range(1, {count} + 1))
rule trivial:
    output: "results/{{number}}.txt"
    shell: "echo {{wildcards.number}} > {{output}}"
"""
IN_THE_WINDOW = """
import json, time
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from capri_workbench.batch.planner import plan_batch
from capri_workbench.gui.application import open_window
application = QApplication([]); window = open_window(); application.processEvents()
plan = plan_batch(window.session.workspace, Path("many.txt").resolve())
beats = [time.perf_counter()]
heart = QTimer(interval=5); heart.timeout.connect(lambda: beats.append(time.perf_counter())); heart.start()
window.session.manager.run_ended.connect(lambda: QTimer.singleShot(50, lambda: application.exit(0)))
run = window.session.start(plan); application.exec()
assert run.went_well, run.tally()
print(json.dumps([run.seconds, max(b - a for a, b in zip(beats, beats[1:]))]))
window.close()
"""


def stability_workspace(folder, countries, *data):
    seconds([*CAPRI, "init", folder, *data], repeats=1)
    settings = folder / "batchfiles" / "stability_settings.txt"
    settings.write_text(settings.read_text().replace("countries all", f"countries {countries}"))
    return folder


@contextmanager
def confined_to(count):
    """`--jobs 1` alone would leave the second core to the job manager, the journal and the report."""
    process = psutil.Process()
    allowed = process.cpu_affinity()
    process.cpu_affinity(allowed[:count])
    yield
    process.cpu_affinity(allowed)


def cores(folder, arguments):
    if not has_shared("capri-2017"):
        return
    times = {}
    for jobs in (1, 2):
        workspace = stability_workspace(
            folder / f"on {jobs}", arguments.countries, "--data", SHARED / "capri-2017"
        )
        with confined_to(jobs):
            times[jobs] = seconds([*CAPRI, "batch", STABILITY_TEST, "--jobs", jobs], workspace, repeats=1)
    show("Real-data stability test on two cores", times[2], round(times[1] / 1.8, 1), "one core", times[1])
    print(f"Two cores give {times[1] / times[2]:.2f} times one core's speed (target 1.8)")
    show_resume("the real-data stability test", workspace, times[2])


def resume(folder, arguments):
    workspace = stability_workspace(folder / "resume", arguments.countries)
    first = seconds([*CAPRI, "batch", STABILITY_TEST], workspace, repeats=1)
    show_resume("the stability test on synthetic data", workspace, first)


def show_resume(name, workspace, first):
    command = [*CAPRI, "batch", str(STABILITY_TEST), "--resume", "--json"]
    again = seconds(command, workspace, repeats=3)
    jobs = json.loads(subprocess.run(command, cwd=workspace, capture_output=True, check=True).stdout)["jobs"]
    reused = sum(job["status"] == "reused" for job in jobs)
    show(f"Resuming {name} ({reused} of {len(jobs)} jobs reused)", again, 2, "running it", first)


def trivial_workspace(folder, count):
    folder.mkdir()
    files = {
        "caprinew.ini": "definition=trivial.yaml\nnumberofprocessors=2\nusername=benchmark\n",
        "trivial.yaml": DEFINITION,
        "trivial.py": TASK,
        "many.txt": BATCH.format(count=count),
        "Snakefile": SNAKEFILE.format(count=count),
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    return folder


def snakemake(arguments, workspace):
    """Its time, and how many jobs it did in that. The greedy scheduler is its faster one."""
    command = [arguments.snakemake, "--cores", "2", "--scheduler", "greedy", "--quiet", "all"]
    began = time.perf_counter()
    with suppress(subprocess.TimeoutExpired):
        subprocess.run(command, cwd=workspace, timeout=arguments.patience, check=True)
    return time.perf_counter() - began, len(list((workspace / "results").glob("*.txt")))


def many(folder, arguments):
    few, times = arguments.jobs, {}
    for count in (few, 10 * few):
        workspace = trivial_workspace(folder / f"{count} jobs", count)
        times[count] = seconds([*CAPRI, "batch", "many.txt"], workspace, repeats=1)
        again = seconds([*CAPRI, "batch", "many.txt", "--resume"], workspace, repeats=1)
        print(f"{count:,} trivial jobs: {times[count]:.2f} s; resuming them: {again:.2f} s", flush=True)
        in_window = trivial_workspace(folder / f"{count} jobs in the window", count)
        answer = subprocess.check_output([sys.executable, "-c", IN_THE_WINDOW], cwd=in_window)
        whole, stall = json.loads(answer)
        print(f"    in the window: {whole:.2f} s, longest stall {1000 * stall:.0f} ms", flush=True)
        if arguments.snakemake:
            peer, done = snakemake(arguments, workspace)
            ratio = f"we take {times[count] / peer:.3f} x that" if done == count else "it did not finish"
            print(f"    Snakemake: {done:,} jobs in {peer:.1f} s; {ratio}", flush=True)
    show(f"{10 * few:,} jobs", times[10 * few], round(11 * times[few], 1), f"{few:,} jobs", times[few])
    if not arguments.snakemake:
        print("Skipped: Snakemake is not on PATH. Name it with --snakemake.")


if __name__ == "__main__":
    parts = {"cores": cores, "resume": resume, "many": many}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; all by default")
    parser.add_argument("--snakemake", type=os.path.abspath, default=shutil.which("snakemake"))
    parser.add_argument("--jobs", type=int, default=1000, help="the smaller number of trivial jobs")
    parser.add_argument("--patience", type=float, default=60, help="seconds after which Snakemake is ended")
    parser.add_argument("--countries", default="all")
    chosen = parser.parse_args()
    if unknown := set(chosen.parts) - parts.keys():
        parser.error(f"there is no part {unknown.pop()}")
    with tempfile.TemporaryDirectory() as name:
        os.environ["XDG_CONFIG_HOME"] = name
        if sys.platform == "linux" and "DISPLAY" not in os.environ:
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        for part in chosen.parts or parts:
            parts[part](Path(name), chosen)
