import re
import runpy
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

from capri_workbench.definition.loading import load_definition
from capri_workbench.names import heading_anchors

ROOT = Path(__file__).resolve().parents[2]
DOCS, DEFINITIONS = ROOT / "docs", ROOT / "resources/definitions"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
reference_pages = runpy.run_path(str(ROOT / "packaging/make_reference.py"))["pages"]


def read_page(text):
    """Its anchors, the targets of its links and pictures, and the rows of its tables."""
    tokens = MarkdownIt("commonmark").enable("table").parse(text)
    headings, targets, rows = [], [], []
    for before, token in pairwise(tokens):
        parts = token.children or []
        plain = "".join(part.content for part in parts)
        targets += [p.attrs.get("href") or p.attrs["src"] for p in parts if p.type in ("link_open", "image")]
        if before.type == "heading_open":
            headings.append(plain)
        elif token.type == "tr_open":
            rows.append([])
        elif before.type in ("td_open", "th_open"):
            rows[-1].append(plain)
    return heading_anchors(headings), targets, rows


def follow_links(pages):
    """The links that lead nowhere, and the files that the others reach."""
    read = {page: read_page(page.read_text(encoding="utf-8")) for page in pages}
    broken, reached = [], set()
    for page, (_, targets, _) in read.items():
        for target in (t for t in targets if not urlsplit(t).scheme):
            name, _, anchor = unquote(target).partition("#")
            path = (page.parent / name).resolve() if name else page
            if not path.exists() or (anchor and anchor not in read.get(path, [()])[0]):
                broken.append(f"{page.name}: {target}")
            elif path != page:
                reached.add(path)
    return broken, reached


@pytest.fixture(scope="module")
def followed():
    return follow_links(PAGES)


def test_every_link_anchor_and_picture_exists(followed):
    assert followed[0] == []


def test_every_page_and_picture_is_linked(followed):
    assert {*PAGES[1:], *(DOCS / "images").iterdir()} - followed[1] == set()


def test_broken_links_are_found(tmp_path):
    page = tmp_path.resolve() / "a.md"
    page.write_text("# It's `x_y`\n## Two\n## Two\n[](#its-x_y) [](a.md#two-1) [](#three) ![](b.png) `[](c)`")
    assert follow_links([page])[0] == ["a.md: #three", "a.md: b.png"]


def test_the_script_takes_every_picture():
    script = (ROOT / "packaging/make_screenshots.py").read_text(encoding="utf-8")
    assert {path.stem for path in (DOCS / "images").iterdir()} <= set(
        re.findall(r'"(\w+)(?:\.png)?"', script)
    )


def test_the_reference_is_current():
    stored = {path.name: path.read_text(encoding="utf-8") for path in DOCS.glob("reference*.md")}
    is_current = stored == reference_pages(DEFINITIONS)
    assert is_current, "Run python packaging/make_reference.py"


def test_the_reference_has_every_task_and_setting():
    anchors, _, rows = read_page((DOCS / "reference_capri.md").read_text(encoding="utf-8"))
    tasks = load_definition(DEFINITIONS / "capri.yaml").tasks
    assert set(heading_anchors(task.name for task in tasks)) <= set(anchors)
    assert {control.title for task in tasks for control in task.controls.values()} <= {r[0] for r in rows}


def test_a_new_model_gets_a_page_on_which_its_text_stays_text(tmp_path):
    (tmp_path / "part.yaml").write_text(
        "version: 1\ncontrols:\n"
        "  wet: {type: flag, title: Wet, default: true}\n"
        "  share: {type: number, title: 'a|b *c* <d>', min: 1, max: 2, show_if: {wet: false}}\n"
        "  soil: {type: choice, title: Soil, options: [NO \"Bog\", sand], help: '[x](y)'}\n"
    )
    (tmp_path / "farm.yaml").write_text(
        "version: 1\nname: Farm\ninclude: [part.yaml]\nworksteps: {Sow: [Sow]}\n"
        "tasks: {Sow: {python: 'a:b', controls: [wet, share, soil], writes: {r: '{results_out}/{soil}.gdx'}}}"
    )
    pages = reference_pages(tmp_path)
    assert list(pages) == ["reference.md", "reference_farm.md"]
    _, targets, rows = read_page(pages["reference_farm.md"])
    assert "#sow-1" in targets and "`{results_out}/{Soil}.gdx`" in pages["reference_farm.md"]
    assert rows[-3:] == [
        ["Wet", "Switch", "ON", ""],
        ["a|b *c* <d>", "Number, 1 to 2", "1", 'Shown if "Wet" is OFF.'],
        ["Soil", "One of NO (Bog), sand", "The first", "[x](y)"],
    ]
