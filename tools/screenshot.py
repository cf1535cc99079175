"""Remake the pictures in docs/images. `--all FOLDER` saves every page in both themes instead.

Without a desktop: xvfb-run -a -s "-screen 0 1600x900x24" python tools/screenshot.py
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from unittest import mock

from PySide6.QtCore import QSettings
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication

from clinic_scheduler.bundled import examples
from clinic_scheduler.gui import folders, theme
from clinic_scheduler.gui.app import create_application
from clinic_scheduler.gui.editor.wait_offer import WaitOffer
from clinic_scheduler.gui.results_page import ResultsPage
from clinic_scheduler.gui.timetable.page import TimetablePage
from clinic_scheduler.gui.window import MainWindow

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
_IN_THE_DOCS = ("timetable", "patients", "staff")


def wait(until: Callable[[], object] = lambda: True) -> None:
    """And then a little more, for layouts and charts to settle."""
    turns = 0
    while turns < 30:
        turns += bool(until())
        time.sleep(0.01)
        QApplication.processEvents()


def save_page(window: MainWindow, key: str, path: Path) -> None:
    window.show_page(key)
    page = window.page(key)
    if isinstance(page, TimetablePage):
        wait(lambda: page.live.is_settled)
    elif isinstance(page, ResultsPage):
        wait(lambda: page.chart.figure)
    window.statusBar().clearMessage()
    wait()
    path.parent.mkdir(parents=True, exist_ok=True)
    window.grab().save(str(path))
    print(path)


def main(own: Path) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", type=Path, metavar="FOLDER")
    folder = parser.parse_args().all
    application = create_application()
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(own))
    application.setFont(QFont(["Segoe UI", "Liberation Sans", application.font().family()], 9))
    window = MainWindow()
    window.resize(1366, 730)
    window.show()
    window.file_actions.open(examples()["pac-full-day"])
    for offer in window.findChildren(WaitOffer):
        offer.setMaximumHeight(0)  # It is a passing question, and no part of any page.
    window.workspace.find_schedule()
    wait(lambda: not window.workspace.worker.busy)
    for look in ("light", "dark") if folder else ("light",):
        theme.choose(look)
        for key in window.pages if folder else _IN_THE_DOCS:
            save_page(
                window, key, folder / f"{key}-{look}.png" if folder else IMAGES / f"{key}.png"
            )
    window.document.history.setClean()
    window.close()


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as scratch,
        mock.patch.object(folders, "own_folder", Path(scratch).joinpath),
    ):
        main(Path(scratch))
