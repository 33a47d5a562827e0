"""From a certificate, and perhaps a model and a time limit, to a verdict."""

from __future__ import annotations

import pickle
from collections.abc import Callable
from os import PathLike, fspath
from time import monotonic, time
from typing import Any, NamedTuple

from . import checker
from .formats import read
from .model import RELAXED, Model
from .proof.comparison import difference
from .proof.reader import Certificate
from .results import OUT_OF_TIME, Verdict
from .run.control import Control
from .run.deadline import OutOfTime, call, call_all, packed, require_time
from .run.options import Options
from .run.workers import run_all

SNAPPED = "the model was snapped"
# Below this many entries in a proof's lists, starting workers takes longer than checking it.
_SHARED_FROM_BULK = 100_000
_NOT_JSON = "the certificate is not a JSON value, or is nested too deeply"
# Any longer limit is as good as none, and need not fit a float.
_LONGEST_SECONDS = 10**9

# A certificate's claim, with its meaning in words.
StatedClaim = dict[str, Any]


class _Parcel(NamedTuple):
    """A pickled certificate. Unpacking it takes long, so only a process that can be killed does that."""

    content: bytes
    bulk: int


def verdict(prove: Callable[[], StatedClaim], model: Model | None) -> Verdict:
    """What comes of calling `prove`, with the notes on how the model was read."""
    started, claim, reason = monotonic(), None, None
    try:
        claim = prove()
    except checker.Rejected as rejection:
        reason = str(rejection)
    except OutOfTime:
        reason = OUT_OF_TIME
    notes = [] if model is None else [*model.notes, *_snapping_notes(model)]
    if claim is not None and any(note.startswith(RELAXED) for note in notes):
        claim["statement"] += " (in the relaxation, where no variable need be whole)"
    seconds = monotonic() - started
    return Verdict(verified=claim is not None, claim=claim, reason=reason, seconds=seconds, notes=notes)


def _snapping_notes(model: Model) -> list[str]:
    if not model.snapped:
        return []
    count = len(model.snapped)
    return [f"{SNAPPED}, which changed {count:,} of its numbers; the model as written was not compared"]


def read_for(certificate: Any, path: str | PathLike[str], format: str | None) -> Model:
    """A model's file, read as it was for a certificate that is not yet verified."""
    is_snapped, is_onto = _has(certificate, "model", "snapped"), _has(certificate, "claim", "onto")
    return read(path, format=format, snap=is_snapped, needs_objective=not is_onto)


def _has(certificate: Any, part: str, key: str) -> bool:
    try:
        return bool(certificate[part][key])
    except (KeyError, TypeError):
        return False


def proved_claim(certificate: Any, model: Model | None, verify: Callable[[Any], str]) -> StatedClaim:
    """The claim with its statement in words. Raises Rejected."""
    data = checker.load(certificate) if isinstance(certificate, str | PathLike) else certificate
    statement = verify(data)
    if model is not None and (reason := difference(Certificate(data), model)):
        raise checker.Rejected(f"model: the certificate is about a different model: {reason}")
    return data["claim"] | {"statement": statement}


def proved_claim_within(
    seconds: float, certificate: Any, model: Model | None, options: Options
) -> StatedClaim:
    """The same, or OutOfTime. No process goes on working afterwards, not even one of the executor's."""
    deadline = monotonic() + min(seconds, _LONGEST_SECONDS)
    if not isinstance(certificate, str | PathLike):
        parcel = _parcel(deadline, certificate)
    elif options.has_workers:
        parcel = call(deadline, _parcel_of_file, deadline, fspath(certificate))
    else:
        return call(deadline, proved_claim, fspath(certificate), model, checker.verify)
    shares = _shares(options, parcel.bulk)
    # Packed here, because a large model would hold up the executor's `submit`, which cannot be stopped.
    tasks = [(parcel, packed(deadline, None if k else model), k, shares) for k in range(shares)]
    if (executor := options.executor) is None:
        return call_all(deadline, _share, tasks)[0]
    left = deadline - monotonic()
    timed = [(time() + left, left, *task) for task in tasks]
    return run_all(lambda: executor, _share_in_time, timed, lambda: require_time(deadline))[0]


def verify_shared(certificate: Any, control: Control) -> str:
    """The checker's statement. The run's workers share a large proof. Raises Rejected."""
    shares = _shares(control.options, _bulk(certificate))
    return run_all(control.executor, checker.verify, [(certificate, k, shares) for k in range(shares)])[0]


def _shares(options: Options, bulk: int) -> int:
    return max(options.workers, 2) if options.has_workers and bulk >= _SHARED_FROM_BULK else 1


def _bulk(value: Any, depth: int = 12) -> int:
    """About how many steps a proof has."""
    if isinstance(value, dict) and depth:
        return sum(_bulk(entry, depth - 1) for entry in value.values())
    return len(value) if isinstance(value, list) else 0


def _parcel(deadline: float, certificate: Any) -> _Parcel:
    try:
        return _Parcel(packed(deadline, certificate), _bulk(certificate))
    except (pickle.PicklingError, AttributeError, TypeError, RecursionError):
        raise checker.Rejected(_NOT_JSON) from None


def _parcel_of_file(deadline: float, path: str) -> _Parcel:
    return _parcel(deadline, checker.load(path))


def _share(parcel: _Parcel, packed_model: bytes, share: int, shares: int) -> StatedClaim:
    try:
        certificate = pickle.loads(parcel.content)
    except (ImportError, AttributeError):  # an instance of a class that only the caller knows
        raise checker.Rejected(_NOT_JSON) from None
    # A JSON string must not be taken for a path.
    data = {} if isinstance(certificate, str) else certificate
    return proved_claim(data, pickle.loads(packed_model), lambda data: checker.verify(data, share, shares))


def _share_in_time(ends_at: float, seconds: float, *task: Any) -> StatedClaim:
    """On an executor, where a task may start late, and on a machine whose clock may be behind.

    If that clock is ahead, the task fails early, and `run_all` does it on the caller's machine.
    """
    return call(monotonic() + min(ends_at - time(), seconds), _share, *task)
