import pytest
from hypothesis import given
from hypothesis import strategies as st

from capri_models.landuse.scenario import lever
from capri_models.landuse.scenario_file import LEVERS, acts_in, read_scenario
from capri_models.landuse.world import World
from capri_workbench.task import InputError

WORLD = World(2000, {"regions": {("NO",): {}, ("South",): {}, ("12",): {}}})


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("scenarios") / "mine.yaml"

    def scenario(text):
        path.write_text(text, encoding="utf-8")
        return read_scenario(path, WORLD)

    return scenario


def test_a_lever_is_a_number_or_by_year_or_by_region(read):
    scenario = read(
        "Carbon price: 25 USD/t\n"
        "diet_shift: {2020: 10 %, 2040: 30}\n"
        "forest_protection:\n  World: 20\n  no:\n    2030: 50,5\n  12: 100\n"
    )
    assert lever(scenario.carbon_price, "South", 2010) == 25
    shifts = [lever(scenario.diet_shift, "NO", year) for year in (2010, 2020, 2030, 2050)]
    assert shifts == pytest.approx([0, 0.1, 0.2, 0.3])
    protection = [lever(scenario.forest_protection, region, 2030) for region in ("South", "NO", "12")]
    assert protection == pytest.approx([0.2, 0.505, 1])
    assert lever(scenario.forest_protection, "NO", 2020) == 0


def test_a_scenario_acts_from_its_first_value_above_zero(read):
    scenario = read("diet_shift:\n  south: {2020: 0, 2050: 30}")
    assert [acts_in(scenario, WORLD, year) for year in (2010, 2020, 2021)] == [False, False, True]
    assert not acts_in(read("carbon_price: 5"), WORLD, 2000)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("version: 1\ncarbon_prize: 5", 2, 'Did you mean "carbon_price"'),
        ("version: 2", 1, "newer"),
        ("carbon_price:\n  Suoth: 5", 2, 'Did you mean "South"'),
        ("carbon_price:\n  South: 5\n  south: 6", 3, "twice"),
        ("carbon_price:\n  South: 5\n  2030: 6", 3, "years and regions are mixed"),
        ("carbon_price:\n  2030: 5\n  40: 6", 3, "four digits"),
        ("carbon_price:\n  2030:\n    South: 6", 3, "single value"),
        ("carbon_price:\n  2030: -5", 2, '"-5"'),
        ("carbon_price:\n  2030: 5 EUR/t", 2, "USD/t"),
        ("diet_shift:\n  2030: 5\n  2040: 101", 3, "100"),
        ("description: x\ndiet_shift:", 2, "missing"),
        ("diet_shift: [1, 2]", 1, "single value"),
    ],
)
def test_a_fault_is_named_with_its_line(read, text, line, cause):
    with pytest.raises(InputError, match=cause) as raised:
        read(text)
    assert raised.value.line == line


WORDS = st.sampled_from(
    ["2030", "2030 ", "²", "٢٠٣٠", "world", "NO", "12", "5", "1e999", "nan", "-1", "~", "{}"]
)
VALUES = st.recursive(
    WORDS, lambda inner: st.dictionaries(WORDS, inner, max_size=3).map(lambda d: str(d).replace("'", ""))
)


@given(st.sampled_from(list(LEVERS)), VALUES)
def test_whatever_is_accepted_is_in_range(read, name, value):
    try:
        schedule = getattr(read(f"{name}: {value}"), name)
    except InputError:
        return
    for region in WORLD.regions:
        assert 0 <= lever(schedule, region, 2040) <= LEVERS[name].highest * LEVERS[name].scale
