"""Differences between a certificate and a file that come from how earlier releases read the file.

Each function gives the explanation, or "" if the difference is not of its kind. None changes a verdict.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ..formats.detect import extension_of
from ..model import ZERO, Function, Model, Row, Variable
from ..program import Term

_SOLVER_INFINITY = 10**20
_SPLIT_NAME = re.compile(r"^\.?[0-9]|[-+]")
_MOST_NAMES_SEARCHED = 100


def _explained(how: str) -> str:
    return f". Earlier releases read such a file wrongly: they {how}. It must be solved again"


def _is_solvers_file(model: Model) -> bool:
    return model.source is not None and extension_of(model.source) not in ("lmp", "vlp")


def _has_note(model: Model, pattern: str) -> bool:
    """The file is no longer at hand, but the reader has noted what it met there."""
    return any(re.search(pattern, note) for note in model.notes)


def of_names(model: Model, only_given: Sequence[str], only_proved: Sequence[str]) -> str:
    """The certificate has pieces of the file's names."""
    whole = " ".join(only_given)
    if (
        model.source is not None
        and only_given
        and all(map(_SPLIT_NAME.search, only_given))
        and all(name in whole and not _SPLIT_NAME.search(name) for name in only_proved[:_MOST_NAMES_SEARCHED])
    ):
        return _explained("took a name that holds - or +, or starts with a digit, for a sum or a multiple")
    return ""


def of_bound(model: Model, given: Variable | Row, proved: Variable | Row, side: str) -> str:
    end = getattr(proved, side)
    if getattr(given, side) is None and _is_solvers_file(model) and _stood_for_infinity(proved, end):
        return _explained("took a limit of 1e20 or more for a number, where it means infinity")
    is_freed = isinstance(given, Variable) and given.lower is proved.lower is proved.upper is None
    if is_freed and _has_note(model, "declared free|given twice"):
        return _explained("let Free erase an upper bound that came before it")
    return ""


def _stood_for_infinity(bounded: Variable | Row, end: Fraction) -> bool:
    """A row's limit falls a little short of 1e20 once a constant has been moved across."""
    return abs(end) >= (_SOLVER_INFINITY // 2 if isinstance(bounded, Row) else _SOLVER_INFINITY)


def of_missing_row(row: Row) -> str:
    """The reader adds such a row where the exponents no longer show that there was a root."""
    if row.name.startswith("domain of root "):
        return _explained("forgot that a root's base is nonnegative when the root was raised to a power")
    return ""


def of_constant(model: Model, given: Function, proved: Function) -> str:
    """GLPK puts the constant in a comment of an .lp file, and gives it the other sign in an .mps file."""
    misread = (replace(given, constant=constant) for constant in (ZERO, -given.constant))
    if proved in misread and _has_note(model, "constant.*GLPK"):
        return _explained("left out the objective's constant as GLPK writes it, or gave it the other sign")
    return ""


def of_split_product(model: Model, proved: Sequence[Term]) -> str:
    """The certificate has the factors that the reader found as its objectives."""
    found = [factor.function for factor in model.objectives[0].factors]
    if not model.factors_as_written and found == [term.function for term in proved]:
        return _explained("split one quadratic into objectives, and chose their signs")
    return ""
