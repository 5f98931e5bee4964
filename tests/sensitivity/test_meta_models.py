"""Meta-models against published figures, analytic indices, statsmodels on raw columns, and known truth."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

from capri_workbench.errors import InputError
from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.findings import Findings, LostDraw
from capri_workbench.sensitivity.findings_file import findings_from_json, findings_json, read_findings
from capri_workbench.sensitivity.meta.analysis import analyse
from capri_workbench.sensitivity.sampling.making import make_design
from capri_workbench.sensitivity.study import Distribution, Factor, Indicator, Sampling, Study

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
PATH = Path("study.yaml")
SEEDS = st.integers(0, 10**6)


def design_of(columns, choices=None, drawn=None, correlation=0.0):
    drawn = drawn or tuple(columns)
    target = np.where(np.eye(len(drawn)), 1.0, correlation)
    return Design(
        key="", method="lhs", names=tuple(columns), drawn=drawn, choices=choices or {},
        values=np.column_stack(list(columns.values())).astype(float),
        asked=target, target=target, achieved=target, mean_deviation=0.0, excluded={}, notes=(),
    )  # fmt: skip


def fit(design, y, decided=None, **indicator):
    design = design_of(design) if isinstance(design, dict) else design
    study = Study(path=PATH, indicators=(Indicator(name="y", decision="d", **indicator),))
    return analyse(study, design, {"y": y} | ({} if decided is None else {"d": decided}))[0]


def uniform(seed, count, names="abc"):
    rng = np.random.default_rng(seed)
    return {name: rng.uniform(-1, 1, count) for name in names}, rng.normal(size=count)


def table(model, step=""):
    return {c.term: (c.estimate, c.error) for c in model.coefficients if c.step == step}


def estimates(model):
    return {c.term: c.estimate for c in model.coefficients}


def noted(model, words):
    return any(words in note for note in model.notes)


def sampled(method, draws, low, high):
    factors = tuple(Factor(name=name, distribution=Distribution(low=low, high=high)) for name in "abc")
    return make_design(Study(path=PATH, factors=factors, sampling=Sampling(method=method, draws=draws)))


def test_mroz_published_heckman_estimates_and_errors(shared):
    published = json.loads(shared("published/mroz_heckman.json").read_text())["published"]
    women = pd.read_csv(shared("published/mroz_1987.csv"))
    columns = {name: women[name] for name in published["probit"] if name != "const"}
    only = tuple(name for name in columns if name not in published["wage_ols"])
    model = fit(columns, women.lwage, women.inlf, model="heckman", terms="linear", decision_only=only)
    plain = fit({name: v for name, v in columns.items() if name not in only}, women.lwage, terms="linear")
    ours = {"const": "constant", "mills": "inverse Mills ratio"}
    for key, found in [
        ("probit", table(model, "decision")),
        ("wage_two_step", table(model, "outcome")),
        ("wage_ols", table(plain)),
    ]:
        assert found == {ours.get(k, k): pytest.approx(tuple(v), abs=1e-6) for k, v in published[key].items()}
    assert model.measures["rho"] == pytest.approx(published["rho"], abs=1e-5)
    assert model.measures["sigma"] == pytest.approx(published["sigma"], abs=1e-6)
    assert (model.measures["Decisions"], len(model.predicted)) == (753, 428)


def test_heckman_removes_a_strong_selection_bias():
    x, shock = uniform(1, 3000)
    decided = (x["a"] + 1.5 * x["c"] + shock > 0) * 1.0
    y = decided * (1 + 2 * x["a"] + x["b"] ** 2 + 0.8 * shock + 0.6 * uniform(2, 3000)[1])
    model = fit(x, y, decided, model="heckman", decision_only=("C",))
    truth = {"constant": 1, "a": 2, "b": 0, "b^2": 1, "inverse Mills ratio": 0.8}
    found = table(model, "outcome")
    assert found.keys() == truth.keys()
    assert all(abs(found[term][0] - value) < 3 * found[term][1] for term, value in truth.items())
    assert model.measures["rho"] == pytest.approx(0.8, abs=0.08)
    assert estimates(fit(x, np.where(decided, y, np.nan)))["constant"] > 1.4


def test_heckman_without_chance_in_the_decision_is_least_squares():
    x, noise = uniform(1, 120)
    for decided in ((x["a"] > 0) * 1.0, np.ones(120)):
        model = fit(x, 3 * x["b"] + 0.01 * noise, decided, model="heckman")
        assert noted(model, "plain least squares") and "rho" not in model.measures
        assert estimates(model)["b"] == pytest.approx(3, abs=0.01)


@pytest.mark.parametrize("lost", [0, 20])
def test_ishigami_analytic_indices(lost):
    design = sampled("sobol", 4096, -np.pi, np.pi)
    a, b, c = design.values.T
    y = np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a)
    y[: lost * 7 : 7] = np.nan
    of_a, of_b, of_ac = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * (1 / 18 - 1 / 50)
    truth = np.array([[of_a, of_a + of_ac], [of_b, of_b], [0, of_ac]]) / (of_a + of_b + of_ac)
    model = fit(design, y, model="none" if lost else "ols")
    assert [each.factor for each in model.ranking] == ["a", "b", "c"]
    assert np.array([each[1:3] for each in model.ranking]) == pytest.approx(truth, abs=0.01)
    assert "model's runs, in" in model.ranking_source
    assert noted(model, "20 of 4096 base samples") == bool(lost)


def test_morris_gives_the_effect_over_each_range_and_finds_the_curved_factor():
    design = sampled("morris", 20, 10, 20)
    a, b, _ = design.values.T
    y = -30 * a + (b - 15) ** 2
    y[5] = np.nan
    model = fit(design, y)
    first, second, third = model.ranking
    assert first[:3] == ("a", pytest.approx(0, abs=0.1), pytest.approx(300, rel=1e-3))
    assert second.factor == "b" and second.first > 10 and third[:3] == ("c", 0, 0)
    assert model.ranking_titles == ("sigma", "mu*") and noted(model, "1 of 20 trajectories")


def test_indices_of_the_meta_model_match_the_analytic_ones():
    x, _ = uniform(3, 4000, "abcd")
    model = fit(design_of(x, correlation=0.3), 2 * x["a"] + x["b"] + 3 * x["b"] * x["c"])
    truth = np.array([[4, 4], [1, 4], [0, 3], [0, 0]]) / 8
    assert np.array([each[1:3] for each in sorted(model.ranking)]) == pytest.approx(truth, abs=0.02)
    assert "meta-model" in model.ranking_source and noted(model, "assumes independent")


@settings(max_examples=15)
@given(SEEDS)
def test_an_exact_polynomial_is_recovered_with_no_other_term(seed):
    x, _ = uniform(seed, 60, "abcde")
    x = {name: 50 + 20 * values for name, values in x.items()}
    weights = np.random.default_rng(seed).uniform(0.5, 3, 6) * [1, -1, 1, 1, -1, 1]
    a, b, c = x["a"], x["b"], x["c"]
    model = fit(x, weights @ [np.ones(60), a, b, c, a**2, b * c])
    truth = dict(zip(["constant", "a", "b", "c", "a^2", "b*c"], weights, strict=True))
    assert estimates(model) == pytest.approx(truth, rel=1e-6)
    assert noted(model, "exact") and model.predicted == pytest.approx(model.actual, abs=1e-6)


@settings(max_examples=10)
@given(SEEDS, st.integers(-9, 9), st.integers(-9, 9), st.sampled_from(["ols", "logit"]))
def test_units_change_neither_terms_nor_predictions_nor_ranking(seed, power, outcome_power, kind):
    x, noise = uniform(seed, 150)
    y, unit = x["a"] + 3 * x["a"] * x["b"] + 0.5 * noise, 10.0**outcome_power
    if kind == "logit":
        y, unit = (y > 0) * 1.0, 1
    one = fit(x, y, model=kind)
    other = fit(x | {"a": (x["a"] + 2000) * 10.0**power}, y * unit, model=kind)
    assert list(table(one)) == list(table(other))
    assert np.array(other.predicted) / unit == pytest.approx(one.predicted, abs=1e-5)
    assert [each.total for each in other.ranking] == pytest.approx([each.total for each in one.ranking])
    assert np.array(table(other)["a*b"]) * 10.0**power / unit == pytest.approx(table(one)["a*b"], rel=1e-5)


@pytest.mark.parametrize(("kind", "oracle"), [("ols", sm.OLS), ("logit", sm.Logit), ("probit", sm.Probit)])
def test_coefficients_errors_and_bands_equal_a_fit_on_the_raw_columns(kind, oracle):
    x, noise = uniform(4, 900, "abs")
    a, b, solver = 5 + 2 * x["a"], 3 + x["b"], (x["s"] > 0) * 1.0
    y = (a - 5) ** 2 + 2 * (a - 5) * (b - 3) + solver - 2 + noise
    y = y if kind == "ols" else (y > 0) * 1.0
    columns = {"a": a, "follower": a - 2, "fixed": np.ones(900), "b": b, "solver": solver}
    design = design_of(columns, {"solver": ("HiGHS", "PIQP")}, drawn=("a", "b", "solver"))
    model = fit(design, y, model=kind)

    def raw(a, b, solver):
        return np.column_stack(np.broadcast_arrays(1, a, b, solver, a**2, a * b))

    truth = oracle(y, raw(a, b, solver)).fit(**({} if kind == "ols" else {"disp": False}))
    assert list(table(model)) == ["constant", "a", "b", "solver=PIQP", "a^2", "a*b"]
    expected = np.column_stack([truth.params, truth.bse, truth.pvalues])
    assert np.array([c[1:4] for c in model.coefficients]) == pytest.approx(expected, rel=1e-6)
    curves = {curve.factor: curve for curve in model.curves}
    band = truth.get_prediction(raw(np.array(curves["a"].x), b.mean(), solver.mean())).conf_int()
    assert np.column_stack([curves["a"].low, curves["a"].high]) == pytest.approx(band, abs=1e-6)
    assert (curves["solver"].x, curves["solver"].labels) == ([0, 1], ["HiGHS", "PIQP"])
    assert fit(design, y, model=kind) == model


def test_noise_is_not_mistaken_for_a_fit():
    x, noise = uniform(5, 100, [f"x{at}" for at in range(30)])
    model = fit(x, noise)
    assert len(model.coefficients) < 8 and model.measures["Cross-validated R²"] < 0.05
    assert noted(model, "with care")


def test_a_draw_never_helps_to_predict_itself():
    x, noise = uniform(6, 50)
    y = x["a"] + noise
    assert fit(x, np.r_[1000, y[1:]]).predicted[0] == fit(x, y).predicted[0]


def test_lost_draws_are_left_out():
    x, _ = uniform(7, 40)
    model = fit(x, np.r_[np.nan, np.inf, 100 + x["a"][2:]])
    assert estimates(model) == pytest.approx({"constant": 100, "a": 1})
    assert model.draws == list(range(3, 41)) and noted(model, "2 of 40")


@pytest.mark.parametrize("kind", ["logit", "probit"])
def test_separation_is_explained_and_still_locates_the_boundary(kind):
    x, noise = uniform(8, 300)
    model = fit(x, (x["a"] + 2 * x["b"] > 0.5) * 1.0, model=kind)
    found = estimates(model)
    assert noted(model, "separate yes from no") and np.isnan(table(model)["a"][1])
    assert (found["b"] / found["a"], found["constant"] / found["a"]) == pytest.approx((2, -0.5), abs=0.2)
    assert model.measures["Cross-validated hit rate"] > 0.95
    option = (x["c"] > 0.5) * 1.0
    partly = fit(
        design_of({"a": x["a"], "s": option}, {"s": ("x", "y")}), np.fmax(option, noise > 0), model=kind
    )
    assert noted(partly, "separate yes from no")


def test_each_fault_is_explained_and_stops_no_other_indicator():
    x, noise = uniform(9, 30)
    cases = {
        "nothing to explain": ("ols", np.full(30, 7.0)),
        "No draw has a value": ("ols", np.full(30, np.nan)),
        "need at least 6": ("ols", np.r_[noise[:4], np.full(26, np.nan)]),
        "too large": ("ols", noise * 1e300),
        "yes in 30 of 30": ("logit", np.ones(30)),
        "other values than 0 and 1": ("probit", noise),
        "No draw has a value of": ("heckman", noise),
        "good": ("ols", x["a"]),
    }
    study = Study(path=PATH, indicators=tuple(Indicator(name=k, model=v[0]) for k, v in cases.items()))
    told = []
    results = {name: case[1] for name, case in cases.items()}
    *bad, good = analyse(study, design_of(x), results, lambda done, total: told.append(done / total))
    assert [model.indicator in model.fault for model in bad] == [True] * 7
    assert not good.fault and told == [done / 8 for done in range(8)]


def test_factors_that_cannot_be_told_apart_are_named():
    x, _ = uniform(10, 30, "ab")
    model = fit(x | {"twin": 2 * x["a"], "steady": np.ones(30)}, x["a"], terms="linear")
    assert (
        list(table(model)) == ["constant", "a", "b"] and noted(model, ": twin") and noted(model, ": steady")
    )


@settings(max_examples=50)
@given(SEEDS, st.integers(1, 25), st.sampled_from(["ols", "logit", "probit", "heckman"]))
def test_small_and_coarse_studies_give_a_fault_or_finite_figures(seed, count, kind):
    a, b, s, y, decided = np.random.default_rng(seed).integers(0, [3, 2, 3, 2, 2], (count, 5)).T * 1.0
    model = fit(design_of({"a": a, "b": b, "s": s}, {"s": ("x", "y", "z")}), y, decided, model=kind)
    figures = [*estimates(model).values(), *model.predicted, *model.measures.values()]
    assert model.fault or (figures and np.isfinite(figures + [each.total for each in model.ranking]).all())


@pytest.fixture(scope="module")
def stored():
    x, noise = uniform(11, 30)
    models = [fit(x, x["a"] + 0.1 * noise), fit(x, x["a"]), fit(x, np.ones(30))]
    lost = [LostDraw(3, "failed", "Exit code 2")]
    findings = Findings(study="Größe", task="Run", draws=30, lost=lost, notes=["Synthetic"], models=models)
    return findings, json.dumps(findings_json(findings), allow_nan=False)


def test_findings_come_back_from_their_file(stored, tmp_path):
    assert read_findings(tmp_path) is None
    (tmp_path / "findings.json").write_text(stored[1])
    # Unlike the objects, their texts are equal where both hold NaN.
    assert repr(read_findings(tmp_path)) == repr(stored[0])
    (tmp_path / "findings.json").write_text(stored[1][:200])
    with pytest.raises(InputError, match=r"findings\.json: The findings are damaged"):
        read_findings(tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 1', '"version": 2', "newer"),
        ('"version": 1', '"other": 1', "no known version"),
        ('"draws": 30', '"draws": "30"', '"draws" holds the wrong kind'),
        ('"model": "ols"', '"model": []', '"model" holds the wrong kind'),
        ('"estimate"', '"other"', '"coefficients" is incomplete'),
        ('"actual": [', '"actual": [1, ', "differ in length"),
    ],
)
def test_damaged_or_newer_findings_are_refused(stored, old, new, words):
    with pytest.raises(InputError, match=words):
        findings_from_json(json.loads(stored[1].replace(old, new, 1)))


@pytest.mark.parametrize(("own_part", "is_named"), [(0.1, True), (0.6, False)])
def test_factors_that_nearly_determine_each_other_are_named(own_part, is_named):
    columns, noise = uniform(1, 100, "abcd")
    columns["c"] = columns["a"] + columns["b"] + own_part * columns["c"]
    notes = fit(columns, columns["a"] + noise, terms="linear").notes
    assert any("nearly determine a, b, c in" in note for note in notes) == is_named
