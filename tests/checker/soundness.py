"""The checker's verdict, held against brute force."""

from tests.checker import truth
from tests.checker.stored import is_rejected


def assert_sound(checker, certificate):
    """Gives whether the certificate was accepted."""
    accepted = not is_rejected(checker, certificate)
    assert not (accepted and truth.is_false(certificate)), certificate
    return accepted
