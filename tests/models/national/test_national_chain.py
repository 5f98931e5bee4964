import csv
from collections import Counter

import pytest

from capri_models.capri.data.synthetic import write_synthetic_data
from capri_models.capri.sets import LAND_USERS
from capri_workbench.results import read_cube
from capri_workbench.task import InputError

RESULTS = ("coco/coco1_outputNO.gdx", "coco/coco2_output.gdx", "baseline/trends_1750.gdx")


def check_identities(chain):
    data = chain.records("coco/coco2_output.gdx")
    for (country, item, row, year), output in data.items():
        if row == "GROF":
            x = {
                name: data.get((country, item, name, year), 0)
                for name in ("LEVL", "YILD", "IMPT", "EXPT", "DOMM", "STCM")
            }
            assert abs(x["LEVL"] * x["YILD"] - output) < 1e-8
            assert abs(output + x["IMPT"] - x["EXPT"] - x["DOMM"] - x["STCM"]) < 1e-8
    for country in chain.countries.split(","):
        gaps = Counter()
        for (region, *key), value in chain.records(
            f"capreg/res_time_series_17{country}.gdx", "DATA1"
        ).items():
            assert value > 0
            if key[1] != "YILD":
                gaps[tuple(key)] += -value if region == country else value
        assert max(map(abs, gaps.values())) < 1e-8
    base, late = chain.records("baseline/trends_1717.gdx"), chain.records("baseline/trends_1750.gdx")
    for (region, column, row, _), value in base.items():
        assert 0.4 < late[region, column, row, "2050"] / value < 2.5
        if column in LAND_USERS and len(region) > 2 and not region.endswith("_REST"):
            crops = sum(late.get((region, crop, "LEVL", "2050"), 0) for crop in LAND_USERS[column])
            assert abs(crops - value) < 1e-8


def test_the_synthetic_chain_is_consistent_and_says_what_it_is(new_chain):
    chain = new_chain(countries="NL,NO").run_all()
    check_identities(chain)
    for file in RESULTS:
        assert read_cube(chain.folder / "results" / file, "DATA2").description.startswith("SYNTHETIC")
    assumed = chain.records("capreg/res_time_series_17NO.gdx", "p_assumed")
    assert ("NO_SYN01", "PIGF", "LEVL") in assumed
    assert ("NO_SYN01", "SWHE", "LEVL") not in assumed


def test_the_real_chain_keeps_the_observations_and_reports_each_change(new_chain, shared):
    shared("faostat")
    chain = new_chain(dat=shared("capri-2017"), countries="CZ,IT,MT,NO").run_all()
    check_identities(chain)
    series = chain.records("capreg/res_time_series_17IT.gdx", "DATA1")
    trends = chain.records("baseline/trends_1717.gdx")
    with (chain.dat / "sources/capreg/capreg_levels.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if next(iter(row.values())).startswith("IT")]
    for row in rows:
        key = next(iter(row.values())), "DWHE", "LEVL", "2017"
        assert series.get(key, 0) == trends.get(key, 0) == float(row["DWHE"] or 0)
    data = chain.records("coco/coco2_output.gdx")
    assert series["IT_REST", "DWHE", "LEVL", "2017"] > 0
    assert series["IT", "DWHE", "LEVL", "2005"] == pytest.approx(data["IT", "DWHE", "LEVL", "2005"])
    # Eurostat has 2.56 t/ha, a slip of the decimal point.
    (entry,) = (
        e
        for e in chain.table("coco/coco1_correctionsIT.csv")
        if list(e.values())[1:4] == ["POTA", "YILD", "2011"]
    )
    assert (float(entry["found"]), float(entry["used"])) == pytest.approx((2.56, 24.95), abs=0.01)
    (fallow,) = (e for e in chain.table("capreg/time_series_17CZ.csv") if e["column"] == "FALL")
    assert float(fallow["found"]) == 26.25 < float(fallow["used"])


def test_the_published_figures_of_germany_are_met(new_chain, shared):
    shared("faostat")
    chain = new_chain(dat=shared("capri-2017"), countries="DE")
    chain.run("Prepare national database")
    data = chain.records("coco/coco1_outputDE.gdx")
    figures = [data["DE", "SWHE", row, "2017"] for row in ("LEVL", "GROF", "YILD")]
    assert figures == pytest.approx([3173.0, 24311.2, 7.66], rel=3e-4)


def test_without_statistics_everything_is_flat_and_the_job_says_so(chain):
    chain.dat = chain.folder / "dat"
    write_synthetic_data(chain.dat, "2017", ["NO"])
    chain.run_all()
    assert "No national statistics" in chain.notes[0]
    base, late = chain.records("baseline/trends_1717.gdx"), chain.records("baseline/trends_1750.gdx")
    assert list(late.values()) == pytest.approx(list(base.values()))


def test_the_base_year_may_lie_after_the_statistics(chain):
    check_identities(chain.run_all(national_last_year="2015"))


def test_starts_and_solvers_agree_and_reruns_are_identical(chain, new_chain):
    cold = [chain.run_all().records(RESULTS[0]), *map(chain.records, RESULTS[1:])]
    twin = new_chain().run_all()
    for file in RESULTS:
        assert (twin.folder / "results" / file).read_bytes() == (chain.folder / "results" / file).read_bytes()
    for typed in ({}, {"random_restart": "ON"}, {"solver": "PIQP"}, {"solver": "Pyomo"}):
        chain.run_all(**typed)
        for file, expected in zip(RESULTS, cold, strict=True):
            assert chain.records(file) == pytest.approx(expected, rel=1e-6)


def test_a_country_that_was_not_finished_is_named(chain):
    chain.run_all().countries = "NL"
    with pytest.raises(InputError, match="lacks NL"):
        chain.run("Build regional time series")


def test_a_national_budget_replaces_the_assumed_rate(new_chain):
    chain = new_chain(countries="NL,NO")
    (chain.folder / "rdp.csv").write_text("region,measure,budget\nNL,AECM,100\nNL_SYN01,AECM,40\n")
    chain.run_all(national_rdp_budgets="rdp.csv")
    budget, assumed = (chain.records("policy/rd_budget.gdx", name) for name in ("p_rdBudget", "p_assumed"))
    assert budget["NL_SYN01", "AECM"] == 40
    assert sum(x for (r, m), x in budget.items() if m == "AECM" and r != "NL") == pytest.approx(100)
    assert ("NL", "AECM") not in assumed
    assert ("NL", "ANCS") in assumed
    assert not any(region.startswith("NO") for region, _ in budget)
    (chain.folder / "rdp.csv").write_text("region,measure,budget\nNL,AECM,10\nNL_SYN01,AECM,40\n")
    with pytest.raises(InputError, match="but the country has 10"):
        chain.run("Compile RDP data", national_rdp_budgets="rdp.csv")
