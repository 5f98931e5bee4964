import io
import math
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.image import imread
from matplotlib.lines import Line2D
from matplotlib.text import Text

from capri_workbench.sensitivity.charts.pictures import png, svg
from capri_workbench.sensitivity.charts.responses import (
    curves_figure,
    fit_figure,
    observed_shares,
    ranking_figure,
)
from capri_workbench.sensitivity.charts.scales import Scale
from capri_workbench.sensitivity.charts.scatter import design_figure, write_design_pdf
from capri_workbench.sensitivity.findings import Curve, Importance
from chart_samples import design_of, model_of, random_design

# By hand: the correlation of the first two is 4 / 5.
REPAIRED = design_of(
    {"nCows": [1, 2, 3, 4], "milkYield": [1, 3, 2, 4], "solver": [0, 1, 1, 0]},
    choices={"solver": ("HiGHS", "PIQP")},
    target=[[1, 0.79, 0], [0.79, 1, 0], [0, 0, 1]],
    asked=[[1, 0.95, 0], [0.95, 1, 0], [0, 0, 1]],
    notes=("The rule cost 12 draws.",),
)


def texts(figure):
    return [text.text for text in ElementTree.fromstring(svg(figure)).iterfind(".//{*}text")]


def drawn(figure, kind):
    FigureCanvasAgg(figure).draw()
    return [artist for artist in figure.artists if isinstance(artist, kind)]


def test_the_matrix_shows_achieved_beside_target_and_what_was_repaired():
    shown = texts(design_figure(REPAIRED))
    assert {"0.80 (0.79)*", "asked 0.95", "HiGHS", "PIQP", "milkYield", "• The rule cost 12 draws."} <= set(
        shown
    )
    assert shown.count("0.00 (0.00)") == 2
    assert "4 draws of 3 factors. Mean deviation from the target correlations: 1.250%." in " ".join(shown)


def test_chosen_factors_keep_their_own_correlations():
    shown = texts(design_figure(REPAIRED, ["milkYield", "solver", "fixed"]))
    assert "0.00 (0.00)" in shown and "nCows" not in shown and "asked 0.95" not in shown
    assert "There is no drawn factor to show." in texts(design_figure(REPAIRED, []))


def test_a_dot_lies_further_right_and_higher_for_larger_values():
    (dots,) = drawn(design_figure(REPAIRED, ["nCows", "milkYield"]), Line2D)
    x, y = dots.get_transform().transform(dots.get_xydata()).T
    assert (list(x.argsort()), list(y.argsort())) == ([0, 1, 2, 3], [0, 2, 1, 3])


def test_thinning_is_stated_truly():
    figure = design_figure(random_design(2, 10_000))
    assert len(drawn(figure, Line2D)[0].get_xdata()) == 2000
    assert "The dots are 2,000 of the 10,000 draws" in " ".join(texts(figure))


MANY = model_of(
    ranking=[Importance(f"aLongNameOfAPrice{n}", 0.1 / n, 0.2 / n, 0.01) for n in range(1, 51)],
    curves=[Curve(f"price{n}", [0, 1e6], [1, 2], [0, 1], [2, 3], []) for n in range(1, 51)],
)
FIGURES = {
    "1 factor": lambda: design_figure(random_design(1, 50)),
    "9 factors": lambda: design_figure(random_design(9, 50)),
    "50 factors": lambda: design_figure(random_design(50, 60)),
    "ranking": lambda: ranking_figure(MANY),
    "curves": lambda: curves_figure(MANY),
    "fit": lambda: fit_figure(model_of(model="logit", actual=[0, 1, 1], predicted=[0.2, 0.7, math.nan])),
}


@pytest.mark.parametrize("name", FIGURES)
def test_no_text_is_clipped_or_covers_another(name):
    figure = FIGURES[name]()
    boxes = [(text.get_text(), text.get_window_extent()) for text in drawn(figure, Text)]
    assert len(boxes) > 5
    assert [text for text, box in boxes if figure.bbox.count_contains(box.corners()) < 4] == []
    inner = [(text, *box.padded(-1).extents) for text, box in boxes]
    assert [
        (a[0], b[0])
        for a, b in combinations(inner, 2)
        if a[1] < b[3] and b[1] < a[3] and a[2] < b[4] and b[2] < a[4]
    ] == []


def test_the_pdf_is_the_same_each_time(tmp_path, monkeypatch):
    for name, moment in (("a.pdf", "0"), ("b.pdf", "1000000000")):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", moment)
        write_design_pdf(REPAIRED, "Kühe", tmp_path / name)
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()
    assert len(list(tmp_path.glob("*"))) == 2


def test_many_factors_get_a_map_and_further_pages(tmp_path):
    reader = shutil.which("pdftotext") or pytest.skip("pdftotext is not installed")
    write_design_pdf(random_design(13, 20), "Prices", tmp_path / "design.pdf")
    text = subprocess.check_output([reader, tmp_path / "design.pdf", "-"], encoding="utf-8")
    whole, first, second, _ = text.split("\f")
    assert "Furthest off" in whole and all(f"price{n}" in whole for n in range(1, 14))
    assert "factors 1 to 7 of 13" in first and first.count("(0.00)") == 21
    assert "price13" in second and second.count("(0.00)") == 15


def test_the_map_has_room_for_long_names():
    names = [f"priceOfConventionalWinterWheat{number}" for number in range(13)]
    design = design_of(dict(zip(names, np.random.default_rng(1).random((13, 20)), strict=True)))
    shown = texts(design_figure(design))
    assert all(shown.count(name) == 2 for name in names)


def test_names_stay_text():
    name = r"$\bad{$<b>&"
    for figure in (ranking_figure, curves_figure):
        assert name in texts(figure(model_of("a\x01b", name)))


def test_bars_are_as_long_as_the_indices():
    *_, totals, firsts = drawn(ranking_figure(model_of()), PolyCollection)
    lengths = np.array(
        [np.ptp(path.vertices[:, 0]) for bars in (totals, firsts) for path in bars.get_paths()]
    )
    assert lengths / lengths[0] == pytest.approx(np.array([0.8, 0.2, 0.6, 0.1]) / 0.8)


def test_curves_follow_the_ranking_on_one_scale():
    figure = curves_figure(model_of())
    (band,), (choices,) = drawn(figure, PolyCollection), drawn(figure, Line2D)
    x, y = band.get_paths()[0].vertices.T
    assert x.max() < choices.get_xdata().min()
    assert np.ptp(choices.get_ydata()) / np.ptp(y) == pytest.approx((110 - 100) / (126 - 84))


def test_shares_of_yes_are_taken_among_similar_predictions():
    predicted, actual = np.tile([0.9, 0.2], 10), np.array([1, 0] * 7 + [1, 1, 1, 0, 0, 0])
    assert np.array(observed_shares(predicted, actual)) == pytest.approx(np.array([[0.2, 0.9], [0.1, 0.9]]))


def test_a_model_that_was_not_fitted_says_why():
    model = model_of(fault="Too few draws.", ranking=[], curves=[], draws=[], actual=[], predicted=[])
    assert all(
        "Too few draws." in texts(figure(model)) for figure in (ranking_figure, curves_figure, fit_figure)
    )


def test_threads_draw_any_size_and_look_and_leave_the_figure_as_it_was():
    figure = curves_figure(model_of())
    before = svg(figure)
    with ThreadPoolExecutor(3) as threads:
        asked = [(401, 303, 1.0, False), (401, 303, 2.0, True), (20, 10, 1.0, False)]
        light, dark, tiny = (
            imread(io.BytesIO(data)) for data in threads.map(lambda a: png(figure, *a), asked)
        )
    assert [image.shape[:2] for image in (light, dark, tiny)] == [(303, 401), (606, 802), (10, 20)]
    assert light[..., :3].mean() > 0.9 and dark[..., :3].mean() < 0.2
    assert svg(figure) == before


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.floats(-1e3, 1e3), st.floats(1e-4, 1e3), st.integers(-12, 12))
def test_a_tick_reads_as_the_value_at_its_place(low, width, power):
    scale = Scale.around([low * 10.0**power, (low + width) * 10.0**power])
    ticks = scale.ticks(300, 40)
    assert len(ticks) >= 2
    for share, text in ticks:
        assert scale.share(float(text.replace(",", ""))) == pytest.approx(share, abs=1e-3)
