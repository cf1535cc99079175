"""A schedule handed over as a booking template: sheets, CSV, iCalendar and FHIR."""
