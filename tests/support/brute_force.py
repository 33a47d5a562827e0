"""Answers by brute force over cdd's vertices. Nothing here comes from the solver or the checker."""

from fractions import Fraction
from itertools import product
from math import inf, lcm, prod

import cdd
import cdd.gmp


def dot(left, right):
    return sum(a * b for a, b in zip(left, right))


def dense(function, size):
    """[constant, coefficients...], as cdd has it."""
    coefficients = dict(function.linear)
    return [function.constant] + [coefficients.get(j, 0) for j in range(size)]


def inequalities(model):
    size = len(model.variables)
    ranges = [([0] + [int(i == j) for i in range(size)], v) for j, v in enumerate(model.variables)]
    ranges += [(dense(row.function, size), row) for row in model.rows]
    rows = [[1] + [0] * size]
    for (constant, *a), limits in ranges:
        if limits.lower is not None:
            rows.append([constant - limits.lower, *a])
        if limits.upper is not None:
            rows.append([limits.upper - constant, *(-entry for entry in a)])
    return rows


def generators(rows):
    """The points and rays of {x : row . (1, x) >= 0}; a line is two rays."""
    matrix = cdd.gmp.matrix_from_array(rows, rep_type=cdd.RepType.INEQUALITY)
    found = cdd.gmp.copy_generators(cdd.gmp.polyhedron_from_matrix(matrix))
    points = [row[1:] for row in found.array if row[0]]
    rays = [row[1:] for row in found.array if not row[0]]
    rays += [[-entry for entry in found.array[k][1:]] for k in found.lin_set]
    if not points and all(row[0] >= 0 for row in rows):
        points = [[Fraction(0)] * (len(rows[0]) - 1)]  # cdd leaves out the apex of a cone
    return points, rays if points else []


def factors(model):
    size = len(model.variables)
    return [(dense(f.function, size), f.exponent) for o in model.objectives for f in o.factors]


def outcomes(rows, functions):
    points, rays = generators(rows)
    return tuple(
        [[dot(f, [t, *x]) for f in functions] for x in group] for t, group in ((1, points), (0, rays))
    )


def is_feasible(model, x):
    point = [1] + [x[variable.name] for variable in model.variables]
    return all(dot(row, point) >= 0 for row in inequalities(model))


def least_product(model):
    """The minimum for positive factors, raised to the exponents' common denominator; None if infeasible."""
    functions, exponents = zip(*factors(model))
    common = lcm(*(a.denominator for a in exponents))
    coefficient = prod(objective.coefficient for objective in model.objectives) ** common
    points, _ = outcomes(inequalities(model), functions)
    values = (coefficient * prod(v ** int(a * common) for v, a in zip(y, exponents)) for y in points)
    return min(values, default=None)


def optimum_bracket(model):
    """Bounds on the optimum of any product with integer exponents; infinite or None as it may be."""
    functions, exponents = zip(*factors(model))
    exponents = [int(a) for a in exponents]
    sense = 1 if model.objectives[0].sense == "min" else -1
    coefficient = sense * prod(objective.coefficient for objective in model.objectives)
    brackets = []
    for signs in product((1, -1), repeat=len(functions)):
        sized = [[sign * entry for entry in f] for sign, f in zip(signs, functions)]
        points, rays = outcomes(inequalities(model) + sized, sized)
        scale = coefficient * prod(sign**a for sign, a in zip(signs, exponents))
        if points and scale >= 0:
            brackets.append((scale * min(prod(map(pow, y, exponents)) for y in points),) * 2)
        elif points:
            low, high = _greatest(points, rays, exponents)
            brackets.append((scale * high, scale * low))
    if not brackets:
        return None
    low, high = min(low for low, _ in brackets), min(high for _, high in brackets)
    return (low, high) if sense > 0 else (-high, -low)


def _greatest(points, rays, exponents):
    """Multiplicative updates of a mix of the points, bracketed by the inequality of the means."""
    if not all(any(column) for column in zip(*points, *rays)):
        return 0, 0
    if any(map(any, rays)):
        return inf, inf
    total, columns = sum(exponents), [list(map(float, column)) for column in zip(*points)]
    shares = [1.0] * len(points)
    for _ in range(400):
        weights = [a / dot(column, shares) for a, column in zip(exponents, columns)]
        shares = [share * dot(weights, y) / total for share, y in zip(shares, zip(*columns))]
    mix = [Fraction(share) for share in shares]
    z = [dot(column, mix) / sum(mix) for column in zip(*points)]
    low = prod(map(pow, z, exponents))
    reach = max(sum(a * v / size for a, v, size in zip(exponents, y, z)) for y in points)
    return low, low * (reach / total) ** total


def _normalised(row):
    scale = max(map(abs, row[1:]))
    return tuple(Fraction(entry) / scale for entry in row)


def as_facet_rows(facets):
    return sorted(_normalised([-facet.rhs, *facet.normal]) for facet in facets)


def upper_image(model):
    """(status, facets as rows (-rhs, normal), points of the minimal faces, rays, cone generators)."""
    size = len(model.objectives)
    signs = [1 if objective.sense == "min" else -1 for objective in model.objectives]
    cone = [[int(i == j) for j in range(size)] for i in range(size)]
    if model.cone:
        given = [list(vector) for vector in model.cone.vectors]
        cone = generators([[0, *z] for z in given])[1] if model.cone.dual else given
    cone = [[sign * entry for sign, entry in zip(signs, g)] for g in cone]
    points, rays = outcomes(inequalities(model), [f for f, _ in factors(model)])
    if not points:
        return "infeasible", [], [], [], cone
    rows = [[1, *y] for y in points] + [[0, *d] for d in rays + cone if any(d)]
    hull = cdd.gmp.polyhedron_from_matrix(cdd.gmp.matrix_from_array(rows, rep_type=cdd.RepType.GENERATOR))
    facets = sorted({_normalised(row) for row in cdd.gmp.copy_inequalities(hull).array if any(row[1:])})
    if not all(any(dot(facet[1:], g) for facet in facets) for g in cone):
        return "unbounded", [], [], [], cone
    return "complete", facets, *generators([[1] + [0] * size, *facets]), cone


def best_nondominated(model, weights):
    """The greatest weighted sum over the nondominated set: a number, inf, or None if that is empty."""
    status, facets, points, rays, cone = upper_image(model)
    if status != "complete":
        return None
    for ray in rays:
        along = [facet[1:] for facet in facets if not dot(facet[1:], ray)]
        if dot(weights, ray) > 0 and all(any(dot(normal, g) for normal in along) for g in cone):
            return inf
    return max(dot(weights, y) for y in points)
