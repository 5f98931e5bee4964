"""Times whole processes, and prints each result beside its peer and its target."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

# As on a user's machine, compiled modules are kept.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
SHARED = Path(__file__).resolve().parents[2] / "shared"
CAPRI = [sys.executable, "-m", "capri_workbench"]


def seconds(command, cwd=None, repeats=5, codes=(0,)):
    """The median wall time. `command` may be a function of the repeat's number."""
    times = []
    for repeat in range(repeats):
        words = [str(word) for word in (command(repeat) if callable(command) else command)]
        began = time.perf_counter()
        done = subprocess.run(words, cwd=cwd, capture_output=True, text=True)
        times.append(time.perf_counter() - began)
        if done.returncode not in codes:
            sys.exit(f"{' '.join(words)} failed:\n{done.stderr[-2000:]}")
    return statistics.median(times)


def show(name, measured, target, peer_name, peer):
    verdict = "met" if measured <= target else "MISSED"
    print(
        f"{name}: {measured:.4g} s (target {target:g} s, {verdict}); "
        f"{measured / peer:.2f} x {peer_name} ({peer:.4g} s)",
        flush=True,
    )


def has_shared(relative):
    if not (SHARED / relative).exists():
        print(f"Skipped: the reference material ../shared/{relative} is absent")
    return (SHARED / relative).exists()
