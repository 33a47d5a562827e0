"""A quadratic rewritten as squares of linear forms, where those have a tighter relaxation than its products.

The difference between the two is a column. The step `expand` shows that its range is a point, or tiny.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from math import lcm
from typing import TypeAlias

import numpy as np
from gmpy2 import mpq

from ..arithmetic.elimination import echelon
from ..arithmetic.rationals import Range, Rational, finite, magnitude
from ..arithmetic.vectors import Vector
from ..branching.columns import Terms
from ..lp.floats import Array
from ..proof.steps import ExpandStep, TreeStep
from ..run.control import Control
from .columns import Key, NonlinearColumns, pair

Quadratic: TypeAlias = dict[tuple[int, int], Rational]
Matrix: TypeAlias = dict[int, dict[int, Rational]]
# Weights of products of columns.
Rewriting: TypeAlias = list[tuple[tuple[int, int], Rational]]

_VECTOR_BITS = 50
# An eigenvalue below this share of the largest is noise, and is left to the difference.
_NOISE = 1e-13
# Up to this many variables, the envelopes of all the products are tighter than squares, and affordable.
_MOST_WITH_PRODUCTS = 14
# Up to this many, eigenvalues are computed; and a convex program's squares are exact.
_MOST_DENSE, _MOST_EXACT = 400, 30


def rewrite_quadratics(columns: NonlinearColumns, control: Control) -> list[TreeStep]:
    """Adds columns, and gives the steps that bound the differences."""
    steps: list[TreeStep] = []
    for k in columns.needed_for([*columns.of_objective, *columns.rows]):
        products: Quadratic = defaultdict(int)
        for key, a in columns.definitions[k]:
            if type(key) is tuple and key and max(key) < columns.width:
                products[key] += a
        free = {key: a for key, a in products.items() if a and not any(_is_fixed(columns[j]) for j in key)}
        removed: Quadratic = {}
        rewriting: Rewriting = []
        if _is_convex_by_equations(columns, free):
            removed, rewriting = free, _squares_by_equations(columns, free, control)
        for part in () if removed else _components(free):
            control.poll()
            if (squares := _rewritten(columns, part, _direction(columns, k), control)) is not None:
                removed |= part
                rewriting += squares
        if removed:
            steps.append(_tie(columns, k, removed, rewriting, control))
    if columns.is_quadratic_program and not columns.rewritten:
        steps += _multiply_equations(columns)
    return steps


def _direction(columns: NonlinearColumns, k: int) -> int:
    """1 if the column is only wanted small, and -1 if only large."""
    if k == columns.value_column:
        return columns.sign
    return (columns.upper[k] is not None) - (columns.lower[k] is not None) if k in columns.own_rows else 0


def _is_fixed(ends: Range) -> bool:
    return ends[0] is not None and ends[0] == ends[1]


def _components(quadratic: Quadratic) -> Iterator[Quadratic]:
    groups: dict[int, list[int]] = {}
    for i, j in quadratic:
        few, many = sorted((groups.setdefault(i, [i]), groups.setdefault(j, [j])), key=len)
        if few is not many:
            many += few
            groups |= dict.fromkeys(few, many)
    parts: dict[int, Quadratic] = defaultdict(dict)
    for key, a in quadratic.items():
        parts[groups[key[0]][0]][key] = a
    yield from parts.values()


def _rewritten(
    columns: NonlinearColumns, quadratic: Quadratic, direction: int, control: Control
) -> Rewriting | None:
    used = sorted({j for key in quadratic for j in key})
    if len(used) == 1 and (None not in columns[used[0]] or not columns.is_quadratic_program):
        return None
    if any(None in columns[j] for j in used) and columns.is_quadratic_program and not columns.integers:
        return _exact_squares(columns, quadratic, control)
    if len(used) > _MOST_DENSE:
        return None
    values = _spectrum(quadratic)[0]
    signs = set(np.sign(values))
    is_definite = len(signs) == 1 and -direction not in signs
    crosses = sum(i != j for i, j in quadratic)
    is_dense = crosses > len(used) and (len(used) > _MOST_WITH_PRODUCTS or 3 * len(values) <= len(used))
    if not (is_definite or is_dense):
        return None
    # Exact squares leave no difference, so the tangents at a convex program's optimum prove it at once.
    is_small_and_convex = is_definite and columns.is_quadratic_program and len(used) <= _MOST_EXACT
    if (is_small_and_convex and not columns.integers) or any(None in columns[j] for j in used):
        return _exact_squares(columns, quadratic, control)
    return _rounded_squares(columns, quadratic)


def _spectrum(quadratic: Quadratic) -> tuple[Array, Array, Rational]:
    """The eigenvalues that are not noise, their vectors as rows, and the unit of the values."""
    matrix, largest = _scaled_matrix(quadratic)
    values, vectors = np.linalg.eigh(matrix)
    kept = np.flatnonzero(abs(values) > _NOISE * abs(values).max())
    return values[kept], vectors[:, kept].T, largest


def _rounded_squares(columns: NonlinearColumns, quadratic: Quadratic) -> Rewriting:
    """Their numbers stay short, but the variables need finite ranges, to bound what is left over."""
    used, (values, vectors, unit) = sorted({j for key in quadratic for j in key}), _spectrum(quadratic)
    rewriting = Rewriting()
    for value, vector in zip(values.tolist(), np.ldexp(vectors, _VECTOR_BITS).tolist()):
        s = columns.add({j: entry for j, entry in zip(used, map(round, vector)) if entry})
        rewriting.append(((s, s), mpq(value) * unit / 4**_VECTOR_BITS))
    return rewriting


def _scaled_matrix(quadratic: Quadratic) -> tuple[Array, Rational]:
    """Symmetric, over the columns that it uses in their order, and what it has been divided by."""
    place = {j: i for i, j in enumerate(sorted({j for key in quadratic for j in key}))}
    matrix, largest = np.zeros((len(place), len(place))), max(map(magnitude, quadratic.values()))
    for (i, j), a in quadratic.items():
        matrix[place[i], place[j]] = mpq(a) / largest
    return (matrix + matrix.T) / 2, largest


def _equations_within(columns: NonlinearColumns, used: set[int]) -> list[int]:
    equations = [k for k in columns.rows if _is_fixed(columns[k]) and columns.is_affine(k)]
    return [k for k in equations if used.issuperset(columns.operands(k))]


def _is_convex_by_equations(columns: NonlinearColumns, quadratic: Quadratic) -> bool:
    """Of a quadratic program, and only by them: prices times demands that fall with the prices, say."""
    used = {j for key in quadratic for j in key}
    if not (columns.is_quadratic_program and 0 < len(used) <= _MOST_DENSE):
        return False
    rows = [dict(columns.definitions[k]) for k in _equations_within(columns, used)]
    sizes = [max(map(abs, row.values()), default=0) or 1 for row in rows]
    normals = np.array(
        [[row.get(j, 0) / size for j in sorted(used)] for row, size in zip(rows, sizes)], float
    )
    matrix = columns.sign * _scaled_matrix(quadratic)[0]
    if not rows or np.linalg.eigvalsh(matrix)[0] > -_NOISE:
        return False
    kernel = np.linalg.svd(normals)[2][np.linalg.matrix_rank(normals) :]
    return bool(np.linalg.eigvalsh(kernel @ matrix @ kernel.T).min(initial=0) > -_NOISE)


def _squares_by_equations(columns: NonlinearColumns, quadratic: Quadratic, control: Control) -> Rewriting:
    rewriting, matrix = _without_equations(columns, quadratic, control)
    left = {(i, j): a for i, row in matrix.items() for j, a in row.items() if a}
    if left and len(matrix) > _MOST_EXACT and all(None not in columns[j] for j in matrix):
        return rewriting + _rounded_squares(columns, left)
    return rewriting + _completed_squares(columns, matrix, control)


def _exact_squares(columns: NonlinearColumns, quadratic: Quadratic, control: Control) -> Rewriting:
    rewriting, matrix = _without_equations(columns, quadratic, control)
    return rewriting + _completed_squares(columns, matrix, control)


def _completed_squares(columns: NonlinearColumns, matrix: Matrix, control: Control) -> Rewriting:
    rewriting = Rewriting()
    while matrix := {
        i: {j: a for j, a in row.items() if a} for i, row in matrix.items() if any(row.values())
    }:
        control.poll()
        # The largest pivot keeps the forms well apart. If the diagonal is 0, a sum of two serves.
        i = max(matrix, key=lambda i: magnitude(matrix[i].get(i, 0)))
        pivot = [i] if matrix[i].get(i) else [i, next(iter(matrix[i]))]
        form: dict[int, Rational] = defaultdict(int)
        for i in pivot:
            for j, a in matrix[i].items():
                form[j] += a
        size = sum(form[i] for i in pivot)
        form = {j: a for j, a in sorted(form.items()) if a}
        for i, a in form.items():
            for j, b in form.items():
                matrix[i][j] = matrix[i].get(j, 0) - mpq(a * b) / size
        lead = next(iter(form.values()))
        entries, over = Vector.of(mpq(a) / lead for a in form.values())
        s = columns.add(dict(zip(form, entries))) if len(form) > 1 else next(iter(form))
        rewriting.append(((s, s), mpq(lead * lead) / (size * over * over)))
    return rewriting


def _without_equations(
    columns: NonlinearColumns, quadratic: Quadratic, control: Control
) -> tuple[Rewriting, Matrix]:
    """Products with the equations' columns, and the symmetric matrix in the other variables."""
    used = {j for key in quadratic for j in key}
    equations = _equations_within(columns, used)
    rows = [dict(columns.equation(k)) for k in equations]
    # The first variables are the ones replaced: those with no bound, and those in few equations.
    counts = Counter(j for row in rows for j in row)
    listed = [*sorted(used, key=lambda j: (-columns[j].count(None), counts[j], j)), *equations]
    replaced = {
        listed[lead]: {k: -a for k, a in zip(listed[lead + 1 :], row[lead + 1 :]) if a}
        for lead, row in echelon([[row.get(k, 0) for k in listed] for row in rows]).items()
        if lead < len(used)
    }
    matrix: Matrix = defaultdict(lambda: defaultdict(int))
    for (i, j), c in quadratic.items():
        matrix[i][j] += mpq(c) / 2
        matrix[j][i] += mpq(c) / 2
    # One side at a time, which transposes it.
    for _ in range(2):
        before, matrix = matrix, defaultdict(lambda: defaultdict(int))
        for i, row in before.items():
            control.poll()
            for j, c in row.items():
                for q, b in replaced.get(j, {j: 1}).items():
                    matrix[q][i] += c * b
    rewriting = Rewriting()
    for k in [k for k in matrix if k >= columns.width]:
        row = matrix.pop(k)
        rewriting += [(pair(k, j), a * (1 if j == k else 2)) for j, a in row.items() if a]
        for j in row.keys() - {k}:
            del matrix[j][k]
    return rewriting, dict(matrix)


def _tie(
    columns: NonlinearColumns, k: int, removed: Quadratic, rewriting: Rewriting, control: Control
) -> ExpandStep:
    """The difference is the equation of column k with the rewriting in place of those products."""
    scale = lcm(*(int(weight.denominator) for _, weight in rewriting))
    weights = [(key, int(weight * scale)) for key, weight in rewriting]
    sums: dict[Key, int] = defaultdict(int)
    for key, a in [
        *((key, a * scale) for key, a in columns.equation(k) if key not in removed),
        *((key, -a) for key, a in weights),
    ]:
        sums[key] += a
    constant = sums.pop((), 0)
    left = {key: int(a) * scale for key, a in removed.items()}
    for (s, t), weight in weights:
        control.poll()
        first, second = _form(columns, s), _form(columns, t)
        for place, (i, a) in enumerate(first):
            # A square has each cross term twice, and it is visited once.
            own, cross = weight * a, weight * a * (2 if s == t else 1)
            for j, b in second[place:] if s == t else second:
                key = (i, j) if i <= j else (j, i)
                left[key] = left.get(key, 0) - (own if i == j else cross) * b
    sizes = {
        j: max(magnitude(finite(end)) for end in columns[j]) for key, a in left.items() if a for j in key
    }
    error = sum(magnitude(a) * sizes[i] * sizes[j] for (i, j), a in left.items() if a)
    d = columns.rewritten[k] = columns.add_terms([(key, a) for key, a in sums.items() if a])
    columns.lower[d], columns.upper[d] = columns.rounded(d, -constant - error, -constant + error)
    return ExpandStep(d)


def _form(columns: NonlinearColumns, k: int) -> Terms:
    return columns.definitions[k] if k >= columns.width else [(k, 1)]


def _multiply_equations(columns: NonlinearColumns) -> Sequence[TreeStep]:
    """An equation times a variable ties products to each other, which their envelopes alone do not."""
    crosses = {
        key for key, _ in columns.definitions[columns.width] if type(key) is tuple and key[0] != key[1]
    }
    used = {j for key in crosses for j in key}
    if not len(used) < len(crosses) or len(used) > _MOST_WITH_PRODUCTS:
        return []
    steps = []
    for k in [k for k in columns.rows if _is_fixed(columns[k]) and used.issuperset(columns.operands(k))]:
        for i in sorted(used):
            d = columns.add_terms([*((pair(i, j), a) for j, a in columns.definitions[k]), (pair(i, k), -1)])
            columns.lower[d] = columns.upper[d] = 0
            columns.rows.append(d)
            steps.append(ExpandStep(d))
    return steps


def nonconvex_operands(columns: NonlinearColumns) -> list[int]:
    """Of the objective of a quadratic program, as it is relaxed."""
    k = columns.rewritten.get(columns.width, columns.width)
    sign = columns.sign * (1 if k == columns.width else -1)
    products = [(key, a) for key, a in columns.definitions[k] if type(key) is tuple and a]
    free = [(key, a) for key, a in products if not any(_is_fixed(columns[j]) for j in key)]
    return sorted({j for key, a in free if key[0] != key[1] or sign * a < 0 for j in key})
