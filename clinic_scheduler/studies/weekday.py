"""One weekday of a clinic's week, for the studies of one day."""

from clinic_scheduler.files.dates import weekday_named
from clinic_scheduler.files.saved_schedules import CURRENT, saved_as
from simulation.description.clinic import Clinic
from simulation.description.schedule import Schedule
from simulation.description.week import Week, rows_of


def on_weekday(clinic: Clinic, weekday: str, schedule: Schedule | None = None) -> Clinic:
    """One weekday of a clinic, as an ordinary clinic for `optimize`, `simulate` and the rest.

    Its saved schedules are that weekday's rows of the saved weeks.

    Args:
        clinic: A clinic with `weekdays`.
        weekday: Such as "Tuesday" or "tue".
        schedule: A week's or that day's, which gives the counts that `per_week` leaves open. By
            default it is the week saved as "Current schedule". Without one, or if the weekday
            cannot book its counts, they are the weekday's even share.

    Example:
        >>> tuesday = on_weekday(load_clinic(examples()["pac-week"]), "Tuesday")
        >>> best = optimize(tuesday, effort="quick")
    """
    week, weekday = Week(clinic), weekday_named(weekday) or weekday
    counts = None
    if schedule := schedule or saved_week(clinic):
        booked = (rows_of(schedule, weekday) if schedule.weekdays else schedule).counts
        counts = {name: booked[name] for name in week.open_types(weekday)}
    return week.day(weekday, counts if counts and week.fits(weekday, counts) else None)


def saved_week(clinic: Clinic) -> Schedule | None:
    """The clinic's "Current schedule", if that is a week's."""
    return saved_as(CURRENT, (each for each in clinic.schedules if each.weekdays))
