"""exactlmp report."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .. import checker
from ..api import check
from ..display import printable
from ..formats import write_atomically
from .output import ANSWERED, BAD_INPUT, REJECTED, warn
from .saving import require_writable, try_to_write

SUMMARY = "verify a certificate, and show it on one HTML page that works offline"
EXAMPLE = "exactlmp report shipping.cert.json -o shipping.html"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="CERTIFICATE", help="a certificate file, which may be gzipped")
    parser.add_argument("-o", "--output", metavar="PAGE.html", required=True, help="the page to write")


def run(arguments: Namespace) -> int:
    from ..report.figure import require_plotly
    from ..report.page import page

    path = arguments.output
    require_writable(path, [arguments.certificate])
    require_plotly("exactlmp report")
    try:
        certificate = checker.load(arguments.certificate)
    except checker.Rejected as rejection:
        return _reject(str(rejection))
    # A JSON string must not be taken for a path.
    verdict = check(certificate if isinstance(certificate, dict) else {})
    if verdict.claim is None:
        return _reject(verdict.reason)
    content = page(certificate, verdict.claim["statement"], Path(arguments.certificate).name).encode()
    if failure := try_to_write(path, lambda: write_atomically(path, content)):
        print("certificate verified, but no report is written")
        warn(f"error: {failure}")
        return BAD_INPUT
    print(printable(f"certificate verified, and the report written to {path}"))
    return ANSWERED


def _reject(reason: str | None) -> int:
    print(printable(f"rejected: {reason}; no report is written"))
    return REJECTED
