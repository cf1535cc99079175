"""What played days show: the event log, the measures, and their uncertainty."""
