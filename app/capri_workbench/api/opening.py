"""Opens result files, and lays their symbols out as pandas DataFrames."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from capri_workbench.api.places import PathLike, ini_of, path_of
from capri_workbench.definition.loading import find_definition, load_definition
from capri_workbench.definition.model import Definition
from capri_workbench.errors import InputError
from capri_workbench.explore.names import Names
from capri_workbench.explore.pivot import pivot
from capri_workbench.explore.source import Source, SymbolInfo, open_symbol, symbols_of
from capri_workbench.explore.view import Sort, View
from capri_workbench.names import counted, shortened
from capri_workbench.settings.workspace import Workspace

if TYPE_CHECKING:
    from pandas import DataFrame

# A year may be given as a number.
Labels = str | int | Iterable[str | int]


class Results:
    """One or several result files, made by `open_results`. Each call reads the files as they are then."""

    def __init__(self, files: Mapping[str, Path], definition: Definition | None) -> None:
        self._files, self._definition = dict(files), definition

    def __repr__(self) -> str:
        return f"<Results of {', '.join(self._files)}>"

    @property
    def files(self) -> dict[str, Path]:
        """By their scenarios' names."""
        return dict(self._files)

    def symbols(self) -> "DataFrame":
        """The first file's symbols by name, with the columns type, dimension, size and text."""
        from pandas import DataFrame

        symbols = symbols_of(next(iter(self._files.values())))
        return DataFrame(symbols, columns=SymbolInfo._fields).set_index("name")

    def dimensions(self, symbol: str) -> dict[str, tuple[str, ...]]:
        """A symbol's dimensions, each with the labels that occur. Several files add `scenario`."""
        source = open_symbol(self._files, symbol)
        return {dimension: source.labels(dimension) for dimension in source.dimensions}

    def table(
        self,
        symbol: str,
        *,
        rows: str | Iterable[str] | None = None,
        columns: str | Iterable[str] | None = None,
        filters: Mapping[str, Labels] | None = None,
        aggregate: Literal["sum", "mean", "min", "max"] | None = None,
        reference: str | None = None,
        show: Literal["values", "difference", "percent", "all"] = "values",
        sort: bool | Labels = False,
        descending: bool = False,
    ) -> "DataFrame":
        """A pivot table, as the explorer shows it. Without `rows` and `columns`, every record has a cell.

        Where several records fall in one cell, only what is known to add up is summed, unless `aggregate`
        says otherwise. `show` compares the scenarios with `reference`, by default the first. `sort` is True
        to sort the rows by their labels, or the key of the column to sort them by.
        """
        source = open_symbol(self._files, symbol)
        if rows is None and columns is None:
            default = source.default_view()
            rows, columns = default.rows, default.columns
        if show != "values" and len(self._files) == 1:
            raise InputError(
                f'show="{shortened(str(show))}" needs a second file to compare with. Open several.'
            )
        order = None if sort is False else Sort(None if sort is True else _texts(sort), descending)
        view = View(
            symbol=symbol,
            rows=() if rows is None else _texts(rows),
            columns=() if columns is None else _texts(columns),
            filters={dimension: _texts(labels) for dimension, labels in (filters or {}).items()},
            aggregate=aggregate,
            reference=reference,
            show=show,
            sort=order,
        )
        names = Names.of(self._definition.labels if self._definition else None, self._files)
        table = pivot(source, view, names)
        for doubt in _doubts(source, table.view, table.not_added_count):
            warnings.warn(doubt, stacklevel=2)
        return table.to_frame()


def open_results(
    files: PathLike | Iterable[PathLike] | Mapping[str, PathLike],
    *,
    workspace: PathLike | None = None,
    definition: PathLike | None = None,
) -> Results:
    """Open a GDX file, or several as scenarios. A mapping names the scenarios; else the files' stems do.

    The model's definition knows the units, and what adds up. Give it, or a workspace that names it.
    """
    if isinstance(files, Mapping):
        named = {str(scenario): path_of(path) for scenario, path in files.items()}
    else:
        paths = [path_of(path) for path in ([files] if isinstance(files, str | os.PathLike) else files)]
        named = {path.stem: path for path in paths}
        if len(named) < len(paths):
            raise InputError('two files have the same name. Name the scenarios, as in {"old": a, "new": b}.')
    if not named:
        raise InputError("no file was given. Name at least one GDX file.")
    for path in named.values():
        symbols_of(path)  # A missing or damaged file is reported here, and not at its first use.
    return Results(named, _definition(workspace, definition))


def _definition(workspace: PathLike | None, definition: PathLike | None) -> Definition | None:
    path = None if definition is None else find_definition(os.fspath(definition), Path.cwd())
    if workspace is not None:
        return Workspace(ini_of(workspace), path).definition
    return load_definition(path) if path else None


def _texts(labels: Labels) -> tuple[str, ...]:
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        return (str(labels),)
    return tuple(map(str, labels))


def _doubts(source: Source, view: View, not_added: int) -> Iterable[str]:
    """What the window shows at a glance, but a data frame would hide."""
    for dimension, labels in view.filters.items():
        if labels and not source.positions(dimension, labels):
            yield f'{source.symbol} has none of these in "{dimension}": {shortened(", ".join(labels), 200)}.'
    if not_added:
        yield (
            f"NaN stands in {counted(not_added, 'cell')} whose records are not known to add up. "
            "Filter the dimensions that are left out, or choose an `aggregate`."
        )
