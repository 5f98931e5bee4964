"""A drop-down list that is tied to one field of the view."""

from collections.abc import Mapping

from PySide6.QtWidgets import QComboBox, QLabel

from capri_workbench.gui import widgets
from capri_workbench.gui.explorer.exploration import Exploration


class ViewChoice(QComboBox):
    def __init__(
        self, exploration: Exploration, field: str, title: str, options: Mapping[str | None, str]
    ) -> None:
        super().__init__()
        self._exploration, self._field, self._options = exploration, field, options
        self._values: list[str | None] = []
        self.setAccessibleName(title)
        self.activated.connect(lambda index: exploration.change(**{field: self._values[index]}))
        exploration.table_changed.connect(self._show)
        self._show()

    def labelled(self) -> tuple[QLabel, "ViewChoice"]:
        return widgets.label(self.accessibleName(), "quiet", wrap=False), self

    def offer(self, options: Mapping[str | None, str]) -> None:
        self._options = options
        self._show()

    def _show(self) -> None:
        options, table = dict(self._options), self._exploration.table
        value = getattr(table.view, self._field) if table else None
        if value is not None:
            options.setdefault(value, value)  # A view from a file may ask for what the list lacks.
        self._values = list(options)
        self.clear()
        self.addItems(list(options.values()))
        self.setCurrentIndex(self._values.index(value) if value in options else 0)
