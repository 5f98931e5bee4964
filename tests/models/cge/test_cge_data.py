import csv
import json
from dataclasses import fields, replace

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from capri_models.cge.data import storage
from capri_models.cge.data.aggregation import aggregate, read_mapping
from capri_models.cge.data.balancing import balanced, imbalances
from capri_models.cge.data.folding import database_of
from capri_models.cge.data.matrices import TRADE_ITEMS, Matrices, filled, matrix_of
from capri_models.cge.data.reading import load_database, read_matrices
from capri_models.cge.data.synthetic import synthetic_database
from capri_models.cge.data.writing import tables_of
from capri_models.cge.database import FLOWS, OUTSIDE, Database
from capri_workbench.results import Cube, write_gdx
from capri_workbench.task import InputError

seeded = settings(max_examples=15, derandomize=True, deadline=None, database=None)
worlds = st.builds(
    synthetic_database,
    st.integers(1, 5),
    st.integers(2, 9),
    st.integers(0, 999),
    st.sampled_from([0, 0.1, 0.5, 0.9]),
    st.booleans(),
)
# Made up. The activity makes both goods, 3 to 1, and the household consumes 4 of its output directly.
SMALL = """account,afarm,cfood,ctrad,trc,flab,hhd,gov,stax,s-i,row
afarm,,60,20,,,4,,,,
cfood,8,,,,,50,5,,12,10
ctrad,4,,,10,,6,,,,
trc,,10,,,,,,,,
flab,72,,,,,,,,,
hhd,,,,,72,,,,,
gov,,,,,,2,,3,,
stax,,3,,,,,,,,
s-i,,,,,,10,,,,2
row,,12,,,,,,,,
"""


def largest_gap(database):
    return max(abs(gap).max() for gap in database.gaps().values()) / database.gdp.sum()


def assert_same(first, second, names=None, rtol=0.0):
    for name in names or [field.name for field in fields(Database)]:
        one, other = getattr(first, name), getattr(second, name)
        if name == "elasticities":
            assert list(one) == list(other)
            one, other = np.array(list(one.values())), np.array(list(other.values()))
        if isinstance(one, np.ndarray):
            np.testing.assert_allclose(one, other, rtol=rtol, err_msg=name)
        else:
            assert one == other, name


def written(folder, database, **replaced):
    for name, text in tables_of(database).items():
        (folder / name).write_text(replaced.get(name.removesuffix(".csv"), text), "utf-8")
    return folder


@pytest.fixture(scope="module")
def world():
    return synthetic_database(3, 4, 1, outside=True)


def test_japan_loads_as_published(shared):
    japan = load_database(shared("published/sam_japan_2005.csv"))
    assert japan.sectors == ("AGR", "LMN", "HMN", "SRV") and not japan.synthetic
    assert japan.gdp[0] == pytest.approx(510_648.154, abs=1e-6)
    assert japan.foreign_savings[0] == -6059.608
    assert largest_gap(japan) < 1e-14


def test_hosoes_matrix_gives_his_shares(shared, tmp_path):
    inputs = json.loads(shared("published/hosoe_stdcge.json").read_text("utf-8"))["inputs"]
    book, names = openpyxl.Workbook(), inputs["accounts"]
    book.active.append(["account", *names])
    for name, row in zip(names, inputs["sam_row_receives_column_pays"], strict=True):
        book.active.append([name, *row])
    book.save(tmp_path / "sam.xlsx")
    base = load_database(tmp_path)
    assert (base.direct_tax, base.household_savings, base.government_savings) == (23, 17, 2)
    assert base.domestic_sales.tolist() == [[70, 72]] and base.tariffs[OUTSIDE, 0].tolist() == [1, 2]


def test_kenya_is_named_as_unbalanced_and_loads_once_balanced(shared):
    path = shared("published/sam_kenya_2019_ifpri.csv")
    given = read_matrices(path)
    gaps, factors = imbalances(given), given.of_kind("labour", "land", "capital")
    assert (len(given.accounts), len(gaps), abs(gaps[0].gap)) == (108, 75, 5)
    assert given.values[0, factors][:, given.of_kind("activity")].sum() == 8825
    with pytest.raises(InputError, match=r"(?s)in 75 accounts.*celec: -4 \(sam_kenya_2019_ifpri.csv:72\)"):
        load_database(path)
    kenya = load_database(path, balance=True)
    assert len(kenya.sectors) == 42 and largest_gap(kenya) < 1e-12
    assert kenya.factor_payments.sum() == pytest.approx(8825, abs=1)
    assert "10 accounts of the kind household" in " ".join(kenya.notes)

    # A second method: scale one account's row and column at a time, until nothing moves.
    values = given.values[0].copy()
    for account in list(range(108)) * 150:
        row, column = values[account], values[:, account]
        receipts = row[row > 0].sum() - column[column < 0].sum()
        scale = np.sqrt((column[column > 0].sum() - row[row < 0].sum()) / receipts)
        row *= scale ** np.sign(row)
        column /= scale ** np.sign(column)
    np.testing.assert_allclose(balanced(given)[0].values[0], values, rtol=1e-6)


def test_balancing_minimises_the_cross_entropy():
    given = np.array([[0, 9, 4, -2], [5, 3, 0, 7], [8, 1, 0, 2], [0, 6, 3, 0]], dtype=float)
    cells = given != 0

    def gaps(scales):
        values = given.copy()
        values[cells] *= scales
        return (values.sum(0) - values.sum(1))[1:]

    best = minimize(
        lambda scales: abs(given[cells]) @ (scales * np.log(scales) - scales),
        np.ones(cells.sum()),
        bounds=[(0.01, 9)] * cells.sum(),
        constraints={"type": "eq", "fun": gaps},
        tol=1e-13,
    )
    result, changes = balanced(
        Matrices(regions=("r",), accounts=tuple("abcd"), kinds=("sector",) * 4, values=given[None])
    )
    np.testing.assert_allclose(result.values[0][cells], given[cells] * best.x, rtol=1e-5)
    reported = given.copy()
    for _, row, column, _, after in changes:
        reported["abcd".index(row), "abcd".index(column)] = after
    assert (reported == result.values[0]).all()


@seeded
@given(worlds)
def test_a_synthetic_world_is_balanced_and_its_matrices_invert(base):
    assert base.synthetic and largest_gap(base) < 1e-14
    assert not imbalances(matrix_of(base))
    assert_same(database_of(matrix_of(base)), base, FLOWS)


def test_a_synthetic_world_follows_its_seed_and_has_zeros():
    base = synthetic_database(32, 32, 4, zero_share=0.3)
    assert largest_gap(base) < 1e-14 and len(set(base.sectors)) == 32
    assert (base.intermediates == 0).mean() == pytest.approx(0.35, abs=0.05) and not base.costs.all()
    assert abs(base.foreign_savings / base.gdp).max() < 0.1
    assert_same(synthetic_database(2, 3, 4), synthetic_database(2, 3, 4))
    assert synthetic_database(2, 3, 4).gdp[0] != synthetic_database(2, 3, 5).gdp[0]


@seeded
@given(worlds)
def test_balancing_keeps_zeros_and_signs_and_makes_trade_agree(base):
    exact, random = matrix_of(base), np.random.default_rng(1)
    values, trade = (part * random.uniform(0.8, 1.2, part.shape) for part in (exact.values, exact.trade))
    result, _ = balanced(replace(exact, values=values, trade=trade))
    assert (np.sign(result.values) == np.sign(values)).all() and (
        np.sign(result.trade) == np.sign(trade)
    ).all()
    assert not imbalances(result) and largest_gap(database_of(result)) < 1e-12


def test_trade_that_disagrees_with_the_matrices_is_named(world):
    matrices = matrix_of(world)
    matrices.trade[0, 0, 1, 0] += 5
    assert {(gap.region, gap.account, round(gap.gap, 6)) for gap in imbalances(matrices)} == {
        ("synthetic1", "exports of services against the trade table", -5),
        ("synthetic2", "imports of services against the trade table", -5),
    }


def test_activities_margins_and_own_consumption_fold_as_worked_by_hand(tmp_path):
    (tmp_path / "sam.csv").write_text(SMALL)
    base = load_database(tmp_path)
    assert base.purchases[0].tolist() == [[6, 2, 53, 5, 12], [13, 1, 7, 0, 0]]
    assert base.factor_payments[0].tolist() == [[54, 18]] and largest_gap(base) == 0
    assert "domestic margins in trc (10)" in base.notes[0]


@pytest.mark.parametrize(
    ("edits", "message", "line"),
    [
        ({"hhd,,,,,72": "hhd,2,,,,70", "flab,72": "flab,70"}, "afarm .* pays 2 to hhd", 7),
        ({"12,10\n": "12,110\n", "row,,12": "row,,112"}, "cfood: exports exceed output", 3),
        ({"stax": "vat"}, "kind of these accounts is not known: vat", 9),
        ({"gov,,,,,,2,,3": "gov,,,,,,2,,"}, "nothing offsets .* stax, cfood", 9),
        ({"cfood": "=cfood"}, "cannot be a name", 3),
    ],
)
def test_a_matrix_that_does_not_suit_the_model_is_refused(tmp_path, edits, message, line):
    text = SMALL
    for old, new in edits.items():
        text = text.replace(old, new)
    (tmp_path / "sam.csv").write_text(text)
    with pytest.raises(InputError, match=message) as caught:
        load_database(tmp_path, balance=True)
    assert caught.value.line == line


@seeded
@given(worlds, st.randoms(use_true_random=False))
def test_aggregation_keeps_totals_balance_and_growth(base, random):
    mapping = {
        "region": {name: random.choice("ab") for name in base.regions},
        "sector": {name: random.choice("xyz") for name in base.sectors},
        "factor": {"resource": "capital"},
    }
    small = aggregate(base, mapping)
    assert largest_gap(small) < 1e-14 and not imbalances(matrix_of(small))
    for name in [*FLOWS, "emissions", "population", "gdp"]:
        assert getattr(small, name).sum() == pytest.approx(getattr(base, name).sum(), abs=1e-9)
    for region, gdp in zip(small.regions, small.gdp, strict=True):
        assert gdp == pytest.approx(base.gdp @ [own == region for own in mapping["region"].values()])
    np.testing.assert_allclose(
        small.gdp @ small.gdp_path([2025, 2060]), base.gdp @ base.gdp_path([2025, 2060])
    )


def test_a_mapping_is_read_and_checked(world, tmp_path):
    path = tmp_path / "mapping.csv"
    path.write_text("set;member;aggregate\nsector;CROPS;goods\nSector;manufactures;Goods\n")
    small = aggregate(world, read_mapping(path, world))
    assert small.sectors == ("services", "oil", "goods") and small.energy == (False, True, False)
    path.write_text("set;member;aggregate\nsector;crop;goods\n")
    with pytest.raises(InputError, match='no sector "crop"'):
        read_mapping(path, world)
    with pytest.raises(InputError, match="mix capital and labour"):
        aggregate(world, {"factor": {"labour": "capital"}})
    with pytest.raises(InputError, match='"household" is taken'):
        aggregate(world, {"sector": {"oil": "household"}})


def test_storage_is_exact_and_versioned(world, tmp_path, monkeypatch):
    base = replace(world, regions=("Version", "Côte d'Ivoire", "2021"), notes=("\"é' " * 90, ""))
    storage.write_database(tmp_path / "base.gdx", base)
    assert_same(storage.read_database(tmp_path / "base.gdx"), base)
    monkeypatch.setattr(storage, "VERSION", 2)
    with pytest.raises(InputError, match="has version 1"):
        storage.read_database(tmp_path / "base.gdx")


@pytest.mark.parametrize("size", [(1, 2), (4, 9)])
def test_template_tables_read_back_equal(size, tmp_path):
    base = synthetic_database(*size, 3, zero_share=0.4)
    base.elasticities["armington"][0, 1] = 3.5
    assert_same(load_database(written(tmp_path, base)), base)
    assert all(text.startswith("# SYNTHETIC") for text in tables_of(base).values())


def test_a_world_is_read_from_gdx_and_from_a_matrix_for_each_region(world, tmp_path):
    given = matrix_of(world)
    cells = filled([given.regions, given.accounts, given.accounts], given.values)
    trade = filled([given.partners, given.partners, given.goods, TRADE_ITEMS], np.moveaxis(given.trade, 0, 3))
    kinds = dict.fromkeys([*zip(given.accounts, given.kinds, strict=True), ("oil", "energy")], 1.0)
    symbols = (("accounts", "ak", kinds), ("sam", "rij", cells), ("trade", "odgi", trade))
    write_gdx(
        tmp_path / "world.gdx", [Cube.from_records(name, list(axes), own) for name, axes, own in symbols]
    )
    assert_same(load_database(tmp_path / "world.gdx"), world, [*FLOWS, "energy"])

    (written(tmp_path, world) / "sam.csv").unlink()
    for region, values in zip(given.regions, given.values.tolist(), strict=True):
        with (tmp_path / f"sam_{region}.csv").open("w", newline="") as file:
            rows = [[name, *row] for name, row in zip(given.accounts, values, strict=True)]
            csv.writer(file).writerows([["", *given.accounts], *rows])
    assert_same(load_database(tmp_path), world)
    (tmp_path / "trade.csv").unlink()
    with pytest.raises(InputError, match="no trade between them"):
        load_database(tmp_path)


def test_growth_holds_from_its_year_and_the_narrower_elasticity_wins(world, tmp_path):
    growth = "region,year,gdp,population\nsynthetic1,2023,0.1,0\nsynthetic1,2022,0,0\nsynthetic2,2023,0.1,0\n"
    elasticities = (
        "elasticity,region,sector,value\narmington,,oil,5\narmington,synthetic1,,4\narmington,,,3\n"
    )
    base = load_database(written(tmp_path, world, growth=growth, elasticities=elasticities))
    np.testing.assert_allclose(base.gdp_path([2020, 2024]), [[1, 1.1**2], [1, 1.1**4], [1, 1.02**4]])
    assert base.elasticities["armington"][:2].tolist() == [[4, 5, 4, 4], [3, 5, 3, 3]]


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("trade", "exporter,importer,good,value,tarif\n", 'column "tarif" is not known'),
        ("trade", "exporter,importer,good,value,tariff\nsynthetic1,rest_of_world,oil,5,1\n", "no tariff"),
        ("emissions", "region,fuel,user,value\nsynthetic1,oil,investment,1\n", "buys none"),
        ("regions", "region,population\nsynthetic1,1\nSYNTHETIC1,2\n", "occurs twice"),
        ("growth", "region,year,gdp,population\nsynthetic1,2021,2,1\n", 'column "gdp"'),
        ("regions", "region,population,Remarks\nsynthetic1,,to do\n", "needs a number"),
        ("about", "base_year,synthetic\n", "exactly one row"),
        ("about", "base_year,version\n2020,2\n", "version 1"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(world, tmp_path, table, text, message):
    with pytest.raises(InputError, match=message) as caught:
        load_database(written(tmp_path, world, **{table: text}))
    assert caught.value.file.endswith(f"{table}.csv") and caught.value.line == text.count("\n")
