"""Who is booked when."""

from collections import Counter
from collections.abc import Iterable
from typing import Annotated

from pydantic import Field, PlainSerializer, PlainValidator, field_validator

from simulation.description import limits
from simulation.description.clock import DAY_END, format_clock, parse_clock
from simulation.description.fields import Description, Name, Text


def _to_second(value: object) -> float:
    return round(parse_clock(value) * 60) / 60


ExactClock = Annotated[float, PlainValidator(_to_second), PlainSerializer(format_clock)]


class Appointment(Description):
    """`time` is given as "09:30" and kept in minutes after midnight, to the second."""

    time: ExactClock
    type: Name
    patient: Text = ""

    @classmethod
    def at(cls, minutes: float, type: str, patient: str = "") -> "Appointment":
        """An appointment at so many minutes after midnight."""
        if not 0 <= minutes <= DAY_END:
            raise ValueError(f"{minutes:g} minutes after midnight is not a time of day.")
        time = format_clock(minutes)
        return cls.model_validate({"time": time, "type": type, "patient": patient})

    @property
    def clock(self) -> str:
        return format_clock(self.time)


class Schedule(Description):
    """A day's appointments. The order in which they are given means nothing."""

    name: Text = ""
    appointments: Annotated[tuple[Appointment, ...], Field(max_length=limits.PATIENTS)]

    @field_validator("appointments")
    @classmethod
    def _in_order(cls, appointments: tuple[Appointment, ...]) -> tuple[Appointment, ...]:
        return tuple(sorted(appointments, key=lambda a: (a.time, a.type, a.patient)))

    @classmethod
    def of(cls, appointments: Iterable[tuple[str | float, str]], name: str = "") -> "Schedule":
        """From (time, type) pairs. A time is "09:30" or minutes after midnight."""
        booked = (
            Appointment.at(parse_clock(time) if isinstance(time, str) else time, kind)
            for time, kind in appointments
        )
        return cls(name=name, appointments=tuple(booked))

    @property
    def counts(self) -> Counter[str]:
        return Counter(appointment.type for appointment in self.appointments)

    def named(self, name: str) -> "Schedule":
        return Schedule(name=name, appointments=self.appointments)

    def unlabelled(self) -> "Schedule":
        """Without the patients' labels, which belong only in files that the user asks for."""
        return Schedule.of(((a.time, a.type) for a in self.appointments), self.name)
