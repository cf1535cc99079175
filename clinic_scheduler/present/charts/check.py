"""Recorded days beside simulated ones."""

from typing import TYPE_CHECKING

import numpy as np

from clinic_scheduler.present.charts.parts import clock_axis, height_for, name_rows
from clinic_scheduler.present.charts.style import Chart
from clinic_scheduler.present.check import groups
from clinic_scheduler.present.fit import agreement

if TYPE_CHECKING:
    from clinic_scheduler.studies.check.study import PastCheck

_MOST_OF_A_KIND = 10


def past_chart(check: "PastCheck", *, dark: bool = False) -> Chart:
    """A row for everybody and each type, hour and step, and a panel for each figure."""
    every = list(groups(check))
    kinds = [by for by, _, _ in every]
    rows = [row for n, row in enumerate(every) if kinds[:n].count(row[0]) < _MOST_OF_A_KIND]
    note = f"{agreement(check.waits)} Nine in ten wait less than the diamond."
    size = (9, height_for(len(rows), 0.32, head=1.9))
    chart = Chart("The model beside the past", note=note, dark=dark, size=size)
    waits, lengths, finishes = (chart.panel(1, 3, place, grid="x") for place in (1, 2, 3))
    shades = {"Recorded": chart.theme.neutral, "Simulated": chart.theme.accent}
    ends = []
    for (side, shade), shift in zip(shades.items(), (-0.19, 0.19), strict=True):
        figures = [getattr(comparison, side.lower()) for _, _, comparison in rows]
        places = np.arange(len(rows)) + shift
        waits.barh(places, [each.wait for each in figures], 0.34, color=shade)
        waits.plot([each.p90 for each in figures], places, "D", color=shade, markersize=4)
        lengths.barh(places, [each.length for each in figures], 0.34, color=shade)
        finishes.plot([each.finish for each in figures], places, "o", color=shade, markersize=5)
        ends += [each.finish for each in figures]
    name_rows(waits, [title for _, title, _ in rows])
    clock_axis(finishes, min(ends) - 20, max(ends) + 20)
    labels = {
        waits: "Wait (min)",
        lengths: "Length of visit or step (min)",
        finishes: "The last one ends",
    }
    for axes, label in labels.items():
        axes.set(xlabel=label, ylim=(len(rows) - 0.5, -0.5))
        for place in range(1, len(rows)):
            if rows[place][0] != rows[place - 1][0]:
                axes.axhline(place - 0.5, color=chart.theme.grid, linewidth=1)
        if axes is not waits:
            axes.set_yticks([])
    waits.set_xlim(left=0)
    chart.set_key(shades)
    return chart
