"""The world built from CAPRI's 2017 data, against sums taken straight from the files."""

import shutil
from functools import cache

import pandas as pd
import pytest

from capri_models.landuse import base_year, calibration, recursion
from capri_models.landuse.data.from_capri import CAPRI_FILES, is_capri_data, world_from_capri
from capri_models.landuse.data.reading import read_world
from capri_models.landuse.data.writing import write_tables
from capri_workbench.task import InputError

OUTSIDE = {"rest_of_EU", "rest_of_world"}


@pytest.fixture(scope="module")
def data(shared):
    return shared("capri-2017")


@pytest.fixture(scope="module")
def built(data):
    notes, repairs = [], []
    return world_from_capri(data, note=notes.append, repairs=repairs), notes, repairs


@pytest.fixture(scope="module")
def europe(built):
    return built[0]


@pytest.fixture(scope="module")
def two_countries(data, tmp_path_factory):
    """Built from a folder with only the declared files."""
    folder = tmp_path_factory.mktemp("declared")
    for name in (name.format(year=2017) for name in CAPRI_FILES):
        if (data / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(data / name, folder / name)
    return world_from_capri(folder, ["sk", "LU"])


@cache
def capreg(data, name):
    return pd.read_csv(data / f"sources/capreg/capreg_{name}.csv", index_col=0)


def summed(records, label):
    return sum(value for key, value in records.items() if label in key)


def test_land_and_crop_areas_are_those_of_the_files(data, europe):
    levels = capreg(data, "levels").query("UAAR > 0")
    land = {key: row["area"] for key, row in europe["land"].items()}
    assert len(europe["units"]) == 192
    assert summed(land, "cropland") + summed(land, "grassland") == pytest.approx(136_985.479, rel=1e-4)
    assert summed(land, "unmanaged_forest") == pytest.approx(levels.FORE.sum())
    wheat = {key[0]: row["area"] for key, row in europe["crops"].items() if key[1] == "wheat"}
    expected = levels[["SWHE", "DWHE"]].sum(axis=1)
    assert wheat == pytest.approx(expected[expected > 0].to_dict(), abs=2e-5)


@pytest.mark.parametrize(
    ("product", "codes"),
    [("wheat", ["SWHE", "DWHE"]), ("potatoes", ["POTA"]), ("milk", ["DCOL", "DCOH"]), ("eggs", ["HENS"])],
)
def test_output_and_its_value_are_those_of_the_files(data, europe, product, codes):
    output = (capreg(data, "levels") * capreg(data, "yields"))[codes]
    value = (output * capreg(data, "producer_prices")[codes]).sum(axis=1)
    production = base_year.observed(europe).values["production"]
    assert summed(production, product) == pytest.approx(output.sum().sum(), rel=1e-4)
    french = production["FR", product] * europe["markets"]["FR", product]["price"]
    assert french == pytest.approx(1.13 * value.filter(like="FR").sum(), rel=1e-4)


def test_herds_agree_with_a_file_that_is_not_read(data, europe):
    heads = capreg(data, "herds").sum()
    herds = {key: row["number"] for key, row in europe["herds"].items()}
    assert summed(herds, "dairy_cows") == pytest.approx(2.4 * 16_582.289, rel=1e-6)
    assert summed(herds, "pigs") == pytest.approx(0.8 * heads.SOWS + 0.25 * heads.PIGF, rel=1e-4)
    assert summed(herds, "broilers") == pytest.approx(4 * heads.POUF, rel=1e-4)


def test_feed_cereals_add_up_to_the_regions_reported_totals(data, europe):
    reported = capreg(data, "feed_use").query("activity == 'GROF' and item == 'FCER'").value.sum()
    feed = {key: row["quantity"] for key, row in europe["feed"].items()}
    cereals = sum(summed(feed, name) for name in ("wheat", "barley", "maize", "other_cereals"))
    assert cereals == pytest.approx(reported, rel=0.01)


def test_the_net_trade_of_the_eu_counts_its_imports_once(europe):
    assert europe["trade"]["rest_of_EU", "rest_of_world", "wheat"]["quantity"] == pytest.approx(
        34_426 - 6_559 / 2, abs=1
    )
    assert europe["trade"]["rest_of_world", "rest_of_EU", "wheat"]["tariff"] == pytest.approx(
        0.22823 * 200.91 * 1.13, rel=1e-4
    )


def test_every_country_balances(europe):
    gaps = base_year.residuals(europe)
    assert {region for (region, _), gap in gaps["product"].items() if abs(gap) > 1e-6} == OUTSIDE
    assert sum(gaps["cropland"].values()) < 1e-6


def test_assumptions_and_repairs_are_told(built):
    world, notes, repairs = built
    assert not world.synthetic
    assert any(note.startswith("Assumed, not data") for note in notes)
    assert f"cost {sum(repair.item == 'cost' for repair in repairs)}," in notes[-1]


def test_the_world_passes_the_checks_on_users_tables(europe, tmp_path):
    write_tables(europe, lambda name: tmp_path / name)
    assert read_world(tmp_path).tables == europe.tables
    assert not is_capri_data(tmp_path)


def test_a_country_does_not_depend_on_the_selection(europe, two_countries):
    assert set(two_countries.regions) == {"LU", "SK"} | OUTSIDE
    for table in ("crops", "herds", "livestock", "feed", "markets"):
        own = {key: row for key, row in two_countries[table].items() if key[0] not in OUTSIDE}
        assert own == {key: row for key, row in europe[table].items() if key[0][:2] in ("LU", "SK")}


def test_a_country_without_data_is_refused(data):
    assert is_capri_data(data)
    with pytest.raises(InputError, match=r"no farmed region in DK\. Choose among AT, BE"):
        world_from_capri(data, ["DK", "DE"])


def test_two_countries_calibrate_and_run_to_2050(two_countries):
    world = two_countries
    costs = calibration.calibrate_trade(world, calibration.calibrate_production(world))
    first, *_, last = recursion.solve_periods(world, costs, [2017, 2030, 2050])
    observed = base_year.observed(world).values
    for name in ("crop_area", "herd"):
        assert first.values[name] == pytest.approx(observed[name], rel=1e-3, abs=1e-6)
    assert summed(last.values["production"], "milk") > summed(first.values["production"], "milk")
    assert sum(last.values["land"].values()) == pytest.approx(sum(observed["land"].values()))
