"""The clock that every limit is measured on. A test may put another function in place of `now`."""

from time import monotonic

now = monotonic
