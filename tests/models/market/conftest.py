import pytest

from capri_models.capri.market import read_market

TASKS = ("Prepare FAOSTAT database", "Build global database", "Baseline calibration market model")


@pytest.fixture
def world(bench):
    """Run the three tasks, each with those of the settings that it has."""

    def run(**settings):
        bench.common = settings
        return [bench.run(task) for task in TASKS]

    return run


@pytest.fixture
def market(world):
    return read_market(world()[-1].files["market"])


@pytest.fixture
def assume(bench):
    def write(name, text):
        (bench.folder / "assumptions").mkdir(exist_ok=True)
        (bench.folder / "assumptions" / name).write_text(text)

    return write
