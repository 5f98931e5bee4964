"""Views whose numbers would be easy to misread."""

import pytest

from capri_workbench.definition.loading import find_definition, load_definition
from capri_workbench.errors import InputError
from capri_workbench.explore.export.delimited import clipboard_text
from capri_workbench.explore.export.view_sheet import view_sheet
from capri_workbench.explore.names import Names
from capri_workbench.explore.pivot import pivot
from capri_workbench.explore.source import open_symbol
from capri_workbench.explore.view import View
from capri_workbench.results import Cube, write_gdx

DOMAINS = ("region", "column", "row")


@pytest.fixture
def table(tmp_path):
    names = Names(load_definition(find_definition("capri", tmp_path)).labels)

    def make(*scenarios, **view):
        files = {f"s{number}": tmp_path / f"{number}.gdx" for number in range(len(scenarios))}
        for path, records in zip(files.values(), scenarios, strict=True):
            write_gdx(path, [Cube.from_records("p", DOMAINS, records)])
        return pivot(open_symbol(files, "p"), View("p", **view), names)

    return make


@pytest.mark.parametrize(
    ("first", "second", "is_added"),
    [
        (("DE", "ENERGY", "MINFER"), ("DE", "NITROGEN", "MINFER"), False),
        (("DE", "TOTAL", "MREV"), ("DE", "TOTAL", "MGVA"), False),
        (("DE", "SWHE", "MGVA"), ("FR", "SWHE", "MGVA"), False),
        (("DE", "TOTAL", "MGVA"), ("FR", "TOTAL", "MGVA"), True),
        (("DE", "LANDUSE", "UAAR"), ("FR", "LANDUSE", "UAAR"), True),
        (("DE", "SWHE", "LEVL"), ("DE", "SOWS", "LEVL"), False),
    ],
)
def test_the_bundled_labels_add_only_like_to_like(table, first, second, is_added):
    assert table({first: 1, second: 2}).not_added_count == (not is_added)


def test_a_scenario_that_covers_less_gets_a_warning(table):
    both = {("DE", "SWHE", "LEVL"): 1, ("FR", "SWHE", "LEVL"): 2}
    one = {("DE", "SWHE", "LEVL"): 1}
    view = {"columns": ("scenario",), "show": "percent", "reference": "s0"}
    assert table(both, both, **view).warning == ""
    assert "s1 has no record here for FR" in table(both, one, **view).warning
    assert "No record of s1" in table(both, one, filters={"region": ("FR",)}, **view).warning


def test_dimensions_in_another_order_are_refused(tmp_path):
    files = {"a": tmp_path / "a.gdx", "b": tmp_path / "b.gdx"}
    for path, domains in zip(files.values(), (("to", "from"), ("from", "to")), strict=True):
        write_gdx(path, [Cube.from_records("p", domains, {("DE", "FR"): 1})])
    with pytest.raises(InputError, match=r"\(from, to\) here"):
        open_symbol(files, "p")


def test_an_export_keeps_units_that_differ(table):
    records = {("DE", "SWHE", "LEVL"): 1, ("DE", "SWHE", "YILD"): 2}
    across = clipboard_text(view_sheet(table(records, rows=("region",), columns=("row",))))
    assert across.splitlines()[0] == "region\tLEVL [1000 ha or head]\tYILD [t per ha or head]"
    down = clipboard_text(view_sheet(table(records, rows=("row",), columns=("region",))))
    assert down.splitlines()[2] == "YILD\tYield\tt per ha or head\t2"
