import numpy as np
import pytest

from capri_models.capri.national.series import Country, Series
from capri_models.capri.trends.fit import fit_trend
from capri_models.capri.trends.holdout import hold_out
from capri_workbench.task import InputError

YEARS = np.arange(2000.0, 2021.0)


def project(chain, rows, control="national_expert_values", **typed):
    (chain.folder / "values.csv").write_text("region,activity,item,year,value\n" + rows)
    chain.run("Generate trend projection", **{control: "values.csv"}, **typed)
    return chain.records("baseline/trends_1717.gdx") | chain.records("baseline/trends_1730.gdx")


def test_the_fit_agrees_with_numpy_and_is_bounded():
    values = np.exp(0.01 * (YEARS - 2000) + np.random.default_rng(0).normal(0, 1e-4, len(YEARS)))
    slope = np.polyfit(YEARS, np.log(values), 1, w=np.sqrt(0.9 ** (2020 - YEARS)))[0]
    assert fit_trend(YEARS, values, "YILD").growth == pytest.approx(slope, rel=1e-6)
    assert fit_trend(YEARS, 2 ** (YEARS - 2000), "LEVL").factor(33) < 1.3
    assert fit_trend(YEARS[:5], values[:5], "YILD").growth == 0


def test_the_hold_out_does_not_see_the_later_years():
    values = np.where(YEARS <= 2017, 4.0, 5.0)
    country = Country("DE", list(range(2000, 2021)), {("SWHE", "LEVL"): Series(values, np.ones(21))})
    score = hold_out([country], 2017)[0]
    assert (score.forecasts, score.trend_mean, score.no_change_mean) == pytest.approx((3, 20, 20))


def test_expert_values_are_met_and_the_other_crops_make_room(chain):
    rows = (
        "NO,BARL,GROF,2030,2500\nall,SWHE,YILD,2017,100\nall,SWHE,YILD,2043,121\nNO_SYN01,SWHE,LEVL,2030,99\n"
    )
    data = project(chain.run_all(), rows + "FR,SWHE,LEVL,2030,1\n")
    assert data["NO", "BARL", "GROF", "2030"] == pytest.approx(2500)
    assert data["NO_SYN01", "SWHE", "LEVL", "2030"] == pytest.approx(99)
    assert data["NO", "SWHE", "YILD", "2030"] / data["NO", "SWHE", "YILD", "2017"] == pytest.approx(
        1.1, rel=0.02
    )
    assert data["NO_SYN01", "ARAB", "LEVL", "2030"] == pytest.approx(data["NO_SYN01", "ARAB", "LEVL", "2017"])


def test_an_outside_projection_counts_with_its_weight(chain):
    rows = "NO,PIGF,LEVL,2017,1\nNO,PIGF,LEVL,2030,1.44\nNO,GRAS,LEVL,2017,1\nNO,GRAS,LEVL,2030,0.81\n"
    data = project(chain.run_all(), rows, "national_outlook")
    ratios = [
        data["NO", name, "LEVL", "2030"] / data["NO", name, "LEVL", "2017"] for name in ("PIGF", "GRAE")
    ]
    assert ratios == pytest.approx([1.2, 0.9])


def test_expert_values_beyond_the_land_name_the_constraint(chain):
    project(chain.run_all(), "NO_SYN02,SWHE,LEVL,2030,1e5\n")
    assert "NO_SYN02, constraint ARAB_2030" in chain.infeasible


@pytest.mark.parametrize(
    "row", ["NO9,SWHE,LEVL,2030,1", "NO,WHEAT,LEVL,2030,1", "NO,ARAB,YILD,2030,1", "NO,SWHE,LEVL,2030,0"]
)
def test_a_bad_expert_row_is_named(chain, row):
    with pytest.raises(InputError, match=r"values\.csv:2"):
        project(chain.run_all(), row)
