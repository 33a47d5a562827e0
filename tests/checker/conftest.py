import pytest

import exactlmp.checker


@pytest.fixture
def checker():
    """scripts/mutate_checker.py calls the tests that take only this, and passes a mutant instead."""
    return exactlmp.checker
