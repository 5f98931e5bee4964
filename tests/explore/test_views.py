"""Views as data, and the user's saved ones."""

from dataclasses import replace

import pytest

from capri_workbench.errors import InputError
from capri_workbench.explore import saved_views
from capri_workbench.explore.names import Names
from capri_workbench.explore.view import Sort, View

FULL = View(
    "p", ("a",), ("b",), {"c": ("", "ä"), "d": ()}, "mean", "ref", "all", Sort((), True), ".1f", "Mine"
)


def test_saved_views_come_back(tmp_path):
    other = replace(FULL, title="Other", sort=Sort())
    for view in (View("q", title="Mine"), other, FULL):
        saved_views.save(tmp_path, view)
    assert saved_views.load(tmp_path) == {"Mine": FULL, "Other": other}
    saved_views.remove(tmp_path, "Mine")
    assert list(saved_views.load(tmp_path)) == ["Other"]


def test_yaml_shorthand_is_understood():
    view = View.from_data({"symbol": "p", "rows": "region", "filters": {"year": 2030}})
    assert view == View("p", ("region",), filters={"year": ("2030",)})


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"symbol": None}, "names no symbol"),
        ({"colums": []}, 'Did you mean "columns"'),
        ({"rows": ["a"], "columns": ["A"]}, "twice"),
        ({"filters": {"region": [False]}}, "in quotes"),
        ({"filters": ["a"]}, "must be a mapping"),
        ({"aggregate": "median"}, "Choose one of"),
        ({"number_format": "999999999d"}, "not a number format"),
        ({"sort": {"descending": "very"}}, "true or false"),
    ],
)
def test_bad_views_are_explained(data, message):
    with pytest.raises(InputError, match=message):
        View.from_data({"symbol": "p", **data})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\n"version": 1,,', "json:2: this is not valid"),
        ('{"version": 2}', "newer"),
        ("[]", "not a file of"),
    ],
)
def test_an_unreadable_file_is_never_overwritten(tmp_path, text, message):
    path = tmp_path / saved_views.FILE_NAME
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        saved_views.save(tmp_path, FULL)
    assert path.read_text() == text


def test_a_country_includes_its_remainder_and_its_synthetic_regions():
    labels = ["AT", "AT_REST", "AT_SYN1", "AT_SYN10", "DE_SYN1", "NO_POLICY"]
    assert Names().members("AT", labels) == ("AT_REST", "AT_SYN1", "AT_SYN10")
    assert Names().members("AT_SYN1", labels) == ()
