"""Taking tables in: records of past visits, the current schedule and patient lists."""
