"""An edit of the timetable changes what it names, and keeps an appointment's other fields."""

from clinic_scheduler.gui.timetable.changes import carried_over
from simulation.description.schedule import Appointment, Schedule

OLD = Schedule.of(
    [Appointment.at(540, "New", "Ada", "Dr A"), Appointment.at(560, "New", "Bo", "Dr B")]
)


def test_typed_times_keep_each_patients_label_and_provider():
    typed = Schedule.of([(560, "New"), (600, "New"), (620, "New")])
    new = carried_over(typed, OLD, OLD.appointments, ["patient", "provider"])
    assert [(a.time, a.patient, a.provider) for a in new.appointments] == [
        (560, "Bo", "Dr B"),
        (600, "Ada", "Dr A"),
        (620, "", ""),
    ]


def test_a_searchs_answer_keeps_its_own_providers_and_takes_the_labels():
    found = Schedule.of([(545, "New", "Dr B"), (565, "New", "Dr A")])
    new = carried_over(found, OLD, [], ["patient"])
    assert [(a.patient, a.provider) for a in new.appointments] == [("Ada", "Dr B"), ("Bo", "Dr A")]
