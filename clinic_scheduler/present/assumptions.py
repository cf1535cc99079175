"""Everything that a clinic's description assumes, in plain words, for a report."""

from collections.abc import Iterator

from clinic_scheduler.present.formats import clock, counted, hours, in_unit, money
from clinic_scheduler.present.readable import Listing
from simulation.description.clinic import Clinic
from simulation.description.day import Arrivals, Costs
from simulation.description.distributions import Duration
from simulation.description.patients import PatientType, Step
from simulation.description.resources import StaffMember

_IDLE_UNTIL = {
    "last_patient": "Counted until the day's last patient leaves",
    "role_done": "Counted until the role has seen its last patient",
    "shift_end": "Counted until the end of each person's duty",
}


def assumptions(clinic: Clinic) -> list[Listing]:
    """The day, the staff and the patients, each as a table to read."""
    currency = clinic.costs.currency
    staff_header = ("Role", "Staff", *(in_unit(n, f"{currency}/min") for n in ("Idle", "Overtime")))
    staff = [
        (
            role.name,
            "\n".join(map(_member, role.staff)) or "Nobody",
            f"{role.idle_rate:g}",
            f"{role.overtime_rate:g}",
        )
        for role in clinic.roles
    ]
    patients = [
        (kind.name, "\n".join(_bookings(clinic, kind)), "\n".join(map(_step, kind.route)))
        for kind in clinic.patient_types
    ]
    return [
        Listing("The day", (), list(_day(clinic)), 2),
        Listing("Staff and their costs", staff_header, staff, 2),
        Listing("Patients and their routes", ("Type", "Patients", "Steps, in order"), patients, 3),
    ]


def _day(clinic: Clinic) -> Iterator[tuple[str, str]]:
    day = clinic.day
    breaks = "".join(f", break {hours(*span)}" for span in day.breaks)
    yield "Open", f"{hours(day.opens, day.closes)}{breaks}"
    limit = (
        f", at most {counted(day.max_per_slot, 'patient')} at a time" if day.max_per_slot else ""
    )
    yield "Booking", f"Every {counted(day.slot_minutes, 'minute')}{limit}"
    if day.rooms:
        yield "Rooms", str(day.rooms)
    if clinic.equipment:
        yield "Equipment", ", ".join(f"{item.count} × {item.name}" for item in clinic.equipment)
    yield "Queues", f"Served in order of {day.queue_order}"
    yield "Patients arrive", _punctuality(clinic.arrivals).capitalize()
    yield "Waiting costs", _waiting_costs(clinic.costs)
    yield "Idle time", _IDLE_UNTIL[clinic.costs.idle_until]
    if clinic.promise:
        yield "Promise", str(clinic.promise)


def _punctuality(arrivals: Arrivals) -> str:
    mean = arrivals.mean
    usually = f"{abs(mean):g} min {'early' if mean < 0 else 'late'}" if mean else "on time"
    return f"{usually} on average (sd {arrivals.sd:g} min)" if arrivals.sd else usually


def _rate(amount: float, currency: str) -> str:
    """A rate per minute may be a fraction of a cent."""
    decimals = f"{amount:.6f}".rstrip("0").partition(".")[2]
    return money(amount, currency, max(2, len(decimals)) if decimals else 0)


def _waiting_costs(costs: Costs) -> str:
    first, later = (_rate(r, costs.currency) for r in (costs.waiting_line, costs.waiting_between))
    return f"{first} a minute before the first step, {later} between steps"


def _duration(duration: Duration) -> str:
    average = f"{duration.average:.4g} min"
    match duration.distribution:
        case "fixed":
            return average
        case "erlang":
            return f"{average} (Erlang, k = {duration.k})"
        case "gamma" | "lognormal":
            return f"{average} ({duration.distribution}, sd {duration.sd:.4g})"
        case "empirical":
            return f"{average} (from {counted(len(duration.parameters), 'recorded time')})"
        case _:
            bounds = " / ".join(f"{value:g}" for value in duration.parameters)
            return f"{average} ({duration.distribution}, {bounds})"


def _member(member: StaffMember) -> str:
    facts = [", ".join(hours(*shift) for shift in member.shifts)]
    if member.pace != 1:
        facts.append(f"takes {member.pace:g} times as long")
    if late := member.late_start:
        facts.append(f"starts late on {late.probability * 100:g}% of days, by {_duration(late)}")
    if away := member.called_away:
        facts.append(f"called away {away.per_hour:g} times an hour, for {_duration(away)}")
    return f"{member.name}: {'; '.join(facts)}"


def _bookings(clinic: Clinic, kind: PatientType) -> Iterator[str]:
    if kind.count or not kind.walk_ins:
        yield f"{kind.count} booked" + (f" in {hours(*kind.window)}" if kind.window else "")
    if kind.no_show:
        yield f"{kind.no_show * 100:g}% do not come"
    if kind.pinned:
        yield f"Pinned at {', '.join(map(clock, (pin.time for pin in kind.pins)))}"
    for walk_ins in kind.walk_ins:
        during = f", {hours(*walk_ins.during)}" if walk_ins.during else ""
        yield f"Walk-ins: {walk_ins.per_hour:g} an hour{during}"
    if kind.priority:
        yield f"Priority {kind.priority}"
    if kind.arrivals:
        yield f"Arrive {_punctuality(clinic.arrivals_of(kind))}"
    if kind.costs:
        yield f"Waiting costs {_waiting_costs(clinic.costs_of(kind))}"
    if kind.due:
        rate = _rate(kind.due.late_cost, clinic.costs.currency)
        yield f"Due to leave by {clock(kind.due.time)}, then {rate} a minute"


def _step(step: Step) -> str:
    words = f"{step.title}{'' if step.role else ' (no staff)'}: {_duration(step)}"
    if step.equipment:
        words += f", with {' and '.join(step.equipment)}"
    return words + (f", for {step.probability * 100:g}%" if step.probability < 1 else "")
