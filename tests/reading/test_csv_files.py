import csv
import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from capri_workbench.reading.sheets import MAX_LINES
from capri_workbench.reading.table import MAX_MAGNITUDE
from capri_workbench.task import InputError, read_table

HEADER = "region,activity,price_pct,premium_pct\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("csv") / "mine.csv"

    def rows(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        table = read_table(path, HEADER.strip().split(","))
        return [
            (
                table.code(row, "region"),
                table.number(row, "price_pct", "%"),
                table.number(row, "premium_pct", "%"),
            )
            for row in table.rows()
        ]

    return rows


@given(
    changes=st.lists(st.floats(-100, 1000), min_size=1, max_size=5),
    dialect=st.sampled_from([",.", ";,", ";.", "\t.", "\t,"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from(["", 'Änderungen, 5" Regen', "sep=;"]),
    case=st.sampled_from([str.lower, str.upper]),
    cell=st.sampled_from(["{}", '"{}"', " {} "]),
)
def test_every_way_of_saving_gives_the_same_rows(
    read, changes, dialect, encoding, line_end, title, case, cell
):
    separator, mark = dialect
    rows = [HEADER.strip().split(","), ["all", "all", "", f"-2{mark}5"], [""] * 4]
    rows += [["DE1", "CERE", repr(change).replace(".", mark), ""] for change in changes]
    lines = [title, *(separator.join(cell.format(case(text)) for text in row) for row in rows), ""]
    expected = [
        ("ALL", None, -2.5),
        *(("DE1", c, None) for c in changes),
    ]
    assert read(line_end.join(lines), encoding) == expected


@given(st.lists(st.sampled_from([*',,,;\t"\n#.-e%0159 ', "all", "DE", "all,all,", HEADER]), max_size=25))
def test_any_text_gives_numbers_in_range_or_names_the_file(read, pieces):
    try:
        changes = read(HEADER + "".join(pieces))
    except InputError as error:
        assert error.file.endswith("mine.csv")
        assert error.line > 0
    else:
        assert all(abs(price or 0) <= MAX_MAGNITUDE for _, price, _ in changes)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("all,CERE,ten,", '"ten" in column "price_pct" is not a number'),
        ("all,CERE,nan,", "is not a number"),
        ("all,CERE,1e999,", "beyond the limit"),
        ("all,CERE,2,5,10", "A decimal comma needs semicolons"),
        ("all,CERE,2", "the row has 3 cells, but the header has 4"),
        ('all,CERE,"1,000",', "may mark decimals or thousands"),
        ('all,"CERE,1,', "a quote is not closed"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(read, row, cause):
    with pytest.raises(InputError, match=rf"mine\.csv:3: .*{re.escape(cause)}"):
        read(f"{HEADER}\n{row}\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "none of the first 50 lines is a header"),
        ("region,activity,price,premium_pct\n", "mine.csv:1: the header lacks price_pct"),
        (HEADER.strip() + ",Region\n", '"region" occurs twice'),
        (HEADER + "\n" * MAX_LINES, "limit of 1,000,000 lines"),
        (HEADER.replace(",", ";") + "all;all;1.000;2,5\n", "may mark decimals or thousands"),
    ],
    ids=["empty", "misspelt column", "column twice", "too long", "two marks"],
)
def test_a_bad_file_is_refused(read, text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(text)


def test_per_cent_signs_and_comments(read):
    text = f"{HEADER}# a comment, with a comma\nDE21,SWHE,+5 %,\u221210%\n"
    assert read(text) == [("DE21", 5, -10)]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (["1.234,5", "1.250", "0,125", "1,250"], [1234.5, 1250, 0.125, 1.25]),
        (["1\u202f234,5", "1\xa0250", "-12 345 678"], [1234.5, 1250, -12345678]),
        (["1’234.5", "1.250"], [1234.5, 1.25]),
        (["1,234.5", "1,250", "1,5E-03"], "may mark decimals or thousands"),
        (["1.250", "2.500"], "may mark decimals or thousands"),
        (["2.5", "1.250", "1.250.000"], "between thousands"),
        (["12.34,5"], "is not a number"),
        (["01. Mai"], "Excel may have converted it"),
    ],
)
def test_thousands_are_read_only_where_the_file_settles_them(read, typed, expected):
    text = HEADER.replace(",", ";") + "".join(f"DE;SWHE;{number};\n" for number in typed)
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            read(text)
    else:
        assert [price for _, price, _ in read(text)] == expected


def test_codes_with_points_do_not_hide_a_columns_decimal_comma(read):
    assert read(HEADER.replace(",", ";") + "DE;3.1;1,250;\nDE;3.2;0,5;\n")[0][1] == 1.25


@pytest.mark.parametrize("columns", [(), ("name", "area ha")], ids=["by shape", "by names"])
@pytest.mark.parametrize(
    ("data", "line"),
    [
        ('name,area_ha\n"Köln, Stadt",1.5\n'.encode(), 2),
        ('Areas, 2026\n\nName,Area-ha\n"Köln, Stadt",1.5\n'.encode(), 4),
        ('# made, today\nname,area_ha\n"Ko\u0308ln,\xa0Stadt",1.5\nNAME,AREA_HA\n'.encode(), 3),
        ("Flächen, roh\nStand, 2026\nname;area_ha\nKöln, Stadt;1,5\n".encode("cp1252"), 4),
        ('name;"area\nha";;\r\n;;;\r\nKöln, Stadt;1,5;;\r\n'.encode("utf-16"), 4),
        ('"name,area_ha"\n"""Köln, Stadt"",1.5"\n'.encode(), 2),
        ("Flächen\nname|area_ha\n".encode("cp1252") + "Köln, Stadt|1.5\n".encode(), 3),
        ("name|area_ha\n".encode("utf-8-sig") + "Köln, Stadt|1.5\n".encode("cp1252"), 2),
    ],
)
def test_the_header_is_found_and_lines_keep_their_numbers(tmp_path, data, line, columns):
    (tmp_path / "a.csv").write_bytes(data)
    table = read_table(tmp_path / "A.CSV", columns)
    rows = [(row.line, table.text(row, "NAME"), table.number(row, "area_ha")) for row in table.rows()]
    assert rows == [(line, "Köln, Stadt", 1.5)]


@pytest.mark.parametrize("separator", ",;\t")
def test_cells_are_those_that_the_csv_module_wrote(tmp_path, separator):
    draw = random.Random(3)
    rows = [["x" + "".join(draw.choices('a,;\t|"\n #', k=4)) + "x" for _ in range(3)] for _ in range(200)]
    with open(tmp_path / "a.csv", "w", newline="") as file:
        csv.writer(file, delimiter=separator).writerows([["a", "b", "c"], *rows])
    assert [row.cells for row in read_table(tmp_path / "a.csv", ["a", "b"]).rows()] == rows


@pytest.mark.parametrize("dialect", [",.", ";,", ";."])
def test_the_short_cut_reads_what_the_full_parser_reads(tmp_path, dialect):
    draw, codes = random.Random(1), ["DE11", "de12", " DE13", "FR10", "#DE1"]
    numbers = ["1.250", "-3", "2.", "4e-05", "1.5E-07", "1E3", "", " 7"]
    lines = [",".join([*draw.choices(codes, k=2), draw.choice(numbers)]) for _ in range(300)]
    text = "\n".join(["model_region,item,value", *lines])
    (tmp_path / "a.csv").write_text(text.translate(str.maketrans(",.", dialect)))
    table = read_table(
        tmp_path / "a.csv", ["region", "item", "value"], other_names={"model_region": "region"}
    )
    rows = [(r.line, (table.code(r, "region"), table.code(r, 1)), table.number(r, 2)) for r in table.rows()]
    assert list(table.entries("DE")) == [row for row in rows if row[1][0][:2] == "DE" and row[2] is not None]


def test_typed_cells_name_their_faults(tmp_path):
    (tmp_path / "a.csv").write_text("crop,year,share\nsoft-wheat,2017,0.5\nbarly,2017.5,\n#REF!,1,2\n")
    table = read_table(tmp_path / "a.csv")
    good, bad, broken = table.rows()
    assert table.choice(good, "crop", ["Soft wheat", "Barley"]) == "Soft wheat"
    assert (table.integer(good, "year", 1900, 2100), table.between(good, "share", 0, 1)) == (2017, 0.5)
    for attempt, message in [
        (
            lambda: table.choice(bad, "crop", ["Barley"]),
            ':3: "barly" is no known crop. Did you mean "Barley"',
        ),
        (lambda: table.integer(bad, "year", 1900, 2100), ":3: .* is not a whole number"),
        (lambda: table.between(bad, "share", 0, 1), ':3: column "share" needs a number from 0 to 1'),
        (lambda: table.between(broken, "share", 0, 1), ":4: .* out of range"),
        (lambda: table.text(good, "shares"), ':1: the header lacks shares. Did you mean "share"'),
    ]:
        with pytest.raises(InputError, match=message):
            attempt()
