import argparse
import json
import random

import gamspy_base
import pytest
from gams.core import gdx
from hypothesis import given
from hypothesis import strategies as st

from capri_workbench.cli.compare import run
from capri_workbench.errors import InputError
from capri_workbench.results import Cube, write_gdx
from capri_workbench.results.special import Special
from capri_workbench.stability import Comparison, compare
from capri_workbench.stability.deviations import count_deviations

EPS, NA, INF = Special("EPS"), Special("NA"), Special("+INF")
SPECIALS = {1e300: "UNDF", 2e300: "NA", 3e300: "+INF", 4e300: "-INF", 5e300: "EPS"}


def naive_counts(first, second):
    """The rule as the manual words it, on dictionaries. A special value is its name."""
    first, second = (
        {tuple(label.encode().lower() for label in key): value for key, value in side.items() if value != 0}
        for side in (first, second)
    )
    counts = [0] * 9
    for key in first.keys() | second.keys():
        a, b = first.get(key), second.get(key)
        if a == b:
            classes = [False] * 8
        elif isinstance(a, float) and (isinstance(b, float) or b == "EPS"):
            deviation = 1 if b == "EPS" else abs(b - a) / abs(a)
            classes = [True, *(deviation > bound for bound in (0.001, 0.01, 0.1, 1, 10, 100)), False]
        else:
            classes = [True] * 8
        counts = [count + hit for count, hit in zip(counts, [*classes, True], strict=True)]
    return counts


def naive_read(path):
    """Record by record and by text, which shares no code with the workbench's reader."""
    handle = gdx.new_gdxHandle_tp()
    gdx.gdxCreateD(handle, gamspy_base.directory, 256)
    gdx.gdxOpenRead(handle, str(path))
    symbols = {}
    for number in range(1, gdx.gdxSystemInfo(handle)[1] + 1):
        _, name, dimension, kind = gdx.gdxSymbolInfo(handle, number)
        if kind == gdx.GMS_DT_ALIAS:
            continue
        symbols[name] = dimension, (records := {})
        if kind in (gdx.GMS_DT_VAR, gdx.GMS_DT_EQU):
            symbols[f"{name}.m"] = dimension, {}
        for _ in range(gdx.gdxDataReadStrStart(handle, number)[1]):
            _, key, values, _ = gdx.gdxDataReadStr(handle)
            level, marginal = (
                gdx.gdxAcronymName(handle, v)[1] if v >= 1e301 else SPECIALS.get(v, v) for v in values[:2]
            )
            records[tuple(key)] = 1.0 if kind == gdx.GMS_DT_SET else level
            if f"{name}.m" in symbols:
                symbols[f"{name}.m"][1][tuple(key)] = marginal
        gdx.gdxDataReadDone(handle)
    gdx.gdxClose(handle)
    gdx.gdxFree(handle)
    return symbols


def cube_of(records, dimension=1, name="p", description=""):
    values = {key: Special(value) if isinstance(value, str) else value for key, value in records.items()}
    return Cube.from_records(name, ["*"] * dimension, values, description)


@pytest.mark.parametrize(
    ("a", "b", "classes", "n"),
    [
        (1, 1, 0, 1),
        (1, 1 + 2**-52, 1, 1),
        (1000, 1001, 1, 1),
        (1000, 1001.001, 2, 1),
        (1, 2, 4, 1),
        (-1, 1, 5, 1),
        (1, 101, 6, 1),
        (101, 1, 4, 1),
        (1e-299, 1e299, 7, 1),
        (1, 0, 8, 1),
        (0, 1, 8, 1),
        (0, -0.0, 0, 0),
        (5, EPS, 4, 1),
        (EPS, 5, 8, 1),
        (EPS, 0, 8, 1),
        (EPS, EPS, 0, 1),
        (NA, NA, 0, 1),
        (NA, Special("UNDF"), 8, 1),
        (1, INF, 8, 1),
        (Special("Monday"), Special("MONDAY"), 0, 1),
        (Special("Monday"), Special("Friday"), 8, 1),
    ],
)
def test_the_rule_for_one_record(a, b, classes, n):
    counts = count_deviations(cube_of({("x",): a}), cube_of({("X",): b}))
    assert list(counts.values()) == [1] * classes + [0] * (8 - classes) + [n]


RECORDS = st.dictionaries(
    st.tuples(*[st.sampled_from(["", "a", "b", "ä", "Ä"])] * 2),
    st.floats(-1e299, 1e299) | st.sampled_from([0.0, 1.0, 1.005, 2.0, 11.0, "Monday", *SPECIALS.values()]),
)


@given(RECORDS, RECORDS)
def test_any_pair_agrees_with_the_naive_method(first, second):
    second = {tuple(label.replace("a", "A") for label in key): value for key, value in second.items()}
    counts = count_deviations(cube_of(first, 2), cube_of(second, 2))
    assert list(counts.values()) == naive_counts(first, second)
    comparison = Comparison("t", "p", "a", "b", counts)
    assert Comparison.from_json(json.loads(json.dumps(comparison.to_json()))) == comparison


def test_the_recorded_balmorel_histograms(shared):
    found = compare(shared("gdx/balmorel_1.gdx"), shared("gdx/balmorel_2.gdx"))
    counts = {comparison.symbol: list(comparison.counts.values()) for comparison in found}
    assert counts["OBJ_YCR"] == [36, 36, 36, 36, 10, 7, 7, 7, 36]
    assert counts["PRO_YCRAGFST"] == [1082, 1039, 1013, 962, 697, 607, 604, 604, 1722]
    assert counts["G_CAP_YCRAF"] == [154, 145, 141, 131, 75, 67, 65, 64, 2307]
    first, second = (naive_read(shared(f"gdx/balmorel_{number}.gdx")) for number in (1, 2))
    assert counts == {name: naive_counts(first[name][1], second[name][1]) for name in first}


def test_every_sample_against_a_disturbed_copy_agrees_with_the_naive_method(shared, tmp_path, monkeypatch):
    generator = random.Random(1)

    def disturbed(value):
        scaled = value * (1 + 10 ** generator.uniform(-5, 3)) if isinstance(value, float) else 1.0
        return generator.choice([value, value, scaled, scaled, 0.0, "EPS", "NA"])

    for path in sorted(shared("gdx").glob("*.gdx")):
        symbols = naive_read(path)
        copies = {
            name: {key: disturbed(value) for key, value in reversed(records.items())}
            for name, (_, records) in symbols.items()
            if "." not in name
        }
        write_gdx(
            tmp_path / path.name, [cube_of(copies[n], symbols[n][0], n.upper()) for n in reversed(copies)]
        )
        expected = {name: naive_counts(symbols[name][1], copies.get(name, {})) for name in symbols}
        for no_kernel in ("", "1"):
            monkeypatch.setenv("CAPRI_NO_KERNEL", no_kernel)
            assert {
                c.symbol: list(c.counts.values()) for c in compare(path, tmp_path / path.name)
            } == expected


@pytest.fixture
def pair(tmp_path):
    one = {("x",): 1.0}
    write_gdx(tmp_path / "a.gdx", [cube_of(one, name="level"), cube_of(one, name="gone"), cube_of(one)])
    level = cube_of({("x",): 1.5}, name="LEVEL", description="SYNTHETIC levels")
    write_gdx(tmp_path / "b.gdx", [cube_of({("x", ""): 1.0}, 2), level, cube_of(one, name="new")])
    return tmp_path / "a.gdx", tmp_path / "b.gdx"


def test_a_symbol_that_one_side_lacks_or_shapes_otherwise_is_infinite(pair):
    found = {c.symbol: (c.counts["infinite"], c.counts["N"], c.synthetic) for c in compare(*pair)}
    assert found == {"level": (0, 1, True), "gone": (1, 1, False), "p": (2, 2, False), "new": (1, 1, False)}


def test_folders_pair_their_files_by_relative_path_in_any_case(tmp_path):
    for name in ("a/capreg/res.gdx", "b/Capreg/RES.GDX", "a/old.gdx", "b/new.gdx", "b/.partial-0-x.gdx"):
        write_gdx(tmp_path / name, [cube_of({("x",): 1.0})])
    (tmp_path / "a" / "res.provenance.json").write_text("{}")
    found = compare(tmp_path / "a", tmp_path / "b", "P")
    assert [(c.task, c.counts[">zero"]) for c in found] == [("capreg/res", 0), ("old", 1), ("new", 1)]


def test_bad_arguments_are_explained(pair, tmp_path):
    (tmp_path / "empty").mkdir()
    for arguments, cause in {
        (*pair, "levl"): 'Did you mean "LEVEL"',
        (pair[0], tmp_path): "two files or two folders",
        (pair[0], tmp_path / "c.gdx"): "no such file",
        (pair[0], ""): "empty",
        (tmp_path / "empty", tmp_path / "empty"): "holds a GDX file",
    }.items():
        with pytest.raises(InputError, match=cause):
            compare(*arguments)


def test_the_command_prints_json_or_a_table(pair, capsys):
    arguments = argparse.Namespace(first=str(pair[0])[:-4], second=str(pair[1]), symbol="gone", json=True)
    arguments.jobs, arguments.fail_above = None, []
    assert run(arguments) == 0
    counts = dict.fromkeys([">zero", ">0.001", ">0.01", ">0.1", ">1", ">10", ">100", "infinite", "N"], 1)
    expected = {"task": "a", "symbol": "gone", "file1": str(pair[0]), "file2": str(pair[1]), "counts": counts}
    assert json.loads(capsys.readouterr().out) == {"comparisons": [expected]}
    arguments.json, arguments.symbol = False, None
    run(arguments)
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "Total 5 5 5 5 4 4 4 4 5" in lines
    assert lines[-1].startswith("SYNTHETIC")
