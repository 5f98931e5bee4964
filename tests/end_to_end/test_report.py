import json
import os
import re
import shutil
import subprocess
from html import unescape
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest

# Appended to a copy of the page, it tells what the browser made of it.
PROBE = """<script>addEventListener("load", () => {
  document.querySelectorAll("details").forEach(each => each.open = true);
  document.body.dataset.seen = JSON.stringify({
    text: document.body.innerText, title: document.title, scripts: document.scripts.length,
    loaded: document.querySelectorAll("[src], link").length + performance.getEntriesByType("resource").length,
    overflow: document.documentElement.scrollWidth > innerWidth,
    links: [...document.querySelectorAll("a[href$='.log']")].map(link => link.href),
    bars: [...document.querySelectorAll(".timeline rect")].map(bar => bar.getBoundingClientRect().width),
    chart: document.querySelector("#histogram svg")?.getBoundingClientRect().width,
  });
});</script>"""


@pytest.fixture
def browse(tmp_path):
    browser = shutil.which("chromium") or pytest.skip("chromium is not installed")

    def seen(report):
        probed = report.with_name("probed.html")
        probed.write_text(report.read_text(encoding="utf-8") + PROBE, encoding="utf-8")
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--window-size=1366,768"]
        flags += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        command = [browser, *flags, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", probed.as_uri()]
        page = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120).stdout
        return json.loads(unescape(re.search(r'data-seen="([^"]*)"', page)[1]))

    return seen


def test_a_browser_shows_settings_failures_and_links_and_runs_no_user_text(start, finish, browse):
    run = start(
        "task = Write\nAction = raise\nexecute = gamsrun\ntask = Act\nName = <img src=x>\nexecute = gamsrun"
    )
    records = finish(run)
    page = browse(run.report)
    for words in (
        "Toys",
        "tester",
        "Jörg & Søn",
        "1 ok, 1 failed",
        "<img src=x>",
        "<script>document",
        "return code 1",
    ):
        assert words in page["text"]
    assert (page["scripts"], page["loaded"], page["overflow"]) == (1, 0, False)
    assert {Path(url2pathname(urlparse(link).path)) for link in page["links"]} == {
        record.log for record in records
    }
    assert len(page["bars"]) == 2 and min(page["bars"]) > 0


def test_a_browser_shows_the_demo_s_histogram(small_demo, browse, tmp_path):
    _, outcome = small_demo
    page = browse(Path(shutil.copy(outcome["report"], tmp_path)))
    assert f"{sum(entry['counts']['N'] for entry in outcome['comparisons']):,}" in page["text"]
    assert "synthetic" in page["text"].lower()
    assert page["chart"] > 200 and not page["overflow"]


def test_the_report_is_rewritten_while_the_batch_runs(start, qtbot):
    run = start("task = Act\nexecute = gamsrun\nAction = hold\nexecute = gamsrun")
    qtbot.waitUntil(
        lambda: run.report.exists() and b"1 ok, 1 to go" in run.report.read_bytes(), timeout=30_000
    )
    assert not run.has_ended
