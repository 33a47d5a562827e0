"""The clocks of a time limit. A test may put other functions in their places."""

from time import monotonic, thread_time

now = monotonic
# What this thread has had of a processor.
worked = thread_time
