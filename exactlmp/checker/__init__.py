"""Judge an exactlmp certificate. Standard library only; this folder runs when copied out alone."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle
from typing import Any

from .facts import Region
from .hull import check_projection
from .model import Model
from .pareto import check_frontier, check_select
from .product import check_product
from .reading import Rejected, choice, each, fields, has, load, require, text, within

__all__ = ["Rejected", "load", "verify"]


def verify(certificate: Any, share: int = 0, shares: int = 1) -> str:
    """The claim that the certificate proves, in words. Raises Rejected if it proves none.

    With several shares, the certificate is verified only when each of them has been.
    """
    if share not in range(shares):
        raise ValueError("the share must be one of 0, ..., shares - 1")
    try:
        return _verify(certificate, cycle(k == share for k in range(shares)))
    except (MemoryError, RecursionError):
        raise Rejected("there is not enough memory to check this certificate") from None


def _verify(certificate: Any, turns: Iterator[bool]) -> str:
    name, version, given, claim, proof = fields(certificate, "format", "version", "model", "claim", "proof")
    require(text(name) == "exactlmp-certificate", "this is not an exactlmp certificate")
    require(type(version) is int and version in (1, 2), "the certificate's version is unknown")
    model = within("model", Model, given, version, has(claim, "problem", "product"))
    require(type(proof) is dict, "the proof is not an object")
    each("convexity", proof.get("convex", []), model.prove_convex)
    size = len(model.signs)
    region = Region(model, [1] * size, [(None, None)] * size, turns)
    checks = {"product": check_product, "frontier": check_frontier, "select": check_select}
    if version > 1:
        checks["projection"] = check_projection
    problem = within("claim", choice, claim, "problem", tuple(checks))
    statement = checks[problem](region, claim, {key: proof[key] for key in proof if key != "convex"})
    return statement + (f" (in a model with {model.snapped} snapped numbers)" if model.snapped else "")
