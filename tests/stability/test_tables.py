import csv
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from capri_workbench.report.histogram import histogram_html
from capri_workbench.stability import tables


@pytest.mark.parametrize(
    ("first", "second", "experiment"),
    [
        ("a/res_restart1", "a/res_restart2", "restart2"),
        ("a\\res_17_restart1.gdx", "b\\res_17_new_gams.gdx", "new_gams"),
        ("a/res_17.gdx", "b/res_17.gdx", ""),
        ("a.gdx", "b.gdx", ""),
    ],
)
def test_the_experiment_is_the_ending_that_differs(comparisons, first, second, experiment):
    assert tables.experiment_of(replace(comparisons[0], file1=first, file2=second)) == experiment


def test_a_share_is_never_rounded_to_none_or_all():
    texts = [tables.share_text(share) for share in (0, 1e-9, 2e-5, 0.016, 0.99999, 1)]
    assert texts == ["0%", "<0.0001%", "0.0020%", "1.6%", ">99.9%", "100%"]
    assert 0 == tables.shade(0) < tables.shade(1e-9) < tables.shade(0.01) < tables.shade(1) < 1


@pytest.mark.parametrize("label", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1"])
def test_a_label_never_becomes_a_formula(comparisons, label):
    data = tables.csv_bytes(tables.totals_per_task([replace(comparisons[0], task=label)]))
    assert list(csv.reader(data.decode("utf-8-sig").splitlines()))[1][:2] == [f"'{label}", "900"]


def test_the_html_holds_three_tables_and_a_chart_for_each_experiment(comparisons):
    page = ElementTree.fromstring(histogram_html(comparisons).replace("<br>", " "))
    per_task, per_experiment, each = (
        [[cell.text for cell in row] for row in table.iter("tr")][1:] for table in page.iter("table")
    )
    assert per_task[-1] == ["Total", "10,900", "14", "1", "0", "0", "0", "0", "0", "4,001,000"]
    assert [row[:2] for row in per_experiment] == [["rnd1", "10,900"], ["restart2", "0"]]
    assert len(each) == 3
    assert [chart[0].text for chart in page.iter("svg")] == ["rnd1", "restart2: identical"]
    assert "SYNTHETIC" not in "".join(page.itertext())


def test_the_html_escapes_names_and_marks_synthetic_data(comparisons):
    name = '"><script>x</script>'
    odd = replace(comparisons[0], task=name, symbol=name, file2=f"res_{name[:10]}", synthetic=True)
    html = histogram_html([odd, replace(odd, counts=dict.fromkeys(odd.counts, 0), file2="res_empty")])
    assert not re.search(r"<script|https?:|src=", html)
    assert "&lt;script&gt;" in html
    assert "SYNTHETIC DATA" in html
    assert histogram_html([]) == ""
