"""What a day costs: by cause, and from day to day."""

import numpy as np

from clinic_scheduler.present.charts import parts
from clinic_scheduler.present.charts.palette import COLOURS
from clinic_scheduler.present.charts.style import Chart
from clinic_scheduler.present.formats import counted, money, with_margin
from clinic_scheduler.present.measures import COST
from clinic_scheduler.studies.simulate import Simulation
from simulation.results.measures import CAUSES

_STAFF_CAUSES = ("idle", "overtime")
_SHOWN_SHARE = 0.998


def cost_by_cause(simulation: Simulation, *, dark: bool = False) -> Chart:
    """A bar for each cause of a day's cost, with its interval."""
    results, currency = simulation.results, simulation.clinic.costs.currency
    total, causes = results.cost, results.cost_by_cause
    chart = Chart(
        "Cost by cause",
        note=f"An average day costs {with_margin(total.mean, total.margin, currency)}. "
        f"Whiskers and ± are 95% intervals, from {counted(results.days, 'simulated day')}.",
        dark=dark,
        size=(8, parts.height_for(len(causes), 0.3)),
    )
    axes, theme = chart.panel(grid="x"), chart.theme
    axes.barh(
        range(len(causes)),
        [cost.mean for cost in causes.values()],
        height=0.62,
        xerr=[cost.margin for cost in causes.values()],
        color=[COLOURS[1] if cause in _STAFF_CAUSES else theme.accent for cause in causes],
        error_kw={"ecolor": theme.text, "elinewidth": 0.9, "capsize": 3, "capthick": 0.9},
    )
    axes.set_xlim(0, 1.04 * max(cost.high for cost in causes.values()) or 1)
    parts.number_axis(axes, COST.heading(simulation.clinic))
    parts.name_rows(axes, [CAUSES[cause] for cause in causes])
    parts.figures_beside(
        chart, axes, [with_margin(c.mean, c.margin, currency) for c in causes.values()]
    )
    chart.set_key({"Patients' time": theme.accent, "Staff time": COLOURS[1]})
    return chart


def daily_costs(simulation: Simulation, *, dark: bool = False) -> Chart:
    """A histogram of the days' costs, with the typical and the bad day marked."""
    costs, currency = simulation.results.daily_costs, simulation.clinic.costs.currency
    chart = Chart(
        "Spread of daily cost",
        note=f"The same timetable on {counted(len(costs), 'simulated day')}. "
        "One day in 20 costs more than the bad day.",
        dark=dark,
        size=(8, 3.1),
    )
    low, high = costs.min(), np.quantile(costs, _SHOWN_SHARE, method="higher")
    if high - low <= 1e-9 * max(1, high):
        nearly = "" if np.allclose(costs, low) else "nearly "
        return chart.say(f"The cost is {money(low, currency)} on {nearly}every simulated day.")
    if costs.max() > high:
        chart.note += " The last bar includes all costlier days."
    axes, theme = chart.panel(), chart.theme
    bins = int(np.clip(np.sqrt(len(costs)), 5, 50))
    days, edges = np.histogram(np.minimum(costs, high), bins, (low, high))
    axes.bar(edges[:-1], days / len(costs), np.diff(edges) * 0.9, align="edge", fc=theme.neutral)
    lines = (
        ("Typical day", simulation.typical_day.cost, theme.accent, "-"),
        ("Average", simulation.cost.mean, theme.text, ":"),
        ("Bad day", simulation.bad_day.cost, theme.warning, "--"),
    )
    chart.set_key(
        {
            f"{name}: {money(cost, currency)}": axes.axvline(cost, c=colour, ls=dash, lw=1.6)
            for name, cost, colour, dash in lines
        }
    )
    parts.number_axis(axes, COST.heading(simulation.clinic))
    axes.set_ylabel("Share of days")
    axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    return chart
