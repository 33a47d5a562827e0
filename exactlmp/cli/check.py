"""exactlmp check."""

from __future__ import annotations

import re
from argparse import ArgumentParser, Namespace
from time import monotonic
from typing import Any

from .. import checker
from ..api import check
from ..describe import printable
from ..formats import read
from ..numerals import shorten
from ..results import Verdict
from . import options
from .output import ANSWERED, REJECTED, print_json, warn

SUMMARY = "verify a certificate, and print the claim that it proves"
EXAMPLE = "exactlmp check shipping.cert.json --model examples/shipping.lmp"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="CERTIFICATE", help="a certificate file, which may be gzipped")
    parser.add_argument("--model", metavar="MODEL", help="also prove that it is about this file's model")
    options.add_format(parser)
    options.add_workers(parser)
    options.add_json(parser)


def run(arguments: Namespace) -> int:
    verdict = _judge(arguments)
    if arguments.json:
        print_json(verdict.to_json())
    elif verdict.claim is None:
        print(printable(f"rejected: {verdict.reason}"))
    else:
        print(
            "verified: " + re.sub(r"\d{80,}", lambda digits: shorten(digits[0]), verdict.claim["statement"])
        )
        if arguments.model is None:
            print("this is about the model inside the certificate; --model compares that with a file")
        else:
            print(printable(f"the certificate is about the model in {arguments.model}"))
    return ANSWERED if verdict else REJECTED


def _judge(arguments: Namespace) -> Verdict:
    started = monotonic()
    try:
        certificate = checker.load(arguments.certificate)
    except checker.Rejected as rejection:
        return Verdict(verified=False, claim=None, reason=str(rejection), seconds=monotonic() - started)
    model = None
    if arguments.model is not None:
        model = read(arguments.model, format=arguments.format, snap=_was_snapped(certificate))
        for note in model.notes:
            warn(f"note: {note}")
    with options.workers(arguments) as workers:
        # A JSON string must not be taken for a path.
        return check(certificate if isinstance(certificate, dict) else {}, model=model, **workers)


def _was_snapped(certificate: Any) -> bool:
    try:
        return bool(certificate["model"]["snapped"])
    except (KeyError, TypeError):
        return False
