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
        (HEADER + "\n" * MAX_LINES, "limit of 200,000 lines"),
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
