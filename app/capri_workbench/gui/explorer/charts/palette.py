"""Colours that readers with any common colour blindness can tell apart."""

from PySide6.QtGui import QColor

from capri_workbench.colours import SERIES
from capri_workbench.gui import theme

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
    """The palette's black is the look's text colour, so that it shows on a dark ground too."""
    return QColor(SERIES[number]) if number < len(SERIES) else theme.colour("text")
