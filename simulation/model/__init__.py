"""The one translation of a clinic into a day: resources, and steps with their needs."""
