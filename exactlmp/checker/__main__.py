"""`python -m checker CERTIFICATE`, for a copy of this folder that stands alone."""

import sys

from . import Rejected, load, verify

if len(sys.argv) != 2:
    print("usage: python -m checker CERTIFICATE", file=sys.stderr)
    sys.exit(2)
try:
    print(f"verified: {verify(load(sys.argv[1]))}")
except Rejected as rejection:
    print(f"rejected: {rejection}")
    sys.exit(1)
except OSError as error:
    print(error, file=sys.stderr)
    sys.exit(2)
