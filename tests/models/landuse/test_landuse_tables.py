"""Users' tables: reading, faults, templates, the restart file and the manual."""

import csv
from itertools import product
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capri_models.landuse.data import storage
from capri_models.landuse.data.faults import MAX_FAULTS_SHOWN
from capri_models.landuse.data.reading import FILE_NAMES, SCHEMAS, read_world
from capri_models.landuse.data.storage import read_world_gdx, world_cubes
from capri_models.landuse.data.writing import write_tables
from capri_models.landuse.synthetic import synthetic_world
from capri_models.landuse.tables import Number
from capri_models.landuse.world import World
from capri_workbench.results import Cube, write_gdx
from capri_workbench.task import InputError, read_table

SMALL = {
    "world": "base_year\n2010\n",
    "regions": "region\nNO\nSüd\n",
    "products": "product,kind\nRice,crop\nmilk,livestock\n",
    "units": "unit,region,grass_yield\n01,NO,2.5\n02,Süd,0\n",
    "land": "unit,cover,area\n01,cropland,100\n01,grassland,50\n02,cropland,0\n",
    "markets": "region,product,price,demand\nNO,Rice,200.5,150\nSüd,Rice,220,50\nNO,milk,300,20\n",
    "crops": "unit,product,system,area,yield\n01,Rice,irrigated,80,2.5\n",
    "animals": "animal,species\ncows,cattle\n",
    "systems": "system,kind\nhill,grazing\n",
    "herds": "unit,system,animal,number\n01,hill,cows,10\n",
    "livestock": "region,system,animal,grain,grass\nNO,hill,cows,0,2\n",
    "livestock_yields": "region,system,animal,product,yield\nNO,hill,cows,milk,2\n",
    "trade": "exporter,importer,product,quantity,cost\nNO,Süd,Rice,50,19.5\n",
    "drivers": "region,year,population\nNO,2010,5\nNO,2050,6\n",
}


def save(folder, **changed):
    for name, text in (SMALL | changed).items():
        if text is not None:
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def faults(folder):
    with pytest.raises(InputError) as caught:
        read_world(folder)
    return [
        line.removeprefix(str(folder))[1:] for line in str(caught.value).splitlines() if str(folder) in line
    ]


def contents(world):
    return world.base_year, world.synthetic, {name: list(rows.items()) for name, rows in world.tables.items()}


def test_a_world_typed_by_hand_gets_the_defaults(tmp_path):
    world = read_world(save(tmp_path))
    assert (world.base_year, world.synthetic, world.regions) == (2010, False, ["NO", "Süd"])
    assert world["units"]["01",] == {"region": "NO", "grass_yield": 2.5}
    market = world["markets"]["NO", "Rice"]
    assert (market["price"], market["price_elasticity"], market["transport_cost"]) == (200.5, -0.3, 0)
    assert world["drivers"]["NO", "2050"] == {
        "population": 6,
        "income": 1,
        "crop_yield": 1,
        "livestock_yield": 1,
    }
    assert world["forests"] == {}


def test_tables_as_german_excel_saves_them_give_the_same_world(tmp_path):
    expected = contents(read_world(save(tmp_path)))
    markets = "Märkte 2010\r\n\r\nPRODUCT;Region;Price;Demand;Note\r\nrice;no;200,5;150;x\r\n"
    (tmp_path / "markets.csv").write_bytes(
        f"{markets}MILK;No;300;20;\r\nRICE;SÜD;220;50;\r\n".encode("cp1252")
    )
    (tmp_path / "crops.csv").unlink()
    book = openpyxl.Workbook()
    book.active.append(["Unit", "Product", "System", "Area", "Yield", "Cost"])
    book.active.append(["01", "rice", "Irrigated", 80, 2.5, None])
    book.save(tmp_path / "Crops.xlsx")
    assert contents(read_world(tmp_path)) == expected


# fmt: off
ONE_FAULT = [
    ("crops", "01,Rice", "01,Ryce",
     'crops.csv:2: "Ryce" in column "product" is not in products.csv. Did you mean "Rice"'),
    ("crops", "irrigated", "wet", 'crops.csv:2: "wet" is no known system'),
    ("crops", "80,2.5", "-80,2.5", 'crops.csv:2: "-80" in column "area" is out of range'),
    ("crops", "80,2.5", "80,", 'crops.csv:2: column "yield" needs a number'),
    ("crops", "80,2.5", "80,2,5", "crops.csv:2: the row has 6 cells"),
    ("crops", "80,2.5", "102,2.5",
     "land.csv:2: the crops of 01 in crops.csv cover 102, but its cropland is 100"),
    ("crops", "80,2.5", "0,2.5", "trade.csv:2: NO exports Rice, but neither produces nor imports it"),
    ("crops", ",yield", ",harvest", "crops.csv:1: the header lacks yield"),
    ("crops", "01,Rice,irrigated,80,2.5\n", "", "crops.csv: the table has no rows"),
    ("markets", ",demand", ",demnd", 'markets.csv:1: the column "demnd" is unknown. Did you mean "demand"'),
    ("markets", "NO,milk,300,20\n", "NO,milk,300,20\nno,MILK,1,1\n",
     "markets.csv:5: NO, milk is already in line 4"),
    ("markets", "Süd,Rice,220,50\n", "",
     "trade.csv:2: this row needs one in markets.csv with region Süd, product Rice"),
    ("land", "01,cropland,100\n", "",
     "crops.csv:2: this row needs one in land.csv with unit 01, cover cropland"),
    ("land", "02,cropland,0\n", "", "units.csv:3: 02 has no row in land.csv"),
    ("units", "01,NO", "01,Nord", 'units.csv:2: "Nord" in column "region" is not in regions.csv'),
    ("regions", "Süd\n", "Süd\n=1+1\n", 'regions.csv:4: "=1+1" in column "region" is no code'),
    ("products", "Rice,crop", "Rice,wood",
     "crops.csv:2: Rice must be of kind crop, but products.csv says wood"),
    ("products", "milk,", "heat,bioenergy\nmilk,", "products.csv:3: bioenergy is counted in GJ"),
    ("livestock", "cows,0,2", "cows,1,2",
     "herds.csv:2: this herd needs grain, but feed.csv has no quantity for NO"),
    ("herds", "01,hill", "02,hill", "herds.csv:2: this row needs one in livestock.csv with region Süd"),
    ("trade", "NO,Süd", "NO,no", "trade.csv:2: exporter and importer are both NO"),
    ("drivers", "2050", "50", 'drivers.csv:3: "50" in column "year" is out of range'),
    ("world", "2010\n", "2010\n2020\n", "world.csv:3: a row is already in line 2"),
    ("world", "base_year\n2010", "base_year,version\n2010,2", "world.csv:2: the tables have version 2"),
    ("transitions", "", "region,from,to,maximum,cost\nNO,cropland,cropland,1,1\n",
     "transitions.csv:2: from and to"),
    ("processes", "", "region,process,level\nNO,mill,1\n", "processes.csv:2: mill has no row in recipes.csv"),
    ("trades", "", "exporter\n", None),
    ("transition", "", "region\n", "transition.csv: no table has this name. Rename it to transitions"),
]
# fmt: on


@pytest.mark.parametrize(("table", "old", "new", "expected"), ONE_FAULT)
def test_one_fault_gives_one_message_with_its_place(tmp_path, table, old, new, expected):
    save(tmp_path, **{table: SMALL.get(table, "").replace(old, new)})
    if expected is None:  # Another file beside the table of a similar name does no harm.
        assert read_world(tmp_path)["trade"]
    else:
        (message,) = faults(tmp_path)
        assert message.startswith(expected)


def test_the_faults_of_all_tables_come_at_once_and_are_bounded(tmp_path):
    strays = "".join(f"x{number},cropland,1\n" for number in range(500))
    forests = "unit,increment,saw_share,log_share\n01,5,0.7,0.6\n"
    found = faults(save(tmp_path, land=SMALL["land"] + strays, markets=None, forests=forests))
    assert len(found) == MAX_FAULTS_SHOWN + 3
    assert found[0].startswith('land.csv:5: "x0"')
    assert found[MAX_FAULTS_SHOWN] == f"land.csv: and {500 - MAX_FAULTS_SHOWN} more."
    assert found[-2].startswith("markets.csv: the table is missing")
    assert found[-1].startswith("forests.csv:2: saw_share exceeds log_share")


def test_a_folder_without_tables_is_named(tmp_path):
    with pytest.raises(InputError, match="no land-use tables"):
        read_world(tmp_path / "absent")


def test_a_synthetic_world_stays_equal_and_marked_as_template_and_restart(tmp_path):
    world = synthetic_world(3, 9)
    write_tables(world, lambda name: tmp_path / name)
    assert {path.name for path in tmp_path.iterdir()} == set(FILE_NAMES)
    assert all(path.read_text("utf-8-sig").startswith("# SYNTHETIC") for path in tmp_path.iterdir())
    assert contents(read_world(tmp_path)) == contents(world)
    cubes = world_cubes(world)
    assert all("Synthetic" in cube.description for cube in cubes)
    write_gdx(tmp_path / "world.gdx", cubes)
    assert contents(read_world_gdx(tmp_path / "world.gdx")) == contents(world)


@settings(max_examples=8)
@given(st.lists(st.floats(0, 100) | st.sampled_from([0.0, 1.125, 1e-7]), min_size=3, max_size=3))
def test_any_number_and_spelling_survives_both_round_trips(tmp_path, numbers):
    """The region NO and the product Rice are spelt otherwise as a choice and a column."""
    small = read_world(save(tmp_path))
    crop = dict(zip(("area", "rice", "water"), numbers, strict=True)) | {"yield": 1.0}
    world = World(2010, {**small.tables, "crops": {("01", "Rice", "irrigated"): crop}, "trade": {}})
    (out := tmp_path / "out").mkdir(exist_ok=True)
    write_tables(world, lambda name: out / name)
    write_gdx(out / "world.gdx", world_cubes(world))
    assert "SYNTHETIC" not in (out / "crops.csv").read_text("utf-8")
    assert contents(read_world(out)) == contents(read_world_gdx(out / "world.gdx")) == contents(world)


def test_the_short_cut_for_columns_agrees_with_the_reading_of_single_cells(tmp_path):
    parts = (
        ["", "-"],
        ["0", "7", "012", "999", "1000"],
        ["", ".5", ",5", ".125", ",125", ".1250"],
        ["", "e-3", "E99"],
    )
    texts = map("".join, product(*parts))
    lines = [f"x;{text}" for text in ("1.250", "-1,250", "0.125", *texts)]
    (tmp_path / "t.csv").write_text("\n".join(["key;value", *lines]))
    table = read_table(tmp_path / "t.csv", ["key", "value"])
    rows = list(table.rows())
    quick = table.plain_numbers(rows, "value")
    assert quick[:3] == [None, None, 0.125]
    for row, value in zip(rows, quick, strict=True):
        assert value is None or value == table.number(row, "value")


def test_a_template_saved_again_with_semicolons_reads_the_same(tmp_path):
    world = synthetic_world(2, 4)
    write_tables(world, lambda name: tmp_path / name)
    for path in tmp_path.iterdir():
        rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
        padded = (row + [""] * (len(rows[-1]) - len(row)) for row in rows)
        path.write_text("\n".join(";".join(row).replace(".", ",") for row in padded), "cp1252")
    assert contents(read_world(tmp_path)) == contents(world)


def test_a_restart_of_another_kind_or_version_is_refused(tmp_path, monkeypatch):
    write_gdx(tmp_path / "other.gdx", [Cube.from_records("p", [], {(): 1.0})])
    with pytest.raises(InputError, match="no land-use tables"):
        read_world_gdx(tmp_path / "other.gdx")
    with monkeypatch.context() as later:
        later.setattr(storage, "VERSION", 2)
        write_gdx(tmp_path / "later.gdx", world_cubes(World(2000, {})))
    with pytest.raises(InputError, match="version 2"):
        read_world_gdx(tmp_path / "later.gdx")


def manual_section(schema):
    lines = [f"### {schema.name}", "", f"{schema.meaning}.{'' if schema.optional else ' Required.'}", ""]
    lines += ["| Column | Meaning | Unit | Values | Default |", "|---|---|---|---|---|"]
    for column in (*schema.keys, *schema.values):
        if isinstance(column, Number):
            unit, values = column.unit, f"{column.low:g} to {column.high:g}"
        else:
            free = "A year" if column.name.endswith("year") else "A code"
            unit = ""
            values = f"From `{column.refers}`" if column.refers else ", ".join(column.choices) or free
        name = f"**{column.name}**" if column in schema.keys else column.name
        default = "" if column.default is None else column.default
        lines.append(f"| {name} | {column.meaning} | {unit} | {values} | {default} |")
    return "\n".join(lines) + "\n"


def test_the_manual_has_every_table_as_the_schema_declares_it():
    manual = (Path(__file__).parents[3] / "docs/landuse_data.md").read_text("utf-8")
    assert manual.partition("## The tables\n\n")[2] == "\n".join(map(manual_section, SCHEMAS))
