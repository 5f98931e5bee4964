"""The table of factors and indicators, as GDX, CSV and Parquet."""

import csv
import json
import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from capri_workbench.definition.controls import read_number
from capri_workbench.results import Cube, write_gdx
from capri_workbench.results.special import Special
from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.findings import LostDraw
from capri_workbench.sensitivity.running import places
from capri_workbench.sensitivity.running.collection import SYNTHETIC, Collection
from capri_workbench.sensitivity.running.status import OK

TABLE_VERSION = 1
_ABOUT = b"capri_workbench"


def write_tables(design: Design, found: Collection, stage: Callable[[str], Path]) -> None:
    columns = _columns(design, found)
    with open(stage(places.RESULTS_CSV), "w", encoding="utf-8-sig", newline="") as file:
        rows = zip(*columns.values(), strict=True)
        csv.writer(file).writerows(list(map(_as_text, row)) for row in (columns, *rows))
    about = {"version": TABLE_VERSION, "notes": found.notes, "faults": found.faults}
    arrays = {
        name: pa.array(c, pa.float64() if name in found.values else None) for name, c in columns.items()
    }
    with open(stage(places.RESULTS_PARQUET), "wb") as binary:
        pq.write_table(pa.table(arrays, metadata={_ABOUT: json.dumps(about)}), binary)
    write_gdx(stage(places.RESULTS_GDX), _cubes(design, found, columns["status"]))


def read_collection(path: Path, indicators: list[str]) -> Collection:
    with open(path, "rb") as file:
        table = pq.ParquetFile(file).read(use_threads=False)
    about, columns = json.loads(table.schema.metadata[_ABOUT]), table.to_pydict()
    fates = zip(*(columns[name] for name in places.OWN_COLUMNS), strict=True)
    return Collection(
        {name: np.array(columns[name], np.float64) for name in indicators},
        [LostDraw(*fate) for fate in fates if fate[1] != OK],
        about["notes"],
        about["faults"],
    )


def _columns(design: Design, found: Collection) -> dict[str, list[Any]]:
    lost = {draw.number: draw for draw in found.lost}
    fates = [lost.get(draw) or LostDraw(draw, OK, "") for draw in range(1, len(design) + 1)]
    columns = dict(zip(places.OWN_COLUMNS, map(list, zip(*fates, strict=True)), strict=True))
    for name in design.names:
        drawn, choices = design.column(name).tolist(), design.choices.get(name)
        columns[name] = [choices[int(value)] for value in drawn] if choices else drawn
    for name, values in found.values.items():
        columns[name] = [None if math.isnan(value) else value for value in values.tolist()]
    if found.is_synthetic:
        columns[places.NOTE_COLUMN] = [SYNTHETIC] * len(design)
    return columns


def _as_text(cell: object) -> object:
    """Excel would run a text that begins like a formula."""
    is_formula = isinstance(cell, str) and cell.startswith(tuple("=+-@")) and read_number(cell) is None
    return f"'{cell}" if is_formula else cell


def _cubes(design: Design, found: Collection, states: list[str]) -> list[Cube]:
    """GDX stores no zero, so a true one is EPS. A choice is its option's number, from 1."""
    draws, zero = [f"d{draw:04}" for draw in range(1, len(design) + 1)], Special("EPS")
    columns = {name: design.column(name) + (name in design.choices) for name in design.names} | found.values
    records: dict[tuple[str, ...], float] = {
        (draw, name): value or zero
        for name, column in columns.items()
        for draw, value in zip(draws, column.tolist(), strict=True)
    }
    mark = "SYNTHETIC DATA. " if found.is_synthetic else ""
    sets: dict[str, tuple[tuple[str, ...], list[tuple[str, ...]], str]] = {
        "s_status": (("draw", "status"), list(zip(draws, states, strict=True)), "How each draw ended"),
        "s_factors": (("item",), [(name,) for name in design.names], "The factors"),
        "s_indicators": (("item",), [(name,) for name in found.values], "The indicators"),
    }
    return [
        Cube.from_records("p_study", ("draw", "item"), records, f"{mark}Factors and indicators"),
        *(
            replace(Cube.from_records(name, domains, dict.fromkeys(keys, 1.0), text), is_set=True)
            for name, (domains, keys, text) in sets.items()
        ),
    ]
