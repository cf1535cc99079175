"""Small clinics and their results, for the tests of charts, tables and reports."""

import functools

from clinic_scheduler import Schedule, build_clinic, examples, load_clinic, optimize, simulate

AWKWARD_NAMES = ("$x^$ & <b>", "_first", "心脏科", "Éloïse [red]", "=1+1", "very long name " * 12)


def clinic_with(types, *, staff=("Ann",), currency="$", **top):
    """One role. `types` gives each type's own keys by its name."""
    step = {"role": "Doctor", "distribution": "erlang", "mean": 8, "k": 2}
    members = [{"name": name, "shifts": ["09:00-17:00"]} for name in staff]
    return build_clinic(
        {
            "day": {"opens": "09:00", "closes": "17:00", "breaks": ["12:00-13:00"]},
            "costs": {"currency": currency},
            "roles": [{"name": "Doctor", "idle_cost": 2, "staff": members}],
            "patient_types": [{"name": n, "route": [step], **keys} for n, keys in types.items()],
            **top,
        }
    )


def searched(clinic):
    return optimize(clinic, method="as-mps-2007", evaluations=70, days_per_evaluation=4, days=200)


@functools.cache
def example(name):
    return searched(load_clinic(examples()[name]))


@functools.cache
def awkward():
    """Names that mathtext, markup, legends, fonts or spreadsheets would trip over."""
    slow = {"role": "Doctor", "distribution": "erlang", "mean": 150, "k": 2}
    types = {name.strip(): {"count": 3, "route": [slow]} for name in AWKWARD_NAMES}
    names = tuple(types)
    return searched(clinic_with(types, staff=names, currency="$$", name=" ".join(names[:5])))


@functools.cache
def crowded():
    types = {f"Type {n}": {"count": 5, "no_show": 0.1} for n in range(1, 33)}
    return searched(clinic_with(types, staff=[f"Doctor {n}" for n in range(1, 6)]))


@functools.cache
def empty():
    return searched(clinic_with({"Nobody": {"count": 0}}))


@functools.cache
def on_paper():
    """Ann takes 20 minutes each, so those at 09:00 wait 0 and 20, and the one at 09:30 waits 10."""
    step = {"role": "Doctor", "distribution": "fixed", "mean": 20}
    clinic = clinic_with({"New": {"count": 3, "route": [step]}}, name="On paper")
    booked = (("09:00", "Ada"), ("09:00", "Bo"), ("09:30", "Cy"))
    appointments = [{"time": time, "type": "New", "patient": label} for time, label in booked]
    return simulate(clinic, Schedule(name="Monday", appointments=appointments), days=10, seed=7)


def without_prices(clinic):
    data = clinic.to_data()
    for role in data["roles"]:
        for key in ("idle_cost", "overtime_cost", "wage"):
            role.pop(key, None)
    return build_clinic(data)
