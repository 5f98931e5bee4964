"""An IAMC table as CSV and as a workbook."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell

from capri_models.common.csv_files import write_csv
from capri_models.landuse.results.iamc import Series

MODEL = "CAPRI Workbench land use"
_HEADINGS = ("Model", "Scenario", "Region", "Variable", "Unit")
_WIDTHS = {"A": 40, "B": 22, "C": 16, "D": 70, "E": 18}
_Row = list[str | float | None]


def write_iamc(text_file: Path, workbook: Path, runs: Mapping[str, Series], synthetic: bool) -> None:
    model = f"{MODEL} (synthetic data)" if synthetic else MODEL
    rows = list(_rows(model, runs))
    write_csv(text_file, rows)
    meta: list[_Row] = [["Model", "Scenario", "Data"]]
    meta += [[model, name, "synthetic" if synthetic else "from the data folder"] for name in runs]
    book = Workbook(write_only=True)
    for title, content in (("data", rows), ("meta", meta)):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for column, width in _WIDTHS.items():
            sheet.column_dimensions[column].width = width
        for row in content:
            sheet.append([_text_cell(sheet, cell) if isinstance(cell, str) else cell for cell in row])
    book.save(workbook)


def _rows(model: str, runs: Mapping[str, Series]) -> Iterator[_Row]:
    years = sorted({year for series in runs.values() for values in series.values() for year in values})
    yield [*_HEADINGS, *years]
    for name, series in runs.items():
        for key, values in series.items():
            yield [model, name, *key, *(values.get(year) for year in years)]


def _text_cell(sheet: object, text: str) -> object:
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    return cell
