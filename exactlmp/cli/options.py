"""The options that several commands share."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from typing import Any

from ..arithmetic.numerals import parse_number
from ..errors import MissingPackageError, ModelError
from ..formats import FORMATS

_CONNECT_SECONDS = 10
_CLOSE_SECONDS = 1


def number(text: str) -> Fraction:
    try:
        return parse_number(text.strip())
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def epsilon(text: str) -> str:
    """The text itself, if it is made of numbers. What they may be depends on the model."""
    for part in text.split(","):
        number(part.strip().removesuffix("%"))
    return text


def count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) > 0):
        raise ArgumentTypeError(f"{text!r} is not a positive integer")
    return int(text)


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object, with exact numbers")


def add_relax(parser: ArgumentParser) -> None:
    parser.add_argument("--relax", action="store_true", help="take integer variables for continuous ones")


def add_format(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=FORMATS, help="the model's format, if its name does not tell")


def add_workers(parser: ArgumentParser) -> None:
    parser.add_argument("--workers", type=count, metavar="N", help="processes for large searches and checks")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="use the workers of this Dask scheduler")


@contextmanager
def workers(arguments: Namespace) -> Iterator[dict[str, Any]]:
    """The API's options for --workers and --scheduler."""
    if arguments.scheduler is None:
        yield {"workers": arguments.workers or 1}
        return
    with _logs_silenced(), _dask_client(arguments.scheduler) as (client, threads):
        yield {"workers": arguments.workers or threads, "executor": client.get_executor(pure=False)}


@contextmanager
def _dask_client(address: str) -> Iterator[tuple[Any, int]]:
    """A client, and how many threads its cluster has."""
    try:
        from distributed import Client
    except ImportError:
        raise MissingPackageError.of("distributed", "--scheduler") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ModelError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    try:
        threads = sum(client.nthreads().values())
        if not threads:
            raise ModelError(f"the Dask scheduler at {address} has no workers")
        yield client, threads
    finally:
        with suppress(Exception):  # a scheduler that has gone must not cost the answer
            client.close(timeout=_CLOSE_SECONDS)


@contextmanager
def _logs_silenced() -> Iterator[None]:
    """Dask logs a traceback for each connection that it loses, though the work goes on without it."""
    import logging

    before = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(before)
