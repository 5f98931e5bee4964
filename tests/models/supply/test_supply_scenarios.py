"""Whole scenarios with the markets, on the synthetic and on the real data."""

import shutil
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from capri_models.capri.gdx.parameters import read_models
from capri_models.capri.market.baseline import USES
from capri_models.capri.market.products import PRODUCTS
from capri_models.capri.sets import ACTIVITIES, FODDER_CROPS, GRASS, LAND_USERS, PMP_GROUPS
from capri_models.capri.supply.fodder import DRY_MATTER
from capri_models.capri.young_animals.blocks import block_of
from capri_models.capri.young_animals.coefficients import YOUNG_ANIMALS
from capri_workbench.task import InputError

WITH, ONLY = "Run scenario with market model", "Run scenario only with market model"
REAL = "AT,BE,CY,CZ,DE,EE,EL,ES,FI,FR,HU,IT,LU,LV,MT,NL,NO,PL,PT,RO,SE,SK"


def cells(outcome):
    assert outcome.infeasible == []
    records = outcome.records("result", "DATAOUT")
    return defaultdict(float, {(key[0], key[2], key[3]): value for key, value in records.items()})


def assert_close(first, second):
    keys = list(first.keys() | second.keys())
    np.testing.assert_allclose(*([result[key] for key in keys] for result in (first, second)), 1e-6, 1e-9)


class TestSynthetic:
    @pytest.fixture(scope="class")
    @classmethod
    def bench(cls, module_bench):
        bench = replace(module_bench)
        bench.calibrate("AT,NL,NO", "2017,2030")
        bench.common["simulation_years"] = "2030"
        return bench

    def test_each_year_gets_a_result_and_no_change_returns_its_projection(self, bench):
        outcome = bench.run(WITH, scenario="reference", simulation_years="2017,2030")
        trends = bench.run("Generate trend projection").files.values()
        (path,) = (path for path in trends if path.name == "trends_1730.gdx" and "results" in path.parts)
        projected = replace(outcome, files={"trends": path}).records("trends", "DATA2")
        assert (bench.folder / "results/capmod/res_2_1717reference.gdx").exists()
        for (region, activity), level in outcome.levels.items():
            if "_SYN" in region and activity in ACTIVITIES:
                assert level == pytest.approx(projected[region, activity, "LEVL", "2030"], rel=1e-9)

    def test_starts_and_solvers_agree(self, bench):
        cold = bench.run(WITH, scenario="carbon_price", override_restart_in="empty")
        expected = cells(cold)
        warm = bench.run(WITH, scenario="carbon_price")
        assert len(warm.tracked) == 1 < len(cold.tracked)
        assert_close(cells(warm), expected)
        for typed in ({"random_restart": "ON"}, {"solver": "PIQP", "override_restart_in": "empty"}):
            assert_close(cells(bench.run(WITH, scenario="carbon_price", **typed)), expected)

    def test_threads_and_the_order_of_the_countries_change_no_byte(self, bench):
        plain = bench.run(WITH, override_restart_in="empty").files["result"].read_bytes()
        typed = {"override_restart_in": "empty", "supply_threads": "ON", "countries": "NO,NL,AT"}
        assert replace(bench, threads=3).run(WITH, **typed).files["result"].read_bytes() == plain

    def test_a_run_that_does_not_converge_says_where(self, bench):
        outcome = bench.run(WITH, scenario="tariff_cut", result_type="_short", supply_iterations="1")
        (where,) = outcome.infeasible
        assert where.split()[3] in PRODUCTS
        assert where.endswith("in 2030")
        assert not outcome.files["result"].exists()

    def test_the_market_alone_comes_close_to_the_iterated_prices(self, bench):
        alone, iterated = (cells(bench.run(task, scenario="tariff_cut")) for task in (ONLY, WITH))
        for product in PRODUCTS:
            assert alone["EU", "PPRI", product] == pytest.approx(iterated["EU", "PPRI", product], rel=0.01)

    def test_another_composition_than_the_calibrated_one_is_refused(self, bench):
        with pytest.raises(InputError, match="calibrated for EU28"):
            bench.run(WITH, eu_composition="BREXIT")


class TestReal:
    @pytest.fixture(scope="class")
    @classmethod
    def bench(cls, module_bench, shared, real_chain):
        results = real_chain / "output/experiments/results_clean"
        shutil.copytree(results, module_bench.folder / "results", dirs_exist_ok=True)
        common = {"countries": REAL, "simulation_years": "2017"}
        return replace(module_bench, dat=shared("capri-2017"), common=common)

    @pytest.fixture(scope="class")
    @classmethod
    def models(cls, bench):
        paths = (bench.folder / f"results/baseline/pmppar_21717{country}.gdx" for country in REAL.split(","))
        return [model for path in paths for model in read_models(path, "2017")[0]]

    @pytest.fixture(scope="class")
    @classmethod
    def reference(cls, bench):
        return cells(bench.run(WITH, scenario="reference", random_restart="ON", override_restart_in="empty"))

    @pytest.fixture(scope="class")
    @classmethod
    def taxed(cls, bench):
        return cells(bench.run(WITH, scenario="carbon_price", override_restart_in="empty"))

    def test_no_change_reproduces_the_baseline_from_a_random_start(self, models, reference):
        assert len(models) == 192
        for region in (model.region for model in models):
            for row, values in (("LEVL", region.levels), ("PRIC", region.prices * (region.yields > 0))):
                np.testing.assert_allclose(
                    [reference[region.code, a, row] for a in region.activities], values, 1e-6
                )

    def test_warm_and_random_starts_agree_with_the_cold_one(self, bench, taxed):
        for typed in ({}, {"random_restart": "ON"}):
            assert_close(cells(bench.run(WITH, scenario="carbon_price", **typed)), taxed)

    def test_all_balances_close(self, reference, taxed):
        moved, volume = defaultdict(float), defaultdict(float)
        for country in REAL.split(","):
            for animal in YOUNG_ANIMALS:
                market = block_of(country, "EU28"), animal
                volume[market] += reference[country, animal, "GROF"]
                for result, sign in ((taxed, 1), (reference, -1)):
                    moved[market] += sign * (
                        result[country, animal, "GROF"] - result[country, animal, "INTF"]
                    )
        assert max(abs(moved[market]) / size for market, size in volume.items()) < 1e-8
        for product in PRODUCTS:
            assert taxed["WORLD", "EXPT", product] == pytest.approx(taxed["WORLD", "IMPT", product], rel=1e-8)
            for bloc in ("EU", "BRA", "ROW"):
                supply = taxed[bloc, "GROF", product] + taxed[bloc, "IMPT", product]
                uses = sum(taxed[bloc, use, product] for use in (*USES, "EXPT"))
                assert supply == pytest.approx(uses, rel=1e-8)

    def test_the_written_results_meet_the_optimality_conditions(self, models, taxed):
        """Worked out from the files, activity by activity, without the programme's matrices."""
        for model in models:
            region = model.region
            level = {a: taxed[region.code, a, "LEVL"] for a in region.activities}
            rent = {name: taxed[region.code, name, "RENT"] for name in ("ARAB", "GRAS", "FODD", "Q_MILK")}
            groups = [sum(level.get(crop, 0) for crop in crops) for crops in PMP_GROUPS.values()]
            slack = dict.fromkeys(rent, 0.0)
            for i, a in enumerate(region.activities):
                grown = sum(share for fodder, share in DRY_MATTER.items() if a in FODDER_CROPS[fodder])
                eaten = sum(share * region.feed(fodder)[i] for fodder, share in DRY_MATTER.items())
                use = {
                    "ARAB": a in LAND_USERS["ARAB"],
                    "GRAS": a in GRASS,
                    "FODD": (eaten - model.fodder_utilisation * grown * region.yields[i])
                    * bool(model.fodder_utilisation),
                    "Q_MILK": region.yields[i] * (a in ("DCOL", "DCOH")) * region.code.startswith("NO"),
                }
                cost = model.constants[i] + model.slopes.own[i] * level[a]
                cost += sum(
                    model.slopes.cross[g] @ groups for g, c in enumerate(PMP_GROUPS.values()) if a in c
                )
                cost += sum(rent[name] * use[name] for name in rent)
                if level[a]:
                    assert abs(taxed[region.code, a, "MGVA"] - cost) < 1e-6 * max(1, abs(model.constants[i]))
                for name in slack:
                    slack[name] += use[name] * (region.levels[i] - level[a])
            assert max(abs(min(slack[name], rent[name])) for name in rent) < 1e-8

    def test_a_carbon_price_lowers_herds_and_emissions_and_makes_beef_dearer(self, reference, taxed):
        assert 0.7 < taxed["ALL", "GHG", "TOTAL"] / reference["ALL", "GHG", "TOTAL"] < 0.98
        assert taxed["ALL", "SCOW", "LEVL"] < reference["ALL", "SCOW", "LEVL"]
        assert taxed["EU", "PPRI", "BEEF"] > reference["EU", "PPRI", "BEEF"]
        assert taxed["EU", "IMPT", "BEEF"] > reference["EU", "IMPT", "BEEF"]

    def test_a_drought_that_overshoots_the_linear_system_still_converges(self, bench):
        (bench.folder / "scenarios/drought.yaml").write_text("changes: {activity: FODD, yield: -60}")
        assert bench.scenario(scenario="drought", countries="CY,MT,NO,RO").infeasible == []

    def test_most_elasticities_meet_their_targets(self, bench):
        result = cells(bench.baseline(countries="FR"))
        shares = [
            result[(*key[:2], "ELAS")] / v for key, v in list(result.items()) if key[2] == "ELAS_TARGET"
        ]
        assert np.mean(np.abs(np.array(shares) - 1) < 0.01) > 0.7
        assert max(shares) < 1.01
