import pandas as pd
import pytest

from capri_workbench.errors import InputError
from capri_workbench.stability import compare
from capri_workbench.stability.differences import find_differences

PLAIN = "region,year,area,yield\nKöln,2020,1.5,10\nKöln,2030,2.5,EPS\nNA,2020,1234.5,\n"


@pytest.fixture
def against_plain(tmp_path):
    def counts(text, encoding="utf-8"):
        (tmp_path / "old.csv").write_text(PLAIN, encoding="utf-8")
        (tmp_path / "new.csv").write_bytes(text.encode(encoding))
        (comparison,) = compare(tmp_path / "old.csv", tmp_path / "new.csv")
        assert comparison.symbol == "old"
        return comparison.counts[">zero"], comparison.counts["infinite"], comparison.counts["N"]

    return counts


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN, "utf-8-sig"),
        (PLAIN.replace("ö", "o\u0308"), "utf-8"),
        (PLAIN.replace("0,", "0.0,"), "utf-8"),
        (PLAIN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        (PLAIN.replace(",", ";").replace(".", ","), "cp1252"),
        ("sep=|\n" + PLAIN.replace(",", "|"), "utf-8"),
        ("Results, 2026\n\n" + PLAIN.replace("\n", "\n,,,\n"), "utf-8"),
        ("Results,,,\n" + PLAIN.replace(",", " , "), "utf-8"),
        ("YIELD,Year,region,area\n,2020,na,1234.5\neps,2030,KöLN,2.5\n10,2020,Köln,1.5", "utf-8"),
    ],
)
def test_a_table_is_the_same_however_it_is_saved(against_plain, text, encoding):
    assert against_plain(text, encoding) == (0, 0, 5)


def test_changed_and_missing_cells_are_counted_and_listed(against_plain, tmp_path):
    assert against_plain(PLAIN.replace("1.5,10", "3,")) == (2, 1, 5)
    found = find_differences(tmp_path / "old.csv", tmp_path / "new.csv", "old", lowest_class="infinite")
    assert [found.labels[place] for place in found.keys[0]] == ["Köln", "2020", "yield"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN + "KöLN,2020,1.5,10\n", r"new\.csv:5.*duplicate of that in line 2"),
        (PLAIN.replace("2.5", "2.5x"), r'new\.csv:3.*"2\.5x"'),
        (PLAIN.replace("1234.5", '"1,234"'), r"new\.csv:4.*thousands"),
        (PLAIN.replace("2.5,EPS", "2.5"), r"new\.csv:3.*3 cells"),
        ("a,2020,0.25\nb,2020,1.5\n", "row of headings"),
        ("", r"new\.csv.*empty"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(against_plain, text, cause):
    with pytest.raises(InputError, match=cause):
        against_plain(text)


def test_parquet_compares_with_csv_and_a_cut_off_file_is_named(tmp_path):
    frame = pd.DataFrame({"region": ["a", "b"], "dim5": "", "code": [7, 8], "value": [0.1, 1 / 3]})
    frame.to_csv(tmp_path / "a.csv", index=False)
    frame.assign(value=[0.1, 1]).to_parquet(path := tmp_path / "b.parquet")
    assert list(compare(tmp_path / "a.csv", path)[0].counts.values()) == [1, 1, 1, 1, 1, 0, 0, 0, 2]
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match=r"b\.parquet.*damaged"):
        compare(path, path)


def test_folders_leave_out_checkpoints_and_name_what_is_no_table(tmp_path, capsys):
    for side in "ab":
        (tmp_path / side / "Checkpoints").mkdir(parents=True)
        for name, text in {
            "t.csv": PLAIN,
            "Checkpoints/t.csv": PLAIN,
            "notes.csv": "who,what\nI,this",
        }.items():
            (tmp_path / side / name).write_text(text, encoding="utf-8")
    assert [comparison.symbol for comparison in compare(tmp_path / "a", tmp_path / "b")] == ["t"]
    assert "notes.csv: no column holds numbers" in capsys.readouterr().err
    (tmp_path / "b" / "t.csv").write_text("")
    with pytest.raises(InputError, match=r"t\.csv.*empty"):
        compare(tmp_path / "a", tmp_path / "b")
