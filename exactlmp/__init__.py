"""Multiplicative and multi-objective programs, solved exactly and with a certificate."""

__version__ = "0.1.0"
