import re
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from capri_workbench.errors import InputError
from capri_workbench.reading.choices import composed
from capri_workbench.reading.numbers import BLANKS
from capri_workbench.sensitivity.study import Distribution, Sampling, Target
from capri_workbench.sensitivity.study_file import parse_study, read_study, study_text

FULL = """\
Version: 1
description: 'Prices: low, high'
TASK: Run scenario
settings: {Countries: [NO, DK], Year: 01}
factors:
  wheat: {file: scenario, value: changes.1.price, Min: -10, MAX: 10}
  cows: {setting: Cows, min: 40, mode: 80, max: 200, whole: yes}
  barley: {setting: Prices, row: Barley, column: Price, distribution: Log-normal, mean: 150, deviation: 15}
  size: {setting: Size, from: Farms.csv, from_column: Hectares}
  solver: {setting: Solver, choices: [HiGHS, 'PIQP, dense']}
  rye:
    setting: Rye
    follows: WHEAT
    difference: -2,5
correlations: prices.csv
exclude: [cows > 150 and size < 50, 'solver = "piqp, dense" and rye < 0']
design: {method: LHS, draws: 200, seed: 7, seconds: 2 s, target: 0.1%}
indicators:
  area: {file: result, symbol: DATAOUT, labels: ["*", "", SWHE, "2017"], terms: quadratic}
  builds: {symbol: stable, above: 0}
  places: {symbol: stable, decision: Builds, decision only: SIZE, absent: missing}
"""
BASE = "task: T\nfactors:\n  a: {setting: A, min: 0, max: 1}\n  b: {setting: B, min: 0, max: 1}\n"


@pytest.fixture
def full(tmp_path):
    (tmp_path / "farms.csv").write_text("Höfe\n\nfarm;hectares\nA;12,5\nB;\nC;80\n", "cp1252")
    (tmp_path / "prices.csv").write_text(";Wheat;Barley\nwheat;;0,8\nbarley;;\n", "utf-16")
    (tmp_path / "s.yaml").write_text(FULL, "utf-8-sig")
    return read_study(tmp_path / "s.yaml")


def without_lines(study):
    return re.sub(r"line=\d+", "", repr(replace(study, lines={})))


def test_a_study_is_read_as_users_type_it(full):
    wheat, cows, barley, size, solver, rye = full.factors
    assert full.settings == {"Countries": "NO, DK", "Year": "01"}
    assert full.lines == {"task": 3, "Countries": 4, "Year": 4}
    assert (wheat.target, wheat.line) == (Target(file="scenario", value="changes.1.price"), 6)
    assert cows.distribution == Distribution(kind="triangular", low=40, mode=80, high=200) and cows.is_whole
    assert barley.distribution == Distribution(kind="lognormal", mean=150, deviation=15)
    assert size.distribution.observed == (12.5, 80)
    assert solver.choices == ("HiGHS", "PIQP, dense")
    assert (rye.follows, rye.difference) == ("wheat", -2.5)
    assert full.correlations.pairs == {("wheat", "barley"): 0.8}
    assert full.sampling == Sampling(draws=200, seed=7, seconds=2, target=0.1, line=17)
    area, _, places = full.indicators
    assert area.labels == ("*", "", "SWHE", "2017")
    assert [indicator.model for indicator in full.indicators] == ["ols", "logit", "heckman"]
    assert (places.decision, places.decision_only) == ("builds", ("size",))


def test_a_written_study_reads_back_the_same(full):
    inline = replace(full, correlations=replace(full.correlations, source=""))
    linear = replace(full, indicators=(replace(full.indicators[1], model="ols"),))
    for study in (full, inline, linear):
        assert without_lines(parse_study(study_text(study), study.path)) == without_lines(study)


@settings(derandomize=True, max_examples=80, deadline=None, database=None)
@given(st.text("aZ1ö -:#,'\"\\[]{}*&!|>%@?=~\n\t\xa0\x85\u2028😀", max_size=8), st.floats(-1e15, 0))
@example(":\nb", 0.0)
def test_any_text_and_number_survive_writing(text, number):
    text = composed(text).strip(BLANKS)
    study = parse_study(BASE + "indicators: {y: {symbol: s}}", Path("s.yaml"))
    first = replace(study.factors[0], distribution=Distribution(low=number, high=1.0))
    indicators = (replace(study.indicators[0], labels=(text, text)),)
    study = replace(
        study, description=text, settings={f"S{text}": text}, factors=(first,), indicators=indicators
    )
    assert without_lines(parse_study(study_text(study), study.path)) == without_lines(study)


@pytest.mark.parametrize(
    ("added", "message"),
    [
        ("  c: {setting: C, min: 5, max: 2}", "minimum 5 is above the maximum 2"),
        ("  c: {setting: C, min: 1, mode: 3, max: 2}", "mode 3 is outside"),
        ("  c: {setting: C, min: 1}", 'lacks "max"'),
        ("  c: {setting: C, mean: 1, deviation: -1}", "negative"),
        ("  c: {setting: C, distribution: lognormal, mean: 0, deviation: 1}", "positive"),
        ("  c: {setting: C, min: 0.5, max: 2, whole: true}", "must be whole"),
        ("  c: {setting: C, choices: [x, X]}", "occurs twice"),
        ("  c: {setting: C, choices: [x, y], min: 1}", '"min" has no meaning'),
        ("  c: {setting: C, minn: 1}", 'Did you mean "min"'),
        ("  c: {setting: C, row: x, min: 0, max: 1}", 'what "c" changes'),
        ("  c: {setting: a, min: 0, max: 1}", '"c" and "a" change the same value'),
        ("  c: {setting: C, follows: z}", '"z" is no known factor'),
        ("  c: {setting: C, follows: d}\n  d: {setting: D, follows: c}", "c follows d follows c"),
        ("  c: {setting: C, follows: d}\n  d: {setting: D, choices: [x, y]}", "which is a choice"),
        ("  A: {setting: C, min: 0, max: 1}", 'clashes with "a"'),
        ("  my c: {setting: C, min: 0, max: 1}", "GAMS label"),
        (f"  {'ö' * 32}: {{setting: C, min: 0, max: 1}}", "GAMS label"),
        ("  Draw: {setting: C, min: 0, max: 1}", "reserved"),
        ("version: 2\nnovelty: 1", "newer CAPRI Workbench"),
        ("correlations: {a: {b: 0.5}, b: {a: 0.6}}", '"b" with "a" is 0.6, but "a" with "b" is 0.5'),
        ("correlations: {a: {b: 80}}", "-1 to 1"),
        ("correlations: {a: {z: 0.5}}", '"z" is no known factor'),
        ("correlations: {a: {b: 0.5}}\ndesign: {method: sobol}", "independent factors"),
        ("exclude: a > b\ndesign: {method: morris}", "every one of its draws"),
        ("exclude: [a > z]", '"z" is no known factor'),
        ("design: {method: sobol, draws: 300000}", "1,200,000 draws"),
        ("design: {draws: 1}", "out of range. Write 2 to 1000000."),
        ("design: {draws: 1.000}", "Write only digits"),
        ("indicators: {B: {symbol: s}}", 'clashes with "b"'),
        ("indicators: {y: {model: heckman}}", 'needs "decision"'),
        ("indicators: {y: {decision: x}, x: {symbol: s}}", "not yes or no"),
    ],
)
def test_a_fault_is_named_with_its_line(added, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        parse_study(BASE + added, Path("s.yaml"))
    assert (caught.value.file, caught.value.line) == ("s.yaml", 5)


@pytest.mark.parametrize(
    ("matrix", "line", "message"),
    [
        (",a,b\na,1,0.8\nb,0.7,1", 3, 'row "b", column "a" holds 0.7, but row "a", column "b" holds 0.8'),
        (",a,b\na,1,0.8\nb,0,1", 3, "not symmetric"),
        (",a,b\na,1,1.5\nb,1.5,1", 2, "from -1 to 1"),
        (",a,b\na,1,0.5\nb,0.5,0.9", 3, "diagonal"),
        (",a,z\na,1,0.5\nz,0.5,1", 3, '"z" is no known factor'),
    ],
)
def test_a_fault_in_the_matrix_is_named_with_its_line(tmp_path, matrix, line, message):
    (tmp_path / "m.csv").write_text(matrix)
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        parse_study(BASE + "correlations: m.csv", tmp_path / "s.yaml")
    assert (Path(caught.value.file).name, caught.value.line) == ("m.csv", line)


def test_a_study_in_which_nothing_varies_is_refused():
    with pytest.raises(InputError, match="no factor varies"):
        parse_study(BASE.replace("min: 0", "min: 1"), Path("s.yaml"))
