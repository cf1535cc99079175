"""Small files for the readers' tests."""

from openpyxl import Workbook

from clinic_scheduler.bundled import RESOURCES

SAMPLES = RESOURCES / "samples"


def text_file(folder, content, name="table.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def workbook_file(folder, prepare=None, **sheets):
    """`prepare` may change the workbook before it is saved."""
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if prepare:
        prepare(book)
    book.save(folder / "table.xlsx")
    return folder / "table.xlsx"
