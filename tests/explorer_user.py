"""What a user does in the explorer, for tests that drive it."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from capri_workbench.gui.explorer.label_filter import LabelFilter

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class User:
    def __init__(self, qtbot, main_window):
        self.qtbot = qtbot
        main_window.explorer.trigger()
        self.window = main_window.companions.explorer
        qtbot.waitExposed(self.window)

    def wait(self):
        while self.window.exploration.work.is_busy:
            self.qtbot.wait(1)

    def open(self, *paths):
        self.window.open_files(paths)
        self.wait()

    def cells(self):
        """The texts that the grid shows, by the codes of their row and column."""
        self.wait()
        model = self.window.page.grid.model()
        down, across = Qt.Orientation.Vertical, Qt.Orientation.Horizontal
        return {
            (model.headerData(row, down), model.headerData(column, across)): text
            for row in range(model.rowCount())
            for column in range(model.columnCount())
            if (text := model.index(row, column).data())
        }

    def click(self, button):
        self.qtbot.mouseClick(button, LEFT)
        self.wait()

    def key(self, widget, key, modifier=PLAIN):
        self.qtbot.keyClick(widget, key, modifier)
        self.wait()

    def choose(self, box, text):
        box.setCurrentText(text)
        assert box.currentText() == text
        box.activated.emit(box.currentIndex())
        self.wait()

    def trigger(self, text):
        (action,) = [a for a in self.window.findChildren(QAction) if a.text().replace("&", "") == text]
        assert action.isEnabled()
        action.trigger()
        self.wait()

    def drop(self, widget, data, keys=PLAIN):
        actions = Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
        QApplication.sendEvent(widget, QDragEnterEvent(QPointF(2, 5), actions, data, LEFT, keys))
        QApplication.sendEvent(widget, QDropEvent(QPointF(2, 5), actions, data, LEFT, keys))
        self.wait()

    def chip(self, dimension):
        return self.window.bar.zones.chips[dimension]

    def labels_of(self, dimension):
        self.chip(dimension).click()
        return self.window.findChildren(LabelFilter)[-1]

    def keep(self, dimension, search):
        dialog = self.labels_of(dimension)
        self.qtbot.keyClicks(dialog.search, search)
        self.key(dialog.search, Qt.Key.Key_Return)

    def choose_view(self, title):
        tree = self.window.views.tree
        (item,) = tree.findItems(title, Qt.MatchFlag.MatchExactly | Qt.MatchFlag.MatchRecursive)
        tree.scrollToItem(item)
        self.qtbot.mouseClick(tree.viewport(), LEFT, pos=tree.visualItemRect(item).center())
        self.wait()
