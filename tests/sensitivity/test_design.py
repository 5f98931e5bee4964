import json
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.stats import qmc

from capri_workbench.cli.main import main
from capri_workbench.errors import InputError
from capri_workbench.sensitivity.sampling.correlation import iman_conover, nearest_correlation, normal_scores
from capri_workbench.sensitivity.sampling.making import make_design
from capri_workbench.sensitivity.sampling.storage import design_key, read_design, write_design
from capri_workbench.sensitivity.study_file import parse_study
from capri_workbench.sensitivity.study_file.writer import study_key


def study_of(factors, rest="", folder=Path()):
    lines = "".join(f"  {name}: {{setting: {name}, {keys}}}\n" for name, keys in factors.items())
    return parse_study(f"task: T\nfactors:\n{lines}{rest}", folder / "s.yaml")


def fills_each_stratum(shares):
    return sorted((shares * len(shares)).astype(int)) == list(range(len(shares)))


def write_matrix(path, names, rows, separator=","):
    lines = [["", *names], *([name, *map(str, row)] for name, row in zip(names, rows, strict=True))]
    path.write_text("\n".join(map(separator.join, lines)))


def run_design(folder, *flags):
    return main(["design", "--correlation", str(folder / "m.csv"), "--to", str(folder / "out.csv"), *flags])


def check_written(folder, target):
    values = np.loadtxt(folder / "out.csv", delimiter=",", skiprows=1)
    assert values.min() > 0 and values.max() < 1 and all(map(fills_each_stratum, values.T))
    deviation = 100 * np.sqrt(((np.corrcoef(values.T) - target) ** 2).sum() / len(target))
    assert deviation < 0.1
    return deviation


UNIT = dict.fromkeys("abc", "min: 0, max: 1")


@pytest.mark.parametrize("seed", ["0", "1", "2"])
def test_the_nine_crops_reach_their_correlations(shared, tmp_path, capsys, seed):
    inputs = json.loads(shared("published/farmdyn_price_correlation.json").read_text())["inputs"]
    names, target = inputs["factors"], inputs["correlation"]
    write_matrix(tmp_path / "m.csv", names, target)
    assert run_design(tmp_path, "--draws", "100", "--seed", seed, "--json") == 0
    assert json.loads(capsys.readouterr().out)["mean_deviation"] == pytest.approx(
        check_written(tmp_path, target)
    )
    written = (tmp_path / "out.csv").read_text()
    assert written.splitlines()[0] == ",".join(names) and len(written.splitlines()) == 101

    # One triangle, as in the paper, and saved by a German Excel.
    upper = [[str(x).replace(".", ",") * (j > i) for j, x in enumerate(row)] for i, row in enumerate(target)]
    write_matrix(tmp_path / "m.csv", names, upper, ";")
    assert run_design(tmp_path, "--draws", "100", "--seed", seed, "--force") == 0
    assert (tmp_path / "out.csv").read_text() == written


def test_a_large_design_reaches_its_correlations(tmp_path):
    target = 0.6 ** abs(np.subtract.outer(range(30), range(30)))
    write_matrix(tmp_path / "m.csv", [f"f{number}" for number in range(30)], target.tolist())
    assert run_design(tmp_path, "--draws", "1500", "--seconds", "60") == 0
    check_written(tmp_path, target)


@pytest.mark.parametrize("name", ["out.csv", "d.pdf"])
def test_the_command_keeps_a_file_that_exists(tmp_path, capsys, name):
    write_matrix(tmp_path / "m.csv", "ab", [[1, 0.5], [0.5, 1]])
    (tmp_path / name).write_text("mine")
    assert run_design(tmp_path, "--pdf", str(tmp_path / "d.pdf")) == 2
    assert "--force" in capsys.readouterr().err and (tmp_path / name).read_text() == "mine"
    assert len(list(tmp_path.iterdir())) == 2


def test_a_search_can_be_abandoned():
    def check():
        raise InterruptedError

    with pytest.raises(InterruptedError):
        make_design(study_of(UNIT, "design: {target: 0, seconds: 3600}"), check)


def test_the_study_s_key_ignores_only_what_changes_no_result():
    text = """task: T
description: Old
settings: {A: 1, B: 2}
factors: {a: {setting: X, min: 0, max: 1}}
indicators: {y: {symbol: p, terms: linear}}
"""

    def key(old="", new=""):
        return study_key(parse_study(text.replace(old, new), Path("s.yaml")))

    assert key() == key("Old", "New") == key("A: 1, B: 2", "B: 2, A: 1") == key("task", "# Note\ntask")
    changes = [("T\n", "U\n"), ("B: 2", "B: 3"), ("X", "Z"), ("max: 1", "max: 2"), ("linear", "quadratic")]
    assert len({key(), *(key(*change) for change in changes)}) == 6


def test_the_command_writes_a_pdf(tmp_path):
    write_matrix(tmp_path / "m.csv", ["=a", "b"], [[1, 0.5], [0.5, 1]])
    assert run_design(tmp_path, "--pdf", str(tmp_path / "d.pdf")) == 0
    assert (tmp_path / "d.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "out.csv").read_text().startswith("'=a,b\n")


@pytest.mark.parametrize(
    ("lower", "flags", "message"),
    [
        (0.4, [], "not symmetric"),
        (0.5, ["--draws", "1"], "--draws"),
        (0.5, ["--seed", "x"], "--seed"),
        (0.5, ["--to", "m.csv"], "this is the matrix"),
        (0.5, ["--to", "out.xlsx"], "must end in .csv"),
    ],
)
def test_bad_input_writes_nothing(tmp_path, monkeypatch, capsys, lower, flags, message):
    monkeypatch.chdir(tmp_path)
    write_matrix(tmp_path / "m.csv", "ab", [[1, 0.5], [lower, 1]])
    assert run_design(tmp_path, *flags) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["m.csv"]


def test_iman_conover_gives_mildenhalls_example(shared):
    example = json.loads(shared("published/iman_conover_mildenhall.json").read_text())
    values, scores, target = (
        np.array(example["inputs"][key], float) for key in ("X", "scores_M", "target_S")
    )
    assert iman_conover(values, scores, target).tolist() == example["published"]["reordered_Y"]
    own = normal_scores(scores)
    assert own / own.std(axis=0) == pytest.approx(scores, abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_the_repaired_matrix_is_the_one_that_an_optimiser_finds(seed):
    random = np.random.default_rng(seed)
    upper = np.triu(random.uniform(-1, 1, (5, 5)), 1)
    asked = upper + upper.T + np.eye(5)
    assert np.linalg.eigvalsh(asked)[0] < 0

    def matrix_of(numbers):
        rows = numbers.reshape(5, 5) / np.linalg.norm(numbers.reshape(5, 5), axis=1, keepdims=True)
        return rows @ rows.T

    best = optimize.minimize(lambda x: ((matrix_of(x) - asked) ** 2).sum(), random.normal(size=25))
    repaired = nearest_correlation(asked)
    assert repaired == pytest.approx(matrix_of(best.x), abs=1e-4)
    assert np.linalg.eigvalsh(repaired)[0] > 0


def test_a_repair_is_shown():
    design = make_design(study_of(UNIT, "correlations: {a: {b: 0.9, c: -0.9}, b: {c: 0.9}}"))
    # By symmetry all three shrink alike, until the determinant 1 - 3r² - 2r³ is zero.
    assert (design.asked[0, 1], design.target[0, 1]) == pytest.approx((0.9, 0.5), abs=1e-5)
    assert "not positive definite" in design.notes[0] and "a with c from -0.9 to -0.500" in design.notes[0]


def test_each_distribution_has_one_draw_in_each_of_its_strata(tmp_path):
    (tmp_path / "o.csv").write_text("ha\n30\n5\n5\n12.5\n")
    width = np.sqrt(np.log(1 + 0.8**2))
    laws = {
        "min: -3, max: 0.001": stats.uniform(-3, 3.001),
        "min: 40, mode: 80, max: 200": stats.triang(0.25, 40, 160),
        "min: 0, mode: 0, max: 1e-6": stats.triang(0, 0, 1e-6),
        "mean: 1e9, deviation: 15": stats.norm(1e9, 15),
        "mean: 1, deviation: 2, min: 0": stats.truncnorm(-0.5, np.inf, 1, 2),
        "distribution: lognormal, mean: 50, deviation: 40": stats.lognorm(width, scale=50 / np.sqrt(1.64)),
    }
    factors = {f"f{number}": keys for number, keys in enumerate(laws)} | {
        "cut": "distribution: lognormal, mean: 50, deviation: 40, min: 20, max: 90",
        "whole": "min: 1, max: 3, whole: true",
        "seen": "from: o.csv",
        "kind": "choices: [x, y]",
        "fixed": "min: 9.1, max: 9.1",
        "half": "follows: fixed, difference: -2.3",
        "next": "follows: whole, difference: 1",
    }
    design = make_design(
        study_of(factors, "correlations: {f1: {f5: 0.7}}\ndesign: {draws: 120, seconds: 60}", tmp_path)
    )
    for number, law in enumerate(laws.values()):
        assert fills_each_stratum(law.cdf(design.column(f"f{number}"))), number
    assert (law.mean(), law.std()) == pytest.approx((50, 40))
    assert fills_each_stratum((law.cdf(design.column("cut")) - law.cdf(20)) / (law.cdf(90) - law.cdf(20)))
    assert sorted(design.column("whole")) == [1] * 40 + [2] * 40 + [3] * 40
    assert sorted(design.column("seen")) == [5] * 60 + [12.5] * 30 + [30] * 30
    assert sorted(design.column("kind")) == [0] * 60 + [1] * 60
    assert (design.column("next") == design.column("whole") + 1).all()
    assert (design.texts(7)["fixed"], design.texts(7)["half"]) == ("9.1", "6.8")
    assert np.corrcoef(design.column("f1"), design.column("f5"))[0, 1] == pytest.approx(0.7, abs=0.002)


def test_a_design_is_seeded_and_more_even_than_plain_hypercubes():
    first, again, other = (
        make_design(study_of(UNIT, f"design: {{seed: {n}, seconds: 60}}")) for n in (1, 1, 2)
    )
    assert (first.values == again.values).all() and (first.values != other.values).any()
    plain = [qmc.discrepancy(qmc.LatinHypercube(3, seed=seed).random(100)) for seed in range(30)]
    assert qmc.discrepancy(first.values) < min(plain)


@pytest.mark.parametrize(
    ("design", "note"),
    [("draws: 2, seconds: 60", "found no way"), ("seconds: 0, target: 0", "reached its limit of 0 s")],
)
def test_a_missed_target_is_said(design, note):
    made = make_design(study_of(UNIT, f"design: {{{design}}}"))
    assert note in made.notes[-1] and all(map(fills_each_stratum, made.values.T))


def test_sobols_rows_give_the_indices_of_a_sum():
    from SALib.analyze.sobol import analyze

    design = make_design(study_of({"fixed": "min: 1, max: 1"} | UNIT, "design: {method: sobol, draws: 250}"))
    assert len(design) == 250 * 5 and "such as 256" in design.notes[1]
    result = design.column("a") + 2 * design.column("c")
    found = analyze({"num_vars": 3, "names": design.drawn}, result, calc_second_order=False, seed=1)
    assert found["ST"] == pytest.approx([0.2, 0, 0.8], abs=0.03)


def test_morris_moves_one_factor_at_a_time():
    factors = {"a": "min: 0, max: 3", "b": "mean: 0, deviation: 1", "c": "choices: [x, y, z]"}
    design = make_design(study_of(factors, "design: {method: morris, draws: 12}"))
    moved = np.diff(design.values.reshape(12, 4, 3), axis=1) != 0
    assert (moved.sum(axis=1) == 1).all() and (moved.sum(axis=2) == 1).all()
    assert set(design.column("a")) == {0, 1, 2, 3}
    assert sorted(set(design.column("b"))) == pytest.approx(
        stats.norm.ppf([1 / 8, 3 / 8, 5 / 8, 7 / 8]), abs=1e-4
    )


def test_a_design_is_stored_and_read_back(tmp_path):
    design = make_design(
        study_of(UNIT | {"k": "choices: ['=x', '-1']"}, "exclude: a > 0.9\ndesign: {target: 5}")
    )
    assert read_design(tmp_path) is None
    write_design(design, tmp_path.joinpath)
    for field, value in vars(read_design(tmp_path)).items():
        assert np.array_equal(value, getattr(design, field)), field
    rows = [line.split(",") for line in (tmp_path / "design.csv").read_text().splitlines()]
    assert rows[0] == ["draw", "a", "b", "c", "k"] and {row[4] for row in rows[1:]} == {"'=x", "-1"}
    assert [float(row[1]) for row in rows[1:]] == design.column("a").tolist()
    (tmp_path / "design.json").write_text('{"version": 1, "names": [')
    assert read_design(tmp_path) is None
    (tmp_path / "design.json").write_text('{"version": 2}')
    with pytest.raises(InputError, match="newer"):
        read_design(tmp_path)


def test_the_key_changes_with_the_draws_and_nothing_else(tmp_path):
    text = """task: T
factors:
  a: {setting: A, min: 0, max: 1}
  b: {setting: B, from: o.csv}
  c: {setting: C, follows: a, difference: 1}
correlations: m.csv
exclude: a > 0.9
design: {draws: 10, seed: 1, target: 1}
"""

    def key(old="", new="", observed="1\n2", correlation=0.5):
        (tmp_path / "o.csv").write_text(f"x\n{observed}")
        write_matrix(tmp_path / "m.csv", "ab", [[1, correlation], [correlation, 1]])
        return design_key(parse_study(text.replace(old, new), tmp_path / "s.yaml"))

    same = [("task: T", "\ntask: U"), ("setting: A", "setting: Z"), ("m.csv", "{b: {a: 0.5}}")]
    assert {key(*change) for change in same} | {key(observed="2\n1")} == {key()}
    numbers = [(f"{name}: 1", f"{name}: 2") for name in ("max", "difference", "draws", "seed", "target")]
    keys = [key(*change) for change in (*numbers, ("0.9", "0.8"), ("max: 1", "max: 1, whole: true"))]
    assert len({*keys, key(), key(observed="1\n3"), key(correlation=0.6)}) == 10
