"""Starting the window."""

import os
import sys
from pathlib import Path

from PySide6.QtCore import QSettings, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from clinic_scheduler.bundled import RESOURCES
from clinic_scheduler.gui import crash, warm_up, worker
from clinic_scheduler.gui.dialogs import PRODUCT
from clinic_scheduler.gui.window import MainWindow
from clinic_scheduler.version import __version__


def create_application() -> QApplication:
    """The one QApplication, ready for a `MainWindow()`."""
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        application = QApplication(sys.argv[:1])
    application.setOrganizationName(PRODUCT)
    application.setApplicationName(PRODUCT)
    application.setApplicationVersion(__version__)
    application.setWindowIcon(QIcon(str(RESOURCES / "icon.png")))
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    return application


def run(clinic_path: Path | None = None) -> int:
    """Show the window until the user closes it, and return the exit code."""
    application = create_application()
    crash.install()
    window = MainWindow()
    window.show()
    QTimer.singleShot(0, window, lambda: window.file_actions.begin(clinic_path))
    QTimer.singleShot(300, window, warm_up.start_warm_up)
    code = application.exec()
    if not worker.all_ended(seconds=2):
        # A compilation cannot be cancelled, and Python may crash if it shuts down under one.
        QSettings().sync()
        os._exit(code)
    return code
