"""Colours that readers with any common colour blindness can tell apart."""

from PySide6.QtGui import QColor

from capri_workbench.gui import theme

# Okabe and Ito's palette. Its black is the look's text colour, so that it shows on a dark ground too.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442")
# Lines differ in their markers too: pyqtgraph's name, and the character for the legend.
MARKERS = (
    ("o", "●"),
    ("s", "■"),
    ("t1", "▲"),
    ("d", "◆"),
    ("t", "▼"),
    ("star", "★"),
    ("t2", "►"),
    ("t3", "◄"),
)


def series_colour(number: int) -> QColor:
    return QColor(_COLOURS[number]) if number < len(_COLOURS) else theme.colour("text")
