import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QDesktopServices

from capri_workbench.gui.manual.window import ManualWindow
from capri_workbench.shipped import shipped


@pytest.fixture
def manual(qtbot):
    made = ManualWindow()
    qtbot.addWidget(made)
    made.show()
    qtbot.waitExposed(made)
    return made


def test_a_click_on_a_link_goes_to_its_heading_and_back_returns(manual, qtbot):
    page = manual.page
    manual.open_page(shipped("docs/tutorial.md"))
    assert manual.contents.currentItem().text().startswith("Tutorial")
    assert manual.contents.count() == 1 + len(list(shipped("docs").glob("*.md")))
    assert page.find("histogram's rule")
    place = page.cursorRect().center() - QPoint(8, 0)
    position = page.verticalScrollBar().value()
    qtbot.mouseClick(page.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert page.path.name == "stability.md"
    assert page.cursorForPosition(QPoint(30, 8)).block().text() == "The histogram's rule"
    manual.back.click()
    assert (page.path.name, page.verticalScrollBar().value()) == ("tutorial.md", position)
    assert position > 0 and not manual.back.isEnabled()


def first_picture(document):
    return document.find("\ufffc").charFormat().toImageFormat()


def test_pictures_show_and_fit_the_page(manual, qtbot):
    manual.open_page(shipped("README.md"))
    document = manual.page.document()
    for width in (750, 700):
        manual.resize(width, 600)
        qtbot.waitUntil(lambda: 40 < manual.page.width() - first_picture(document).width() < 80)
        picture = first_picture(document)
        shown = document.resource(document.ResourceType.ImageResource, QUrl(picture.name()))
        assert shown.width() == round(picture.width() * manual.devicePixelRatio())


def test_search_lists_the_pages_and_enter_goes_to_the_text(manual, qtbot):
    qtbot.keyClicks(manual.search, "nuts2JSON")
    listed = [manual.contents.item(i) for i in range(manual.contents.count())]
    assert [item.text() for item in listed if not item.isHidden()] == ["Maps"]
    qtbot.keyClick(manual.search, Qt.Key.Key_Return)
    assert (manual.page.path.name, manual.page.textCursor().selectedText()) == ("maps.md", "Nuts2json")


def test_help_opens_it_only_web_links_leave_it_and_it_closes_with_the_window(window, monkeypatch):
    window.manual.trigger()
    manual, opened = window.companions.manual, []
    assert manual.isVisible() and manual.page.path.name == "README.md"
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toString()))
    for link in ("../main.py", "https://example.org/a"):
        manual.page.anchorClicked.emit(QUrl(link))
    assert opened == ["https://example.org/a"]
    window.close()
    assert not manual.isVisible()
