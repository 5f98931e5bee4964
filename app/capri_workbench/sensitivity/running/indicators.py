"""Reads the indicators from the results of one draw."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capri_workbench.errors import InputError, explain
from capri_workbench.jobs.declared_files import matches
from capri_workbench.reading.choices import chosen, unknown
from capri_workbench.results import special
from capri_workbench.results.gdx_file import Records
from capri_workbench.results.gdx_reader import open_gdx
from capri_workbench.results.table_files import ResultTable
from capri_workbench.sensitivity.running.status import Status, result_stamps
from capri_workbench.sensitivity.study import Indicator

_AGGREGATES = {"sum": np.sum, "mean": np.mean, "min": np.min, "max": np.max}


class Reading(NamedTuple):
    """`value` is NaN where it is missing. `fault` says why nothing could be read."""

    value: float
    has_records: bool = False
    fault: str = ""


class DrawResults:
    """Only the files that the draw's last jobs wrote."""

    def __init__(self, folder: Path, jobs: Sequence[Status]) -> None:
        self._folder = folder
        stamps = result_stamps(folder)
        self._files = sorted(p for p, now in stamps.items() if any(job.older.get(p) != now for job in jobs))
        self._outputs: dict[str, list[str]] = {}
        for name, paths in (entry for job in jobs for entry in job.outputs.items()):
            self._outputs.setdefault(name, []).extend(paths)
        self._symbols: dict[tuple[Path, str], Records] = {}
        self.is_synthetic = False

    def read(self, indicator: Indicator) -> Reading:
        try:
            numbers = np.concatenate([self._numbers(path, indicator) for path in self._paths(indicator)])
        except (InputError, OSError) as error:
            return Reading(math.nan, fault=explain(error))
        if len(numbers):
            value = float(_AGGREGATES[indicator.aggregate](numbers))  # type: ignore[operator]
        else:
            value = 0.0 if indicator.absent == "zero" else math.nan
        if not math.isfinite(value):
            return Reading(math.nan, bool(len(numbers)))
        return Reading(
            value if indicator.above is None else float(value > indicator.above), bool(len(numbers))
        )

    def _paths(self, indicator: Indicator) -> list[Path]:
        typed = (indicator.file or "*.gdx").replace("\\", "/").removeprefix("./")
        name = chosen(indicator.file, self._outputs)
        patterns = self._outputs[name] if name else [f"results/{typed}"]
        paths = [self._folder / path for path in self._files if any(_fits(path, p) for p in patterns)]
        if not paths:
            raise InputError(f'The draw wrote no file "{typed}".')
        return paths

    def _numbers(self, path: Path, indicator: Indicator) -> NDArray[np.float64]:
        if path.suffix.lower() != ".gdx":
            return _table_numbers(path, indicator)
        key = path, indicator.symbol.lower()
        if key not in self._symbols:
            with open_gdx(path) as file:
                self._symbols[key] = file.records(indicator.symbol)
                self.is_synthetic |= any(
                    symbol.description.startswith("SYNTHETIC") for symbol in file.symbols
                )
        records = self._symbols[key]
        dimensions = records.keys.shape[1]
        if indicator.labels and len(indicator.labels) != dimensions:
            raise InputError(
                f"{indicator.symbol} has {dimensions} dimensions, but the indicator has "
                f'{len(indicator.labels)} labels. Write "*" for a dimension that it covers whole.'
            )
        kept = np.ones(len(records.numbers), np.bool_)
        for dimension, pattern in enumerate(indicator.labels):
            if pattern != "*":
                used = np.unique(records.keys[kept, dimension]).tolist()
                fitting = [position for position in used if _fits(records.labels[position], pattern)]
                kept &= np.isin(records.keys[:, dimension], fitting)
        is_number = np.isin(records.specials[kept], (special.NUMBER, special.EPS))
        return np.where(is_number, records.numbers[kept], np.nan)


def _table_numbers(path: Path, indicator: Indicator) -> NDArray[np.float64]:
    """The labels go with the first columns. The symbol is the column of values, by default the last."""
    table = ResultTable(path)
    heading = chosen(indicator.symbol, table.headings) if indicator.symbol else table.headings[-1]
    if heading is None:
        raise InputError(unknown(indicator.symbol, "column", table.headings), path)
    if len(indicator.labels) >= len(table.headings):
        raise InputError("the indicator has more labels than the table has columns for them.", path)
    place = table.headings.index(heading)
    columns = [table.column(at) for at in range(len(indicator.labels))]
    rows = zip(table.numbers(place), table.column(place), *columns, strict=True)
    kept = [row[0] for row in rows if row[1] and all(map(_fits, row[2:], indicator.labels))]
    return np.array(kept, np.float64)


def _fits(text: str, pattern: str) -> bool:
    text, pattern = text.lower(), pattern.lower()
    return matches(text, pattern) if "*" in pattern else text == pattern
