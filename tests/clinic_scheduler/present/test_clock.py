import sys

import pytest

from clinic_scheduler.present import clock_style
from clinic_scheduler.present.formats import cell_text, clock, hours


def test_the_twelve_hour_clock():
    clock_style.use("12")
    times = [clock(minutes) for minutes in (0, 570, 720, 810.25, 1440, -30)]
    assert times == ["12:00 AM", "9:30 AM", "12:00 PM", "1:30:15 PM", "12:00 AM", "11:30 PM"]
    assert hours(510, 1020) == "8:30 AM-5:00 PM"


def test_only_a_tables_times_follow_the_clock():
    clock_style.use("12")
    assert cell_text("13:30", "Time") == "1:30 PM"
    assert cell_text("13:30", "Patient") == "13:30"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has its regional settings instead.")
@pytest.mark.parametrize(
    ("name", "shown"),
    [("en_US.UTF-8", "1:30 PM"), ("en_GB.UTF-8", "13:30"), ("fr_CA", "13:30"), ("C", "13:30")],
)
def test_the_locale_decides_unless_the_user_does(monkeypatch, name, shown):
    monkeypatch.setenv("LC_ALL", name)
    assert clock(810) == "13:30"
    monkeypatch.delenv(clock_style.VARIABLE)
    assert clock(810) == shown


@pytest.mark.parametrize(
    ("pattern", "style"),
    [("h:mm tt", "12"), ("h:mm Ap", "12"), ("tt h:mm", "12"), ("HH 'h' mm", "24"), ("hh:mm", "24")],
)
def test_a_systems_pattern(pattern, style):
    assert clock_style.of_pattern(pattern) == style
