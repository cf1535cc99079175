from pandas import DataFrame
from PySide6.QtGui import QGuiApplication

from clinic_scheduler.gui.widgets.table import TableView


def test_copied_text_is_never_a_formula(qtbot):
    table = TableView("Types")
    qtbot.addWidget(table)
    table.show_frame(DataFrame({"=type": ["=1+1", "@A1", "a\t=b"], "minutes": [-1.5, 2, None]}))
    table.copy()
    copied = QGuiApplication.clipboard().text()
    assert copied == "'=type\tminutes\n'=1+1\t-1.5\n'@A1\t2.0\n\"a\t=b\"\t\n"
    table.view.selectRow(1)
    table.copy()
    assert QGuiApplication.clipboard().text() == "'=type\tminutes\n'@A1\t2.0\n"
