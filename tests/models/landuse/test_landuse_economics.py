"""The land-use model's results, checked from the input tables and not from its constraints."""

import copy
import math
import re
from collections import defaultdict
from functools import cache
from itertools import pairwise
from pathlib import Path

import pyomo.environ as pyo
import pytest

from capri_models.landuse.base_year import observed, residuals
from capri_models.landuse.calibration import calibrate_production, calibrate_trade
from capri_models.landuse.equations import forcing
from capri_models.landuse.model import build_model
from capri_models.landuse.period import set_period, set_residual_play
from capri_models.landuse.programme import Programme
from capri_models.landuse.recursion import solve_base_year, solve_periods
from capri_models.landuse.results.checks import check_run
from capri_models.landuse.scenario import Scenario
from capri_models.landuse.solution import ACTIVITIES, Basis, InfeasibleError, Solution, SolverOptions
from capri_models.landuse.steps import COARSE, FINE
from capri_models.landuse.synthetic import synthetic_world
from capri_models.landuse.tables import FORESTS, TABLES
from capri_models.landuse.world import World

YEARS = range(2000, 2051, 10)
FIRST = "synthetic_01"
LEVERS = {
    "carbon_price": {"*": {2010: 20, 2050: 100}},
    "bioenergy_target": {"*": {2000: 8000, 2050: 30000}},
    "diet_shift": {"*": {2000: 0, 2050: 0.4}},
    "trade_liberalisation": {"*": {2010: 1}},
    "forest_protection": {"*": {2010: 1}},
}
WORLDS = ("balanced", "imperfect", "crops_only")
PAGE = Path(__file__).parents[3] / "docs" / "landuse_equations.md"


def spoil(tables):
    """Nothing balances, some costs are missing, and some activities are only options."""
    for number, market in enumerate(tables["markets"].values()):
        market["demand"] *= (0.7, 1.0, 1.4)[number % 3]
    for number, crop in enumerate(tables["crops"].values()):
        crop["cost"] *= number % 3
        crop["area"] *= (number % 7 != 0) * 1.3
        crop["stover"] *= 0.01
    for number, unit in enumerate(tables["units"].values()):
        unit["grass_yield"] *= (0, 0.5, 1, 2)[number % 4]
    for number, route in enumerate(tables["trade"].values()):
        route["elasticity"] *= number % 3


@cache
def calibrated(name="balanced"):
    tables = copy.deepcopy(synthetic_world(3, 7, seed=1).tables)
    if name == "imperfect":
        spoil(tables)
    if name == "crops_only":
        tables = {table: rows for table, rows in tables.items() if not TABLES[table].optional}
        tables["markets"] = {
            k: r for k, r in tables["markets"].items() if tables["products"][k[1],]["kind"] == "crop"
        }
    world = World(2000, tables, synthetic=True)
    return world, calibrate_trade(world, calibrate_production(world))


@cache
def run(name="balanced", levers=()):
    return solve_periods(*calibrated(name), YEARS, Scenario(**{lever: LEVERS[lever] for lever in levers}))


def total(solution, name, *labels):
    return sum(value for key, value in solution.values[name].items() if not labels or set(labels) & set(key))


def base_model(world, calibration):
    base = observed(world)
    model = build_model(world, base, calibration)
    set_period(model, world, base, base, 2000, Scenario())
    return model, base


def loss_from_fixing(world, calibration):
    model, base = base_model(world, calibration)
    free = Programme(world, model, SolverOptions(tie_break=False)).solve(2000, base).objective
    for variable, name in ((model.CROP_VAR, "crop_area"), (model.LIVE_VAR, "herd")):
        for key, level in base.values[name].items():
            variable[key].bounds = level, level
    return 1 - Programme(world, model, SolverOptions(tie_break=False)).solve(2000, base).objective / free


@pytest.mark.parametrize("name", WORLDS)
def test_observed_areas_and_herds_are_optimal(name):
    assert abs(loss_from_fixing(*calibrated(name))) < 1e-6


def test_without_calibration_they_are_not():
    world, _ = calibrated()
    assert loss_from_fixing(world, {}) > 1e-4
    free, base = solve_base_year(world).values, observed(world).values
    assert free["crop_area"] != pytest.approx(base["crop_area"], rel=0.1)
    assert free["price"] != pytest.approx(base["price"], rel=0.1)


@pytest.mark.parametrize("name", WORLDS)
def test_the_calibrated_base_year_stays_in_the_band_and_meets_prices(name):
    world, found = calibrated(name)[0], run(name)[0].values
    for activity in ACTIVITIES:
        for key, level in observed(world).values[activity].items():
            assert found[activity].get(key, 0) == pytest.approx(level, rel=forcing.BAND, abs=1e-6), key
    assert found["price"] == pytest.approx(
        {k: r["price"] for k, r in world["markets"].items()}, rel=FINE.first
    )


def test_prices_with_a_demand_curve_are_met_without_their_tie_break():
    world, calibration = calibrated()
    model, base = base_model(world, calibration)
    set_residual_play(model, base, 0.0)
    prices = Programme(world, model, SolverOptions()).solve(2000, base).values["price"]
    assert len(model.DEMAND_IDENTITY) > 30
    for key in model.DEMAND_IDENTITY:
        assert prices[key] == pytest.approx(world["markets"][key]["price"], rel=FINE.first)


def test_only_imperfect_data_leave_residuals():
    assert not any(residuals(calibrated()[0]).values())
    assert all(residuals(calibrated("imperfect")[0]).values())


def driver(world, region, year, name):
    return world["drivers"].get((region, str(year)), {name: 1})[name]


RUNS = [("balanced", ()), ("balanced", tuple(LEVERS)), ("imperfect", ()), ("crops_only", ())]


@pytest.mark.parametrize(("name", "levers"), RUNS)
def test_products_balance_in_every_period(name, levers):
    world = calibrated(name)[0]
    at, gaps = world.region_of, residuals(world)["product"]
    for solution in run(name, levers):
        values, flows = solution.values, defaultdict(list)
        for (unit, crop, system), area in values["crop_area"].items():
            growth = driver(world, at[unit], solution.year, "crop_yield")
            flows[at[unit], crop].append(area * world["crops"][unit, crop, system]["yield"] * growth)
        for (unit, *herd), number in values["herd"].items():
            growth = driver(world, at[unit], solution.year, "livestock_yield")
            for (*key, product), row in world["livestock_yields"].items():
                if key == [at[unit], *herd]:
                    flows[at[unit], product].append(number * row["yield"] * growth)
        for (unit, grade), wood in values["wood_harvest"].items():
            flows[at[unit], grade].append(wood)
        for (unit,), area in values["plantation_area"].items():
            flows[at[unit], "plantation_wood"].append(area * world["plantations"][unit,]["yield"])
        for (region,), logs in values["clearing_logs"].items():
            flows[region, "fuelwood"].append(logs)
        for (region, process), level in values["processing"].items():
            for product, amount in world.recipes[process]:
                flows[region, product].append(amount * level)
        for (exporter, importer, product), flow in values["trade"].items():
            flows[exporter, product].append(-flow)
            flows[importer, product].append(flow)
        for key in world["markets"]:
            uses = [-values[use].get(key, 0) for use in ("demand", "feed", "surplus")]
            terms = [*flows[key], values["wood_recovery"].get(key, 0), *uses, -gaps.get(key, 0)]
            tolerance = 2e-6 if solution.year == 2000 else 1e-8
            assert abs(sum(terms)) <= tolerance * (sum(map(abs, terms)) + 1), (solution.year, key)
            assert not (values["surplus"].get(key) and values["price"].get(key))


@pytest.mark.parametrize(("name", "levers"), RUNS)
def test_land_balances_in_every_period(name, levers):
    world = calibrated(name)[0]
    short = residuals(world)
    for before, after in pairwise([observed(world), *run(name, levers)]):
        land, change = after.values["land"], after.values["land_change"]
        for unit, cover in world["land"]:
            net = sum(
                area * ((new == cover) - (old == cover))
                for (u, old, new), area in change.items()
                if u == unit
            )
            expected = before.values["land"].get((unit, cover), 0) + net
            assert land.get((unit, cover), 0) == pytest.approx(expected, abs=1e-4)
        for (region, *covers), row in world["transitions"].items():
            converted = sum(
                a for (u, *way), a in change.items() if world.region_of[u] == region and way == covers
            )
            assert converted <= row["maximum"] * (after.year - before.year) + 1e-4
        for (unit,), row in world["units"].items():
            cropland = land[unit, "cropland"] + short["cropland"].get((unit,), 0)
            assert total(after, "crop_area", unit) <= cropland + 1e-4
            grass = sum(
                n * world.needs(*key)["grass"] for key, n in after.values["herd"].items() if key[0] == unit
            )
            assert (
                grass <= row["grass_yield"] * land[unit, "grassland"] + short["grass"].get((unit,), 0) + 1e-4
            )
            assert total(after, "harvest_area", unit) <= land[unit, "managed_forest"] + 1e-4
            planted = land.get((unit, "plantation"), 0) if (unit,) in world["plantations"] else 0
            assert total(after, "plantation_area", unit) == pytest.approx(planted, abs=1e-4)


@pytest.mark.parametrize("levers", [(), tuple(LEVERS)])
def test_price_gaps_never_exceed_the_marginal_cost_of_trade(levers):
    world, calibration = calibrated()
    for before, after in pairwise([observed(world), *run("balanced", levers)]):
        prices = after.values["price"]
        for key, route in world["trade"].items():
            flow, last = after.values["trade"].get(key, 0), before.values["trade"].get(key, 0)
            if route["quantity"]:
                ratio = max((flow / max(last, route["quantity"] / 4)) ** (1 / route["elasticity"]), 1 / 12)
                # The end of the next step: steps widen with their distance from the reference.
                distance = math.log(ratio)
                cost = route["cost"] * math.exp(
                    distance + COARSE.first + (COARSE.widening - 1) * abs(distance)
                )
            else:
                cost = route["cost"] + route["rise"] * (flow / (route["maximum"] + last) + 0.1)
            tariff = 0 if levers and after.year > 2000 else route["tariff"]
            gap = prices.get(key[1:], 0) - prices.get((key[0], key[2]), 0)
            assert gap <= cost + tariff + calibration["trade"].get(key, 0) + 0.002, (after.year, key)


def test_the_check_of_price_gaps_counts_the_routes_that_it_leaves_out():
    world, calibration = calibrated()
    route = next(key for key, row in world["trade"].items() if not row["quantity"])
    closed = {**world["trade"], route: world["trade"][route] | {"maximum": 0.0}}
    for routes, is_told in ((world["trade"], False), (closed, True)):
        found = check_run(World(2000, {**world.tables, "trade": routes}), calibration, run()[:1], {}, [])
        assert ("Not checked: 1 case" in found["price gaps within the cost of trade"].text) == is_told


def emitted(world, solution):
    values, at, year = solution.values, world.region_of, solution.year
    crops = sum(
        area * (row["rice"] + row["fertiliser"] * driver(world, at[key[0]], year, "crop_yield"))
        for key, area in values["crop_area"].items()
        for row in [world["crops"][key]]
    )
    sources = ("enteric", "manure_management", "manure_on_land")
    herds = sum(n * world.needs(*key)[source] for key, n in values["herd"].items() for source in sources)
    land = sum(
        area * (world["land"][unit, old]["carbon"] - world["land"][unit, new]["carbon"])
        for (unit, old, new), area in values["land_change"].items()
    )
    return crops + herds + land / 10


def test_a_rising_carbon_price_never_raises_emissions():
    world, calibration = calibrated()
    base, previous = observed(world), run()[2]
    programme = Programme(world, build_model(world, base, calibration), SolverOptions())
    emissions = []
    for price in (0, 0.5, 2, 5, 20, 50, 150, 500):
        set_period(programme.model, world, base, previous, 2030, Scenario(carbon_price={"*": {2030: price}}))
        solution = programme.solve(2030, previous)
        emissions.append(emitted(world, solution))
        assert total(solution, "emissions") == pytest.approx(emissions[-1])
    assert all(later <= earlier + 1e-3 for earlier, later in pairwise(emissions))
    assert emissions[-1] < 0.7 * emissions[0]


def test_a_carbon_price_weighs_the_same_on_conversion_in_periods_of_any_length():
    world, calibration = calibrated()
    model, base = base_model(world, calibration)
    for years in (3, 20):
        set_period(model, world, base, base, 2000 + years, Scenario(carbon_price={"*": {2001: 50}}))
        model.EMISSION_VAR.set_values(dict.fromkeys(model.EMISSION_VAR, 0))
        model.EMISSION_VAR[FIRST, "deforestation"] = 400 / years
        assert pyo.value(model.CARBON_COST) == pytest.approx(50 * 400 / 10)


@pytest.mark.parametrize(
    ("lever", "sign", "result"),
    [
        ("carbon_price", -1, ("emissions",)),
        ("carbon_price", 1, ("price", "beef")),
        ("bioenergy_target", 1, ("land", "plantation")),
        ("bioenergy_target", 1, ("price", "fuelwood")),
        ("diet_shift", -1, ("herd",)),
        ("diet_shift", 1, ("demand", "wheat")),
        ("trade_liberalisation", 1, ("trade",)),
        ("forest_protection", 1, ("land", *FORESTS)),
    ],
)
def test_each_lever_moves_results_as_expected(lever, sign, result):
    assert sign * (total(run("balanced", (lever,))[-1], *result) / total(run()[-1], *result) - 1) > 0.005


def test_targets_are_met_and_a_ban_holds():
    solutions = run("balanced", tuple(LEVERS))
    assert total(solutions[-1], "demand", "biofuel", "bioheat") == pytest.approx(30e6)
    assert not any(total(solution, "emissions", "deforestation") for solution in solutions)


def test_bioenergy_follows_population_and_income():
    world = calibrated()[0]
    market, growth = world["markets"][FIRST, "bioheat"], world["drivers"][FIRST, "2050"]
    expected = market["demand"] * growth["population"] * growth["income"] ** market["income_elasticity"]
    assert run()[-1].values["demand"][FIRST, "bioheat"] == pytest.approx(expected)


def test_without_drivers_the_world_stands_still():
    world, calibration = calibrated()
    still = World(2000, {**world.tables, "drivers": {}})
    later = solve_periods(still, calibration, [2010])[0]
    for name in ("crop_area", "herd", "land"):
        assert total(later, name) == pytest.approx(total(run()[0], name), rel=0.005)


@pytest.mark.parametrize("options", [SolverOptions(method="ipm"), SolverOptions(random_start=3)])
def test_other_ways_to_solve_agree(options):
    world, calibration = calibrated()
    # A high carbon price converts land along many paths that cost the same but for the tie-break.
    usual, scenario = run("balanced", ("carbon_price",)), Scenario(carbon_price=LEVERS["carbon_price"])
    others = solve_periods(world, calibration, YEARS[-2:], scenario, options, previous=usual[-3])
    for other, expected in zip(others, usual[-2:], strict=True):
        assert other.objective == pytest.approx(expected.objective, rel=1e-9)
        for name in ("crop_area", "herd", "trade", "land_change"):
            assert other.values[name] == pytest.approx(expected.values[name], rel=1e-6)
    assert others[0].iterations != usual[-2].iterations


def test_interior_point_calibrates_alike():
    world, calibration = calibrated()
    for name, costs in calibrate_production(world, SolverOptions(method="ipm")).items():
        assert costs == pytest.approx(calibration[name], abs=1e-6)


def test_a_restart_continues_the_run_and_a_basis_saves_iterations():
    world, calibration = calibrated()
    restart, usual = Solution(year=2030, values=run()[3].values), run()[4]

    def solve(**starts):
        return solve_periods(world, calibration, [2040], options=SolverOptions(**starts), previous=restart)[0]

    cold = solve(starts={2040: Basis([1], [1])})
    assert cold.objective == pytest.approx(usual.objective, rel=1e-10)
    assert solve(starts={2040: usual.basis}).iterations < usual.iterations < cold.iterations / 2


def test_the_updated_matrix_agrees_with_pyomos_own_solve():
    world, calibration = calibrated()
    model, base = base_model(world, calibration)
    programme = Programme(world, model, SolverOptions(tie_break=False))
    programme.solve(2000, base)
    set_period(model, world, base, run()[1], 2025, Scenario(**LEVERS))
    ours = programme.solve(2025, run()[1]).objective
    pyo.SolverFactory("appsi_highs").solve(model)
    assert ours == pytest.approx(pyo.value(model.OBJECTIVE_EQU) / 1000, rel=1e-9)


def test_an_infeasible_scenario_names_constraints_that_conflict_by_themselves():
    world, calibration = calibrated()
    scenario = Scenario(bioenergy_target={FIRST: {2010: 1e6}})
    with pytest.raises(InfeasibleError, match=rf"2010 has no solution.*BIOEN_SCEN_EQU\[{FIRST}\]") as caught:
        solve_periods(world, calibration, YEARS, scenario)
    model, base = base_model(world, calibration)
    set_period(model, world, base, base, 2010, scenario)
    rows = list(model.component_data_objects(pyo.Constraint))
    assert len(caught.value.conflict) < len(rows) / 3
    for row in rows:
        if row.name not in caught.value.conflict:
            row.deactivate()
    result = pyo.SolverFactory("appsi_highs").solve(model, load_solutions=False, options={"presolve": "off"})
    assert result.solver.termination_condition == pyo.TerminationCondition.infeasible


def listed_equations():
    rows = re.findall(r"^\| `(\w+)` \| (.+?) \|", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    return dict(rows)


def test_the_manual_places_every_equation_of_the_model():
    model, base = base_model(*calibrated())
    forcing.add(model, base.values, dict.fromkeys(ACTIVITIES, forcing.BAND))
    equations = list(model.component_objects((pyo.Constraint, pyo.Objective)))
    placed = {name: place.strip("`") for name, place in listed_equations().items() if place.endswith(".py`")}
    assert placed.keys() == {equation.name for equation in equations}
    assert all(re.search(r"\[.+\]$", equation.doc) for equation in equations)
    for name, file in placed.items():
        source = Path(forcing.__file__).with_name(file).read_text(encoding="utf-8")
        assert name in source or f'add_curves(m, "{name.removesuffix("_IDENTITY")}"' in source


def test_the_manual_lists_every_equation_of_the_paper(shared):
    paper = shared("papers/globiom.txt").read_text(encoding="utf-8")
    names = set(re.findall(r"\b[A-Z][A-Z0-9_]+_EQU\b", paper)) | {"WATER_ACCOUNT_EQU", "FORCE_CROPLAND"}
    names |= {"_".join(words) for words in re.findall(r"([A-Z]+)[ _](IDENTITY|CONVEXITY)", paper)}
    assert len(names) > 55
    assert names <= listed_equations().keys()
