"""A figure that is laid out afresh for each size and look. It has no Axes, which cost 20 ms apiece."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from capri_workbench.colours import LOOKS, SERIES

BLUE, ORANGE, SKY, RED = SERIES[0], SERIES[1], SERIES[4], SERIES[5]
POINTS_PER_INCH = 72
TEXT_SIZE = 8.5
LEADING = 1.35
BOLD_WIDTH = 1.14
_FAMILY = ["DejaVu Sans", "sans-serif"]


class Box(NamedTuple):
    """In points, from the top left corner."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    @property
    def outline(self) -> list[tuple[float, float]]:
        left, top, right, bottom = self
        return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]

    def inset(self, left: float = 0, top: float = 0, right: float = 0, bottom: float = 0) -> "Box":
        """It never turns inside out, however small the figure is."""
        left, top = self.left + left, self.top + top
        return Box(left, top, max(left + 1, self.right - right), max(top + 1, self.bottom - bottom))

    def cell(self, row: int, column: int, rows: int, columns: int) -> "Box":
        width, height = self.width / columns, self.height / rows
        left, top = self.left + column * width, self.top + row * height
        return Box(left, top, left + width, top + height)


class Picture(Figure):
    """`width` and `height`, in points, are the size at which it looks best."""

    def __init__(self, paint: "Callable[[Sheet], None]", width: float, height: float) -> None:
        super().__init__(figsize=(width / POINTS_PER_INCH, height / POINTS_PER_INCH))
        self._paint = paint
        self.is_dark = False
        self.margin = 8.0
        # In a PDF or an SVG, more marks than these become one image.
        self.most_vector_marks = 10_000

    def draw(self, renderer: Any) -> None:
        self.artists.clear()
        self._paint(Sheet(self))
        super().draw(renderer)


class Sheet:
    """`free` is the room that is left. An `ink` is a colour, or the name of one of the look's."""

    def __init__(self, picture: Picture) -> None:
        self._picture = picture
        width, height = picture.get_size_inches() * POINTS_PER_INCH
        inches = Affine2D().scale(1, -1).translate(0, height).scale(1 / POINTS_PER_INCH)
        self._transform = inches + picture.dpi_scale_trans
        self.free = Box(0, 0, width, height).inset(*[picture.margin] * 4)

    def _colour(self, ink: str) -> str:
        return LOOKS[ink][self._picture.is_dark] if ink in LOOKS else ink

    def _add(self, artist: Any, marks: int = 0) -> None:
        artist.set_transform(self._transform)
        artist.set_zorder(1)
        artist.set_rasterized(marks > self._picture.most_vector_marks)
        self._picture.add_artist(artist)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float = TEXT_SIZE,
        *,
        align: Literal["left", "center", "right"] = "center",
        room: float = np.inf,
        ink: str = "text",
        is_bold: bool = False,
        is_upright: bool = False,
    ) -> None:
        """One line with its middle at `y`, shortened to `room`. Upright text runs from bottom to top."""
        drop = 0.35 * size
        label = Text(
            *((x + drop, y) if is_upright else (x, y + drop)),
            shortened(text, size * (BOLD_WIDTH if is_bold else 1), room),
            color=self._colour(ink),
            fontproperties=FontProperties(family=_FAMILY, weight="bold" if is_bold else "normal", size=size),
            horizontalalignment=align,
            rotation=90 * is_upright,
            rotation_mode="anchor",
            parse_math=False,
            usetex=False,
        )
        self._add(label)

    def lines(self, lines: Iterable[ArrayLike], ink: str = "line", width: float = 0.6) -> None:
        self._add(LineCollection(list(lines), colors=self._colour(ink), linewidths=width))

    def areas(self, outlines: Iterable[ArrayLike], ink: str, alpha: ArrayLike = 1.0) -> None:
        if shapes := list(outlines):
            areas = PolyCollection(shapes, facecolors=self._colour(ink), linewidths=0, alpha=alpha)
            self._add(areas, len(shapes))

    def dots(self, points: ArrayLike, size: float, ink: str = BLUE, alpha: float = 1.0) -> None:
        x, y = np.reshape(points, (-1, 2)).T
        ink = SKY if ink == BLUE and self._picture.is_dark else ink
        style: dict[str, Any] = {"marker": "o", "markersize": size, "markeredgewidth": 0, "linestyle": "none"}
        self._add(Line2D(x, y, color=self._colour(ink), alpha=alpha, snap=False, **style), len(x))

    def heading(self, text: str, size: float = 10.5) -> None:
        left, top = self.free[:2]
        self.text(left, top + size / 2, text, size, align="left", room=self.free.width, is_bold=True)
        self.free = self.free.inset(top=size * 1.5)

    def paragraphs(self, texts: Iterable[str], ink: str = "quiet", share: float = 0.3) -> None:
        """They take at most this share of the free height."""
        lines = [line for text in texts for line in wrapped(text, TEXT_SIZE, self.free.width)]
        step = TEXT_SIZE * LEADING
        most = max(1, int(share * self.free.height / step))
        for line in lines if len(lines) <= most else [*lines[: most - 1], f"{lines[most - 1]} …"]:
            left, top = self.free[:2]
            self.text(left, top + step / 2, line, align="left", room=self.free.width, ink=ink)
            self.free = self.free.inset(top=step)

    def legend(self, entries: Iterable[tuple[str, str]]) -> None:
        """A row of titles, each with its ink."""
        x, y = self.free.left, self.free.top + 8
        for title, ink in entries:
            self.areas([Box(x, y - 4, x + 8, y + 4).outline], ink)
            self.text(x + 12, y, title, align="left", room=self.free.right - x - 12)
            x += text_width(title, TEXT_SIZE) + 26
        self.free = self.free.inset(top=16)


@cache
def _advance(letter: str) -> float:
    font = get_font(findfont(FontProperties(family=_FAMILY)))
    font.set_size(100, POINTS_PER_INCH)
    if not font.get_char_index(ord(letter)):
        return 1.0
    return float(font.load_char(ord(letter)).linearHoriAdvance) / 65536 / 100


def text_width(text: str, size: float) -> float:
    return size * sum(map(_advance, text))


def shortened(text: str, size: float, room: float) -> str:
    """The middle goes, since names often differ only at their ends."""
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    if text_width(text, size) <= room + 0.01:
        return text
    kept = min(len(text) - 1, int(4 * room / size))
    while True:
        short = f"{text[: max(0, kept + 1) // 2]}…{text[len(text) - max(0, kept) // 2 :]}"
        if kept <= 1 or text_width(short, size) <= room:
            return short
        kept -= 1


def wrapped(text: str, size: float, room: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}", size) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
