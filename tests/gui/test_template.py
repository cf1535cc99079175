import json

from PySide6.QtCore import QDate

import clinic_scheduler as cs


def export(user, path, choose):
    def act():
        choose()
        user.click("Export…")

    user.files.append(path)
    user.in_next_dialog(act)
    user.window.menus.actions["export_template"].trigger()


def test_the_template_is_exported_as_a_sheet_and_on_dates(user, tmp_path):
    user.open_example("two-doctors")
    export(user, tmp_path / "sheet", lambda: user.choose("Format", "Booking sheet to type"))
    read = cs.load_schedule(tmp_path / "sheet.xlsx", user.document.clinic)
    assert read.appointments == user.document.current.appointments

    def choose():
        user.choose("Format", "For a booking system")
        user.find("From").setDate(QDate(2027, 3, 22))
        user.type("Weeks", "0")
        assert not user.find("Export…").isEnabled()
        user.type("Weeks", "2")
        user.choose("Time zone", "Europe/London")

    export(user, tmp_path / "slots.json", choose)
    entries = json.loads((tmp_path / "slots.json").read_text("utf-8"))["entry"]
    starts = [entry["resource"]["start"] for entry in entries if "start" in entry["resource"]]
    assert (len(starts), starts[0]) == (300, "2027-03-22T08:30:00+00:00")
    assert "2027-03-29T08:30:00+01:00" in starts
