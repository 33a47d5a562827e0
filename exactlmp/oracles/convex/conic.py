"""Clarabel, in floating point, as a source of guesses."""

from __future__ import annotations

from itertools import chain
from math import inf
from typing import Any

import numpy as np
from gmpy2 import mpq
from scipy import sparse

from ...arithmetic.rationals import Range, Rational
from ...lp.floats import Array
from ...run.control import Control
from .problem import ConvexProblem, Functions, Guess

_TOLERANCE = 1e-10
_FLAT = 1e-14


def ratio(value: Rational, scale: Rational = 1) -> float:
    """Raises OverflowError, where a float of gmpy2's would be infinite."""
    return int(value.numerator * scale.denominator) / int(value.denominator * scale.numerator)


class FloatFunctions:
    """The functions in floating point, each divided by its scale, with an empty column for z."""

    def __init__(self, functions: Functions) -> None:
        self.width = functions.width + 1
        pairs = list(zip(functions.forms, functions.scales))
        entries = [(k, j, a / scale) for k, (form, scale) in enumerate(pairs) for j, a in form.terms.items()]
        self.linear = _matrix(entries, len(pairs), self.width)
        self.hessians, self._roots, self._forms = {}, dict[int, Any](), functions.forms
        for k in functions.curved:
            form, scale = pairs[k]
            half = _matrix([(i, j, a / scale) for i, j, a in form.products], self.width, self.width)
            self.hessians[k] = half + half.T

    def root(self, k: int) -> Any:
        if k not in self._roots:
            self._roots[k] = _root(self._forms[k].curvature * self.hessians[k] / 2)
        return self._roots[k]


def _matrix(entries: list[tuple[int, int, float]], height: int, width: int) -> Any:
    rows, columns, values = np.fromiter(chain.from_iterable(entries), float).reshape(-1, 3).T
    return sparse.csr_matrix((values, (rows.astype(int), columns.astype(int))), (height, width), float)


def _root(matrix: Any) -> Any:
    """R with R'R about the semidefinite matrix."""
    diagonal = matrix.diagonal()
    used = np.flatnonzero(diagonal > 0)
    if matrix.count_nonzero() == len(used):
        return sparse.diags(np.sqrt(diagonal), format="csr")[used]
    values, vectors = np.linalg.eigh(matrix[used][:, used].toarray())
    kept = values > _FLAT * values.max()
    # A triangular root has half the entries.
    root = np.linalg.qr((vectors[:, kept] * np.sqrt(values[kept])).T, mode="r")
    return sparse.csr_matrix(root) @ sparse.identity(len(diagonal), format="csr")[used]


class FloatProblem:
    """A problem in floating point, with its objective divided by its scale."""

    def __init__(self, floats: FloatFunctions, problem: ConvexProblem) -> None:
        self.floats, self.problem, scales = floats, problem, problem.functions.scales
        self.lower, self.upper = _ends(list(zip(problem.lower, problem.upper)), scales)
        self.least, self.most = _ends(problem.bounds, [1] * floats.width)
        self.weights = np.array([ratio(w * s, problem.scale) for w, s in zip(problem.weights, scales)])
        slopes = [(k, floats.width - 1, -ratio(slope, scales[k])) for k, slope in problem.slopes.items()]
        self.linear = floats.linear + _matrix(slopes, len(scales), floats.width) if slopes else floats.linear

    def guess(self, x: Array, u: Array) -> Guess:
        problem = self.problem
        sizes = (problem.scale / scale for scale in problem.functions.scales)
        return Guess(
            list(map(mpq, x.tolist())), [mpq(value) * size for value, size in zip(u.tolist(), sizes)]
        )


def _ends(ranges: list[Range], scales: list[int]) -> tuple[Array, Array]:
    lower = [-inf if low is None else ratio(low, scale) for (low, _), scale in zip(ranges, scales)]
    upper = [inf if high is None else ratio(high, scale) for (_, high), scale in zip(ranges, scales)]
    return np.array(lower), np.array(upper)


def propose(floating: FloatProblem, control: Control) -> Guess | None:
    """Clarabel's point and multipliers; None if it finds the problem infeasible or unbounded."""
    import clarabel

    floats, problem, count = floating.floats, floating.problem, len(floating.lower)
    rows = sparse.vstack([floating.linear, sparse.identity(floats.width, format="csr")], format="csr")
    lower, upper = np.append(floating.lower, floating.least), np.append(floating.upper, floating.most)
    flat = np.ones(len(lower), bool)
    flat[list(floats.hessians)] = False
    fixed = np.flatnonzero(flat & (lower == upper))
    above = np.flatnonzero(flat & (lower != upper) & (lower > -inf))
    below = np.flatnonzero(flat & (lower != upper) & (upper < inf))
    at = np.concatenate([fixed, below, above])
    signs = np.concatenate([np.ones(len(fixed) + len(below)), -np.ones(len(above))])
    blocks = [sparse.diags(signs, shape=(len(at), len(at))) @ rows[at]] if len(at) else []
    sides = [upper[fixed], upper[below], -lower[above]]
    cones = [clarabel.ZeroConeT(len(fixed)), clarabel.NonnegativeConeT(len(below) + len(above))]
    starts = {}
    for k in floats.hessians:
        if lower[k] > -inf or upper[k] < inf:
            # |Rx|^2 <= t is |(t - 1, 2Rx)| <= t + 1, where t is what the linear terms leave of the bound.
            sign, end = (1, upper[k]) if upper[k] < inf else (-1, -lower[k])
            starts[k] = sum(map(len, sides)), sign
            row, root = sign * rows[k], floats.root(k)
            blocks += [row, row, -2 * root]
            sides += [np.array([end + 1, end - 1]), np.zeros(root.shape[0])]
            cones.append(clarabel.SecondOrderConeT(2 + root.shape[0]))
    hessian = sparse.csr_matrix((floats.width, floats.width))
    for k, matrix in floats.hessians.items():
        if floating.weights[k]:
            hessian = hessian + floating.weights[k] * matrix
    cost = floating.weights @ floats.linear
    cost[-1] = ratio(problem.price, problem.scale)

    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = _TOLERANCE
    if (limit := control.options.time_limit) is not None:
        settings.time_limit = max(limit - control.seconds, 0.1)
    data = sparse.triu(hessian, format="csc"), cost, sparse.vstack(blocks, format="csr").tocsc()
    answer = clarabel.DefaultSolver(*data, np.concatenate(sides), cones, settings).solve()
    if "Infeasible" in str(answer.status):
        return None
    duals, u = np.array(answer.z), np.zeros(len(lower))
    np.subtract.at(u, at, signs * duals[: len(at)])
    for k, (start, sign) in starts.items():
        u[k] = -sign * (duals[start] + duals[start + 1])
    return floating.guess(np.array(answer.x).reshape(floats.width), u[:count])
