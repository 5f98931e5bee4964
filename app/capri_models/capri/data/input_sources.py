"""The files on feed and plant nutrients, and one country's cells in them, unchanged."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from capri_models.capri.data.sources import Terms, check_region, read_regional, second_value, unknown_code
from capri_models.capri.sets import ACTIVITIES, CROPS, FEEDS, GRASS
from capri_workbench.task import InputError, find_path, find_table, read_table

NUTRIENTS = ("N", "P2O5", "K2O")
FEED_NEEDS = ("ENNE", "CRPR")  # net energy [MJ] and crude protein [kg]

# What CAPRI lists among the activities and the model does not read: aggregates, values, balance positions.
_UNUSED = frozenset(
    (
        *("DCOW", "BULF", "HEIF", "RUMI", "NRUM", "CATA", "BEFM", "PKPL", "AGGT", "AGGR", "CACR", "CONC"),
        *("GRAS", "SETA", "SETF", "ARAB", "CERE", "PERM", "FODD", "OILS", "OAR1", "CORF", "UAAR", "FARM"),
        *("GROF", "INTF", "NETF", "LOSF", "FEDM", "DEMD", "IMPORT", "MTRADE"),
        *("UVAP", "UVAB", "UVAG", "EAAP", "EAAB", "EAAG", "PSHW", "PRII"),
        *("LISI", "DRMN", "DRMX", "DRMA", "FIDI", "FILG", "FICO", "FICT", "FISM", "FISF"),
        *("ENMR", "ENMC", "ENMH", "ENMP", "NH3HOU", "NH3STO", "NH3GRA", "NH3MIN", "NH3APP", "NH3TOT"),
        *("EXPPRD", "ATMOSD", "CRESID", "BIOFIX", "MINFER", "EXCRET", "SURSOI", "SURTOT", "LEACHI"),
        *("DENITR", "EROSOI", "GASMIN", "GASRES", "GASANI", "GASTOT", "RUNMIN", "RUNANI", "RUNTOT"),
    )
)


class ItemFile(NamedTuple):
    """A file with the columns region, activity, `item_column` and value."""

    path: str
    item_column: str
    items: Sequence[str]
    positions: Sequence[str] = ()  # what else is read from the activity column

    @property
    def header(self) -> list[str]:
        return ["region", "activity", self.item_column, "value"]


# GROF is the region's use of a feed [1000 t]. ENNE and CRPR are its contents per kg.
FEED_USE = ItemFile("sources/capreg/capreg_feed_use.csv", "item", (*FEEDS, "FEED"), ("GROF", *FEED_NEEDS))
FEED_REQUIREMENTS = ItemFile(
    "sources/capreg/capreg_feed_requirements.csv", "item", (*FEED_NEEDS, "DAYS", "DRMN", "DRMX")
)
MANURE = ItemFile("sources/capreg/capreg_manure_nutrients.csv", "nutrient", NUTRIENTS)
# NETF is the region's purchase of mineral fertiliser [1000 t].
CROP_NEEDS = ItemFile("sources/capreg/capreg_nutrient_coefs.csv", "nutrient", NUTRIENTS, ("NETF",))
NITROGEN_CONTENTS = "{year}/environment/crop_nutrient_export.csv"
CROPS_BY_NAME = {crop: (crop,) for crop in CROPS} | {"MAIZ": ("CORN",), "GRAS": GRASS, "STRA": ()}


@dataclass(frozen=True, kw_only=True)
class InputSources:
    feed_use: Terms
    feed_requirements: Terms
    manure: Terms
    crop_needs: Terms
    nitrogen_contents: dict[str, float]


def read_input_sources(folder: Path, country: str, year: str) -> InputSources:
    def place(name: str) -> Path:
        return find_table(find_path(folder, name.format(year=year)))

    def read(file: ItemFile) -> Terms:
        return read_items(place(file.path), file, country)

    return InputSources(
        feed_use=read(FEED_USE),
        feed_requirements=read(FEED_REQUIREMENTS),
        manure=read(MANURE),
        crop_needs=read(CROP_NEEDS),
        nitrogen_contents=read_nitrogen_contents(place(NITROGEN_CONTENTS)),
    )


def read_items(path: Path, file: ItemFile, country: str) -> Terms:
    wanted = {*ACTIVITIES, *file.positions}
    terms: Terms = {}
    for line, (region, activity, item), value in read_regional(path, file.header).entries(country):
        if activity not in wanted:
            if activity in _UNUSED:
                continue
            raise unknown_code(activity, (*ACTIVITIES, *file.positions), path, line)
        if item not in file.items:
            raise unknown_code(item, file.items, path, line)
        if region not in terms:
            terms[check_region(region, path, line)] = {}
        if terms[region].setdefault((activity, item), value) != value:
            raise second_value(region, (activity, item), path, line)
    return terms


def read_nitrogen_contents(path: Path) -> dict[str, float]:
    contents: dict[str, float] = {}
    for line, (name,), value in read_table(path, ["crop", "N_kg_t"]).entries(""):
        if name not in CROPS_BY_NAME:
            raise unknown_code(name, CROPS_BY_NAME, path, line)
        if not 0 <= value <= 1000:
            raise InputError(f"N_kg_t of {name} is {value:g}. Give 0 to 1000 kg for a tonne.", path, line)
        for crop in CROPS_BY_NAME[name]:
            if contents.setdefault(crop, value) != value:
                raise second_value(crop, ["N_kg_t"], path, line)
    return contents
