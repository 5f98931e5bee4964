"""The table with its title, its notes and the choices of how it is worded."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from capri_workbench.explore.table import NOT_ADDED, Table
from capri_workbench.explore.view import Sort
from capri_workbench.gui import widgets
from capri_workbench.gui.explorer import exporting
from capri_workbench.gui.explorer.captions import Captions
from capri_workbench.gui.explorer.exploration import Exploration
from capri_workbench.gui.explorer.grid import Grid
from capri_workbench.gui.explorer.layouts import next_sort
from capri_workbench.gui.explorer.table_model import MAX_COLUMNS, MAX_ROWS, PivotModel
from capri_workbench.gui.explorer.view_choice import ViewChoice
from capri_workbench.gui.stability.banner import WARNING, Banner
from capri_workbench.names import counted, shortened

_FORMATS: Mapping[str | None, str] = {
    "": "Automatic",
    ",.0f": "1,235",
    ",.1f": "1,234.6",
    ",.2f": "1,234.57",
    ",.4f": "1,234.5679",
    ".3e": "1.235e+03",
    ".17g": "All digits",
}
_WELCOME = "Open a result from the tree or with File > Open, or drop GDX files here."
_SYNTHETIC = "SYNTHETIC DATA: these numbers come from made-up input, and say nothing about real results."


class TablePage(QWidget):
    def __init__(self, exploration: Exploration) -> None:
        super().__init__()
        self._exploration = exploration
        self.model = PivotModel()
        self.grid = Grid(self.model)
        self.title, self.note = widgets.label(), widgets.label(tone="warning")
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.title.setStyleSheet("font-weight: 600")
        self.synthetic = Banner(WARNING)
        self.number_format = ViewChoice(exploration, "number_format", "Number format", _FORMATS)
        self.number_format.setToolTip("Number format")
        self.captions = QComboBox()
        self.captions.setToolTip("What the headings show")
        self.captions.setAccessibleName("Headings")
        self.captions.addItems([each.value for each in Captions])
        self.captions.currentIndexChanged.connect(self._show)
        top = widgets.row(self.title, self.captions, self.number_format)
        top.setStretch(0, 1)
        layout = widgets.column(top, self.synthetic, self.note, self.grid)
        layout.setContentsMargins(0, 6, 0, 0)
        self.setLayout(layout)
        self.grid.horizontalHeader().sectionClicked.connect(self._sort_on_click)
        self.grid.corner.clicked.connect(lambda: self._sort_on_click(None))
        self._add_actions()
        exploration.table_changed.connect(self._show)
        self._show()

    def _add_actions(self) -> None:
        self.grid.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, keys, act in (
            ("Sort by this column, largest first", "Alt+Down", lambda: self._sort_by_current(True)),
            ("Sort by this column, smallest first", "Alt+Up", lambda: self._sort_by_current(False)),
            ("Sort by labels", "", lambda: self._exploration.change(sort=Sort())),
            ("Keep the file's order", "", lambda: self._exploration.change(sort=None)),
            ("Copy selection", "Ctrl+C", self._copy),
        ):
            action = QAction(text, self.grid, shortcutContext=Qt.ShortcutContext.WidgetShortcut)
            action.setShortcut(QKeySequence(keys))
            action.triggered.connect(act)
            self.grid.addAction(action)

    def _show(self) -> None:
        exploration = self._exploration
        table, source = exploration.table, exploration.source
        before, current = self.model.table, self.grid.currentIndex()
        place, scrolled = (current.row(), current.column()), self.grid.horizontalScrollBar().value()
        is_set = source is not None and source.type in ("set", "alias")
        self.model.show(table, exploration.units, Captions(self.captions.currentText()), is_set)
        if table and before and (before.shape, before.view.columns) == (table.shape, table.view.columns):
            self.grid.setCurrentIndex(self.model.index(*place))
            self.grid.horizontalScrollBar().setValue(scrolled)
        for each in (self.captions, self.number_format):
            each.setEnabled(table is not None)
        if table:
            text = f": {source.text}" if source and source.text and not table.view.title else ""
            self.title.setText(
                shortened(table.title + text, 120) + (f"  [{table.unit}]" if table.unit else "")
            )
        elif exploration.files:
            self.title.setText("" if exploration.symbols else "The file holds no symbols.")
        else:
            self.title.setText(_WELCOME)
        self.synthetic.say(_SYNTHETIC if table and table.is_synthetic else "")
        self.note.setText(_note(table, source.size) if table and source else "")
        self.note.setVisible(bool(self.note.text()))

    def _sort_on_click(self, column: int | None) -> None:
        if table := self.model.table:
            key = None if column is None else table.columns.key(column)
            self._exploration.change(sort=next_sort(table.view.sort, key))

    def _sort_by_current(self, descending: bool) -> None:
        if (table := self.model.table) and len(table.columns):
            key = table.columns.key(max(self.grid.currentIndex().column(), 0))
            self._exploration.change(sort=Sort(key, descending))

    def _copy(self) -> None:
        if table := self.model.table:
            exporting.copy_table(table, *(self.grid.selected_area() or ()))


def _note(table: Table, records: int) -> str:
    if not table.cell_count:
        return "No record passes the filters." if records else "The symbol has no records."
    if len(table.rows) > MAX_ROWS or len(table.columns) > MAX_COLUMNS:
        return f"Only {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns can be shown. Filter to see the rest."
    if count := table.not_added_count:
        return (
            f'"{NOT_ADDED}" marks {counted(count, "cell")} whose records are not known to add up. '
            'Keep one label in each filter, or choose under "Merged records".'
        )
    return ""
