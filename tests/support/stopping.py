"""Runs that are stopped at every stage."""


class After:
    """An event that sets itself once it has been asked so many times."""

    def __init__(self, times):
        self.left = times

    def is_set(self):
        self.left -= 1
        return self.left < 0


def stopped_runs(job):
    """The results of stopping later and later, up to the first that is not stopped."""
    times, results = 0, []
    while not results or results[-1].status == "limit":
        results.append(job(stop=After(times)))
        times += 1 + times // 4
    assert len(results) > 3
    return results
