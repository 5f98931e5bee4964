"""The light and the dark look."""

from PySide6.QtCore import QByteArray, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from capri_workbench.colours import LOOKS
from capri_workbench.shipped import shipped

THEMES = {"system": "As the system", "light": "Light", "dark": "Dark"}
_Role = QPalette.ColorRole
_ROLES = {
    "window": (_Role.Window,),
    "base": (_Role.Base, _Role.ToolTipBase),
    "stripe": (_Role.AlternateBase,),
    "button": (_Role.Button,),
    "line": (_Role.Mid,),
    "text": (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText),
    "quiet": (_Role.PlaceholderText,),
    "accent": (_Role.Highlight, _Role.Accent),
    "link": (_Role.Link,),
}
_STYLE = """
QLabel[tone="quiet"] {{ color: {quiet}; }}
QLabel[tone="error"] {{ color: {error}; }}
QLabel[tone="warning"] {{ color: {warning}; }}
QLabel[tone="changed"] {{ color: {link}; font-weight: 600; }}
QLabel[tone="heading"] {{ font-weight: 600; padding-top: 8px; border-bottom: 1px solid {line}; }}
QLabel[tone="title"] {{ font-size: 14pt; font-weight: 600; }}
QLabel:disabled {{ color: {disabled}; }}
QFrame#banner {{ background: {banner}; border-radius: 6px; }}
QToolBar {{ border: 0; border-bottom: 1px solid {line}; padding: 3px 6px; spacing: 4px; }}
QTreeView#tasks::item {{ padding: 3px 0; }}
QCheckBox::indicator:unchecked, QListView::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {disabled}; border-radius: 2px; background: {base};
}}
QCheckBox::indicator:unchecked:focus {{ border-color: {link}; }}
"""


def is_dark() -> bool:
    return QApplication.palette().color(_Role.Window).lightness() < 128


def colour(name: str) -> QColor:
    return QColor(LOOKS[name][is_dark()])


def apply_theme(theme: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    hints = application.styleHints()
    # This also colours the title bars on Windows.
    hints.setColorScheme(
        {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}.get(theme, Qt.ColorScheme.Unknown)
    )
    dark = theme == "dark" or (theme != "light" and hints.colorScheme() == Qt.ColorScheme.Dark)
    colours = {name: pair[dark] for name, pair in LOOKS.items()}
    palette = QPalette(QColor(colours["button"]), QColor(colours["window"]))
    for name, roles in _ROLES.items():
        for role in roles:
            palette.setColor(role, QColor(colours[name]))
    palette.setColor(_Role.HighlightedText, QColor("white"))
    for role in _ROLES["text"]:
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(colours["disabled"]))
    if not application.styleSheet():
        application.setStyle("Fusion")
    application.setPalette(palette)
    # Even the same sheet would restyle every widget, which takes seconds once many panels have been open.
    if (sheet := _STYLE.format(**colours)) != application.styleSheet():
        application.setStyleSheet(sheet)


def code_font() -> QFont:
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    font.setFamilies(["Cascadia Mono", "Consolas", "Menlo", "DejaVu Sans Mono", font.family()])
    font.setPointSizeF(QApplication.font().pointSizeF())
    return font


class _ThemedIcon(QIconEngine):
    """Draws in the colours of the moment, so that an icon follows a change of theme."""

    def __init__(self, name: str, tone: str) -> None:
        super().__init__()
        self._name, self._tone = name, tone

    def clone(self) -> QIconEngine:
        return _ThemedIcon(self._name, self._tone)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        ink = colour("disabled" if mode == QIcon.Mode.Disabled else self._tone).name()
        drawing = (
            shipped(f"resources/icons/{self._name}.svg").read_bytes().replace(b"currentColor", ink.encode())
        )
        QSvgRenderer(QByteArray(drawing)).render(painter, rect)

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, pixmap.rect(), mode, state)
        return pixmap


def icon(name: str, tone: str = "text") -> QIcon:
    return QIcon(_ThemedIcon(name, tone))
