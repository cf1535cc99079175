"""Somebody at the window, who finds things by what they say."""

import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLabel, QWidget

from clinic_scheduler.bundled import examples
from clinic_scheduler.gui import warm_up

PATIENCE = 40
"""Seconds. The engine's first compilation gets six times as long."""


class User:
    """Queue `answers` to questions and `files` for file dialogs; `messages` is what was shown."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.document = qtbot, window, window.document
        self.answers, self.files, self.messages = [], [], []

    def answer(self, parent, text, answers, **options):
        self.messages.append(text)
        if len(answers) == 1:
            return answers[0]
        wanted = self.answers.pop(0)
        return next(answer for answer in answers if answer.replace("&", "") == wanted)

    def choose_file(self, *arguments):
        return str(self.files.pop(0)), ""

    def open_example(self, name="pac-winnipeg"):
        self.window.file_actions.open(examples()[name])

    def go(self, key):
        """Click a page in the side bar, and return the page."""
        bar = self.window.side_bar
        middle = bar.visualItemRect(bar.item_for(key)).center()
        QTest.mouseClick(bar.viewport(), Qt.MouseButton.LeftButton, pos=middle)
        QApplication.processEvents()
        assert self.window.page_key == key
        return self.window.page(key)

    def find(self, name, kind=QWidget):
        """The visible widget with this object name, accessible name or button text."""
        QApplication.processEvents()
        for widget in self._top().findChildren(kind):
            text = widget.text().replace("&", "") if isinstance(widget, QAbstractButton) else None
            if widget.isVisible() and name in (widget.objectName(), widget.accessibleName(), text):
                return widget
        raise LookupError(f"Nothing in view is called {name!r}.")

    def click(self, name):
        button = self.find(name, QAbstractButton)
        near_left = button.rect().center()
        near_left.setX(8)
        QTest.mouseClick(button, Qt.MouseButton.LeftButton, pos=near_left)
        QApplication.processEvents()

    def type(self, name, text):
        """Replace a field's text, key by key."""
        field = self.find(name)
        field.setFocus()
        QTest.keyClick(field, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        if text:
            QTest.keyClicks(field, text)
        else:
            QTest.keyClick(field, Qt.Key.Key_Delete)
        return field

    def choose(self, name, text):
        """Pick from a drop-down list the first entry that starts with the text."""
        box = self.find(name, QComboBox)
        index = box.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert index >= 0, f"{name} does not offer {text!r}"
        box.setFocus()
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(index, 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        QApplication.processEvents()

    def press(self, keys):
        """Such as "Ctrl+Z"."""
        if not QApplication.activeWindow():
            self._top().activateWindow()
        QApplication.processEvents()
        QTest.keySequence(QApplication.focusWidget() or self._top(), QKeySequence(keys))
        QApplication.processEvents()

    def drag(self, widget, start, end):
        QTest.mousePress(widget, Qt.MouseButton.LeftButton, pos=start)
        for point in ((start + end) / 2, end):
            QTest.mouseMove(widget, point)
        QTest.mouseRelease(widget, Qt.MouseButton.LeftButton, pos=end)

    def in_next_dialog(self, act):
        """Call `act` once a modal dialog is up. It must close the dialog."""

        def work():
            if (dialog := QApplication.activeModalWidget()) is None:
                QTimer.singleShot(10, self.window, work)
                return
            try:
                dialog.activateWindow()
                act()
                assert not dialog.isVisible(), self.text()
            finally:
                if dialog.isVisible():
                    dialog.reject()

        work()

    def search(self):
        """A quick search, to its end."""
        self.go("search")
        self.click("Quick")
        self.click("Start the search")
        self.wait_for_worker()

    def text(self):
        """All the labels in view."""
        QApplication.processEvents()
        labels = self._top().findChildren(QLabel)
        return "\n".join(label.text() for label in labels if label.isVisible())

    def wait_until(self, condition):
        """Sleeps in Python, since Qt's own waiting would keep the GIL from the worker."""
        deadline = time.monotonic() + (PATIENCE if warm_up.is_ready() else 6 * PATIENCE)
        while not condition():
            assert time.monotonic() < deadline, (
                f"Gave up waiting, with this in view:\n{self.text()}"
            )
            time.sleep(0.005)
            QApplication.processEvents()

    def wait_for_text(self, text):
        self.wait_until(lambda: text in self.text())

    def wait_for_worker(self):
        self.wait_until(lambda: not self.window.workspace.worker.busy)

    def _top(self):
        return QApplication.activeModalWidget() or self.window
