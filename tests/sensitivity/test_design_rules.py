import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from capri_workbench.errors import InputError
from capri_workbench.sensitivity.sampling.making import make_design
from capri_workbench.sensitivity.sampling.rules import parse_rules
from capri_workbench.sensitivity.study import Rule, Study
from capri_workbench.sensitivity.study_file import parse_study

TEXT = """task: T
factors:
  a: {setting: A, min: 0, max: 1}
  b: {setting: B, min: 0, max: 1}
  c: {setting: C, min: 0, max: 1}
  kind: {setting: K, choices: [x, y z]}
  after: {setting: F, follows: a, difference: 1}
design: {draws: 200, seconds: 60}
"""
FACTORS = parse_study(TEXT, Path("s.yaml")).factors
COLUMNS = {"a": np.array([0.0, 2, 5]), "b": np.array([1.0, 2, 3]), "kind": np.array([0.0, 1, 1])}


def holds(text):
    [condition] = parse_rules(Study(path=Path("s.yaml"), factors=FACTORS, rules=(Rule(text),)))
    with np.errstate(all="ignore"):
        return condition.holds(dict.fromkeys(("c", "after"), COLUMNS["a"]) | COLUMNS).tolist()


def design_with(added):
    return make_design(parse_study(TEXT + added, Path("s.yaml")))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a + b * 2 = 6", [0, 1, 0]),
        ("(A + b) * 2 >= 8", [0, 1, 1]),
        ("a - b - 1 == 1", [0, 0, 1]),
        ("a / b / 2 = 0,5", [0, 1, 0]),
        ("-a < -2e0", [0, 0, 1]),
        ("0 < a <= 2", [0, 1, 0]),
        ("a = 0 OR a > 1 and b > 2", [1, 0, 1]),
        ("not a > 1 and b < 3", [1, 0, 0]),
        ("not (kind <> X or b > 2)", [1, 0, 0]),
        ("kind = 'y z' and a != 2", [0, 0, 1]),
        ("b / a > 100 and a < 1 / 0", [1, 0, 0]),
    ],
)
def test_a_rule_means_what_it_says(text, expected):
    assert holds(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a + b", "where a condition belongs"),
        ("(a > 1) + 1 > 0", "where a number belongs"),
        ("a >", "it ends"),
        ("(a > 1", 'where ")" belongs'),
        ("a > 1 & b > 1", '"&" stands'),
        ("abs(a) > 1", '"abs" is no known factor'),
        ("a > 1,250", "ambiguous"),
        ("1 > 0", "names no factor"),
        ("kind > x", "is a choice"),
        ("kind = w", "no known choice"),
        ("(" * 21 + "a > 1" + ")" * 21, "20 levels"),
        ("a + " * 100 + "a > 1", "200 names"),
    ],
)
def test_a_faulty_rule_is_explained(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        holds(text)


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.lists(st.sampled_from([*"ab1.()+-*/<='x", "kind", "and", "not", "a < b", "²"]), max_size=7))
def test_any_rule_is_evaluated_or_refused(words):
    try:
        assert [type(each) for each in holds(" ".join(words))] == [bool] * 3
    except InputError as error:
        assert error.message.startswith("the rule")


def test_excluded_draws_are_replaced_and_counted():
    design = design_with("exclude: [after - 1 > b]\ncorrelations: {b: {c: 0.4}}")
    a, b, c = design.values.T[:3]
    assert len(design) == 200 and (a <= b).all()
    # The rule takes half of the square. On the triangle that is left, a is Beta(1, 2) and correlates with b.
    assert design.excluded["after - 1 > b"] == pytest.approx(200, abs=25)
    assert stats.kstest(a, stats.beta(1, 2).cdf).statistic < 0.08
    assert np.corrcoef(a, b)[0, 1] == pytest.approx(0.5, abs=0.1)
    assert np.corrcoef(b, c)[0, 1] == pytest.approx(0.4, abs=0.002)
    assert sorted((c * 200).astype(int)) == list(range(200))
    notes = " ".join(design.notes)
    assert f"cost {design.excluded['after - 1 > b']} draws" in notes and "values of a, b follow" in notes
    assert "imply correlations, which are kept: a with b" in notes


def test_the_search_for_a_stated_correlation_obeys_the_rules():
    design = design_with("exclude: [a > 0.6 and b < 0.4, kind = x and c > 0.9]\ncorrelations: {a: {b: 0.2}}")
    a, b, c, kind = design.values.T[:4]
    assert not ((a > 0.6) & (b < 0.4)).any() and not ((kind == 0) & (c > 0.9)).any()
    assert np.corrcoef(a, b)[0, 1] == pytest.approx(0.2, abs=0.002)


@pytest.mark.parametrize("rule", ["a > 2", "a + b > 1.97"])
def test_a_rule_that_costs_nothing_leaves_every_stratum(rule):
    design = design_with(f"exclude: {rule}")
    assert design.excluded == {rule: 0}
    assert sorted((design.column("a") * 200).astype(int)) == list(range(200))


@pytest.mark.parametrize(
    ("rules", "message"), [("[a > 0.3, a < 0.6]", "exclude everything"), ("a > 0.004", "nearly everything")]
)
def test_rules_that_leave_too_little_are_refused(rules, message):
    with pytest.raises(InputError, match=message) as caught:
        design_with(f"exclude: {rules}")
    assert caught.value.line == 9
