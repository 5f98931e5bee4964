import random

import pytest

from capri_models.capri.scenarios import Scenario, changes_by_group, read_scenario
from capri_workbench.shipped import shipped
from capri_workbench.task import InputError

SHIPPED = sorted(shipped("resources/scenarios").glob("*.yaml"))


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "s.yaml").write_bytes(text.encode(encoding))
        return read_scenario(tmp_path / "s.yaml")

    return read


def test_shipped_scenarios_are_described_and_differ():
    scenarios = [read_scenario(path) for path in SHIPPED]
    assert all(scenario.description for scenario in scenarios)
    contents = {(s.changes, s.set_aside, s.carbon_price, s.abatement, s.tariffs) for s in scenarios}
    assert len(contents) == len(SHIPPED) >= 7


def test_the_later_entry_holds_and_no_is_norway(read):
    scenario = read(
        "changes:\n- {activity: CERE, price: 20, yield: -5}\n- {region: [NO, DE2], activity: SWHE, price: 0}"
    )
    crops = ["SWHE", "BARL", "RAPE"]
    assert scenario.factors("price", "DE11", crops).tolist() == [1.2, 1.2, 1]
    assert scenario.factors("price", "NO01", crops).tolist() == [1, 1.2, 1]
    assert scenario.factors("yield", "DE21", crops).tolist() == [0.95, 0.95, 1]


def test_a_tasks_table_is_a_scenario():
    assert changes_by_group({"OILS": {"premium": -50}}).factors("premium", "FR10", ["RAPE"]) == [0.5]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_other_ways_of_typing(read, encoding):
    text = "Description: Öl\r\nSet-aside: 7,5 %\r\nABATEMENT: On\r\ntariffs:\r\n\tproduct: beef\r\n\trate: 5"
    scenario = read(text, encoding)
    assert (scenario.description, scenario.set_aside, scenario.abatement) == ("Öl", 0.075, True)
    assert scenario.tariffs[0][:5] == ("EU", "", ("BEEF",), None, 5)


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("\ncarbon_prize: 5", 2, 'Did you mean "carbon_price"'),
        ("changes:\n- {activity: SWEH, price: 1}", 2, 'Did you mean "SWHE"'),
        ("changes:\n- region: DE, FR\n  price: 1", 2, "no country or region"),
        ("changes:\n- region:\n  price: 1", 2, "value is missing"),
        ("changes:\n- {price: 1,5}", 2, "decimal point"),
        ("changes:\n- {region: DE}", 2, "changes nothing"),
        ("changes:\n- price: -101", 2, "out of range"),
        ("carbon_price: 1,000", 1, "thousands"),
        ("carbon_price: nan", 1, "not a number"),
        ("set_aside: 1\nset_aside: 2", 2, "occurs twice"),
        ("tariffs:\n- {change: 1, rate: 1}", 2, "either"),
        ("changes:\n- {price: 1", 2, "not valid YAML"),
        ("region,activity,price_pct", 1, "key: value"),
        ("changes: &a [*a]", 1, "no finished &anchor"),
    ],
)
def test_an_error_names_its_line(read, text, line, message):
    with pytest.raises(InputError, match=message) as caught:
        read(text)
    assert (caught.value.line, caught.value.file[-6:]) == (line, "s.yaml")


def test_regions_are_checked_only_in_the_countries_that_run(read):
    scenario = read("changes:\n- {region: DE9, price: 1}")
    scenario.check_regions(["FR10"])
    with pytest.raises(InputError, match='no region "DE9"'):
        scenario.check_regions(["DE11"])


def test_damaged_files_give_a_scenario_or_a_message(read):
    dice = random.Random(5)
    for _ in range(400):
        text = list(dice.choice(SHIPPED).read_text())
        for _ in range(dice.randint(1, 4)):
            text[dice.randrange(len(text))] = dice.choice([*"{}[]:,-&*!|>'\"%#?\n\t 0\x01", ""])
        try:
            assert isinstance(read("".join(text)), Scenario)
        except InputError as error:
            assert error.file
