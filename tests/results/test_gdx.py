import math
import os
import sys

import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from capri_workbench.errors import InputError
from capri_workbench.results import Cube, list_symbols, read_cube, write_gdx
from capri_workbench.results.gdx_reader import open_gdx
from capri_workbench.results.special import Special

DATAOUT = Cube.from_records(
    "DATAOUT", ["region", "dim5"], {("DE", ""): 1.5, ("NO", ""): 1e-6, ("Łódź", "x"): -2}, "Résultats"
)


def printed(cube):
    return {key: repr(value) for key, value in cube.to_dict().items()}


def test_a_cube_comes_back_as_it_was_written(tmp_path):
    write_gdx(
        tmp_path / "a.gdx", [DATAOUT, Cube.from_records("s", [], {(): 3}), Cube.from_records("e", ["*"], {})]
    )
    cube = read_cube(tmp_path / "a.gdx", "dataout")
    assert (cube.name, cube.domains, cube.description) == ("DATAOUT", ("region", "dim5"), "Résultats")
    assert cube.to_dict() == DATAOUT.to_dict()
    assert read_cube(tmp_path / "a.gdx", "s").to_dict() == {(): 3}
    assert read_cube(tmp_path / "a.gdx", "e").to_dict() == {}
    assert [(s.name, s.kind) for s in list_symbols(tmp_path / "a.gdx")][1] == ("s", "parameter")


@given(
    st.dictionaries(
        st.tuples(*[st.sampled_from(["", "a", " b", "ä", "Ä", 'q"', "x" * 63])] * 3),
        st.floats(-1e299, 1e299).filter(bool)
        | st.sampled_from(["EPS", "NA", "UNDF", "+INF", "-INF", "Monday", "Friday"]).map(Special),
    )
)
def test_any_records_survive_a_file(tmp_path_factory, records):
    path = tmp_path_factory.getbasetemp() / "any.gdx"
    write_gdx(path, [Cube.from_records("p", "ijk", records)])
    assert printed(read_cube(path, "p")) == {key: repr(value) for key, value in records.items()}


def test_equal_input_gives_equal_bytes_whatever_the_environment(tmp_path, monkeypatch):
    write_gdx(tmp_path / "a.gdx", [DATAOUT])
    monkeypatch.setenv("GDXCOMPRESS", "1")
    monkeypatch.setenv("GDXCONVERT", "v6")
    write_gdx(tmp_path / "other" / "b.gdx", [DATAOUT])
    assert (tmp_path / "a.gdx").read_bytes() == (tmp_path / "other" / "b.gdx").read_bytes()


@pytest.mark.parametrize("folder", ["Müller Łódź", "long" * 40 + "/" + "er" * 60, "latin\udcf6"], ids=ascii)
def test_awkward_paths_work(tmp_path, folder):
    if sys.platform != "linux" and not folder.startswith("M"):
        pytest.skip("only Linux is sure to allow this name")
    write_gdx(tmp_path / folder / "a.gdx", [DATAOUT])
    assert read_cube(tmp_path / folder / "a.gdx", "DATAOUT").to_dict() == DATAOUT.to_dict()
    assert os.listdir(tmp_path / folder) == ["a.gdx"]


def test_windows_labels_are_decoded_and_stay_distinct(tmp_path):
    path = tmp_path / "a.gdx"
    write_gdx(path, [Cube.from_records("p", ["*"], {("K#ln",): 1, ("M#",): 2, ("Mö",): 3}, "H#he")])
    data = path.read_bytes()
    for text in (b"K#ln", b"M#", b"H#he"):
        data = data.replace(text, text.replace(b"#", b"\xf6"))
    path.write_bytes(data)
    cube = read_cube(path, "p")
    assert (cube.to_dict(), cube.description) == ({("Köln",): 1, ("M\\xf6",): 2, ("Mö",): 3}, "Höhe")


@pytest.mark.parametrize(
    ("cube", "cause"),
    [
        (Cube.from_records("2nd", [], {}), "not a name"),
        (Cube.from_records("dataout", [], {}), "two symbols"),
        (Cube.from_records("p", ["*"] * 21, {}), "20 dimensions"),
        (Cube.from_records("p", ["*"], {("ä" * 32,): 1}), "63 bytes"),
        (Cube.from_records("p", ["*"], {("a\udcf6",): 1}), "control character"),
        (Cube.from_records("p", ["*"], {("'\"",): 1}), "quotation mark"),
        (Cube.from_records("p", [], {(): 2e300}), "below 1e300"),
    ],
)
def test_what_gdx_cannot_hold_is_refused_and_the_old_file_stays(tmp_path, cube, cause):
    (tmp_path / "a.gdx").write_text("old")
    with pytest.raises(InputError, match=cause):
        write_gdx(tmp_path / "a.gdx", [DATAOUT, cube])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_an_unknown_symbol_gets_the_nearest_name_and_the_file_is_closed(tmp_path):
    write_gdx(tmp_path / "a.gdx", [DATAOUT])
    with pytest.raises(InputError, match=r'a\.gdx.*Did you mean "DATAOUT"') as caught:
        read_cube(tmp_path / "a.gdx", "datout")
    assert caught.value.file not in [file.path for file in psutil.Process().open_files()]


def test_other_things_than_gdx_files_are_named(tmp_path):
    (tmp_path / "text.gdx").write_text("region,value\n" * 9)
    (tmp_path / "empty.gdx").touch()
    for name, cause in {
        "text.gdx": "not a GDX",
        "empty.gdx": "empty",
        "no.gdx": "not exist",
        "": "folder",
    }.items():
        with pytest.raises(InputError, match=cause):
            list_symbols(tmp_path / name)


@pytest.mark.parametrize("sample", [None, "v5_beavma", "v6_compressed", "v7_compressed_scalars", "acronyms"])
def test_a_file_that_is_cut_off_anywhere_is_refused(tmp_path, shared, sample):
    path = tmp_path / "a.gdx"
    write_gdx(path, [DATAOUT])
    data = (shared(f"gdx/{sample}.gdx") if sample else path).read_bytes()
    for length in {*range(0, len(data), len(data) // 60), *range(len(data) - 60, len(data))}:
        path.write_bytes(data[:length])
        with pytest.raises(InputError, match=r"a\.gdx"):
            list_symbols(path)


def test_real_files_give_their_special_values_acronyms_aliases_and_levels(shared):
    scalars = shared("gdx/special_scalars.gdx")
    values = [printed(read_cube(scalars, symbol.name))[()] for symbol in list_symbols(scalars)]
    assert values == ["UNDF", "NA", "+INF", "-INF", "EPS"]
    assert printed(read_cube(shared("gdx/acronyms.gdx"), "v"))["m-2",] == "Wednesday"
    aliases = shared("gdx/universe_alias.gdx")
    elements = read_cube(aliases, "i").to_dict()
    assert list(elements.values()) == [1, 1]
    assert read_cube(aliases, "a").to_dict() == read_cube(aliases, "u").to_dict() == elements
    assert math.isclose(read_cube(shared("gdx/trnsport_with_alias.gdx"), "z").to_dict()[()], 153.675)


def test_every_sample_file_can_be_read_and_written_again(shared, tmp_path):
    def content(path):
        with open_gdx(path) as file:
            return [file.read(symbol.name) for symbol in file.symbols]

    for path in sorted(shared("gdx").glob("*.gdx")):
        cubes = content(path)
        write_gdx(tmp_path / path.name, cubes)
        again = content(tmp_path / path.name)
        assert [(c.name, c.domains, c.is_set, printed(c)) for c in again] == [
            (c.name, c.domains, c.is_set, printed(c)) for c in cubes
        ], path.name
