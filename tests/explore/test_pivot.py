"""The pivot's numbers against pandas', and its rules for what may be added."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from capri_workbench.errors import InputError
from capri_workbench.explore import grouping
from capri_workbench.explore.cancelling import CancelledError
from capri_workbench.explore.names import Names
from capri_workbench.explore.pivot import pivot
from capri_workbench.explore.source import open_symbol
from capri_workbench.explore.table import NOT_ADDED
from capri_workbench.explore.view import AGGREGATES, SHOWS, Sort, View
from capri_workbench.results import Cube, write_gdx
from capri_workbench.results.special import Special

EPS, NA, UNDF = map(Special, ("EPS", "NA", "UNDF"))
DOMAINS = ("region", "item", "measured", "year")
NAMES = Names(
    {
        "GROF": {"unit": "t", "additive": True},
        "IMPT": {"unit": "t", "additive": True},
        "LEVL": {"unit": "ha or head", "additive": True},
        "PRIC": {"name": "Price", "unit": "EUR/t", "additive": False},
        "LU": {"name": "Livestock units", "unit": "LU", "additive": True},
        "CERE": {"members": ["WHEAT", "BARL"]},
        "WHEAT": {"members": ["SWHE"]},
    }
)


@pytest.fixture
def source_of(tmp_path):
    def make(domains, description="", **scenarios):
        for name, records in scenarios.items():
            write_gdx(tmp_path / f"{name}.gdx", [Cube.from_records("p", domains, records, description)])
        return open_symbol({name: tmp_path / f"{name}.gdx" for name in scenarios}, "P")

    return make


def shown(table):
    found = {}
    for row, column, value in zip(*table.cells(), strict=True):
        found[table.rows.key(row) + table.columns.key(column)] = table.special(row, column) or value
    return found


def random_case(random, source_of, scenarios):
    domains = [f"d{place}" for place in range(random.integers(1, 6))]
    sizes = random.choice([1, 2, 5, 12, 300], len(domains))
    records = {
        name: {
            tuple(f"k{key}" for key in keys): random.normal(5, 100)
            for keys in random.integers(sizes, size=(400, len(sizes))).tolist()
        }
        for name in scenarios
    }
    rows = [(*key, name, value) for name in scenarios for key, value in records[name].items()]
    return source_of(domains, **records), pd.DataFrame(rows, columns=[*domains, "scenario", "value"])


def random_view(random, source, frame):
    places = {name: random.integers(2 if name == "scenario" else 3) for name in source.dimensions}
    order = random.permutation(source.dimensions).tolist()
    rows, columns = (tuple(name for name in order if places[name] == place) for place in (0, 1))
    filters = {
        name: tuple(label for label in frame[name].unique() if random.random() < 0.7)
        for name in order
        if name != "scenario" and random.random() < 0.3
    }
    for name, labels in filters.items():
        frame = frame[frame[name].isin(labels)]
    return View("p", rows, columns, filters, str(random.choice(AGGREGATES))), frame


def by_pandas(frame, dimensions, aggregate):
    found = (
        frame.assign(everything=0).groupby(["everything", "scenario", *dimensions])["value"].agg(aggregate)
    )
    return {key[2:]: value for key, value in found.items()}


@pytest.mark.parametrize("seed", range(25))
def test_random_layouts_equal_pandas(source_of, monkeypatch, seed):
    monkeypatch.setattr(grouping, "_PIECE", 97)
    monkeypatch.setenv("CAPRI_NO_KERNEL", "" if seed % 5 else "1")
    random = np.random.default_rng(seed)
    source, frame = random_case(random, source_of, "abc"[: seed % 3 + 1])
    for _ in range(6):
        view, kept = random_view(random, source, frame)
        table = pivot(source, replace(view, sort=Sort(None, True) if seed % 2 else None))
        kept = kept.assign(**{"in": kept["scenario"]})
        dimensions = ["in" if name == "scenario" else name for name in view.rows + view.columns]
        assert shown(table) == pytest.approx(by_pandas(kept, dimensions, view.aggregate))
        dense = np.full(table.shape, np.nan)
        dense[table.cells()[:2]] = table.cells()[2]
        np.testing.assert_array_equal(table.to_frame().to_numpy(), dense)
        for area in ((slice(1, 9), slice(2, 5)), (slice(None, None, -2), slice(7, None, -3))):
            np.testing.assert_array_equal(table.block(*area), dense[area])


@pytest.mark.parametrize("seed", range(10))
def test_random_differences_equal_pandas(source_of, seed):
    random = np.random.default_rng(seed)
    source, frame = random_case(random, source_of, "ab")
    view, kept = random_view(random, source, frame)
    placed = [name for name in view.rows + view.columns if name != "scenario"]
    a, b = (by_pandas(kept[kept["scenario"] == name], placed, view.aggregate) for name in "ab")
    expected = {(*key, "b", "value"): value for key, value in b.items()}
    expected |= {(*key, "a", "value"): value for key, value in a.items()}
    for key in a | b:
        change = expected[*key, "a", "difference"] = a.get(key, 0) - b.get(key, 0)
        expected[*key, "a", "percent"] = 100 * change / abs(b[key]) if key in b else "UNDF"
    view = replace(view, rows=tuple(placed), columns=(), reference="B")
    assert shown(pivot(source, replace(view, show="all"))) == pytest.approx(expected)
    for show in ("difference", "percent"):
        table = pivot(source, replace(view, show=show, filters={**view.filters, "scenario": ("a",)}))
        assert shown(table) == pytest.approx({k[:-2]: v for k, v in expected.items() if k[-1] == show})
        assert table.is_difference


def test_twenty_dimensions_do_not_overflow(source_of):
    keys = np.random.default_rng(0).integers(200, size=(500, 20)).tolist()
    records = {tuple(map(str, key)): float(number) for number, key in enumerate(keys, 1)}
    source = source_of(["*"] * 20, a=records)
    table = pivot(source, View("p", source.dimensions[::-1]))
    assert shown(table) == {key[::-1]: value for key, value in records.items()}


@pytest.mark.parametrize(
    ("place", "labels", "quantity", "is_added"),
    [
        (0, "DE11 DE12", "GROF", True),
        (0, "DE11 FR LU", "GROF", True),
        (0, "UK UKR RO ROW EU", "GROF", False),
        (0, "UK UKR RO ROW", "GROF", True),
        (0, "EU NO USA", "GROF", True),
        (0, "DE11 DE12", "LEVL", True),
        (0, "DE11 DE12", "PRIC", False),
        (0, "DE11 DE12", "unknown", False),
        (0, "DEA1 DE", "GROF", False),
        (0, "DE110000 DE000000", "GROF", False),
        (0, "LU00 LU", "GROF", False),
        (0, "DE ALL", "GROF", False),
        (0, "USA WORLD", "GROF", False),
        (1, "SWHE BARL", "GROF", True),
        (1, "SWHE DCOL", "LEVL", False),
        (1, "SWHE TOTAL", "GROF", False),
        (1, "SWHE CERE", "GROF", False),
        (2, "GROF IMPT", "", False),
        (3, "2020 2030", "GROF", False),
    ],
)
def test_only_what_adds_up_is_added_unasked(source_of, place, labels, quantity, is_added):
    labels, choices = labels.split(), [["FR10"], ["OATS"], [quantity], ["2017"]]
    choices[place] = labels
    source = source_of(DOMAINS, a=dict.fromkeys(itertools.product(*choices), 2.0))
    assert shown(pivot(source, View("p"), NAMES)) == {(): 2 * len(labels) if is_added else NOT_ADDED}
    assert shown(pivot(source, View("p", aggregate="sum"), NAMES)) == {(): 2 * len(labels)}


def test_each_cell_is_judged_on_its_own(source_of):
    regions = {"a": ["DE11", "DE12"], "b": ["DE11", "DE"], "c": ["DE", "FR10"], "d": ["ALL"]}
    records = {(region, item, "GROF", "2017"): 1.0 for item in regions for region in regions[item]}
    source = source_of(DOMAINS, a=records, b=dict.fromkeys(records, 3.0))
    table = pivot(source, View("p", ("item",), show="difference"), NAMES)
    assert shown(table) == {("a", "b"): 4, ("b", "b"): NOT_ADDED, ("c", "b"): 4, ("d", "b"): 2}
    assert (table.unit, table.is_additive, table.not_added_count) == ("t", True, 1)


def test_units_follow_the_records(source_of):
    records = {("LU", "SWHE", measured, "2017"): 1.0 for measured in ("GROF", "PRIC")}
    source = source_of(DOMAINS, "SYNTHETIC: made up", a=records)
    mixed = pivot(source, View("p", ("region",), ("measured",)), NAMES)
    assert (mixed.unit, mixed.is_additive, mixed.is_synthetic) == ("", False, True)
    assert [mixed.unit_at(0, 0), mixed.unit_at(0, 1)] == ["t", "EUR/t"]
    assert pivot(source, View("p", filters={"Measured": ("pric",)}), NAMES).unit == "EUR/t"
    assert (NAMES.long("lu"), NAMES.long("LU", "region")) == ("Livestock units", "")
    assert NAMES.members("DE", ["DE", "DE11", "DK01", "DEA"]) == ("DE11", "DEA")


@pytest.mark.parametrize(
    ("values", "total"),
    [
        ((EPS, EPS), "EPS"),
        ((EPS, 2.0), 2),
        ((NA, 2.0), "NA"),
        ((NA, UNDF), "UNDF"),
        ((math.inf, 2.0), "+INF"),
        ((math.inf, -math.inf), "UNDF"),
    ],
)
def test_special_values_carry_through_sums(source_of, values, total):
    source = source_of(["i"], a=dict(zip([("x",), ("y",)], values, strict=True)))
    assert shown(pivot(source, View("p", aggregate="sum"))) == {(): total}


def test_rows_sort_by_a_column_with_the_rest_last(source_of):
    records = {("a", "x"): 2.0, ("b", "y"): 9.0, ("c", "x"): 7.0, ("d", "x"): NA, ("e", "x"): -1.0}
    source = source_of(["i", "j"], a=records)
    for descending, order in ((False, "eacbd"), (True, "caebd")):
        table = pivot(source, View("p", ("i",), ("j",), sort=Sort(("X",), descending)))
        assert "".join(table.to_frame().index) == order
        assert table.special_cells() == {(4, 0): "NA"}


def test_scenarios_of_different_years_stand_side_by_side(source_of):
    source = source_of(["i", "year"], late={("x", "2030"): 3.0}, early={("X", "2017"): 2.0})
    assert source.labels("year") == ("2017", "2030")
    assert shown(pivot(source, source.default_view())) == {("x", "late"): 3, ("x", "early"): 2}


def test_faults_name_their_remedy(source_of):
    source = source_of(["region"], a={("x",): 1.0}, b={("x",): 2.0})
    with pytest.raises(InputError, match='Did you mean "region"'):
        pivot(source, View("p", ("regoin",)))
    with pytest.raises(InputError, match="choose one of: a, b"):
        pivot(source, View("p", reference="c", show="percent"))
    with pytest.raises(CancelledError):
        pivot(source, View("p"), cancelled=lambda: True)
    with pytest.raises(CancelledError):
        open_symbol(source.files, "p", cancelled=lambda: True)


def test_a_huge_sparse_table_is_no_data_frame(source_of):
    source = source_of(["i", "j"], a={(f"k{n}", f"k{n}"): 1.0 for n in range(8000)})
    with pytest.raises(InputError, match="limited to"):
        pivot(source, source.default_view()).to_frame()


@pytest.mark.parametrize("show", SHOWS)
@pytest.mark.parametrize("sort", [None, Sort(), Sort(("b",))])
def test_filters_may_leave_nothing(source_of, show, sort):
    source = source_of(["i", "j"], a={("x", "y"): 1.0}, b={})
    for filters in ({"i": ()}, {"j": ("absent",)}, {"scenario": ()}):
        table = pivot(source, View("p", ("i",), filters=filters, show=show, sort=sort), NAMES)
        assert table.shape == table.to_frame().shape == table.block(slice(9), slice(9)).shape == (0, 0)
