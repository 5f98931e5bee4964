"""The kernel against the official library, which the slow path uses."""

import random
import struct
import subprocess
import sys
import threading
from collections import Counter
from pathlib import Path

import gamspy_base
import numpy as np
import pytest
from gams.core import gdx
from hypothesis import given
from hypothesis import strategies as st

from capri_workbench.errors import InputError
from capri_workbench.results import Cube, read_cube, write_gdx
from capri_workbench.results.gdx_layout import Layout, open_layout
from capri_workbench.results.gdx_reader import open_gdx
from capri_workbench.results.kernel import library
from capri_workbench.results.library_file import open_with_library
from capri_workbench.results.special import Special
from capri_workbench.stability import CLASSES, compare
from capri_workbench.stability.comparing import compare_with_progress
from capri_workbench.stability.differences import find_differences
from capri_workbench.stability.merging import merge_files

FUZZER = Path(__file__).resolve().parents[2] / "benchmarks" / "fuzz_kernel.py"
VALUES = [0.0, 1.0, 1.0005, 1.001, 2.0, 11.0, 1e-320, 9.9999e299, -3.0]
VALUES += [Special(name) for name in ("EPS", "NA", "UNDF", "+INF", "-INF", "Monday", "Friday")]


def both_ways(function):
    fast = function()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CAPRI_NO_KERNEL", "1")
        return fast, function()


def printed(cube):
    return {key: repr(value) for key, value in cube.to_dict().items()}


def listed(found):
    def value(number, kind):
        return number if kind == 0 else None if kind < 0 else found.special_names[kind]

    rows = zip(found.keys, found.first, found.first_kind, found.second, found.second_kind, strict=True)
    labels = [label.replace("L", "l") for label in found.labels]
    records = Counter(
        (*(labels[place] for place in key), value(a, a_kind), value(b, b_kind), deviation)
        for (key, a, a_kind, b, b_kind), deviation in zip(rows, found.deviation, strict=True)
    )
    totals = {(d, labels[p]): found.label_totals[d, p] for d, p in np.argwhere(found.label_totals)}
    return records, totals, found.total, len(found)


def write_officially(path, labels, keys, values, kind=gdx.GMS_DT_PAR, compressed=False):
    """`keys` are sorted label numbers. This writer gives GAMS's own coding of keys."""
    handle = gdx.new_gdxHandle_tp()
    gdx.gdxCreateD(handle, gamspy_base.directory, 256)
    gdx.gdxOpenWriteEx(handle, str(path), "test", int(compressed))
    gdx.gdxAutoConvert(handle, 0)
    gdx.gdxUELRegisterRawStart(handle)
    for label in labels:
        gdx.gdxUELRegisterRaw(handle, label)
    gdx.gdxUELRegisterDone(handle)
    gdx.gdxDataWriteRawStart(handle, "p", "", len(keys[0]), kind, 0)
    numbers, fields = gdx.intArray(20), gdx.doubleArray(5)
    for key, value in zip(keys, values, strict=True):
        for place, number in enumerate(key):
            numbers[place] = number
        fields[0], fields[1] = value if kind == gdx.GMS_DT_VAR else (value, 0)
        assert gdx.gdxDataWriteRaw(handle, numbers, fields)
    gdx.gdxDataWriteDone(handle)
    gdx.gdxClose(handle)
    gdx.gdxFree(handle)
    return path


def test_the_kernel_is_built():
    assert library.is_available(), "Run python packaging/build_kernel.py"


def test_every_sample_reads_as_in_the_official_library(shared):
    for path in sorted(shared("gdx").glob("*.gdx")):
        with open_gdx(path) as ours, open_with_library(path) as official:
            assert ours.symbols == official.symbols, path.name
            for symbol in ours.symbols[:300]:
                for field in range(1 + (symbol.kind in ("variable", "equation"))):
                    cubes = [file.read(symbol.name, field) for file in (ours, official)]
                    assert printed(cubes[0]) == printed(cubes[1]), (path.name, symbol.name)


@given(st.sampled_from([0, 1, 2, 3, 5, 20]), st.sampled_from([0, 0, 0, 1]), st.integers(0, 10**6))
def test_any_pair_is_counted_listed_and_merged_as_on_the_slow_path(tmp_path, dimension, fewer, seed):
    generator = random.Random(seed)
    labels = ["", "ä", "Ä", *(f"l{number}" for number in range(generator.choice([1, 6, 300])))]
    keys = [tuple(generator.choices(labels, k=dimension)) for _ in range(generator.choice([0, 5, 200]))]
    paths = [tmp_path / "a.gdx", tmp_path / "b.gdx"]
    for path, size in zip(paths, (dimension, max(dimension - fewer, 0)), strict=True):
        records = {key[:size]: generator.choice(VALUES) for key in keys if generator.random() < 0.9}
        write_gdx(path, [Cube.from_records("p", "*" * size, records)])
        if generator.random() < 0.6:
            keys = [
                tuple(label.replace("l", "L") for label in key) for key in generator.sample(keys, len(keys))
            ]
    fast, slow = both_ways(lambda: compare(*paths))
    assert fast == slow
    lowest = generator.choice(CLASSES)
    found, expected = both_ways(lambda: listed(find_differences(*paths, "P", lowest_class=lowest)))
    assert found == expected
    assert found[2:] == (fast[0].counts["N"], fast[0].counts[lowest])

    def merged():
        result = merge_files(paths, "p", tmp_path / "m.gdx", lambda share: None)
        with open_with_library(tmp_path / "m.gdx") as file:
            records = {str(key).replace("L", "l"): value for key, value in printed(file.read("p")).items()}
            return result[:3], file.symbols, records

    if not fewer:
        fast, slow = both_ways(merged)
        assert fast == slow


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """Files of several chunks, with long runs under one prefix: two alike, and more like the second."""
    folder, generator = tmp_path_factory.mktemp("large"), random.Random(2)
    labels = [f"l{number}" for number in range(5000)]
    sizes = (3, 400, 50)
    keys = sorted({tuple(1 + 12 * generator.randrange(size) for size in sizes) for _ in range(90_000)})
    first = {
        key: generator.choice([generator.random()] * 20 + [1.0, 0.0, 5e300, 2e300, 9.9999e299])
        for key in keys
    }
    changes = [1, 1, 1, 1 + 1e-9, 1.000999, 1.001, 1.00101, 30]
    second = {
        key: value * generator.choice(changes) if value < 2 else generator.choice([value, 1e300])
        for key, value in first.items()
        if generator.random() < 0.99
    }
    write_officially(folder / "first.gdx", labels, keys, first.values())
    write_officially(folder / "packed.gdx", labels, list(second), second.values(), compressed=True)
    for name, order in {
        "alike": labels,
        "extra": [*labels[:99], "new", *labels[99:]],
        "shuffled": generator.sample(labels, len(labels)),
    }.items():
        numbers = {label: number for number, label in enumerate(order, 1)}
        records = sorted((tuple(numbers[labels[n - 1]] for n in key), value) for key, value in second.items())
        write_officially(folder / f"{name}.gdx", order, *zip(*records, strict=True))
    return folder


@pytest.mark.parametrize("name", ["alike", "extra", "shuffled", "packed"])
def test_large_files_are_counted_as_on_the_slow_path(large, name):
    for pair in ((large / "first.gdx", large / f"{name}.gdx"), (large / f"{name}.gdx", large / "first.gdx")):
        fast, slow = both_ways(lambda: compare_with_progress(*pair, None, print, threads=2))  # noqa: B023
        assert fast == slow
        assert len(find_differences(*pair, "p")) == fast[0].counts[">zero"] > 20_000


def test_large_files_in_any_order_are_merged_as_on_the_slow_path(large, tmp_path):
    def merged():
        sources = [large / f"{name}.gdx" for name in ("packed", "shuffled", "first")]
        result = merge_files(sources, "p", tmp_path / "m.gdx", print)
        return result, printed(read_cube(tmp_path / "m.gdx", "p"))

    fast, slow = both_ways(merged)
    assert fast == slow


@pytest.mark.parametrize("name", ["alike", "shuffled", "packed"])
@pytest.mark.parametrize("filler", [b"\0", b"\xff", b"\x0b"])
def test_a_hole_in_the_records_is_refused(large, tmp_path, name, filler):
    data = bytearray((large / f"{name}.gdx").read_bytes())
    data[300_000:304_096] = filler * 4096
    (tmp_path / "hole.gdx").write_bytes(data)
    with pytest.raises(InputError, match=r"hole\.gdx.*damaged"):
        compare(large / "first.gdx", tmp_path / "hole.gdx")
    with pytest.raises(InputError, match=r"hole\.gdx.*damaged"):
        read_cube(tmp_path / "hole.gdx", "p")


def test_a_wrong_count_of_records_is_refused(large, tmp_path):
    data = (large / "alike.gdx").read_bytes()
    with open_layout(large / "alike.gdx") as layout:
        count = layout.symbols[0].record_count
    start, _, end = data.rpartition(struct.pack("<ii", count, 0))
    for wrong in (0, count - 1, count + 1, 2**31 - 1):
        (tmp_path / "a.gdx").write_bytes(start + struct.pack("<ii", wrong, 0) + end)
        with pytest.raises(InputError, match="damaged"):
            compare(large / "first.gdx", tmp_path / "a.gdx")


def test_a_variable_gives_levels_and_marginals(tmp_path):
    pair = [
        write_officially(tmp_path / f"{number}.gdx", "xy", [[1], [2]], values, gdx.GMS_DT_VAR)
        for number, values in enumerate([[(1, 0), (2, 4)], [(1, 0), (2, 5)]])
    ]
    for symbol, expected in {None: ["p", "p.m"], "P": ["p", "p.m"], "p.L": ["p"], "p.m": ["p.m"]}.items():
        assert [comparison.symbol for comparison in compare(*pair, symbol)] == expected
    assert [(c.counts[">0.1"], c.counts["N"]) for c in compare(*pair)] == [(0, 2), (1, 1)]
    assert find_differences(*pair, "p.m").deviation.tolist() == [0.25]
    assert find_differences(None, pair[1], "p").first_kind.tolist() == [-1, -1]


def test_an_unknown_format_takes_the_slow_path_and_says_so(large, monkeypatch, capsys):
    expected = compare(large / "first.gdx", large / "alike.gdx")
    monkeypatch.setattr(Layout, "suits_kernel", False)
    assert compare(large / "first.gdx", large / "alike.gdx") == expected
    assert "slow path" in capsys.readouterr().err


def test_folders_run_side_by_side_and_stop_when_told(large):
    def stop(share):
        raise KeyboardInterrupt

    shares, threads = [], threading.active_count()
    found = compare_with_progress(large, large, None, shares.append, threads=3)
    assert found == compare_with_progress(large, large, None, print, threads=1)
    assert shares == sorted(shares) and shares[-1] == 1
    with pytest.raises(KeyboardInterrupt):
        compare_with_progress(large, large, None, stop, threads=3)
    assert threading.active_count() == threads


def test_comparing_loads_neither_numpy_nor_qt(large):
    words = [
        "-X",
        "importtime",
        "-m",
        "capri_workbench",
        "compare",
        large / "first.gdx",
        large / "packed.gdx",
    ]
    imports = subprocess.run([sys.executable, *words], capture_output=True, text=True, check=True).stderr
    assert "kernel" in imports and "numpy" not in imports and "PySide" not in imports


def test_damaged_files_pass_the_sanitizers():
    done = subprocess.run([sys.executable, FUZZER, "--cases", "250"], capture_output=True, text=True)
    if done.stdout.startswith("Skipped"):
        pytest.skip(done.stdout)
    assert done.returncode == 0, done.stderr[-4000:]
