"""Clinic Scheduler."""
