"""Invented clinics with their schedules, for the tests of templates."""

import clinic_scheduler as cs
from simulation.description.week import join

ROUTE = [{"role": "Doctor", "distribution": "fixed", "mean": 10}]
LEE = 'Dr Lée, "A"; B\\N\u2028%2C'
ODD = "=New, 5 min"


def data():
    staff = [{"name": LEE, "shifts": ["09:00-15:00"]}, {"name": "007", "shifts": ["09:00-11:00"]}]
    return {
        "format": 2,
        "name": "A & B; $x$",
        "day": {"opens": "09:00", "closes": "15:00", "breaks": ["12:00-13:00"]},
        "roles": [{"name": "Doctor", "staff": staff}],
        "patient_types": [
            {"name": ODD, "count": 3, "booked_with": "Doctor", "length": 40, "route": ROUTE},
            {"name": "Break", "count": 2, "route": ROUTE},
        ],
    }


def day():
    """It has a double booking, a slot in the break, and one that lacks its provider."""
    booked = [("09:00", ODD, LEE), ("09:00", ODD, LEE), ("10:45", ODD, "007"), ("13:00", ODD)]
    named = cs.Appointment.at(14 * 60, "Break", patient="Ann Secret")
    return cs.build_clinic(data()), cs.Schedule.of([*booked, ("12:00", "Break"), named], "Plan")


def week():
    weekdays = [{"name": "Monday"}, {"name": "Sunday", "shifts": {"007": []}}]
    days = {"Monday": day()[1], "Sunday": cs.Schedule.of([("09:15", ODD, LEE)])}
    return cs.build_clinic(data() | {"weekdays": weekdays}), join(days, "Plan")
