import pytest
from hypothesis import given
from hypothesis import strategies as st

from capri_models.cge.data.synthetic import synthetic_database
from capri_models.cge.scenario_file import LEVERS, read_scenario
from capri_models.cge.specification import CarbonTax, EmissionsCap, ProductivityShock, TariffChange
from capri_workbench.task import InputError

WORLD = synthetic_database(2, 3, 0)
FIRST, SECOND = WORLD.regions


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("scenario") / "mine.yaml"

    def shocks(text):
        path.write_text(text, "utf-8")
        return read_scenario(path, WORLD).shocks

    return shocks


def test_each_form_becomes_a_shock_in_the_models_units(read):
    assert read(
        f"""
        tariff_cut:
          - value: 25 %
          - {{value: 100, regions: {FIRST.upper()}, origins: [{SECOND}], sectors: [Crops, oil]}}
        tariff_rate: {{value: {{2025: 10}}, regions: [{SECOND}]}}
        Carbon_Tax: {{2030: 50, 2021: 5 USD/t}}
        emissions_cap: 80
        productivity: -50
        """
    ) == (
        TariffChange(path=0.75),
        TariffChange(path=0, regions=(FIRST,), origins=(SECOND,), sectors=("crops", "oil")),
        TariffChange(path={2025: 0.1}, regions=(SECOND,), as_rate=True),
        CarbonTax(path={2021: 5, 2030: 50}),
        EmissionsCap(path=0.8),
        ProductivityShock(path=0.5),
    )


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("version: 1\ncarbon_tex: 5", 2, 'Did you mean "carbon_tax"'),
        ("", 0, "empty"),
        ("version: 2", 1, "newer"),
        ("version: 1\ncarbon_tax:", 2, "a value is missing"),
        ("tariff_cut: 101", 1, "100"),
        ("emissions_cap: 0.8", 1, "%"),
        ("productivity:\n  value: 5\n  sectors: [crop]", 3, 'Did you mean "crops"'),
        ("productivity:\n  value: 5\n  regions: []", 3, "no regions are named"),
        ("productivity:\n  sectors: crops", 2, '"value" is missing'),
        ("carbon_tax:\n  value: 5\n  sectors: crops", 3, "sectors"),
        ("carbon_tax:\n  2025: 5\n  30: 10", 3, "four digits"),
    ],
)
def test_a_fault_is_named_with_its_line(read, text, line, words):
    with pytest.raises(InputError) as error:
        read(text)
    assert error.value.line == line and words in str(error.value)


PIECES = [*LEVERS, "value", "regions", "sectors", FIRST, "2030", "5", ": ", "\n", "  ", "- ", *"[]{},"]


@given(st.lists(st.sampled_from(PIECES), max_size=14))
def test_any_text_gives_shocks_or_a_message(read, pieces):
    try:
        shocks = read("".join(pieces))
    except InputError as error:
        assert "mine.yaml" in str(error)
    else:
        assert all(shock.value(2200) >= 0 for shock in shocks)
