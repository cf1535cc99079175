"""Who is booked when."""

import math
from collections import Counter
from itertools import pairwise

from clinic_scheduler.present.charts import parts
from clinic_scheduler.present.charts.parts import Box
from clinic_scheduler.present.charts.style import Chart
from clinic_scheduler.present.formats import clock
from simulation.description.clinic import Clinic
from simulation.description.schedule import Schedule

NOBODY_BOOKED = "No appointments are booked."


def timetable(clinic: Clinic, schedule: Schedule, *, dark: bool = False) -> Chart:
    """A row for each type and a block for each patient, so that nothing rests on colour."""
    counts = schedule.counts
    names = [kind.name for kind in clinic.patient_types if counts[kind.name]]
    chart = Chart(
        "Timetable",
        note="Each block is one patient, and its left edge is the appointment time.",
        dark=dark,
        size=(8, parts.height_for(len(names), 0.42, head=1.2)),
    )
    if not names:
        return chart.say(NOBODY_BOOKED)
    day, axes = clinic.day, chart.panel(grid="x")
    together = Counter((booked.type, booked.time) for booked in schedule.appointments)
    height = 0.84 / max(2, *together.values())
    looks = parts.type_looks(clinic, chart.theme)
    for row, name in enumerate(names):
        times = [time for kind, time in together if kind == name]
        ends = [min(a + day.slot_minutes, b) for a, b in pairwise([*times, math.inf])]
        blocks = (
            Box(time, end, row + 0.5 - (n + 0.5) * height, height, clock(time))
            for time, end in zip(times, ends, strict=True)
            for n in range(together[name, time])
        )
        parts.draw_boxes(chart, axes, blocks, looks[name])
    axes.set_yticks([row + 0.5 for row in range(len(names))], minor=True)
    axes.tick_params(axis="y", which="minor", length=0)
    axes.grid(axis="y", which="minor", color=chart.theme.neutral, linewidth=0.6)
    first, last = schedule.appointments[0].time, schedule.appointments[-1].time
    start, end = min(day.opens, first), max(day.closes, last + day.slot_minutes)
    if (early := 60 * math.ceil((last + day.slot_minutes) / 60)) - start <= (end - start) / 2:
        end = early
        chart.note += f" Nobody is booked after {clock(last)}."
    parts.clock_axis(axes, start, end)
    parts.name_rows(axes, [f"{name} ({counts[name]})" for name in names])
    chart.set_key(parts.shade_breaks(chart, axes, clinic))
    return chart
