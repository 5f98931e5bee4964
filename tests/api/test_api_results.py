import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capri_workbench import api
from capri_workbench.explore.as_python import as_python
from capri_workbench.explore.names import Names
from capri_workbench.explore.pivot import pivot
from capri_workbench.explore.source import open_symbol
from capri_workbench.explore.view import AGGREGATES, SHOWS, Sort, View
from capri_workbench.results import Cube, write_gdx

ODD = "it's \\n {x}"
AREAS = {("DE", "rye", "2030"): 2.0, ("DE", ODD, "2030"): 6.0, ("FR", "rye", "2030"): 10.0}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results") / "Jörg's"
    folder.mkdir()
    for name, factor in (("base", 1), ("more", 1.5)):
        records = {key: value * factor for key, value in AREAS.items()}
        write_gdx(
            folder / f"{name}.gdx", [Cube.from_records("area", ["region", "crop", "year"], records, "ha")]
        )
    return {"base": folder / "base.gdx", 'more """\n#': folder / "more.gdx"}


def test_results_tell_what_they_hold(files):
    results = api.open_results(files.values())
    assert list(results.files) == ["base", "more"]
    assert results.symbols().loc["area"].tolist() == ["parameter", 3, 3, "ha"]
    assert results.dimensions("AREA")["region"] == ("DE", "FR")
    assert api.open_results(str(files["base"])).table("area").loc["DE", ODD] == 6
    assert api.compare(*files.values())[0].counts[">0.1"] == 3


def test_scenarios_are_compared_and_sorted(files):
    table = api.open_results(files.values()).table(
        "area",
        rows="region",
        filters={"year": 2030},
        aggregate="sum",
        show="difference",
        sort="more",
        descending=True,
    )
    assert list(table["more"].items()) == [("FR", 5.0), ("DE", 4.0)]


def test_only_what_the_definition_calls_additive_is_summed(files, toy):
    with pytest.warns(UserWarning, match="1 cell whose"):
        assert api.open_results(files["base"]).table("area", rows="region")["value"].isna()["DE"]
    with toy.definition.path.open("a") as definition:
        definition.write("labels:\n  area: {unit: ha, additive: true}\n")
    for place in ({"workspace": toy.folder}, {"definition": toy.definition.path}):
        table = api.open_results(files["base"], **place).table("area", rows="region")
        assert table["value"].to_dict() == {"DE": 8, "FR": 10} and table.attrs["unit"] == "ha"


def test_mistakes_are_named(files, tmp_path):
    results = api.open_results(files["base"])
    (tmp_path / "text.gdx").write_text("no GDX")
    for mistake, words in [
        (lambda: api.open_results(tmp_path / "absent.gdx"), "absent"),
        (lambda: api.open_results(tmp_path / "text.gdx"), "text"),
        (lambda: api.open_results([]), "no file"),
        (lambda: api.open_results([files["base"]] * 2), "same name"),
        (lambda: results.table("aera"), "aera"),
        (lambda: results.table("area", rows="regoin"), '"region"'),
        (lambda: results.table("area", aggregate="median"), "sum, mean"),
        (lambda: results.table("area", show="percent"), "second file"),
    ]:
        with pytest.raises(api.InputError, match=words):
            mistake()
    with pytest.warns(UserWarning, match="none of these"):
        assert results.table("area", filters={"region": "XX"}).empty


@st.composite
def views(draw):
    dimensions = draw(st.permutations(["region", "crop", "year", "scenario"]))
    rows, columns = sorted(draw(st.tuples(st.integers(0, 4), st.integers(0, 4))))
    return View(
        symbol="area",
        rows=tuple(dimensions[:rows]),
        columns=tuple(dimensions[rows:columns]),
        filters=draw(st.sampled_from([{}, {"crop": (ODD,)}, {"region": ()}, {"region": ("de", "FR")}])),
        aggregate=draw(st.sampled_from([None, *AGGREGATES])),
        reference=draw(st.sampled_from([None, 'more """\n#'])),
        show=draw(st.sampled_from(SHOWS)),
        sort=draw(st.none() | st.builds(Sort, st.sampled_from([None, (), ("base",)]), st.booleans())),
    )


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=60)
@given(view=views())
def test_copied_code_rebuilds_the_table_that_the_window_shows(files, view):
    copied = {}
    exec(as_python(files, view, None), copied)
    shown = pivot(open_symbol(files, "area"), view, Names.of(None, files))
    pd.testing.assert_frame_equal(copied["df"], shown.to_frame())
