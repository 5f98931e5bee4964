import csv
from statistics import median

import numpy as np
import pytest

from capri_models.capri.costs import CostEstimation
from capri_models.capri.region import Region
from capri_models.capri.solving.backends import BACKENDS
from capri_models.capri.solving.solver import Solver
from capri_workbench.task import InputError


def repairs_of(outcome):
    with outcome.files["repairs"].open(encoding="utf-8") as file:
        return {(row["region"], row["activity"], row["item"]): row for row in csv.DictReader(file)}


@pytest.mark.parametrize("solver", BACKENDS)
@pytest.mark.parametrize(("reported", "estimated"), [(920.0, 870.0), (1990.0, 1150.0)])
def test_a_missing_cost_follows_the_reported_one(solver, reported, estimated):
    """Each of the two effects takes a seventh of the gap to the default of 85 %, but at most 15 points."""
    ones = np.ones(2)
    costs = np.array([reported, np.nan])
    region = Region(
        code="DE11",
        activities=("SWHE", "BARL"),
        levels=ones,
        yields=ones,
        prices=1000 * ones,
        premiums=ones,
        costs=costs,
    )
    estimation = CostEstimation([region])
    effects = Solver(solver).solve(estimation.programme(), np.zeros(len(estimation.effects))).values
    assert estimation.complete(region, effects, []).costs == pytest.approx([reported, estimated], abs=1e-4)


def test_dirty_data_is_repaired_listed_and_still_calibrates(bench, set_cell):
    set_cell("capreg_levels.csv", "NO_SYN04", "UAAR", "")
    set_cell("capreg_levels.csv", "NO_SYN01", "BARL", "-3")
    set_cell("capreg_yields.csv", "NO_SYN01", "SWHE", "")
    set_cell("yields.csv", "NO_SYN01", "GRAS", "21000")
    set_cell("capreg_cap_premium.csv", "NO_SYN01", "SWHE", "")
    set_cell("variable_costs.csv", "NO_SYN01", "SWHE", "90000")
    set_cell("pmp_quad_techn.csv", "NO_SYN01,SWHE", "value", "-1")
    set_cell("pmp_quad_pact.csv", "NO_SYN01,CERE,OILS", "value", "500")
    outcome = bench.database()
    repairs, data = repairs_of(outcome), outcome.records("database", "DATA2")

    assert {key for key, row in repairs.items() if key[2] != "cost" or row["found"]} == {
        ("NO_SYN04", "", "region"),
        ("NO_SYN01", "", "cross slopes"),
        *((region, "OANI", "yield") for region in ("NO_SYN01", "NO_SYN02")),  # no file has this column
        *(("NO_SYN01", activity, "level") for activity in ("BARL", "UAAR")),
        *(("NO_SYN01", activity, "yield") for activity in ("SWHE", "GRAE", "GRAI")),
        *(("NO_SYN01", "SWHE", item) for item in ("premium", "cost", "own slope")),
    }
    others = [data[region, "SWHE", "YILD", "2017"] for region in ("NO_SYN02", "NO_SYN03")]
    assert data["NO_SYN01", "SWHE", "YILD", "2017"] == median(others)
    assert data["NO_SYN01", "GRAI", "YILD", "2017"] == 21
    assert float(repairs["NO_SYN01", "SWHE", "cost"]["used"]) == data["NO_SYN01", "SWHE", "TOIN", "2017"]
    (note,) = outcome.notes
    assert note.endswith(
        f"level 2, own slope 1, premium 1, region 1, yield 5. See capreg/{outcome.files['repairs'].name}."
    )
    assert bench.baseline().infeasible == []


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (("capreg_levels.csv", "NO_SYN02", "SWHE", "n/a"), r'capreg_levels.csv:3: "n/a" in column "SWHE"'),
        (("capreg_yields.csv", "region", "SWHE", "WHEAT"), "capreg_yields.csv:1: the header lacks SWHE"),
        (("capreg_yields.csv", "NO_SYN02", "region", "no_syn01"), "csv:3: the region NO_SYN01 occurs twice"),
        (("capreg_levels.csv", "NO_SYN02", "region", "NO"), 'csv:3: "NO" is not a region code'),
        (("capreg_levels.csv", "NO_SYN02", "region", ""), 'csv:3: "" is not a region code'),
        (("capreg_levels.csv", "NO_SYN02", "region", "GR11"), 'csv:3: "GR11" is not a region code'),
        (("pmp_quad_pact.csv", "NO_SYN01", "group1", "CER3"), 'pact.csv:2: "CER3" is unknown'),
        (("pmp_quad_pact.csv", "NO_SYN01", "group1", "CER2"), "pact.csv:3: .* second, different value"),
    ],
)
def test_a_fault_in_the_data_names_its_place(bench, set_cell, cell, message):
    set_cell(*cell)
    with pytest.raises(InputError, match=message):
        bench.database()


@pytest.mark.usefixtures("set_cell")
def test_data_saved_by_a_german_spreadsheet_gives_the_same_database(bench):
    clean = bench.database(override_restart_out="unused").records("database", "DATA2")
    for path in list(bench.dat.rglob("*.csv")):
        header, *rows = path.read_text().lower().replace(",", ";").replace(".", ",").splitlines()
        path.unlink()
        text = "\r\n".join(["Flächen und Erträge", "", header, *reversed(rows), ";;;"])
        path.with_name(path.name.upper()).write_bytes(text.encode("utf-16"))
    assert bench.database().records("database", "DATA2") == clean
