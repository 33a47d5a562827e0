"""Exact proofs that a model's quadratics are convex or concave: squares, and a diagonally dominant rest."""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress

from flint import fmpz_mat
from gmpy2 import mpq

from ..arithmetic.rationals import Rational, magnitude
from ..arithmetic.vectors import Vector
from ..errors import ModelError
from ..oracles.facts import Origin
from ..oracles.formulation import Form, Formulation
from ..program import Program, Term
from ..run.control import Control
from .conclusion import ConvexityProof, Square

# The symmetric matrix S of the form x'Sx / 2, by rows.
Matrix = dict[int, dict[int, Rational]]

_CHOLESKY_FROM_ENTRIES_IN_A_ROW = 7
_CHOLESKY_BITS = (0, 12, 32)
# Eigenvalues below this share of the largest entry may be noise.
_FLAT = 2.0**-30
_ZOOMS = 3


class NotConvex(ModelError):
    """A quadratic lacks the convexity, or the sign, that the methods for convex models need."""


def prove_convexity(program: Program, formulation: Formulation, control: Control) -> list[ConvexityProof]:
    """A proof for each quadratic. Raises NotConvex for one that has none."""
    if control.pure:
        raise ModelError("--pure is for linear models, and this one has quadratics")
    proofs = []
    for i, (term, form) in enumerate(zip(program.terms, formulation.objectives)):
        if form.products:
            proofs.append(_proof(Origin("outcome", i), form, form.curvature or 1))
            if proofs[-1] is None:
                raise NotConvex(
                    f"{term.name} is a nonconvex quadratic: a sum of products that is neither convex nor "
                    "one product of two affine factors",
                    term.line,
                )
    for row, (origin, form, lower, upper) in zip(program.model.rows, formulation.rows):
        if form.products and (lower, upper) != (None, None):
            one_sided = lower is None or upper is None
            proofs.append(_proof(origin, form, 1 if lower is None else -1) if one_sided else None)
            if proofs[-1] is None:
                raise NotConvex(
                    f"the row {row.name} is a nonconvex quadratic constraint; a quadratic row must be "
                    "convex and <=, or concave and >=",
                    row.line,
                )
    return [proof for proof in proofs if proof]


def _proof(origin: Origin, form: Form, sign: int) -> ConvexityProof | None:
    matrix: Matrix = defaultdict(dict)
    for i, j, a in form.products:
        if a:
            matrix[i][j] = matrix[j][i] = sign * a * (2 if i == j else 1)
    squares = _squares(matrix)
    return None if squares is None else ConvexityProof(origin, sign, squares)


def _squares(matrix: Matrix) -> list[Square] | None:
    if _is_dominant(matrix):
        return []
    if any(row.get(i, 0) <= 0 for i, row in matrix.items()):
        return None
    if sum(map(len, matrix.values())) >= _CHOLESKY_FROM_ENTRIES_IN_A_ROW * len(matrix):
        if squares := _rounded_squares(matrix):
            return squares
        if _curves_down(matrix):
            return None
    return _exact_squares(matrix)


def _curves_down(matrix: Matrix) -> bool:
    """Whether a vector is found at which the form is negative.

    Doubles cannot tell the sign of an eigenvalue as small as their own errors. They do find the space that
    such eigenvalues belong to, and on that space the form is computed exactly and looked at again.
    """
    import numpy as np

    form = fmpz_mat([[matrix[i].get(j, 0) for j in matrix] for i in matrix])
    for _ in range(_ZOOMS):
        rows = [list(map(int, row)) for row in form.tolist()]
        largest = max(abs(a) for row in rows for a in row) or 1
        values, vectors = np.linalg.eigh(np.array([[a / largest for a in row] for row in rows]))
        low = vectors.T[values < _FLAT]
        if not len(low):
            break
        basis = fmpz_mat([list(map(round, vector)) for vector in np.ldexp(low, 60).tolist()])
        form = basis * form * basis.transpose()
        if any(form[i, i] < 0 for i in range(len(low))):
            return True
    return False


def _is_dominant(matrix: Matrix) -> bool:
    return all(2 * row.get(i, 0) >= sum(map(magnitude, row.values())) for i, row in matrix.items())


def _rounded_squares(matrix: Matrix) -> list[Square] | None:
    """Short squares for a dense definite form: Cholesky's, with half the least eigenvalue kept back."""
    import numpy as np

    used = sorted(matrix)
    dense = [[matrix[i].get(j, 0) for j in used] for i in used]
    with suppress(OverflowError, ValueError, np.linalg.LinAlgError), np.errstate(all="ignore"):
        half = np.array(dense, float) / 2
        factor = np.linalg.cholesky(half - np.linalg.eigvalsh(half)[0] / 2 * np.eye(len(used)))
        for bits in _CHOLESKY_BITS:
            bases = [list(map(round, column)) for column in np.ldexp(factor.T, bits).tolist()]
            rest = fmpz_mat(dense) * 4**bits - fmpz_mat(bases).transpose() * fmpz_mat(bases) * 2
            if _is_dominant({i: dict(enumerate(row)) for i, row in enumerate(rest.tolist())}):
                return [Square(mpq(1, 4**bits), {j: a for j, a in zip(used, base) if a}) for base in bases]
    return None


def _exact_squares(matrix: Matrix) -> list[Square] | None:
    """Complete one square after another, shortest row first. Empties the matrix."""
    squares = []
    while matrix:
        k = min(matrix, key=lambda i: len(matrix[i]))
        row = {j: a for j, a in matrix.pop(k).items() if a}
        if not row:
            continue
        if row.get(k, 0) <= 0:
            return None
        values, over = Vector.of(mpq(a) / row[k] for a in row.values())
        squares.append(Square(mpq(row[k]) / (2 * over * over), dict(zip(row, values))))
        pivot = row.pop(k)
        for i, a in row.items():
            other, share = matrix[i], mpq(a) / pivot
            del other[k]
            for j, b in row.items():
                other[j] = other.get(j, 0) - share * b
    return squares


def wrong_side(term: Term, curvature: int) -> NotConvex:
    shape, sense = ("convex", "maximised") if curvature > 0 else ("concave", "minimised")
    return NotConvex(
        f"{term.name} is a {shape} quadratic that is {sense}, which is a nonconvex problem", term.line
    )
