import os

import pytest
from hypothesis import HealthCheck, settings

from clinic_scheduler.present import clock_style

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ[clock_style.VARIABLE] = "24"  # Whatever the machine's locale.

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def usual_clock():
    """A test's choice of clock ends with the test."""
    yield
    clock_style.use(None)
