"""The clock of a search's time limit. A test may put another function in place of `now`."""

from time import monotonic

now = monotonic
