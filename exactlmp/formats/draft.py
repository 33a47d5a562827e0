"""What the readers of solution files take from the building of models."""

from ..building.numbers import MINUS_SIGNS, Numbers
from ..building.refusals import quoted, repeated_name

__all__ = ["MINUS_SIGNS", "Numbers", "quoted", "repeated_name"]
