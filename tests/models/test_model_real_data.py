import csv

import pytest

from capri_models.capri.sets import ACTIVITIES, CROPS


def test_all_192_regions_match_the_datas_totals_and_calibrate_with_both_solvers(bench, shared):
    bench.dat = shared("capri-2017")
    with (bench.dat / "sources/capreg/capreg_levels.csv").open(encoding="utf-8") as file:
        rows = {row["model_region"]: row for row in csv.DictReader(file) if row["UAAR"]}
    observed = {(code, a): float(row[a]) for code, row in rows.items() for a in ACTIVITIES if row[a]}
    assert len(rows) == 192

    data, solved = {}, {"HiGHS": {}, "PIQP": {}}
    for country in sorted({code[:2] for code in rows}):
        data |= bench.database(countries=country).records("database", "DATA2")
        for solver, levels in solved.items():
            outcome = bench.baseline(countries=country, solver=solver, override_restart_in="empty")
            assert outcome.infeasible == []
            levels |= outcome.levels

    assert {key[:2]: value for key, value in data.items() if key[2] == "LEVL"} == observed
    for levels in solved.values():
        assert max(abs(levels[key] - level) / min(level, 1) for key, level in observed.items()) < 1e-6

    def total(activities, country=""):
        chosen = (
            key for key in data if key[2] == "LEVL" and key[1] in activities and key[0].startswith(country)
        )
        return sum(data[key] for key in chosen)

    wheat = sum(
        data.get((r, "SWHE", "LEVL", "2017"), 0) * data.get((r, "SWHE", "YILD", "2017"), 0) for r in rows
    )
    totals_and_readme_figures = [
        (total(["SWHE"], "DE"), 2918.720),
        (total(["SWHE"], "FR"), 5026.859),
        (total(["SWHE"]), 18239.375),
        (wheat, 105990.203),
        (total(CROPS), 136985.479),
        (total(["DCOL", "DCOH"], "DE"), 4024.513),
        (total(["DCOL", "DCOH"]), 16582.289),
        (total(["CAMR"]), 6814.305),
        (total(["CAFR"]), 8610.904),
        (total(["SOWS"]), 10144.055),
        (total(["PIGF"]), 216285.004),
    ]
    for ours, stated in totals_and_readme_figures:
        assert ours == pytest.approx(stated, abs=1e-3)
