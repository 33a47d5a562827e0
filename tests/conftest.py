import os

from hypothesis import HealthCheck, settings

# EXACTLMP_EXAMPLES turns the quick, seeded run into a long one; --hypothesis-seed varies it.
_EXAMPLES = os.environ.get("EXACTLMP_EXAMPLES")
settings.register_profile(
    "exactlmp",
    max_examples=int(_EXAMPLES or 50),
    derandomize=_EXAMPLES is None,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("exactlmp")
