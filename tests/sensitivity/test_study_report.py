import json
import re
import subprocess
import sys
from base64 import b64decode
from html import unescape
from urllib.parse import unquote

import pytest

from capri_workbench.jobs.records import Run, State
from capri_workbench.report.page import ReportPage
from capri_workbench.sensitivity.charts import published
from capri_workbench.sensitivity.findings import Findings, LostDraw
from chart_samples import model_of, random_design

NAME = "<img src=x>"
LOST = [LostDraw(n, "infeasible", "No <b>land</b>") for n in (3, 7, 8, 9)] + [LostDraw(5, "failed", "Exit 3")]


def findings_of(*models):
    notes = ["The data is synthetic."]
    return Findings(study="prices", task="Supply", draws=20, lost=LOST, notes=notes, models=list(models))


@pytest.fixture
def folder(toy):
    made = toy.folder / "studies" / "prices"
    made.mkdir(parents=True)
    for name in ("design.pdf", "results.csv"):
        (made / name).touch()
    return made


@pytest.fixture
def report(plan):
    """Each call ends the next job with what it published, and gives the page."""
    run = Run(plan("task = Act\nexecute = gamsrun\n" * 3))
    page, records = ReportPage(run), iter(run.records)

    def after(state=State.OK, **content):
        record = next(records)
        record.state, record.published = state, json.loads(json.dumps(content, allow_nan=False))
        return page.html()

    after.run = run
    return after


def rows(page):
    return [re.split("<t[dh][^>]*>", row)[1:] for row in re.findall("<tr>(.*?)(?=<tr|</table>)", page)]


@pytest.mark.parametrize("state", [State.OK, State.REUSED])
def test_the_study_stands_above_the_jobs(report, folder, state):
    designed = report(state, study_design=published.design_content(random_design(2, 20), folder))
    assert "20 draws of 2 factors" in designed and "design.pdf" in designed and "results.csv" not in designed
    page = report(state, study_findings=published.findings_content(findings_of(model_of(NAME, NAME)), folder))
    study = page[page.index("<h2>Study prices") : page.index("<h2>Jobs")]
    for words in (
        "results from 15 of 20 draws",
        "The data is synthetic.",
        "20 draws of 2 factors",
        "0.99997",
    ):
        assert words in study
    assert NAME not in page and "<b>land" not in page
    table = [list(map(unescape, row)) for row in rows(study)]
    assert table[1:3] == [["infeasible", "No <b>land</b>", "3, 7-9", "4"], ["failed", "Exit 3", "5", "1"]]
    assert table[-2:] == [[NAME, "2.5", "0.125", "< 0.001"], ["rape", "-12,346", "9,000", "0.170"]]
    pictures = [b64decode(data).decode() for data in re.findall(r'base64,([^"]+)"', study)]
    titles = ("price1", "ranking of factors", "predicted against actual", "response curves")
    assert all(title in picture for title, picture in zip(titles, pictures, strict=True))
    links = {(report.run.folder / unquote(link)).resolve() for link in re.findall('href="([^#"]+)"', study)}
    assert links == {path.resolve() for path in folder.iterdir()}


def test_many_indicators_are_folded_and_the_last_have_no_pictures(report, folder, monkeypatch):
    monkeypatch.setattr(published, "MOST_PICTURED", 1)
    unfitted = model_of("d", fault="It never varies.", ranking=[], coefficients=[])
    findings = findings_of(*map(model_of, "abc"), unfitted)
    page = report(study_findings=published.findings_content(findings, folder))
    assert re.findall('class="indicator"( open)?', page) == [" open", "", "", ""]
    assert (page.count("<img"), page.count("no room for more pictures")) == (3, 2)
    assert "It never varies." in page


def test_something_else_under_a_study_s_name_is_left_out(report):
    page = report(study_design=[1], study_findings={"folder": "x", "findings": {"version": 1}})
    assert "<h2>Study" not in page and page.count("has another form") == 2


def test_the_report_loads_no_drawing_library():
    code = "import sys, capri_workbench.report.live; print({'matplotlib', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
