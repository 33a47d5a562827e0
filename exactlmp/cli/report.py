"""exactlmp report."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..display import printable
from ..formats import write_atomically
from ..results import Verdict
from . import options
from .output import ANSWERED, BAD_INPUT, REJECTED, warn
from .saving import require_writable, try_to_write

SUMMARY = "verify a certificate, and show it on one HTML page that works offline"
EXAMPLE = "exactlmp report shipping.cert.json --model examples/shipping.lmp -o shipping.html"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="CERTIFICATE", help="a certificate file, which may be gzipped")
    parser.add_argument("-o", "--output", metavar="PAGE.html", required=True, help="the page to write")
    parser.add_argument(
        "--model", metavar="MODEL", help="tie the page to this file, whose model it must be about"
    )
    parser.add_argument("--relax", action="store_true", help="compare it with MODEL without its integrality")
    options.add_format(parser)


def run(arguments: Namespace) -> int:
    from ..report.figure import require_plotly
    from ..report.page import page
    from ..report.sources import verified

    path = arguments.output
    require_writable(path, [arguments.certificate, arguments.model])
    require_plotly("exactlmp report")
    sources = verified(arguments.certificate, arguments.model, arguments.relax, arguments.format)
    for note in (sources if isinstance(sources, Verdict) else sources.verdict).notes:
        warn(f"note: {note}")
    if isinstance(sources, Verdict):
        print(printable(f"rejected: {sources.reason}; no report is written"))
        return REJECTED
    content = page(sources).encode()
    if failure := try_to_write(path, lambda: write_atomically(path, content)):
        print("certificate verified, but no report is written")
        warn(f"error: {failure}")
        return BAD_INPUT
    print(printable(f"certificate verified, and the report written to {path}"))
    return ANSWERED
