"""Exact proofs that a model's quadratics are convex or concave: squares, and a diagonally dominant rest."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import frexp, gcd, isqrt

from flint import fmpz_mat, nmod_mat
from gmpy2 import mpq

from ..arithmetic.rationals import Rational, finite, magnitude
from ..arithmetic.vectors import Vector, dot
from ..errors import ModelError
from ..oracles.facts import Origin
from ..oracles.formulation import Form, Formulation
from ..oracles.ranges import ImpliedRanges
from ..program import Program, Term
from ..run.control import Control
from .conclusion import ConvexityProof, Shift, Square

# The symmetric matrix S of the form x'Sx / 2, by rows.
Matrix = dict[int, dict[int, Rational]]

_CHOLESKY_FROM_ENTRIES_IN_A_ROW = 7
# Of the largest entry of a base. Short ones are quicker to check.
_CHOLESKY_BITS = (14, 22, 30, 44, 60)
# Eigenvalues below this share of the largest entry may be noise.
_FLAT = 2.0**-30
_ZOOMS = 3
_LONG_SQUARES_FROM_VARIABLES = 30
# Of the largest entry of a base. For long entries, enough to tell an eigenvalue of 1 from 0.
_FIXED_POINT_BITS, _SPARE_BITS = 100, 24
_PRIME = 2**61 - 1
# A shift is the largest entry over two to one of these powers. A form that needs more is not nearly convex.
_SHIFT_BITS = range(12, 45, 2)


class NotConvex(ModelError):
    """A quadratic lacks the convexity, or the sign, that the methods for convex models need."""


def prove_convexity(
    program: Program, formulation: Formulation, control: Control, *, nearly: bool = False
) -> list[ConvexityProof]:
    """A proof for each quadratic. Raises NotConvex for one that has none.

    With `nearly`, a small shift may make up for what is lacking. The search must then run on `shifted`.
    """
    if control.pure:
        raise ModelError("--pure is for linear models, and this one has quadratics")

    def with_shift(
        origin: Origin, form: Form, sign: int, name: str, line: int | None
    ) -> ConvexityProof | None:
        found = _least_shift(_matrix(form, sign)) if nearly else None
        if found is None:
            return None
        (size, squares), used = found, _variables(form)
        ranges = ImpliedRanges(formulation, used, control)
        for j in used:
            if None in ranges.ends[j]:
                raise NotConvex(
                    f"{name} is a nonconvex quadratic, if only slightly. That needs a finite range for "
                    "each of its variables, and the bounds and linear rows give "
                    f"{program.model.variables[j].name} none",
                    line,
                )
        most = size * sum(max(finite(end) ** 2 for end in ranges.ends[j]) for j in used)
        return ConvexityProof(origin, sign, squares, Shift(size, ranges.sums, most))

    proofs = []
    for i, (term, form) in enumerate(zip(program.terms, formulation.objectives)):
        if form.products:
            origin, sign = Origin("outcome", i), 1 if term.sense == "min" else -1
            proof = _proof(origin, form, form.curvature or 1)
            proofs.append(proof or with_shift(origin, form, sign, term.name, term.line))
            if proofs[-1] is None:
                raise NotConvex(
                    f"{term.name} is a nonconvex quadratic: a sum of products that is neither convex nor "
                    "one product of two affine factors",
                    term.line,
                )
    for row, (origin, form, lower, upper) in zip(program.model.rows, formulation.rows):
        if form.products and (lower, upper) != (None, None):
            proof, sign, name = None, 1 if lower is None else -1, f"the row {row.name}"
            if lower is None or upper is None:
                proof = _proof(origin, form, sign) or with_shift(origin, form, sign, name, row.line)
            if proof is None:
                raise NotConvex(
                    f"{name} is a nonconvex quadratic constraint; a quadratic row must be "
                    "convex and <=, or concave and >=",
                    row.line,
                )
            proofs.append(proof)
    return [proof for proof in proofs if proof]


def shifted(formulation: Formulation, proofs: Sequence[ConvexityProof]) -> Formulation:
    """The convex formulation that the shifts give. Its points are feasible, and no better than they seem."""
    rows, objectives, losses = list(formulation.rows), list(formulation.objectives), []
    for origin, sign, _, shift in proofs:
        if shift is None:
            continue
        kind, k = origin
        form = rows[k].form if kind == "row" else objectives[k]
        entries = {(i, j): a for i, j, a in form.products}
        entries |= {(j, j): entries.get((j, j), 0) + sign * shift.size for j in _variables(form)}
        form = form._replace(products=tuple(sorted((i, j, a) for (i, j), a in entries.items() if a)))
        if kind == "row":
            rows[k] = rows[k]._replace(form=form)
        else:
            objectives[k] = form
        losses.append((origin, mpq(shift.most) / form.over))
    if not losses:
        return formulation
    return replace(formulation, rows=tuple(rows), objectives=tuple(objectives), losses=tuple(losses))


def _variables(form: Form) -> list[int]:
    return sorted({j for product in form.products for j in product[:2]})


def _matrix(form: Form, sign: int) -> Matrix:
    matrix: Matrix = defaultdict(dict)
    for i, j, a in form.products:
        if a:
            matrix[i][j] = matrix[j][i] = sign * a * (2 if i == j else 1)
    return matrix


def _proof(origin: Origin, form: Form, sign: int) -> ConvexityProof | None:
    squares = _squares(_matrix(form, sign))
    return None if squares is None else ConvexityProof(origin, sign, squares)


def _squares(matrix: Matrix) -> list[Square] | None:
    if _is_dominant(matrix):
        return []
    if any(row.get(i, 0) <= 0 for i, row in matrix.items()):
        return None
    if _is_dense(matrix):
        if squares := _rounded_squares(matrix):
            return squares
        if _curves_down(matrix):
            return None
        if len(matrix) >= _LONG_SQUARES_FROM_VARIABLES:
            return _fixed_point_squares(matrix) or _fraction_free_squares(matrix) or _exact_squares(matrix)
    return _exact_squares(matrix)


def _least_shift(matrix: Matrix) -> tuple[int, list[Square]] | None:
    """The first of some rising shifts that is proved enough, with its squares."""
    largest = int(max(magnitude(a) for row in matrix.values() for a in row.values()))
    prove = _rounded_squares if _is_dense(matrix) else _squares
    for size in sorted({largest >> bits for bits in _SHIFT_BITS} - {0}):
        squares = prove({i: row | {i: row.get(i, 0) + 2 * size} for i, row in matrix.items()})
        if squares is not None:
            return size, squares
    return None


def _is_dense(matrix: Matrix) -> bool:
    return sum(map(len, matrix.values())) >= _CHOLESKY_FROM_ENTRIES_IN_A_ROW * len(matrix)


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
        if (least := np.linalg.eigvalsh(half)[0]) <= 0:
            return None
        factor = np.linalg.cholesky(half - least / 2 * np.eye(len(used)))
        # At most this is lost in a row of the rest, if that is computed in floating point.
        error = (len(used) + 2) ** 2 * half.diagonal().max() * 2.0**-50
        for bits in _CHOLESKY_BITS:
            shift = frexp(np.abs(factor).max())[1] - bits
            whole = np.ldexp(factor.T, -shift).round()
            rest = half - np.ldexp(whole.T @ whole, 2 * shift)
            slack = (2 * rest.diagonal() - np.abs(rest).sum(axis=1)).min()
            weight, bases = mpq(4) ** shift, whole.astype(np.int64).tolist()
            if slack > error or (slack > -error and _leaves_dominant(dense, weight, bases)):
                return [Square(weight, {j: a for j, a in zip(used, base) if a}) for base in bases]
    return None


def _leaves_dominant(dense: list[list[Rational]], weight: mpq, bases: list[list[int]]) -> bool:
    squares = fmpz_mat(bases).transpose() * fmpz_mat(bases)
    rest = fmpz_mat(dense) * int(weight.denominator) - squares * (2 * int(weight.numerator))
    return _is_dominant({i: dict(enumerate(row)) for i, row in enumerate(rest.tolist())})


def _fixed_point_squares(matrix: Matrix) -> list[Square] | None:
    """Cholesky's squares in integers, for a definite form that doubles cannot tell from a singular one."""
    used = sorted(matrix)
    largest = int(max(row[i] for i, row in matrix.items()))
    half = largest.bit_length() // 2
    bits = max(_FIXED_POINT_BITS - half, half + _SPARE_BITS)
    # Each division leaves less than its pivot, and this much on the diagonal outweighs all of that.
    kept_back = len(used) * (isqrt(largest) + 1 << bits)
    factor: list[list[int]] = []
    for i in used:
        row: list[int] = []
        for j, earlier in zip(used, factor):
            row.append(((int(matrix[i].get(j, 0)) << 2 * bits - 1) - dot(row, earlier)) // earlier[-1])
        left = (int(matrix[i][i]) << 2 * bits - 1) - kept_back - dot(row, row)
        if left <= 0:
            return None
        factor.append([*row, isqrt(left)])
    bases = ({j: row[k] for j, row in zip(used[k:], factor[k:]) if row[k]} for k in range(len(used)))
    return [Square(mpq(1, 4**bits), base) for base in bases]


def _fraction_free_squares(matrix: Matrix) -> list[Square] | None:
    """The exact squares of a nearly full form by Bareiss's elimination, if its pivots are positive."""
    if any(2 * len(row) < len(matrix) for row in matrix.values()):
        return None
    used = _independent_first(matrix)
    order, _, _, upper = fmpz_mat([[matrix[i].get(j, 0) for j in used] for i in used]).fflu()
    squares, last = [], 1
    for k, entries in enumerate(upper.tolist()):
        if not any(row := list(map(int, entries))):
            break
        if order[k, k] != 1 or row[k] <= 0:
            return None
        divisor = gcd(*row)
        base = {j: a // divisor for j, a in zip(used, row) if a}
        squares.append(Square(mpq(divisor * divisor, 2 * last * row[k]), base))
        last = row[k]
    return squares


def _independent_first(matrix: Matrix) -> list[int]:
    """In this order a semidefinite form has no pivot of 0 before its last, barring an unlucky prime."""
    used = list(matrix)
    echelon, rank = nmod_mat(fmpz_mat([[matrix[i].get(j, 0) for j in used] for i in used]), _PRIME).rref()
    pivots = {next(j for j, a in zip(used, row) if a) for row in echelon.tolist()[:rank]}
    return sorted(used, key=lambda j: j not in pivots)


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
