import math
from collections import Counter
from itertools import product

import numpy as np
import pytest

from capri_workbench.report.explanation import explanation_html
from capri_workbench.results import Cube, write_gdx
from capri_workbench.results.special import Special
from capri_workbench.stability import compare
from capri_workbench.stability.differences import Differences
from capri_workbench.stability.explain import Options, Verdict, explain
from capri_workbench.stability.explain.concentration import concentration_of
from capri_workbench.stability.explain.model import Evidence
from capri_workbench.stability.explain.record_store import store_records
from capri_workbench.stability.explain.verdicts import cause_of, judged
from capri_workbench.stability.explain.wording import record_cells

DOMAINS = ("region", "column", "row")


@pytest.mark.parametrize(
    ("pattern", "verdict", "also"),
    [
        ({"restart2": (0, 0), "solver2": (900, 0)}, Verdict.REPRODUCIBLE, []),
        ({"restart2": (5, 0), "solver2": (900, 0)}, Verdict.NOT_REPRODUCIBLE, []),
        ({"restart2": (5, 0), "g251": (900, 7)}, Verdict.SOLVER, []),
        (
            {"restart2": (9, 9), "rnd1": (30, 30), "oldmach": (90, 90)},
            Verdict.NOT_REPRODUCIBLE,
            [Verdict.MACHINE],
        ),
        ({"clean": (9, 9), "NewGams": (3, 3)}, Verdict.START_VALUES, [Verdict.SOLVER]),
        ({"restart2": (0, 0), "rndx": (9, 9)}, Verdict.UNKNOWN, []),
        ({"mine": (90, 90), "oldmach": (1, 1)}, Verdict.MACHINE, [Verdict.UNKNOWN]),
        ({"mine": (9, 0)}, Verdict.UNCHANGED, []),
    ],
)
def test_the_verdict_follows_the_pattern(pattern, verdict, also):
    evidence = [
        Evidence(
            reference="restart1",
            experiment=e,
            points_to=cause_of("restart1", e),
            compared=999,
            different=d,
            moved=m,
        )
        for e, (d, m) in pattern.items()
    ]
    task = judged("task", evidence, ">0.001")
    assert (task.verdict, task.also) == (verdict, also)
    assert task.reason


def test_two_variations_at_once_prove_nothing():
    assert cause_of("clean", "solver2") is Verdict.UNKNOWN
    assert cause_of("clean", "restart1") is Verdict.START_VALUES


def universe(random):
    """Sparse records whose labels differ much in how often they occur."""
    keys = np.array(list(product(*(range(random.integers(14, 25)) for _ in DOMAINS))), np.int32)
    return keys[random.random(len(keys)) < 1 - keys[:, 0] / 30]


def differences(keys, deviates):
    ones, kinds = np.ones(deviates.sum()), np.zeros(deviates.sum(), np.int32)
    return Differences(
        domains=DOMAINS,
        labels=[str(label) for label in range(25)],
        keys=keys[deviates],
        first=ones,
        second=2 * ones,
        first_kind=kinds,
        second_kind=kinds,
        special_names=[""],
        deviation=ones,
        label_totals=np.array([np.bincount(column, minlength=25) for column in keys.T]),
        total=len(keys),
    )


@pytest.mark.parametrize("seed", range(40))
def test_an_even_spread_gets_no_claim(seed):
    random = np.random.default_rng(seed)
    keys = universe(random)
    deviates = random.random(len(keys)) < (0.002, 0.02, 0.3, 1.0)[seed % 4]
    found = concentration_of(differences(keys, deviates), ">0.001")
    assert (found.labels, found.combinations, found.share) == ([], [], 0)


@pytest.mark.parametrize("seed", range(40))
def test_a_cluster_is_found_and_its_numbers_match_a_naive_count(seed):
    random = np.random.default_rng(seed)
    keys = universe(random)
    region, rows = int(random.integers(8)), random.choice(8, 2, replace=False).tolist()
    inside = (keys[:, 0] == region) & np.isin(keys[:, 2], rows)
    deviates = inside | (random.random(len(keys)) < 0.05 * inside.mean())
    found = concentration_of(differences(keys, deviates), ">0.001")
    records, hits = keys.tolist(), keys[deviates].tolist()
    naive = Counter((str(r), str(row)) for r, _, row in hits if r == region and row in rows)
    assert found.dimensions == ["region", "row"]
    assert {tuple(c.labels): c.count for c in found.combinations} == naive
    assert math.isclose(found.share, naive.total() / len(hits))
    for hot in found.labels:
        place = DOMAINS.index(hot.dimension)
        count, total = (sum(key[place] == int(hot.label) for key in part) for part in (hits, records))
        assert (hot.count, hot.share, hot.record_share) == (count, count / len(hits), total / len(records))
        assert count / total >= 2 * (len(hits) - count) / (len(records) - total)


def pair(folder, *symbols):
    for side, name in enumerate("ab"):
        cubes = [
            Cube.from_records(f"p{number}", ["*"] * len(min(symbol[0])), symbol[side])
            for number, symbol in enumerate(symbols)
        ]
        write_gdx(folder / f"{name}.gdx", cubes)
    return compare(folder / "a.gdx", folder / "b.gdx")


def test_pages_of_several_symbols_are_in_the_order_of_a_naive_sort(tmp_path):
    random = np.random.default_rng(1)
    keys = [(f"k{number}",) for number in range(300)], [("x", f"k{number}") for number in range(200)], [()]
    symbols = [
        [dict(zip(part, random.normal(size=300).tolist(), strict=False)) for _ in "ab"] for part in keys
    ]
    comparisons = pair(tmp_path, *symbols)
    store = store_records(comparisons, ">0.1", 0.5, tmp_path, lambda share: None)
    naive = [(abs(b[k] - a[k]) / abs(a[k]), list(k), a[k], b[k]) for a, b in symbols for k in a]
    naive = sorted(
        (entry for entry in naive if entry[0] > 0.1 and abs(entry[3] - entry[2]) > 0.5), reverse=True
    )
    pages = [record for start in range(0, store.count, 64) for _, record in store.page(start, 64)]
    assert [(r.relative, r.labels, r.first, r.second) for r in pages] == naive
    assert store.count + store.below_floor == sum(c.counts[">0.1"] for c in comparisons)


def test_special_values_and_markup_show_as_they_are(tmp_path):
    first = {("<b>",): 5.0, ("na",): 1.0, ("eps",): 2.0, ("tiny",): 1e-9}
    comparisons = pair(tmp_path, (first, {("na",): Special("NA"), ("eps",): Special("EPS")}))
    explanation = explain(comparisons, Options(floor=1e-6))
    assert list(map(record_cells, explanation.tasks[0].findings[0].largest)) == [
        ["na", "1", "NA", "infinite", "infinite"],
        ["<b>", "5", "no record", "5", "infinite"],
        ["eps", "2", "EPS", "2", "1"],
    ]
    assert "&lt;b&gt;" in explanation_html(explanation)
