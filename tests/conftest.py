import logging
import os

import pytest
from hypothesis import HealthCheck, settings

# EXACTLMP_EXAMPLES turns the quick, seeded run into a long one; --hypothesis-seed varies it.
_EXAMPLES = os.environ.get("EXACTLMP_EXAMPLES")
settings.register_profile(
    "exactlmp",
    max_examples=int(_EXAMPLES or 25),
    derandomize=_EXAMPLES is None,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("exactlmp")


class _Collector(logging.Handler):
    def __init__(self):
        super().__init__()
        self.errors = []

    def emit(self, record):
        self.errors.append(record.exc_info[1])


@pytest.fixture(autouse=True)
def _hints_that_failed(request):
    """The solver gets by without a failed hint, so a fault in one would otherwise pass every test."""
    logger, collector = logging.getLogger("exactlmp.hints"), _Collector()
    logger.setLevel(logging.DEBUG)
    logger.addHandler(collector)
    yield collector.errors
    logger.removeHandler(collector)
    if collector.errors and "failed_hints" not in request.fixturenames:
        raise AssertionError("a hint failed, and the test did not ask for that") from collector.errors[0]


@pytest.fixture
def failed_hints(_hints_that_failed):
    """For a test that makes hints fail: the exceptions with which they did."""
    return _hints_that_failed
