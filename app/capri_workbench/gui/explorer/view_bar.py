"""The controls that shape the view, above the table, the chart and the map alike."""

from collections.abc import Mapping

from PySide6.QtWidgets import QComboBox, QWidget

from capri_workbench.explore.view import SCENARIO
from capri_workbench.gui import widgets
from capri_workbench.gui.explorer.captions import EMPTY_LABEL
from capri_workbench.gui.explorer.dimension_zones import DimensionZones
from capri_workbench.gui.explorer.exploration import Exploration
from capri_workbench.gui.explorer.label_filter import LabelFilter
from capri_workbench.gui.explorer.layouts import COLUMNS, FILTERS, ROWS, moved
from capri_workbench.gui.explorer.view_choice import ViewChoice

_AGGREGATES: Mapping[str | None, str] = {
    None: "Sum if additive",
    "sum": "Sum",
    "mean": "Mean",
    "min": "Minimum",
    "max": "Maximum",
}
_SHOWS: Mapping[str | None, str] = {
    "values": "Values",
    "difference": "Difference",
    "percent": "Difference in %",
    "all": "Values and differences",
}


class ViewBar(QWidget):
    def __init__(self, exploration: Exploration) -> None:
        super().__init__()
        self._exploration = exploration
        self.zones = DimensionZones()
        self.zones.move_wanted.connect(self._move)
        self.zones.filter_wanted.connect(self._choose_labels)
        self.aggregate = ViewChoice(exploration, "aggregate", "Merged records", _AGGREGATES)
        self.aggregate.setToolTip("What a cell shows when several records fall in it")
        self.measure = ViewChoice(exploration, "show", "Show", _SHOWS)
        self.reference = ViewChoice(exploration, "reference", "Reference", {})
        self.reference.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.reference.setMinimumContentsLength(16)
        self._comparison = widgets.holding(widgets.row(*self.measure.labelled(), *self.reference.labelled()))
        self.swap_button = widgets.button("Swap", self.swap)
        self.swap_button.setToolTip("Swap rows and columns (Ctrl+T)")
        options = widgets.row(*self.aggregate.labelled(), self._comparison, None, self.swap_button)
        self.setLayout(widgets.column(self.zones, options))
        exploration.table_changed.connect(self._show)
        self._show()

    def swap(self) -> None:
        if view := self._exploration.view:
            self._exploration.change(rows=view.columns, columns=view.rows, sort=None)

    def _show(self) -> None:
        source, table = self._exploration.source, self._exploration.table
        self.setEnabled(table is not None)
        self._comparison.setVisible(len(self._exploration.files) > 1)
        if source is None or table is None:
            self.zones.show_layout({}, {})
            return
        view = table.view
        self.reference.offer({name: name for name in source.files})
        self.reference.setEnabled(view.show != "values" and SCENARIO in source.dimensions)
        outside = [name for name in source.dimensions if name not in view.rows + view.columns]
        kept = {}
        for name in source.dimensions:
            labels = source.labels(name)
            chosen = view.filters.get(name, labels)
            if len(chosen) == 1:
                kept[name] = chosen[0] or EMPTY_LABEL
            elif name in view.filters:
                kept[name] = f"{len(source.positions(name, chosen)):,} of {len(labels):,}"
            else:
                kept[name] = f"all {len(labels):,}"
        self.zones.show_layout({ROWS: view.rows, COLUMNS: view.columns, FILTERS: outside}, kept)

    def _move(self, dimension: str, zone: str, position: int) -> None:
        view, source = self._exploration.view, self._exploration.source
        if view and source and dimension in source.dimensions:
            self._exploration.show_view(moved(view, source, dimension, zone, position))

    def _choose_labels(self, dimension: str) -> None:
        source, table = self._exploration.source, self._exploration.table
        if source is None or table is None:
            return

        def keep(labels: tuple[str, ...] | None) -> None:
            if self._exploration.source is source and (view := self._exploration.view):
                others = {name: kept for name, kept in view.filters.items() if name != dimension}
                self._exploration.change(filters=others if labels is None else {**others, dimension: labels})

        labels, kept = source.labels(dimension), table.view.filters.get(dimension)
        dialog = LabelFilter(self, dimension, labels, kept, lambda label: table.names.long(label, dimension))
        dialog.chosen.connect(keep)
        dialog.open()
