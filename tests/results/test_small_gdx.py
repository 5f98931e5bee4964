from contextlib import suppress

from hypothesis import given
from hypothesis import strategies as st

from capri_workbench.errors import InputError
from capri_workbench.results import list_symbols, read_cube
from capri_workbench.results.small_gdx import read_small_symbol


def test_it_reads_what_the_official_library_reads(shared):
    compared = 0
    for path in shared("gdx").glob("*.gdx"):
        for symbol in list_symbols(path)[:12] if path.stem != "acronyms" else []:
            if symbol.domains:
                official = read_cube(path, symbol.name).to_dict()
                ours = read_small_symbol(path, symbol.name.upper())
                assert repr(ours) == repr(official), (path.name, symbol.name)
                compared += 1
    assert compared > 80


@given(st.integers(0, 2033), st.integers(0, 255))
def test_a_damaged_file_is_read_or_refused_in_words(shared, tmp_path, place, byte):
    data = bytearray(shared("gdx/trnsport_with_alias.gdx").read_bytes())
    data[place] = byte
    (tmp_path / "a.gdx").write_bytes(data)
    with suppress(InputError):
        assert len(read_small_symbol(tmp_path / "a.gdx", "d")) < 100
