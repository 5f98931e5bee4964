"""Public GDX files, as the explorer shows them and as gams.transfer reads them."""

import gamspy_base
import numpy as np
import pytest
from gams import transfer

from capri_workbench.errors import InputError
from capri_workbench.explore.names import Names
from capri_workbench.explore.pivot import pivot
from capri_workbench.explore.source import open_symbol, symbols_of
from capri_workbench.explore.view import FIELDS, View

FILES = """all_types trnsport_with_alias label_order empty_parameter special_scalars empty_label acopf indus89
times_utf8 balmorel_1 v5_beavma v5_10teams v6_sharpe v6_compressed v7_compressed_matrix"""
SPECIALS = {
    "EPS": transfer.SpecialValues.isEps,
    "NA": transfer.SpecialValues.isNA,
    "UNDF": transfer.SpecialValues.isUndef,
    "+INF": transfer.SpecialValues.isPosInf,
    "-INF": transfer.SpecialValues.isNegInf,
}


def official(path):
    return transfer.Container(str(path), system_directory=gamspy_base.directory)


def expected_cells(symbol, kind):
    records, cells = symbol.records, {}
    keys = [tuple(row) for row in records.iloc[:, : symbol.dimension].to_numpy().tolist()]
    for field in {"parameter": ["value"], "set": [""], "alias": [""]}.get(kind, FIELDS):
        numbers = records[field].to_numpy() if field else np.ones(len(keys))
        values = numbers.astype(object)
        for name, is_special in SPECIALS.items():
            values[is_special(numbers)] = name
        cells.update(zip([(*key, field) if field in FIELDS else key for key in keys], values, strict=True))
    return cells


def shown(table):
    specials = table.special_cells()
    return {
        table.rows.key(row): specials.get((row, column), value)
        for row, column, value in zip(*(part.tolist() for part in table.cells()), strict=True)
    }


@pytest.mark.parametrize("name", FILES.split())
def test_symbols_equal_the_official_reading(shared, name):
    path = shared(f"gdx/{name}.gdx")
    container, symbols = official(path), symbols_of(path)
    for info in symbols[:: len(symbols) // 60 + 1]:
        source = open_symbol({"a": path}, info.name)
        table = pivot(source, source.default_view())
        assert (table.cell_count, table.not_added_count) == (len(source.records), 0)
        symbol = container[info.name]
        if symbol.records is not None and 0 < len(symbol.records) < 10_000:
            assert info.size == len(symbol.records)
            cells = shown(pivot(source, View(info.name, source.dimensions)))
            assert cells == expected_cells(symbol, info.type), info.name


def test_acronyms_and_the_universe(shared):
    path = shared("gdx/acronyms.gdx")
    sources = [open_symbol({"a": path}, info.name) for info in symbols_of(path)]
    marks = {mark for each in sources for mark in pivot(each, each.default_view()).special_cells().values()}
    assert marks - set(SPECIALS)
    path = shared("gdx/universe_alias.gdx")
    for info in symbols_of(path):
        assert len(open_symbol({"a": path}, info.name).records) == info.size


@pytest.mark.parametrize("no_kernel", ["", "1"])
def test_set_texts_become_long_names(shared, monkeypatch, no_kernel):
    monkeypatch.setenv("CAPRI_NO_KERNEL", no_kernel)
    path, texts = shared("gdx/indus89.gdx"), {}
    for symbol in official(path).getSets():
        if symbol.dimension == 1 and symbol.records is not None:
            for label, text in symbol.records.to_numpy().tolist():
                if text:
                    texts.setdefault(label, text)
    names = Names.of({}, {"a": path})
    assert texts
    assert {label: names.long(label.upper()) for label in texts} == texts


def test_two_runs_differ_as_in_pandas(shared):
    files = {name: shared(f"gdx/balmorel_{name}.gdx") for name in "12"}
    source = open_symbol(files, "PRO_YCRAGFST")
    country = source.dimensions[1]
    sums = []
    for path in files.values():
        records = official(path)["PRO_YCRAGFST"].records
        sums.append(records["value"].groupby(records.iloc[:, 1].astype(str)).sum())
    table = pivot(source, View(source.symbol, (country,), aggregate="sum", show="difference"))
    assert table.to_frame()["2"].to_dict() == pytest.approx(sums[1].sub(sums[0], fill_value=0).to_dict())


def test_a_file_without_the_symbol_is_named(shared):
    files = {"a": shared("gdx/balmorel_1.gdx"), "b": shared("gdx/acopf.gdx")}
    with pytest.raises(InputError, match=r"acopf\.gdx: the file has no symbol"):
        open_symbol(files, "OBJ_YCR")
