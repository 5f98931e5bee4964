"""The explorer's table as a map."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QPlainTextEdit, QProgressBar, QPushButton, QWidget

from capri_workbench.errors import InputError
from capri_workbench.explore.maps.boundaries import countries
from capri_workbench.explore.maps.choropleth import Choices, choropleth
from capri_workbench.explore.maps.layers import Key, Layers, layers_of
from capri_workbench.explore.table import Table
from capri_workbench.gui import widgets
from capri_workbench.gui.background import LatestResult, fault_text
from capri_workbench.gui.explorer.charts.picture import save_picture
from capri_workbench.gui.explorer.maps.boundary_choice import BoundaryChoice
from capri_workbench.gui.explorer.maps.canvas import MapCanvas
from capri_workbench.gui.explorer.maps.drawing import Drawing
from capri_workbench.gui.session import Session
from capri_workbench.gui.stability.banner import ERROR, WARNING, Banner

_COMBINE = {"Sum or average": None, "Sum": "sum", "Average": "mean", "Do not combine": "none"}
_METHODS = {"Quantiles": "quantiles", "Equal intervals": "equal"}
_COUNTS = {f"{count} classes": count for count in (3, 5, 7, 9)}
_COMBINE_HELP = (
    "For a shape that has no value of its own, from the regions in it.\n"
    '"Sum or average" adds only what is known to add up.'
)


class MapPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._table: Table | None = None
        self._layers: Layers | None = None
        self._picked: tuple[Key, Key] | None = None
        self._worker = LatestResult(self)
        self._worker.ready.connect(self._show)
        self.canvas = MapCanvas()
        self.message, self.file_trouble = Banner(WARNING), Banner(ERROR)
        self.boundaries = BoundaryChoice(session)
        self.boundaries.changed.connect(self._redraw)
        self.boundaries.trouble.connect(self.file_trouble.say)
        self.groups, self.lines = self._item_box("Item beside the regions"), self._item_box("Item to map")
        self.combine = self._box("Combine regions", _COMBINE)
        self.combine.setToolTip(_COMBINE_HELP)
        self.method, self.count = self._box("Class breaks", _METHODS), self._box("Classes", _COUNTS)
        self.count.setCurrentIndex(1)
        self._progress = QProgressBar(minimum=0, maximum=0)
        self._progress.setMaximumWidth(80)
        self.left_out = QPlainTextEdit(readOnly=True)
        self.left_out.setMaximumHeight(110)
        self.left_out.setAccessibleName("Regions that are not on the map")
        self.left_out_button = QPushButton(autoDefault=False)
        self.left_out_button.setCheckable(True)
        self.left_out_button.toggled.connect(self.left_out.setVisible)
        self.fit_button = widgets.button("Fit", self.canvas.fit)
        self.fit_button.setToolTip("Show the whole map. The wheel zooms, and dragging moves it.")
        top = widgets.row(self.groups, self.lines, None, self.boundaries)
        top.setStretch(0, 3)
        top.setStretch(1, 3)
        bottom = widgets.row(
            self.combine, self.method, self.count, self._progress, None, self.left_out_button, self.fit_button
        )
        layout = widgets.column(top, self.file_trouble, self.message, self.canvas, bottom, self.left_out)
        layout.setContentsMargins(6, 6, 6, 6)
        self.setLayout(layout)
        for part in (self.groups, self.lines, self.left_out, self.left_out_button):
            part.hide()
        self.boundaries.load_remembered()

    @property
    def is_busy(self) -> bool:
        return self._worker.is_busy or self.boundaries.is_busy

    def show_table(self, table: Table | None) -> None:
        self._table, self._layers = table, None
        self._redraw()

    def save_picture(self, path: Path) -> None:
        if self.is_busy or not self.canvas.drawing:
            raise InputError("there is no map to save yet. Wait until the Map tab shows one.", path)
        self.canvas.forget_hover()
        save_picture(self.canvas, path, self.canvas.drawing.map.title)

    def _box(self, name: str, options: Mapping[str, object]) -> QComboBox:
        box = QComboBox()
        box.setToolTip(name)
        box.setAccessibleName(name)
        for text, value in options.items():
            box.addItem(text, value)
        box.activated.connect(self._redraw)
        return box

    def _item_box(self, name: str) -> QComboBox:
        box = QComboBox(minimumContentsLength=12, maxVisibleItems=25)
        box.setToolTip(name)
        box.setAccessibleName(name)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.activated.connect(self._pick_item)
        return box

    def _pick_item(self) -> None:
        if layers := self._layers:
            self._picked = layers.groups[self.groups.currentIndex()], layers.lines[self.lines.currentIndex()]
            self._redraw()

    def _redraw(self) -> None:
        table, known, picked = self._table, self._layers, self._picked
        chosen, levels = self.boundaries.chosen(), self.boundaries.levels
        style = self.combine.currentData(), self.method.currentData(), self.count.currentData()

        def draw() -> tuple[Layers, Choices, Drawing] | None:
            if table is None:
                return None
            layers = known or layers_of(table, frozenset(s.code for level in levels for s in level.shapes))
            if picked and picked[0] in layers.groups and picked[1] in layers.lines:
                choices = Choices(layers.groups.index(picked[0]), layers.lines.index(picked[1]), *style)
            else:
                choices = Choices(*layers.fullest(), *style)
            return layers, choices, Drawing(choropleth(layers, chosen or countries(), choices))

        self._progress.show()
        self._worker.request(draw)

    def _show(self, result: tuple[Layers, Choices, Drawing] | Exception | None) -> None:
        self._progress.setVisible(self.is_busy)
        if not isinstance(result, tuple):
            self.message.say("" if result is None else fault_text(result))
            self.canvas.show_drawing(None)
            self.groups.hide()
            self.lines.hide()
            self._list_left_out({})
            return
        layers, choices, drawing = result
        for box, keys, index in (
            (self.groups, layers.groups, choices.group),
            (self.lines, layers.lines, choices.line),
        ):
            if layers is not self._layers:
                box.clear()
                box.addItems([layers.text(key) for key in keys])
            box.setCurrentIndex(index)
            box.setVisible(len(keys) > 1)
        self._layers = layers
        self.message.say("" if drawing.areas else "No region on these boundaries has a value for this item.")
        self.canvas.show_drawing(drawing)
        self._list_left_out(drawing.map.left_out)

    def _list_left_out(self, reasons: Mapping[str, str]) -> None:
        labels: dict[str, list[str]] = {}
        for label, reason in reasons.items():
            labels.setdefault(reason, []).append(label)
        self.left_out.setPlainText("\n".join(f"{', '.join(some)}: {why}" for why, some in labels.items()))
        self.left_out_button.setText(f"Not on the map: {len(reasons):,}")
        self.left_out_button.setVisible(bool(reasons))
        if not reasons:
            self.left_out_button.setChecked(False)
