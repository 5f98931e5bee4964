import csv
import math

import openpyxl
import pandas as pd
import pytest

from capri_workbench.cli.main import main
from capri_workbench.errors import InputError
from capri_workbench.explore.export import xlsx
from capri_workbench.explore.export.saving import save_sheet
from capri_workbench.explore.export.symbol_sheet import symbol_sheet
from capri_workbench.results import Cube, list_symbols, read_cube, write_gdx
from capri_workbench.results.special import Special
from capri_workbench.results.table_cubes import read_tables
from capri_workbench.stability.comparing import compare

NUMBERS = {("DE", "", "2017"): 0.1 + 0.2, ("NA", "", "2030"): -1e-300, ('a,"b";ö', "", "2030"): 123456789.125}
FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)"]


@pytest.fixture
def export(tmp_path):
    def run(records, name, domains=("region", "*", "year"), description=""):
        write_gdx(tmp_path / "in.gdx", [Cube.from_records("p", domains, records, description)])
        assert main(["export", str(tmp_path / "in"), "--symbol", "P", "--to", str(tmp_path / name)]) == 0
        return tmp_path / name

    return run


@pytest.mark.parametrize("ending", ["csv", "parquet", "xlsx"])
def test_pandas_reads_the_records(export, ending):
    path = export(NUMBERS, f"out.{ending}")
    as_typed = {"dtype": {"year": str}, "keep_default_na": False}
    read = {"csv": pd.read_csv, "xlsx": pd.read_excel}.get(ending)
    frame = read(path, **as_typed) if read else pd.read_parquet(path)
    assert list(frame.columns) == ["region", "dim2", "year", "value"]
    found = frame.set_index(["region", "dim2", "year"])["value"].to_dict()
    assert found == pytest.approx(NUMBERS, rel=1e-15, abs=0)


@pytest.mark.parametrize("ending", ["csv", "parquet"])
@pytest.mark.parametrize("specials", [(), ("NA", "+INF", "-INF"), ("EPS", "UNDF", "NA", "+INF", "-INF")])
def test_the_comparison_reads_back_every_digit_and_special_value(export, ending, specials):
    records = NUMBERS | {(f"s{name}", "", "2017"): Special(name) for name in specials}
    (cube,) = read_tables([export(records, f"out.{ending}")])
    assert {key: repr(value) for key, value in cube.to_dict().items()} == {
        key: repr(value) for key, value in records.items()
    }


def test_parquet_keeps_numbers_where_it_can(export):
    frame = pd.read_parquet(export({("a",): 1.5, ("b",): math.inf}, "out.parquet", ["i"]))
    assert frame["value"].tolist() == [1.5, math.inf]


def test_a_label_is_never_a_formula(export):
    records = {(label,): -1.0 for label in FORMULAS}
    with open(export(records, "out.csv", ["i"]), encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file))[1:] == [[f"'{label}", "-1"] for label in FORMULAS]
    page = openpyxl.load_workbook(export(records, "out.xlsx", ["i"])).active
    assert [(cell.value, cell.data_type) for cell in page["A"][1:]] == [(label, "s") for label in FORMULAS]


def test_synthetic_data_says_so_in_every_format(export):
    for ending, read in (("csv", pd.read_csv), ("xlsx", pd.read_excel), ("parquet", pd.read_parquet)):
        frame = read(export(NUMBERS, f"out.{ending}", description="SYNTHETIC results"))
        assert set(frame["note"]) == {"SYNTHETIC DATA"}


@pytest.mark.parametrize(
    "name",
    ["acronyms", "all_types", "empty_label", "empty_parameter", "special_scalars", "trnsport_with_alias"],
)
def test_foreign_symbols_compare_equal_as_csv_and_parquet(shared, tmp_path, name):
    path = shared(f"gdx/{name}.gdx")
    for symbol in list_symbols(path):
        cube = read_cube(path, symbol.name)
        for ending in ("csv", "parquet", "xlsx"):
            save_sheet(symbol_sheet(cube), tmp_path / f"out.{ending}")
        (comparison,) = compare(tmp_path / "out.csv", tmp_path / "out.parquet")
        records = sum(isinstance(value, Special) or value != 0 for value in cube.to_dict().values())
        assert (comparison.counts[">zero"], comparison.counts["N"]) == (0, records), symbol.name


@pytest.mark.parametrize(
    ("file", "symbol", "target", "message"),
    [
        ("in.gdx", "p", "out.csv", "--force"),
        ("in.gdx", "p", "new.txt", ".csv, .xlsx or .parquet"),
        ("in.gdx", "q", "new.csv", '"q"'),
        ("absent.gdx", "p", "new.csv", "no such file"),
        ("out.csv", "p", "new.csv", "GDX"),
    ],
)
def test_bad_input_writes_nothing(export, tmp_path, monkeypatch, capsys, file, symbol, target, message):
    export(NUMBERS, "out.csv")
    monkeypatch.chdir(tmp_path)
    assert main(["export", file, "--symbol", symbol, "--to", target]) == 2
    assert message in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.gdx", "out.csv"]


def test_more_rows_than_excel_holds_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "MAX_ROWS", len(NUMBERS))
    with pytest.raises(InputError, match="CSV or Parquet"):
        save_sheet(symbol_sheet(Cube.from_records("p", "abc", NUMBERS)), tmp_path / "out.xlsx")


@pytest.mark.parametrize("ending", ["csv", "parquet", "xlsx"])
def test_an_interrupted_export_leaves_the_old_file(tmp_path, ending):
    def interrupt(share):
        raise KeyboardInterrupt

    path = tmp_path / f"out.{ending}"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        save_sheet(symbol_sheet(Cube.from_records("p", "abc", NUMBERS)), path, interrupt)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
