"""The task "Generate trend projection"."""

from capri_models.capri.gdx.symbols import Records, Symbol
from capri_models.capri.national.files import DOMAINS, read_national, write_table
from capri_models.capri.national.items import LEVL, YILD
from capri_models.capri.national.regional_series import BASE
from capri_models.capri.national.run import adjust, note_synthetic
from capri_models.capri.national.series import Country
from capri_models.capri.national.tasks import user_file
from capri_models.capri.trends.fit import fit_trend, observations
from capri_models.capri.trends.holdout import Score, hold_out
from capri_models.capri.trends.land import LandBalances
from capri_models.capri.trends.projection import Base, Projection
from capri_models.capri.trends.supports import read_supports
from capri_workbench.results import write_gdx
from capri_workbench.task import Context

PROJECTION = Symbol("DATA2", DOMAINS, "Trend projection")
GROWTH = Symbol("p_trendGrowth", DOMAINS[:3], "Fitted growth of the national series a year, before damping")


def generate_trend_projection(context: Context) -> None:
    countries, synthetic = read_national(context.input("national"), context.values["countries"])
    observed: Records = {}
    for path in context.inputs("series"):
        records, invented = BASE.read(path)
        observed |= records
        synthetic |= invented
    base = Base.from_records(observed, int(context.values["base_year"]))
    trends = {
        (country.code, item, row): fit_trend(*observations(country, item, row), row)
        for country in countries
        for item, row in country.series
        if row in (LEVL, YILD)
    }
    growth = GROWTH.cube({key: trend.growth for key, trend in trends.items()}, synthetic)
    context.checkpoint("fitted trends", [growth])

    projections = [Projection(base, trends, int(year)) for year in context.values["simulation_years"]]
    _follow_supports(context, base, projections)
    balances = LandBalances(projections)
    if (solution := adjust(context, balances.problem(), synthetic)) is None:
        context.log("Lower the expert values for these regions' crops, or raise that of their ARAB or GRAS.")
        return
    balances.apply(solution)
    for projection, path in zip(projections, context.outputs("trends"), strict=True):
        write_gdx(path, [PROJECTION.cube(projection.records(), synthetic), growth])
    _report_hold_out(context, countries, synthetic)
    if flat := [country.code for country in countries if not country.series]:
        context.note(f"No national series, and so no fitted trends, for {', '.join(flat)}.")
    note_synthetic(context, synthetic)


def _follow_supports(context: Context, base: Base, projections: list[Projection]) -> None:
    for control, weight, binding in (
        ("national_outlook", context.values["national_outlook_weight"], False),
        ("national_expert_values", 1.0, True),
    ):
        if path := user_file(context, control):
            supports = read_supports(path, base.regions, base.year)
            context.note(f"{path.name} has {len(supports)} series for the selected countries.")
            for projection in projections:
                for support in supports:
                    projection.follow(support, weight, binding)


def _report_hold_out(context: Context, countries: list[Country], synthetic: bool) -> None:
    last = context.values["national_holdout_year"]
    scores = hold_out(countries, last)
    write_table(context.output("holdout"), Score._fields, scores, synthetic)
    errors = [
        f"{'levels' if score.row == LEVL else 'yields'} {score.trend_weighted:.1f} % "
        f"(no change: {score.no_change_weighted:.1f} %)"
        for score in scores
        if score.region == "ALL"
    ]
    if errors:
        context.note(f"Hold-out error after {last}, weighted by area: {', '.join(errors)}.")
    else:
        context.note(f"No hold-out test: no series has enough figures before and after {last}.")
