import csv
import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from capri_workbench.errors import InputError
from capri_workbench.explore.maps.boundaries import Shape, countries, read_boundaries
from capri_workbench.explore.maps.classes import classify
from capri_workbench.explore.maps.codes import is_nuts, region_code
from capri_workbench.explore.maps.features import MAX_BYTES, read_features
from capri_workbench.explore.maps.matching import Reading, match


def mapped(values, codes=None, combine="sum"):
    shapes = [Shape(code, "", ()) for code in codes.split()] if codes else countries().shapes
    areas, left_out = match([Reading(*item) for item in values.items()], shapes, combine)
    return {"+".join(shape.label for shape in a.shapes): a.reading.value for a in areas}, set(left_out)


@pytest.mark.parametrize(
    "spellings",
    [
        "DE11 de11 DE110000",
        "AT AT000 AT000000",
        "EL GR EL000000",
        "UKC UKC00000",
        "IE IR000000",
        "LU00 BL400000",
    ],
)
def test_spellings_of_one_territory_agree(spellings):
    assert len(set(map(region_code, spellings.split()))) == 1


def test_products_and_blocs_are_no_regions():
    assert not any(
        is_nuts(region_code(x)) for x in ["BEEF", "FRUI", "NONF", "SETA", "EU27", "ALL", "2030", ""]
    )


def test_codes_agree_with_an_independent_crosswalk(shared):
    pairs = json.loads(shared("capri-2017/shared/nuts_crosswalk.json").read_text("utf-8"))["resolved"]
    assert [(a, b) for a, b in pairs.items() if region_code(a) != region_code(b)] == []


def test_no_territory_counts_twice():
    assert mapped({"DE": 10, "DE1": 7, "DE11": 3, "EU": 99}) == ({"DE": 10}, {"EU"})
    assert mapped({"DE1": 7, "DE11": 3, "DE12": 4, "DE21": 5}) == ({"DE": 12}, set())
    assert mapped({"FR200000": 7, "FR210000": 3, "FRB0": 4, "FR300000": 1}) == ({"FR": 8}, set())
    assert mapped({"PL31": 2, "PL81": 3, "PL21": 1}) == ({"PL": 3}, {"PL81"})


def test_averages_and_refusing_to_combine():
    assert mapped({"AT11": 2, "AT12": 4}, combine="mean") == ({"AT": 3}, set())
    assert mapped({"AT11": 2, "DE": 1, "DE11": 4}, combine="none") == ({"DE": 1}, {"AT11"})
    assert math.isnan(mapped({"AT11": 2, "AT12": math.nan})[0]["AT"])


def test_a_total_is_drawn_only_where_none_of_its_regions_is():
    values = {"DK000000": 5, "DE": 9, "DE11": 3, "BG010000": 1}
    assert mapped(values, "DK01 DK02 DE11 DE12 BG31") == ({"DE11": 3, "DK01+DK02": 5}, {"BG010000"})
    assert mapped({"BL000000": 4}) == ({"BE+LU": 4}, set())


def test_real_regions_add_up_to_their_countries(shared):
    wheat = pd.read_csv(shared("capri-2017/sources/capreg/capreg_levels.csv"), index_col=0)["SWHE"].dropna()
    sums, left_out = mapped(wheat.to_dict())
    assert sums == pytest.approx(wheat.groupby(wheat.index.str[:2]).sum().to_dict())
    assert not left_out


def test_stacked_levels_in_capri_codes_give_the_national_figures(shared):
    with shared("capri-2017/sources/coco/coco_activity_levels.csv").open(encoding="utf-8") as file:
        wheat = {row["region_full"]: float(row["SWHE"]) for row in csv.DictReader(file) if row["SWHE"]}
    national, left_out = mapped(wheat)
    assert (national["DE"], national["IE"], left_out) == (wheat["DE000000"], wheat["IR000000"], set())
    summed, _ = mapped({code: value for code, value in wheat.items() if code[2:] != "000000"})
    assert summed["FR"] == pytest.approx(sum(wheat[f"FR{digit}00000"] for digit in range(1, 9)))


@pytest.mark.parametrize(("code", "square_km"), [("PL", 312_700), ("HU", 93_000), ("ES", 506_000)])
def test_shipped_countries_have_their_true_area(code, square_km):
    (shape,) = (shape for shape in countries().shapes if shape.label == code)
    areas = [np.sum(r[:-1, 0] * r[1:, 1] - r[1:, 0] * r[:-1, 1]) / 2e6 for r in shape.rings]
    assert abs(sum(areas)) == pytest.approx(square_km, rel=0.02)


TOPOLOGY = {
    "type": "Topology",
    "transform": {"scale": [1000, 1000], "translate": [4e6, 3e6]},
    "arcs": [[[1, 0], [0, 1]], [[1, 1], [-1, 0], [0, -1], [1, 0]], [[1, 0], [1, 0], [0, 1], [-1, 0]]],
    "objects": {
        "nutsrg": {
            "type": "GeometryCollection",
            "geometries": [
                {"type": "Polygon", "arcs": [[0, 1]], "properties": {"id": "AT11", "na": "West"}},
                {"type": "MultiPolygon", "arcs": [[[2, -1]]], "properties": {"id": "AT12", "na": "East"}},
            ],
        },
        "cntrg": {"type": "Polygon", "arcs": [[0, 1]], "properties": {"id": "AT"}},
        "gra": {"type": "LineString", "arcs": [0]},
    },
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_topojson_arcs_are_decoded_and_reversed(tmp_path, encoding):
    (tmp_path / "2.json").write_text(json.dumps(TOPOLOGY), encoding)
    (level,) = read_boundaries(tmp_path / "2.json")
    assert (level.title, [s.name for s in level.shapes], len(level.backdrop)) == (
        "NUTS 2",
        ["West", "East"],
        1,
    )
    assert ((level.shapes[1].rings[0] - [4e6, 3e6]) / 1000).tolist() == [
        [1, 0],
        [2, 0],
        [2, 1],
        [1, 1],
        [1, 0],
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not valid JSON"),
        ('{\n"type": ', r"json:2: "),
        ("[" * 100_000, "neither"),
        ("PK\x03\x04", "zip archive"),
        ('{"type": "FeatureCollection", "features": []}', "no polygons"),
        ('{"type": "FeatureCollection", "features": [3]}', "damaged"),
        (json.dumps(TOPOLOGY).replace("[2, -1]", "[9]"), "after the region AT11"),
        (json.dumps(TOPOLOGY).replace("4000000.0", "NaN"), "damaged"),
        (json.dumps(TOPOLOGY).replace('"id"', '"x"'), "no region has a code"),
    ],
    ids=range(9),
)
def test_bad_boundary_files_are_explained(tmp_path, text, cause):
    (tmp_path / "bad.json").write_text(text, "utf-8")
    with pytest.raises(InputError, match=cause):
        read_features(tmp_path / "bad.json")


def test_an_oversized_file_is_refused(tmp_path):
    with (tmp_path / "big.json").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 32 MB"):
        read_features(tmp_path / "big.json")


def test_classes_worked_out_by_hand():
    assert classify([0, 1, 2, 100], 5, "equal", False).breaks == (20, 40, 60, 80)
    assert classify([1, 2, 3, 50, 60, 700, 800], 3, "quantiles", False).breaks == (3, 60)
    assert classify([-10, 50], 5, "equal", True).breaks == (-30, -10, 10, 30)
    assert classify([7, 7], 5, "equal", False).texts == ("7",)


@given(
    st.lists(st.floats(-1e300, 1e300), min_size=1),
    st.sampled_from([3, 5, 7, 9]),
    st.sampled_from(["quantiles", "equal"]),
    st.booleans(),
)
def test_classes_are_ordered_and_distinct(values, count, method, diverging):
    classes = classify(values, count, method, diverging)
    assert list(classes.breaks) == sorted(set(classes.breaks))
    assert len(set(classes.colours)) == len(classes.texts) == len(classes.breaks) + 1 <= count
    if diverging:
        assert classes.of(0) == len(classes.colours) // 2
