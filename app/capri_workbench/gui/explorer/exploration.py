"""What the explorer has open: files, a symbol and a view. Every change is computed on another thread."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from capri_workbench.errors import InputError
from capri_workbench.explore.names import Names
from capri_workbench.explore.pivot import pivot
from capri_workbench.explore.source import Source, SymbolInfo, open_symbol, symbols_of
from capri_workbench.explore.table import Table
from capri_workbench.explore.view import View
from capri_workbench.gui.explorer.captions import UnitPlace, unit_place
from capri_workbench.gui.explorer.layouts import among_open_files, carried_over, scenario_names
from capri_workbench.gui.explorer.work import Ticket, Work
from capri_workbench.gui.session import Session

MAX_FILES = 100


class Exploration(QObject):
    """A change that fails leaves what is open as it was. `trouble` is empty when all is well again."""

    files_changed = Signal()
    table_changed = Signal()
    trouble = Signal(str)

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.files: Mapping[str, Path] = {}
        self.symbols: Sequence[SymbolInfo] = []
        self.source: Source | None = None
        self.table: Table | None = None
        self.units = UnitPlace.TITLE
        self._names = Names()
        self._asked: View | None = None
        self._history: list[View] = []
        # The user's last layout of each symbol, which returns with the symbol and outlasts the files.
        self._layouts: dict[str, View] = {}
        self._symbol = ""
        self.work = Work()
        self.work.failed.connect(self._fail)

    @property
    def view(self) -> View | None:
        """With the changes that are still being computed, so that quick changes build on each other."""
        return self._asked or (self.table.view if self.table else None)

    @property
    def can_undo(self) -> bool:
        return bool(self._history)

    def open_files(self, paths: Sequence[Path]) -> None:
        paths = list(dict.fromkeys(path.absolute() for path in paths))
        if len(paths) > MAX_FILES:
            self.trouble.emit(
                f"{len(paths):,} files are too many to show side by side. Choose up to {MAX_FILES}."
            )
        elif paths:
            files, labels = scenario_names(paths), self._session.workspace.definition.labels

            def read(ticket: Ticket) -> tuple[list[SymbolInfo], Names]:
                return _symbols_of_all(paths), Names.of(labels, files)

            self.work.start("Opening…", read, lambda found: self._opened(files, *found))

    def add_files(self, paths: Sequence[Path]) -> None:
        if paths:
            self.open_files([*self.files.values(), *paths])

    def remove_file(self, scenario: str) -> None:
        if rest := [path for name, path in self.files.items() if name != scenario]:
            self.open_files(rest)
        else:
            self.work.stop()
            self._opened({}, [], Names())

    def reload(self) -> None:
        self.open_files(list(self.files.values()))

    def show_symbol(self, symbol: str) -> None:
        self._show(symbol, None)

    def show_view(self, view: View) -> None:
        if not self.files:
            self.trouble.emit("Open a result first, and then choose a view of it.")
        elif view != self.view or self.work.is_busy:
            self._show(view.symbol, among_open_files(view, self.files))

    def change(self, **changes: Any) -> None:
        if view := self.view:
            self.show_view(replace(view, **changes))

    def reset(self) -> None:
        if self.source:
            self.show_view(self.source.default_view())

    def undo(self) -> None:
        if self._history:
            view = self._history.pop()
            self._show(view.symbol, view, is_undo=True)

    def _opened(self, files: Mapping[str, Path], symbols: Sequence[SymbolInfo], names: Names) -> None:
        self.files, self.symbols, self._names = files, symbols, names
        self.source = self.table = self._asked = None
        self._history.clear()
        self.trouble.emit("")
        self.files_changed.emit()
        self.table_changed.emit()
        if symbols:
            self.show_symbol(max(symbols, key=self._precedence).name)

    def _precedence(self, symbol: SymbolInfo) -> tuple[bool, bool, bool, int]:
        name, views = symbol.name.lower(), self._session.workspace.definition.views
        has_view = any(str(view["symbol"]).lower() == name for view in views.values())
        return name == self._symbol, has_view, symbol.type == "parameter", symbol.size

    def _show(self, symbol: str, view: View | None, is_undo: bool = False) -> None:
        files, names, earlier = self.files, self._names, self._layouts.get(symbol.lower())
        known = self.source if self.source and self.source.symbol.lower() == symbol.lower() else None
        self._asked = view if known else None

        def compute(ticket: Ticket) -> tuple[Source, Table, UnitPlace]:
            source = known or open_symbol(files, symbol, ticket.report, ticket.stop.is_set)
            ticket.share = None
            table = pivot(source, view or carried_over(earlier, source), names, ticket.stop.is_set)
            return source, table, unit_place(table, source)

        def show(computed: tuple[Source, Table, UnitPlace]) -> None:
            if self.table and not is_undo and self.table.view != computed[1].view:
                self._history.append(self.table.view)
            self.source, self.table, self.units = computed
            self._asked, self._symbol = None, symbol.lower()
            if view:
                self._layouts[self._symbol] = self.table.view
            self.trouble.emit("")
            self.table_changed.emit()

        self.work.start("Arranging…" if known else f"Reading {symbol}…", compute, show)

    def _fail(self, message: str) -> None:
        self._asked = None
        self.table_changed.emit()  # The controls go back to the view that is shown.
        self.trouble.emit(message)


def _symbols_of_all(paths: Sequence[Path]) -> list[SymbolInfo]:
    """The symbols that every file has, with the records of all files."""
    found: dict[str, SymbolInfo] = {}
    holders: Counter[str] = Counter()
    for path in paths:
        for symbol in symbols_of(path):
            known = found.get(symbol.name.lower())
            found[symbol.name.lower()] = known._replace(size=known.size + symbol.size) if known else symbol
            holders[symbol.name.lower()] += 1
    shared = [symbol for name, symbol in found.items() if holders[name] == len(paths)]
    if found and not shared:
        raise InputError("These files have no symbol in common. Open each on its own.")
    return shared
