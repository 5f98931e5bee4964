import datetime
import os
import random
import zipfile
from contextlib import suppress

import pytest
from openpyxl import Workbook

from capri_workbench.definition.options import FileNames, Option, Options, PresentItems
from capri_workbench.reading import workbooks
from capri_workbench.stability import compare
from capri_workbench.task import InputError, read_table

HEADER = ["region", "value"]


@pytest.fixture
def book(tmp_path):
    def save(change=lambda book: None, **sheets):
        book = Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            page = book.create_sheet(name)
            for row in rows:
                page.append(row)
        change(book)
        book.save(tmp_path / "Levels.XLSX")
        return tmp_path / "Levels.XLSX"

    return save


def values(path, columns=HEADER, **options):
    table = read_table(path, columns, **options)
    return [(row.line, table.text(row, "region"), table.number(row, "value", "%")) for row in table.rows()]


@pytest.mark.parametrize("columns", [(), HEADER])
def test_a_workbook_stands_in_for_the_csv_file(book, tmp_path, columns):
    def as_per_cent(book):
        book["Data"]["B7"].number_format = "0.0%"

    rows = [["Köln,\nStadt", 1.234], [11, "2,5"], ["NO"], ["FR", 0.075], ["IT", 1e-20]]
    book(as_per_cent, Notes=[["Made by", "us"]], Data=[["Areas"], [], HEADER, *rows])
    expected = [(4, "Köln,\nStadt", 1.234), (5, "11", 2.5), (6, "NO", None), (7, "FR", 7.5), (8, "IT", 1e-20)]
    assert values(tmp_path / "levels.csv", columns) == expected


def test_a_csv_file_that_excel_opened_as_one_column(book):
    assert values(book(Data=[["region,value"], ["DE,1.25"]])) == [(2, "DE", 1.25)]


def test_of_several_sheets_one_must_be_singled_out(book):
    old, new = [HEADER, ["DE", 1]], [HEADER, ["DE", 2]]
    with pytest.raises(InputError, match='sheets "old", "new" may be the table'):
        values(path := book(old=old, new=new))
    assert values(path, sheet="NEW") == values(book(old=old, levels=new)) == [(2, "DE", 2)]
    assert values(book(lambda b: setattr(b["old"], "sheet_state", "hidden"), new=new, old=old))[0][2] == 2


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("=1+1", "formula in cell B2 has never been calculated"),
        (datetime.date(2026, 5, 1), ":2: .*is not a number but a date"),
        ("#DIV/0!", ":2: .*is not a number"),
        ("1,250", ":2: .*may mark decimals or thousands"),
        (True, ":2: .*is not a number"),
    ],
)
def test_a_doubtful_cell_is_named(book, cell, cause):
    with pytest.raises(InputError, match=cause):
        values(book(Data=[HEADER, ["DE", cell]]))


def test_a_newer_workbook_beside_the_csv_file_is_not_passed_over(book, tmp_path):
    (path := tmp_path / "levels.csv").write_text("region,value\nDE,1\n")
    workbook = book(Data=[HEADER, ["DE", 2]])
    os.utime(path, (1e9, 1e9))
    with pytest.raises(InputError, match=r"(?i)Levels\.XLSX beside it is newer"):
        values(path)
    assert compare(path, workbook)[0].counts[">0.1"] == 1
    os.utime(workbook, (9e8, 9e8))
    assert values(path) == [(2, "DE", 1)]


def test_options_come_from_a_workbook(book, tmp_path):
    book(Data=[HEADER, ["NO01", 1]])
    (tmp_path / "~$Levels.xlsx").touch()
    countries = PresentItems(Options([Option("DE"), Option("NO")]))
    assert countries.read(str(tmp_path / "levels.csv")).codes == ["NO"]
    assert FileNames(Options()).read(str(tmp_path / "*.csv")).codes == ["Levels"]


@pytest.mark.parametrize(
    ("part", "cause"),
    [(b'<!DOCTYPE a [<!ENTITY b "c">]>', "XML entities"), (b" " * 2**20, "unpacks to more")],
    ids=["entities", "size"],
)
def test_a_workbook_that_would_swell_is_refused(book, monkeypatch, part, cause):
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(path := book(Data=[HEADER]), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", part)
    with pytest.raises(InputError, match=cause):
        values(path)


def test_other_and_damaged_files_are_named(book):
    draw, data = random.Random(2), (path := book(Data=[HEADER, ["DE", 1]])).read_bytes()
    for content, cause in [(data[:-30], "damaged"), (b"\xd0\xcf\x11\xe0\xa1", r"old Excel file \(\.xls\)")]:
        path.write_bytes(content)
        with pytest.raises(InputError, match=cause):
            values(path)
    for place in draw.sample(range(len(data)), 40):
        path.write_bytes(data[:place] + bytes([data[place] ^ 16]) + data[place + 1 :])
        with suppress(InputError):
            assert values(path) == [(2, "DE", 1)]
