"""What the user wants to see of a symbol, as plain data."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.names import did_you_mean, shortened

# Dimensions that no file stores: for several files, for variables and equations, and for `show="all"`.
SCENARIO, FIELD, MEASURE = "scenario", "field", "measure"
FIELDS = ("level", "marginal", "lower", "upper", "scale")
MEASURES = ("value", "difference", "percent")
AGGREGATES = ("sum", "mean", "min", "max")
SHOWS = ("values", "difference", "percent", "all")
_NUMBER_FORMAT = re.compile(r"(,?\.(1[0-7]|[0-9])[feg])?")


class Sort(NamedTuple):
    """Rows by their values in the column with this key, or by their labels if `column` is None."""

    column: tuple[str, ...] | None = None
    descending: bool = False


@dataclass(frozen=True)
class View:
    """A dimension without a filter keeps all its labels. One in neither rows nor columns is collapsed.

    `aggregate` is what the user asked for where several records fall in one cell. With None, only what is
    known to be additive is summed. `number_format` is empty, or one of Python's such as `,.2f` or `.3e`.
    """

    symbol: str
    rows: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    filters: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    aggregate: str | None = None
    reference: str | None = None
    show: str = "values"
    sort: Sort | None = None
    number_format: str = ""
    title: str = ""

    def __post_init__(self) -> None:
        if self.aggregate is not None:
            _check_choice("aggregate", self.aggregate, AGGREGATES)
        _check_choice("show", self.show, SHOWS)
        if not _NUMBER_FORMAT.fullmatch(self.number_format):
            wrong = shortened(self.number_format)
            raise InputError(f'"{wrong}" is not a number format. Write one like ",.2f", ".3e" or ".6g".')
        placed: set[str] = set()
        for dimension in (*self.rows, *self.columns):
            if dimension.lower() in placed:
                raise InputError(f'the view places "{shortened(dimension)}" twice. Remove one of the two.')
            placed.add(dimension.lower())

    def to_data(self) -> dict[str, Any]:
        """For YAML and JSON. What has its default is left out."""
        data = {
            "symbol": self.symbol,
            "rows": list(self.rows),
            "columns": list(self.columns),
            "filters": {dimension: list(labels) for dimension, labels in self.filters.items()},
            "aggregate": self.aggregate,
            "reference": self.reference,
            "show": self.show if self.show != "values" else None,
            "sort": self.sort and _sort_data(self.sort),
            "number_format": self.number_format,
            "title": self.title,
        }
        return {key: value for key, value in data.items() if value}

    @classmethod
    def from_data(cls, data: object) -> "View":
        given = _mapping("a view", data, [entry.name for entry in fields(cls)])
        if not given.get("symbol"):
            raise InputError('the view names no symbol. Add one, as in "symbol: DATAOUT".')
        texts = {
            key: _text(key, value)
            for key, value in given.items()
            if key not in ("rows", "columns", "filters", "sort")
        }
        filters = _mapping("filters", given.get("filters", {}))
        return cls(
            rows=_texts("rows", given.get("rows", ())),
            columns=_texts("columns", given.get("columns", ())),
            filters={name: _texts(f"the filter of {name}", labels) for name, labels in filters.items()},
            sort=_sort_from(given["sort"]) if "sort" in given else None,
            **texts,
        )


def format_number(value: float, number_format: str = "") -> str:
    """Without a format: two decimals, and four significant digits for what is very small or very large."""
    if number_format:
        return format(value, number_format)
    return format(value, ",.2f" if 1 <= abs(value) < 1e15 else ".4g")


def _sort_data(sort: Sort) -> dict[str, Any]:
    column = {} if sort.column is None else {"column": list(sort.column)}
    return {**column, "descending": sort.descending}


def _sort_from(data: object) -> Sort:
    given = _mapping("sort", data, list(Sort._fields))
    descending = given.get("descending", False)
    if isinstance(descending, str):  # A definition's scalars are all text.
        descending = {"true": True, "false": False}.get(descending.lower())
    if not isinstance(descending, bool):
        raise InputError('"descending" must be true or false.')
    return Sort(_texts("the sort's column", given["column"]) if "column" in given else None, descending)


def _check_choice(key: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f'"{key}" cannot be "{shortened(value)}". Choose one of: {", ".join(choices)}.')


def _mapping(what: str, data: object, known: list[str] | None = None) -> dict[str, object]:
    if not isinstance(data, Mapping):
        raise InputError(f'{what} must be a mapping of "key: value" pairs.')
    given = {_text(f"a key of {what}", key): value for key, value in data.items() if value is not None}
    for key in given:
        if known and key not in known:
            advice = did_you_mean(key, known) or f" It knows: {', '.join(known)}."
            raise InputError(f'{what} has no key "{shortened(key)}".{advice}')
    return given


def _text(what: str, value: object) -> str:
    # YAML reads the year 2030 as a number, which is harmless, and Norway's NO as false, which is not.
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"{what} must be text, not {shortened(repr(value), 40)}. Put it in quotes.")
    return str(value)


def _texts(what: str, value: object) -> tuple[str, ...]:
    return tuple(_text(what, item) for item in (value if isinstance(value, list | tuple) else [value]))
