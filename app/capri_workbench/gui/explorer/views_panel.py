"""The model's named views, and the user's own."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QInputDialog, QTreeWidget, QTreeWidgetItem, QWidget

from capri_workbench.errors import InputError, explain
from capri_workbench.explore import saved_views
from capri_workbench.explore.view import View
from capri_workbench.gui import widgets
from capri_workbench.gui.explorer.captions import plain_tip
from capri_workbench.gui.session import Session


class ViewsPanel(QWidget):
    chosen = Signal(object)
    save_wanted = Signal()
    trouble = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._saved: Mapping[str, View] = {}
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(14)
        self.tree.setAccessibleName("Views")
        self.named = QTreeWidgetItem(self.tree, ["Views of the model"])
        self.own = QTreeWidgetItem(self.tree, ["My views"])
        self.tree.expandAll()
        self.tree.itemClicked.connect(self._choose)
        self.tree.itemActivated.connect(self._choose)
        self.tree.currentItemChanged.connect(self._enable_delete)
        self.save_button = widgets.button("Save view…", self.save_wanted.emit)
        self.delete_button = widgets.button("Delete…", self._delete)
        self.fault = widgets.label(tone="error")
        layout = widgets.column(self.fault, self.tree, widgets.row(self.save_button, self.delete_button))
        layout.setContentsMargins(6, 2, 0, 4)
        self.setLayout(layout)

    def reload(self) -> None:
        workspace = self._session.workspace
        self.fault.clear()
        try:
            self._saved = saved_views.load(workspace.folder)
        except (InputError, OSError) as error:
            self._saved = {}
            self.trouble.emit(explain(error))
            # The window's message goes when a file opens.
            self.fault.setText(f"Your views are not listed: {saved_views.FILE_NAME} cannot be read.")
            self.fault.setToolTip(plain_tip(explain(error)))
        self.fault.setVisible(bool(self.fault.text()))
        for group, titles in ((self.named, workspace.definition.views), (self.own, self._saved)):
            group.takeChildren()
            group.addChildren([QTreeWidgetItem([title]) for title in titles])
            group.setHidden(not titles)
        self._enable_delete()

    def save(self, view: View) -> None:
        title, is_accepted = QInputDialog.getText(self, "Save view", "Name:", text=view.title or view.symbol)
        if not is_accepted or not (title := title.strip()):
            return
        if title in self._saved and not widgets.ask(self, f'Replace your view "{title}"?', "", "Replace"):
            return
        try:
            saved_views.save(self._session.workspace.folder, replace(view, title=title))
        except (InputError, OSError) as error:
            self.trouble.emit(f"The view was not saved. {explain(error)}")
        else:
            self.reload()

    def _delete(self) -> None:
        item = self.tree.currentItem()
        assert item
        title = item.text(0)
        if not widgets.ask(self, f'Delete your view "{title}"?', "", "Delete"):
            return
        try:
            saved_views.remove(self._session.workspace.folder, title)
        except (InputError, OSError) as error:
            self.trouble.emit(f"The view was not deleted. {explain(error)}")
        else:
            self.reload()

    def _choose(self, item: QTreeWidgetItem) -> None:
        title, definition = item.text(0), self._session.workspace.definition
        if item.parent() is self.own:
            self.chosen.emit(self._saved[title])
        elif item.parent() is self.named:
            try:
                view = View.from_data({"title": title, **definition.views[title]})
            except InputError as error:
                self.trouble.emit(f'{definition.path}: the view "{title}": {error.message}')
            else:
                self.chosen.emit(view)

    def _enable_delete(self) -> None:
        item = self.tree.currentItem()
        self.delete_button.setEnabled(item is not None and item.parent() is self.own)
