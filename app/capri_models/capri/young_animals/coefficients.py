"""How many young animals each activity delivers and needs."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from capri_models.capri.region import Array, Region
from capri_models.capri.sets import ANIMALS
from capri_workbench.task import Context, InputError, read_table

YOUNG_ANIMALS = ("YCAM", "YCAF", "YBUL", "YHEI", "YCOW", "YPIG", "YLAM")
BREEDERS = ("CAMR", "CAFR", "HEIR", "SOWS")  # their main output is a young animal
DEFAULT_FILE = Path(__file__).with_name("coefficients.csv")
ASSUMED = "The young-animal coefficients and prices are assumed defaults, not observations."
_PRICE = "PRICE"


@dataclass(frozen=True, eq=False)
class Coefficients:
    prices: Array  # EUR a head in the baseline
    by_activity: dict[str, Array]

    def net_output(self, region: Region, baseline: Region) -> Array:
        """Head a unit, by young animal (row) and activity (column). A breeder's output follows its yield."""
        matrix = np.zeros((len(YOUNG_ANIMALS), len(region.activities)))
        for column, activity in enumerate(region.activities):
            if (heads := self.by_activity.get(activity)) is not None:
                if activity in BREEDERS and baseline.yields[column] > 0:
                    heads = np.where(
                        heads > 0, heads * (region.yields[column] / baseline.yields[column]), heads
                    )
                matrix[:, column] = heads
        return matrix


def read_coefficients(path: Path = DEFAULT_FILE) -> Coefficients:
    table = read_table(path, ["activity", *YOUNG_ANIMALS])
    rows: dict[str, Array] = {}
    for row in table.rows():
        code = table.code(row, "activity")
        if code not in (_PRICE, *ANIMALS):
            advice = f"Write {_PRICE} or one of {', '.join(ANIMALS)}."
            raise table.error(row, f'"{code[:40]}" is no animal activity. {advice}')
        if code in rows:
            raise table.error(row, f'"{code}" occurs twice. Remove one of its rows.')
        rows[code] = np.array([table.number(row, animal) or 0.0 for animal in YOUNG_ANIMALS])
        if code == _PRICE and rows[code].min() <= 0:
            raise table.error(row, "a price is missing or not positive. Give each young animal one.")
    if _PRICE not in rows:
        raise InputError(f"the row {_PRICE} is missing. Add it, with each young animal's EUR a head.", path)
    return Coefficients(rows.pop(_PRICE), rows)


def chosen_coefficients(context: Context) -> Coefficients:
    if context.values["supply_young_animals"]:
        return read_coefficients(context.input("young_animals"))
    return read_coefficients()
