import pandas as pd
import pytest

from capri_workbench.task import InputError, read_matrix


@pytest.fixture
def read(tmp_path):
    def matrix(text, **options):
        (tmp_path / "m.csv").write_text(text, encoding="utf-8")
        return read_matrix(tmp_path / "m.csv", square=True, **options)

    return matrix


@pytest.mark.parametrize(
    "text",
    [
        ",A,B\nA,,1.5\nB,2,3\n",
        "SAM 2026\n\n;b;a;Total\nA;1,5;;1,5\nB;3;2;5\ntotal;4,5;2;\n",
        "Title,Code,A,B\nFarms,A,0,1.5\nMills,B,2,3\nTotal,,2,4.5\n",
        ",code,name,A,B\n,A,Farms,0,1.5\n,B,Mills,2,3\n",
    ],
)
def test_labels_are_found_and_columns_follow_the_rows(read, text):
    matrix = read(text, without=["total"])
    assert (matrix.rows, matrix.values.tolist()) == (["A", "B"], [[0, 1.5], [2, 3]])
    assert matrix.descriptions == (["Farms", "Mills"] if "Farms" in text else ["", ""])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",A,B\nA,0,1\nC,2,3\n", ':3: "C" has only a row'),
        (",A,B\nA,0,1\na,2,3\n", ':3: the row "a" occurs twice'),
        (",A,B\nA,n/a,1\nB,#REF!,3\n", ':2: "n/a" in column "A" is not a number'),
        (",A,B\n", "no matrix"),
    ],
)
def test_a_fault_is_placed(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(("name", "labels"), [("sam_japan_2005", 0), ("sam_kenya_2019_ifpri", 1)])
def test_published_matrices_are_read_as_pandas_reads_them(shared, name, labels):
    path = shared(f"published/{name}.csv")
    frame = pd.read_csv(path, index_col=labels).iloc[:, labels:].fillna(0)
    matrix = read_matrix(path, square=True)
    assert matrix.rows == list(frame.index)
    assert matrix.values == pytest.approx(frame.to_numpy(), rel=1e-14)
