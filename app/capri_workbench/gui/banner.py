"""A message across the top of a window."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame

from capri_workbench.gui.widgets import button, label, row


class Banner(QFrame):
    """Any of its buttons dismisses it."""

    def __init__(self, text: str, actions: dict[str, Callable[[], object]]) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.message = label(text)
        self.buttons = {name: button(name, action) for name, action in actions.items()}
        for each in self.buttons.values():
            each.clicked.connect(self.hide)
        layout = row(self.message, *self.buttons.values())
        layout.setStretch(0, 1)
        layout.setContentsMargins(12, 6, 8, 6)
        self.setLayout(layout)
        self.hide()

    def say(self, text: str) -> None:
        self.message.setText(text)
        self.show()
