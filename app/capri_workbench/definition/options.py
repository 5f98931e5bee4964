"""The options of a choice, and where they come from."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.files import is_partial, match_case
from capri_workbench.reading.sheets import find_table, read_sheets, workbook_for

MAX_RANGE_ITEMS = 10_000
_ITEM = re.compile(r'(?:"[^"]*+"|[^,"]++|")++')
_RANGE = re.compile(r"(\D{0,200}+)(\d{1,9})\*\1(\d{1,9})")


class Option(NamedTuple):
    code: str
    text: str = ""
    aliases: tuple[str, ...] = ()
    # The spaces between code and text. GGIG keeps them in a table's labels.
    gap: str = ""

    def __str__(self) -> str:
        return f'{self.code} "{self.text}"' if self.text else self.code


def option_key(code: str) -> str:
    return code.strip().lower().replace("\\", "/")


@lru_cache(maxsize=1024)
def split_items(text: str) -> tuple[str, ...]:
    """Split at the commas outside quotes, and drop empty items."""
    return tuple(item.strip() for item in _ITEM.findall(text) if item.strip())


@lru_cache(maxsize=256)
def parse_option(item: str) -> Option:
    """Read `CODE` or `CODE "Text"`."""
    code, _, text = item.partition('"')
    if not code.strip():
        code, text = text, ""
    gap = code[len(code.rstrip()) :] if text else ""
    return Option(code.strip(' \t"'), text.rstrip().removesuffix('"'), gap=gap)


def range_size(item: str) -> int:
    """How many options a range stands for, up to one past the limit. 0 for any other item."""
    span = _RANGE.fullmatch(item.strip()) if "*" in item else None
    return min(len(range(int(span[2]), int(span[3]) + 1)), MAX_RANGE_ITEMS + 1) if span else 0


def expand_option(item: str) -> list[Option]:
    """One option, or all those of a range such as `2010*2014`."""
    span = _RANGE.fullmatch(item.strip())
    if not span:
        return [parse_option(item)]
    numbers = range(int(span[2]), int(span[3]) + 1)
    if not 0 < len(numbers) <= MAX_RANGE_ITEMS:
        raise InputError(f"the range {item} must rise, and stay in the limit of {MAX_RANGE_ITEMS:,} items.")
    return [Option(f"{span[1]}{number:0{len(span[2])}}") for number in numbers]


class Options:
    """A list of options that finds them by code or alias, in any letter case."""

    def __init__(self, options: Iterable[Option] = (), fault: str = "") -> None:
        """`fault` says why their source could not be read."""
        self.fault = fault
        self._options = tuple(options)
        self._by_key: dict[str, list[Option]] = {}
        for option in self._options:
            for key in {option_key(name) for name in (option.code, *option.aliases)}:
                self._by_key.setdefault(key, []).append(option)

    def __iter__(self) -> Iterator[Option]:
        return iter(self._options)

    def __len__(self) -> int:
        return len(self._options)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Options) and self._options == other._options

    def __hash__(self) -> int:
        return hash(self._options)

    @property
    def codes(self) -> list[str]:
        return [option.code for option in self._options]

    def find(self, item: str) -> list[Option]:
        return self._by_key.get(option_key(parse_option(item).code), [])


@dataclass(frozen=True, eq=False)
class OptionSource:
    """Listed options. Subclasses read theirs from the place that the template `location` names."""

    items: Options
    location: str = ""

    def read(self, location: str | None) -> Options:
        return self.items


@dataclass(frozen=True, eq=False)
class FileNames(OptionSource):
    subfolders: bool = False

    def read(self, location: str | None) -> Options:
        if location is None:
            return Options()
        folder, pattern = match_case(Path(location).parent), Path(location).name.lower()
        found = []
        for parent, _, names in os.walk(folder):
            paths = (Path(parent, name) for name in names if _fits(name.lower(), pattern))
            found += [path.relative_to(folder).with_suffix("") for path in paths if not is_partial(path)]
            if not self.subfolders:
                break
        return Options(Option(name) for name in sorted({path.as_posix() for path in found}, key=str.lower))


def _fits(name: str, pattern: str) -> bool:
    """Excel keeps a file that begins with ~$ beside each open workbook."""
    return not name.startswith("~$") and (
        fnmatchcase(name, pattern) or fnmatchcase(name, workbook_for(pattern))
    )


@dataclass(frozen=True, eq=False)
class FolderNames(OptionSource):
    def read(self, location: str | None) -> Options:
        if location is None:
            return Options()
        pattern = Path(location).name.lower().replace("*.*", "*")
        _, names, _ = next(os.walk(match_case(Path(location).parent)), ("", [], []))
        return Options(Option(n) for n in sorted(names, key=str.lower) if fnmatchcase(n.lower(), pattern))


@dataclass(frozen=True, eq=False)
class PresentItems(OptionSource):
    """The items with which some line of a data file begins."""

    otherwise: tuple[str, ...] = ()

    def read(self, location: str | None) -> Options:
        if location is None:
            return Options(option for option in self.items if option.code in self.otherwise)
        try:
            sheets = read_sheets(find_table(Path(location)), 256 * 2**20, sys.maxsize)
        except InputError:
            return self.items  # The task reads the file too, and words the fault better.
        text = "\n".join(line for sheet in sheets for line in sheet.lines).upper()
        # A code followed by a longer word is a title or a header, not a region.
        starts = set(re.findall(r"""^[ "']*(\w{2,8})["' ]*[,;\t|][ "']*[-\d.,;\t|]""", text, re.M))
        present = [item for item in self.items if any(s.startswith(item.code.upper()) for s in starts)]
        return Options(present) if present else self.items
