"""Imports the checkout as `windkrige`, whatever its folder is called, and seeds the property tests."""

import checkout  # noqa: F401
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=25,
    suppress_health_check=HealthCheck,
)
settings.load_profile("seeded")


def pytest_make_parametrize_id(val, argname):
    """An archive's bytes hold the time, and would give a test another id in each test process."""
    return argname if isinstance(val, bytes) else None
