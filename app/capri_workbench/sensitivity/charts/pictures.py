"""Figures as PNG, SVG and PDF. The same figure always gives the same bytes."""

import io
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages

from capri_workbench.colours import LOOKS
from capri_workbench.sensitivity.charts.sheet import Picture

PIXELS_PER_INCH = 96
_SETTINGS = {
    "svg.fonttype": "none",
    "svg.hashsalt": "capri",
    "svg.image_inline": True,
    "pdf.fonttype": 42,
    "savefig.bbox": "standard",
    "savefig.transparent": False,
}
_MOST_SVG_MARKS = 400
_DARK_RULES = "".join(
    f'[style*="{part}: {light}"]{{{part}:{dark}!important}}'
    for light, dark in map(LOOKS.__getitem__, ("base", "text", "quiet", "line", "link"))
    for part in ("fill", "stroke")
)
# The settings and the fonts of matplotlib belong to the whole process.
_drawing = threading.Lock()


@contextmanager
def _settled() -> Iterator[None]:
    with _drawing, matplotlib.rc_context(_SETTINGS):
        yield


@contextmanager
def _changed(figure: Picture) -> Iterator[None]:
    with _settled():
        size, is_dark, marks = figure.get_size_inches(), figure.is_dark, figure.most_vector_marks
        try:
            yield
        finally:
            figure.set_size_inches(*size)
            figure.is_dark, figure.most_vector_marks = is_dark, marks


def png(figure: Picture, width: int, height: int, scale: float = 1.0, dark: bool = False) -> bytes:
    """Laid out for `width` by `height` pixels, each of which has `scale` pixels of the image a side."""
    file, dpi = io.BytesIO(), PIXELS_PER_INCH * scale
    with _changed(figure):
        # matplotlib rounds down.
        across, down = (max(1, round(side * scale)) + 0.01 for side in (width, height))
        figure.set_size_inches(across / dpi, down / dpi)
        figure.is_dark = dark
        figure.savefig(
            file, format="png", dpi=dpi, facecolor=LOOKS["base"][dark], pil_kwargs={"compress_level": 1}
        )
    return file.getvalue()


def svg(figure: Picture) -> str:
    """A whole SVG file, which follows a browser into its dark look."""
    file, blank = io.StringIO(), dict.fromkeys(("Date", "Creator", "Format", "Type"))
    with _changed(figure):
        figure.most_vector_marks = _MOST_SVG_MARKS
        figure.savefig(file, format="svg", dpi=1.5 * PIXELS_PER_INCH, facecolor="none", metadata=blank)
    text = file.getvalue()
    dark = f"@media (prefers-color-scheme: dark){{{_DARK_RULES}}}</style>"
    return text[text.index("<svg") :].replace("</style>", dark, 1)


def pdf(pages: Iterable[Picture], title: str) -> bytes:
    file = io.BytesIO()
    metadata = {"Title": title, "Creator": "CAPRI Workbench", "CreationDate": None}
    with _settled(), PdfPages(file, metadata=metadata) as document:
        for page in pages:
            document.savefig(page, dpi=200, facecolor="white")
    return file.getvalue()
