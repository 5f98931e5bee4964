import math

import pytest

from capri_models.capri import environment
from capri_models.capri.gdx.database import read_database
from capri_workbench.results import Cube, read_cube, write_gdx
from capri_workbench.task import InputError

BUILD, COLLECT, COMPARE = (
    "Build GHG Inventories",
    "Collect GHG and map to Inventories",
    "Compare GHG with EEA",
)
HEADER = "Country_code,Sector_code,Pollutant_name,Year,emissions\n"


@pytest.fixture
def regions(bench):
    """Norway's regions, with a series: yields rise by 1 % a year, and the remainder copies one region."""
    path = bench.database().files["database"]
    regions = read_database(path, "2017").regions
    records = {
        (code, activity, row, str(year)): value
        for code, region in [*((region.code, region) for region in regions), ("NO_REST", regions[0])]
        for year in range(2000, 2018)
        for row, values in {
            "LEVL": region.levels,
            "YILD": region.yields * math.exp((year - 2017) / 100),
        }.items()
        for activity, value in zip(region.activities, values, strict=True)
    }
    series = Cube.from_records("DATA1", ["region", "column", "row", "year"], records)
    write_gdx(path.with_name("res_time_series_17NO.gdx"), [series])
    return regions


def test_regions_and_remainder_add_up_to_the_country_and_only_regions_are_modelled(bench, regions):
    outcome = bench.database()
    data, codes = outcome.records("database", "DATA2"), [region.code for region in regions]
    parts = [data[code, "SWHE", "LEVL", "2017"] for code in (*codes, "NO_REST")]
    assert parts[-1] == parts[0]
    assert data["NO", "SWHE", "LEVL", "2017"] == pytest.approx(sum(parts), abs=1e-8)
    assert [region.code for region in read_database(outcome.files["database"], "2017").regions] == codes


@pytest.mark.usefixtures("regions")
def test_a_series_from_other_data_is_refused(bench, set_cell):
    set_cell("capreg_levels.csv", "NO_SYN02", "PIGF", "1")
    with pytest.raises(InputError, match=r"res_time_series_17NO\.gdx.* NO_SYN02 in 2017"):
        bench.database()


def test_the_inventory_adds_up_and_agrees_with_the_scenarios_indicators(bench, regions):
    emissions = bench.run(BUILD, regional_first_inventory_year="2016").records("emissions", "p_emissions")
    assert {year for _, _, year in emissions} == {"2016", "2017"}
    parts = [emissions[code, "CH4ENT", "2017"] for code in (*(region.code for region in regions), "NO_REST")]
    assert emissions["NO", "CH4ENT", "2017"] == pytest.approx(sum(parts))
    totals = environment.indicators(regions[0], regions[0].levels)
    assert 28 * parts[0] == pytest.approx(totals["GHG", "CH4ENT"])

    collected = bench.run(COLLECT, regional_inventory_years="2017").records("inventory", "p_inventory")
    inventory = {key[1:3]: value for key, value in collected.items()}
    assert inventory["3.A", "CH4"] == pytest.approx(sum(parts))
    assert inventory["3", "CO2E"] == pytest.approx(28 * inventory["3", "CH4"] + 265 * inventory["3", "N2O"])
    assert inventory["3", "N2O"] == pytest.approx(inventory["3.B", "N2O"] + inventory["3.D", "N2O"])
    with pytest.raises(InputError, match="none of"):
        bench.run(COLLECT, regional_inventory_years="2000")
    with pytest.raises(InputError, match="runs from 2000 to 2017"):
        bench.run(BUILD, regional_last_inventory_year="1995")


@pytest.mark.usefixtures("regions")
def test_the_comparison_uses_the_users_inventory_or_says_that_it_is_synthetic(bench):
    bench.run(BUILD)
    modelled = bench.run(COLLECT).records("inventory", "p_inventory")["NO", "3.A", "CH4", "2017"]
    outcome = bench.run(COMPARE)
    assert read_cube(outcome.files["comparison"], "p_reported").description.startswith("SYNTHETIC")
    assert "SYNTHETIC_reported_kt" in outcome.files["table"].read_text()

    def compare(rows):
        (bench.folder / "eea.csv").write_text(HEADER + rows)
        return bench.run(COMPARE, regional_reported_inventory="eea.csv")

    outcome = compare(f"no,3.A,ch4,2017,{modelled / 2}\nNO,3.C,CH4,2017,NO\nNO,3.G,CO2,2017,5\n")
    assert "1 rows of sector 3, the first on line 4" in outcome.notes[0]
    assert outcome.records("comparison", "p_deviation") == {("NO", "3.A", "CH4", "2017"): pytest.approx(100)}
    with pytest.raises(InputError, match=r'eea\.csv:2: "17" in column "Year"'):
        compare("NO,3.A,CH4,17,1\n")
    with pytest.raises(InputError, match=r"eea\.csv: no row has"):
        compare("DE,3.A,CH4,2017,1\n")


@pytest.mark.usefixtures("regions")
def test_emissions_per_tonne_fall_as_yields_rise_from_any_start(bench):
    def estimate(**typed):
        outcome = bench.run("Estimate GHG emission coefficients", **typed)
        return [outcome.records(file, symbol) for file in ("std", "lca") for symbol in ("p_beta1", "p_beta2")]

    levels, rates, life_cycle, _ = cold = estimate()
    assert list(rates.values()) == pytest.approx([-0.01] * len(rates), rel=0.03)
    assert all(life_cycle[key] > value for key, value in levels.items())
    for typed in ({}, {"random_restart": "true"}, {"solver": "PIQP"}):
        for first, second in zip(cold, estimate(**typed), strict=True):
            assert second == pytest.approx(first, abs=1e-6)
