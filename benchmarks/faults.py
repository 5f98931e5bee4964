"""Kills the bundled stability test at random moments, resumes it, and compares it with an uninterrupted run.

python benchmarks/faults.py [--moments 50] [--seed 1] [--countries NL,NO] [--years 2017] [--variants rnd1]
"""

import argparse
import hashlib
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from capri_workbench.settings.new_workspace import create_workspace

VICTIMS = ("workbench", "worker", "job", "everything")
# Every process of a run inherits this variable, which is how we know the ones that we may kill.
_OURS = "CAPRI_FAULT_TEST"


class Outcome(NamedTuple):
    files: dict[str, str]
    histogram: list


class Trial(NamedTuple):
    victim: str
    after_jobs: int
    delay: float


class StabilityTest:
    """Every run has the same folder, so that even the paths inside its files must be equal."""

    def __init__(self, folder, countries, years, variants=()):
        self.folder = Path(folder).resolve()
        create_workspace(self.folder)
        settings = self.folder / "batchfiles" / "stability_settings.txt"
        text = settings.read_text().replace("countries all", f"countries {countries}")
        if variants:
            text = re.sub(r"(?m)^(default = variants ).*", lambda line: line[1] + "\\".join(variants), text)
        short = "\\".join(year[2:] for year in years.split(","))
        settings.write_text(text.replace("years 2017,2030", f"years {years}").replace("17\\30", short))
        self._fresh = shutil.copytree(self.folder, self.folder.with_name(f"{self.folder.name} fresh"))
        began = time.monotonic()
        answer = self._finish("demo", "--dir", ".")
        self.job_count = answer["states"].total()
        self._seconds_a_job = (time.monotonic() - began) / self.job_count
        self.expected = self._outcome(answer)

    def trials(self, count, seed):
        """A moment is a number of ended jobs and a delay, which spreads them over the run on any machine."""
        chance = random.Random(seed)
        return [
            Trial(
                VICTIMS[number % len(VICTIMS)],
                chance.randrange(self.job_count - 1),
                chance.uniform(0, 2 * self._seconds_a_job),
            )
            for number in range(count)
        ]

    def faults_of(self, trial):
        """What went wrong, and how many jobs the resumed run reused. None if the kill came too late."""
        shutil.rmtree(self.folder)
        shutil.copytree(self._fresh, self.folder)
        if not self._interrupt(trial):
            return None
        faults = [f"{process} outlived the run" for process in self._survivors()]
        resumed = self._finish("demo", "--dir", ".", "--resume")
        outcome = self._outcome(resumed)
        names = sorted(outcome.files.keys() | self.expected.files.keys())
        faults += [
            f"{name} differs" for name in names if outcome.files.get(name) != self.expected.files.get(name)
        ]
        if outcome.histogram != self.expected.histogram:
            faults.append("the histogram differs")
        return faults, resumed["states"]["reused"]

    def _start(self, *words):
        return subprocess.Popen(
            [sys.executable, "-m", "capri_workbench", *map(str, words), "--jobs", "2", "--json"],
            cwd=self.folder,
            env=os.environ | {_OURS: str(self.folder)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def _finish(self, *words):
        workbench = self._start(*words)
        answer, progress = workbench.communicate()
        if workbench.returncode:
            raise RuntimeError(f"capri {words[0]} returned {workbench.returncode}:\n{progress[-3000:]}")
        return json.loads(answer) | {
            "states": Counter(re.findall(r"^\[[ 0-9/]+\] (\w+)", progress, re.MULTILINE))
        }

    def _interrupt(self, trial):
        workbench = self._start("demo", "--dir", ".")
        ended = 0
        while ended < trial.after_jobs and (line := workbench.stderr.readline()):
            ended += line.startswith("[")
        time.sleep(trial.delay)
        was_hit = False
        while not was_hit and workbench.poll() is None:
            for victim in self._victims(trial, workbench.pid):
                with suppress(psutil.NoSuchProcess):
                    victim.kill()
                    was_hit = True
            time.sleep(0.005)
        workbench.communicate()
        return was_hit

    def _victims(self, trial, pid):
        with suppress(psutil.Error):
            workbench = psutil.Process(pid)
            if trial.victim == "workbench":
                return [workbench]
            if trial.victim == "everything":
                # As in a power cut, nobody is left to tidy up.
                everyone = [workbench, *workbench.children(recursive=True)]
                for process in everyone:
                    with suppress(psutil.NoSuchProcess):
                        process.suspend()
                return everyone
            workers = [child for child in workbench.children() if "jobs.worker" in " ".join(child.cmdline())]
            if trial.victim == "job":
                workers = [w for w in workers if any(f.path.endswith(".log") for f in w.open_files())]
            return [workers[trial.after_jobs % len(workers)]] if workers else []
        return []

    def _survivors(self):
        deadline = time.monotonic() + 10
        while True:
            ours = [p for p in psutil.process_iter() if self._is_ours(p)]
            if not ours or time.monotonic() > deadline:
                return ours
            time.sleep(0.02)

    def _is_ours(self, process):
        try:
            return process.environ().get(_OURS) == str(self.folder)
        except psutil.Error:
            return False

    def _outcome(self, answer):
        """Every result, byte for byte. Of the records that hold times, only that they exist."""
        output, files = self.folder / "output", {}
        for path in output.rglob("*"):
            name = path.relative_to(output).as_posix()
            is_result = not name.startswith(("batch/", "journal.", ".claims/"))
            if path.is_file() and (is_result or path.name.startswith(".partial-")):
                has_times = path.name.endswith((".provenance.json", "job.json"))
                files[name] = "" if has_times else hashlib.sha256(path.read_bytes()).hexdigest()
        return Outcome(files, answer["comparisons"])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--moments", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--countries", default="NL,NO")
    parser.add_argument("--years", default="2017,2030")
    parser.add_argument("--variants", nargs="+", help="such as rnd1 solver2; all by default")
    arguments = parser.parse_args()
    tally = Counter()
    with tempfile.TemporaryDirectory() as name:
        test = StabilityTest(
            Path(name) / "workspace", arguments.countries, arguments.years, arguments.variants
        )
        print(f"Synthetic data: {test.job_count} jobs, {len(test.expected.files)} files", flush=True)
        # A kill that comes after the run's end proves nothing, and another takes its place.
        for trial in test.trials(2 * arguments.moments + 5, arguments.seed):
            if tally.total() < arguments.moments and (found := test.faults_of(trial)):
                faults, reused = found
                tally[not faults] += 1
                print(
                    f"{tally.total():3} {trial.victim:<10} killed {trial.delay:.3f} s after "
                    f"{trial.after_jobs} jobs, {reused} reused: {'; '.join(faults[:5]) or 'equal'}",
                    flush=True,
                )
    print(f"{tally[True]} of {arguments.moments} resumed runs equal the uninterrupted one")
    return int(tally[True] < arguments.moments)


if __name__ == "__main__":
    sys.exit(main())
