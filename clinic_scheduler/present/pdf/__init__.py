"""The report and the wall timetable, as PDF pages."""
