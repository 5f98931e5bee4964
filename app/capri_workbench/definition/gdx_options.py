"""Options and table values that come from a GDX file."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from capri_workbench.definition.options import Option, Options, OptionSource
from capri_workbench.errors import InputError
from capri_workbench.files import match_case
from capri_workbench.results.small_gdx import read_small_symbol

# GGIG hands EPS to GAMS as Java's smallest float.
_EPS = "1.4E-45"


class GdxRecords(Options):
    """A symbol's records. As options, they are the labels of its first dimension."""

    def __init__(self, records: Mapping[tuple[str, ...], str], fault: str = "") -> None:
        self.records = records
        super().__init__(self.labels(0), fault)

    def labels(self, dimension: int) -> Iterable[Option]:
        return map(Option, dict.fromkeys(key[dimension] for key in self.records))

    @property
    def dimension(self) -> int:
        return len(next(iter(self.records), ()))


@dataclass(frozen=True, eq=False)
class GdxSymbol(OptionSource):
    symbol: str = ""

    def read(self, location: str | None) -> GdxRecords:
        if location is None:
            return GdxRecords({}, "no data folder is set.")
        path = match_case(Path(location))
        if not os.path.isfile(path):
            return GdxRecords({}, f"{path} does not exist.")
        try:
            records = read_small_symbol(path, self.symbol)
        except InputError as error:
            return GdxRecords({}, str(error))
        texts = {
            key: _EPS if repr(value) == "EPS" else f"{value:.15g}" for key, value in records.items() if key
        }
        return GdxRecords(texts)
