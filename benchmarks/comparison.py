"""Times `capri compare` beside gdxdiff and beside gams.transfer with a pandas merge, as whole processes.

python benchmarks/comparison.py [--millions 2.7 27 175] [--repeats 3] [--dir DIR]

It needs 30 bytes of disk for each record of the largest size. Linux only.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import gamspy_base
import psutil

import comparison_data
from timing import CAPRI

GDXDIFF = Path(gamspy_base.directory, "gdxdiff")
STREAMING_MEGABYTES, SORTING_BYTES_PER_RECORD, PANDAS_BYTES_PER_RECORD = 150, 40, 200
# How many times as fast as gdxdiff, by millions of records and kind of pair.
TARGETS = {
    (2.7, "plain"): 2,
    (27, "plain"): 6,
    (175, "plain"): 6,
    (27, "compressed"): 3,
    (27, "other order"): 8,
}
# A child's peak memory starts from its parent's, so a small parent does the measuring.
MEASURE = """
import os, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - began, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""
PANDAS = """
import sys, gamspy_base, gams.transfer, numpy
files = (gams.transfer.Container(path, system_directory=gamspy_base.directory) for path in sys.argv[1:])
a, b = (file["DATAOUT"].records for file in files)
both = a.merge(b, how="outer", on=list(a.columns[:-1]))
deviation = ((both.value_y - both.value_x).abs() / both.value_x.abs()).fillna(numpy.inf)
counts = [(deviation > bound).sum() for bound in (0, 0.001, 0.01, 0.1, 1, 10, 100)]
print([*map(int, counts), int(numpy.isinf(deviation).sum()), len(both)])
"""


def measure(command, folder, code=0):
    """Wall seconds, CPU seconds, peak bytes, and the output."""
    words = [sys.executable, "-S", "-c", MEASURE, *map(str, command)]
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
    if done.returncode != code:
        sys.exit(f"{command[0]} failed:\n{done.stdout[-1000:]}{done.stderr[-1000:]}")
    return *map(float, done.stderr.split()[-3:]), done.stdout


def verdict(is_met):
    return "met" if is_met else "MISSED"


def time_pair(folder, millions, kind, expected, arguments):
    ours, theirs, pair, records = [], [], ["a.gdx", "b.gdx"], expected[-1]
    measure([*CAPRI, "compare", *pair], folder)  # Fills the caches for both.
    for _ in range(arguments.repeats):
        ours.append(measure([*CAPRI, "compare", *pair, "--json"], folder))
        theirs.append(measure([GDXDIFF, *pair, "difference.gdx", "releps=0.001"], folder, code=1))
        assert list(json.loads(ours[-1][3])["comparisons"][0]["counts"].values()) == expected
    wall, cpu, peer_wall, peer_cpu = (
        statistics.median(r[n] for r in runs) for runs in (ours, theirs) for n in (0, 1)
    )
    peak, target = max(run[2] for run in ours), TARGETS.get((millions, kind))
    speed = f" (target {target}, {verdict(peer_wall / wall >= target)})" if target else ""
    if kind == "other order":
        limit = f"{peak / records:.1f} bytes a record, {verdict(peak / records < SORTING_BYTES_PER_RECORD)}"
    else:
        limit = verdict(peak < STREAMING_MEGABYTES * 1e6)
    print(f"{millions:g} million, {kind}: {wall:.3f} s ({cpu:.2f} s CPU), {peak / 1e6:.0f} MB ({limit})")
    peer = f"{peer_wall:.2f} s ({peer_cpu:.2f} s CPU), {theirs[0][2] / 1e6:.0f} MB"
    print(f"  gdxdiff: {peer}; {peer_wall / wall:.1f} times our time{speed}")
    if arguments.no_pandas:
        return
    if records * PANDAS_BYTES_PER_RECORD > psutil.virtual_memory().available:
        print("  gams.transfer and pandas: skipped, since it would not fit in memory")
        return
    pandas_wall, _, pandas_peak, output = measure([sys.executable, "-c", PANDAS, *pair], folder)
    assert json.loads(output) == expected, "The official library reads other records than were written."
    peer = f"{pandas_wall:.1f} s, {pandas_peak / 1e6:.0f} MB"
    print(f"  gams.transfer and pandas: {peer}; {pandas_wall / wall:.0f} times our time; the same counts")


def main():
    kinds = ["plain", "other order", "compressed"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--millions", nargs="+", type=float, default=[2.7, 27, 175])
    parser.add_argument("--kinds", nargs="+", choices=kinds, default=kinds)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--no-pandas", action="store_true")
    parser.add_argument("--dir", help="where to put the files for the time being")
    arguments = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    for millions in arguments.millions:
        records, first_is_compressed = millions * 1e6, None
        expected = comparison_data.expected_counts(records)
        with tempfile.TemporaryDirectory(dir=arguments.dir) as folder:
            for kind in arguments.kinds:
                compressed = kind == "compressed"
                if compressed != first_is_compressed:
                    comparison_data.write(
                        Path(folder, "a.gdx"), records, 0, first_is_compressed := compressed
                    )
                comparison_data.write(Path(folder, "b.gdx"), records, 1, compressed, kind == "other order")
                time_pair(folder, millions, kind, expected, arguments)


if __name__ == "__main__":
    main()
