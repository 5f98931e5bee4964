"""A full HD laptop at 150 % has 1280 by 720 points, of which the task bar and a title bar take 80."""

from PySide6.QtWidgets import QApplication


def test_windows_open_within_the_screen_and_can_shrink_to_a_laptops(window):
    companions = window.companions
    companions.show_settings()
    settings = QApplication.activeModalWidget()
    others = [companions.show_batch(), companions.show_history(), companions.show_explorer()]
    companions.show_viewer()
    for each in (window, settings, companions.viewer, *others):
        least, screen = each.minimumSizeHint(), each.screen().availableSize()
        assert least.width() <= 1280 and least.height() <= 640, each
        assert each.width() <= max(screen.width(), least.width()) and each.height() <= screen.height(), each
    settings.close()
