"""Feasible points of a nonlinear model, from the certificate's JSON alone.

They are the points of a grid, and the stationary points of the objective's quadratic part on each face of
the linear limits. So they hold a minimiser of a quadratic, or of one ratio, over a polytope.
"""

from fractions import Fraction
from itertools import combinations, product
from math import ceil, floor, lcm, prod

from gmpy2 import iroot

# An irrational root is taken to so many digits. It ties with no rational.
DIGITS = 120
WINDOW, FAR = 5, 10**6
# A quotient of differences over this step is a slope, to within NEAR.
STEP, NEAR = Fraction(1, 10**60), Fraction(1, 10**35)


class Undefined(Exception):
    pass


def number(text):
    return None if text is None else Fraction(text)


def bases(factors, x):
    found = [(value(factor["function"], x), Fraction(factor["exponent"])) for factor in factors]
    if any((a < 0 and y == 0) or (a.denominator > 1 and y < 0) for y, a in found):
        raise Undefined
    return found


def term_value(term, x):
    powers = bases(term["factors"], x)
    degree = lcm(*(a.denominator for _, a in powers))
    sign = prod(-1 for y, a in powers if y < 0 and a % 2)
    raised = prod((abs(y) ** int(a * degree) for y, a in powers), start=Fraction(1))
    scale = raised.denominator * 10**DIGITS
    size = raised if degree == 1 else Fraction(int(iroot(int(raised * scale**degree), degree)[0]), scale)
    return int(term["coefficient"]) * sign * size


def value(f, x):
    total = int(f["constant"]) + sum(int(a) * x[j] for j, a in zip(f["at"], f["values"]))
    total += sum(int(a) * x[i] * x[j] for i, j, a in f["products"])
    return Fraction(total + sum(term_value(term, x) for term in f.get("nonlinear", ())), int(f["over"]))


def is_inside(y, limits):
    lower, upper = number(limits["lower"]), number(limits["upper"])
    return (lower is None or lower <= y) and (upper is None or y <= upper)


def is_feasible(model, x):
    if not all(map(is_inside, x, model["variables"])) or any(x[j] % 1 for j in model.get("integers", ())):
        return False
    try:
        bases(model["objectives"], x)
        return all(is_inside(value(row["function"], x), row) for row in model["rows"])
    except Undefined:
        return False


def slope(f, x, j):
    moved = [entry + STEP * (i == j) for i, entry in enumerate(x)]
    return (value(f, moved) - value(f, x)) / STEP


def are_multipliers(model, x, duals):
    """Whether the conditions of Karush, Kuhn and Tucker hold at x, with slopes taken by differences."""
    lines, normal, given = model["objectives"], list(map(int, duals["normal"])), duals["multipliers"]
    rows = [
        (model["rows"][k], Fraction(int(u), int(given["over"]))) for k, u in zip(given["at"], given["values"])
    ]
    ys, exponents = zip(*bases(lines, x))
    scale = Fraction(model["coefficient"]) * (1 if lines[0]["sense"] == "min" else -1)
    if exponents == (1,):
        gradient = [scale]
    elif all(ys):
        scale *= prod(-1 for y, a in zip(ys, exponents) if y < 0 and a % 2)
        gradient = [scale * a / y for y, a in zip(ys, exponents)]
    else:
        return False
    if not all(n * g > 0 and n * gradient[0] == g * normal[0] for n, g in zip(normal, gradient)):
        return False
    if sum(n * y for n, y in zip(normal, ys)) != int(duals["rhs"]):
        return False

    def is_held(price, at, limits):
        return abs(price) < NEAR or at == number(limits["lower" if price > 0 else "upper"])

    parts = [*zip(lines, normal), *((row, -u) for row, u in rows)]
    try:
        prices = [
            sum(weight * slope(part["function"], x, j) for part, weight in parts) for j in range(len(x))
        ]
    except Undefined:
        return False
    return all(map(is_held, prices, x, model["variables"])) and all(
        is_held(u, value(row["function"], x), row) for row, u in rows
    )


def _axis(variable, is_whole, parts):
    lower, upper = number(variable["lower"]), number(variable["upper"])
    lower = min(upper or 0, 0) - WINDOW if lower is None else lower
    upper = max(lower, 0) + WINDOW if upper is None else upper
    if is_whole:
        return [Fraction(t) for t in range(ceil(lower), floor(upper) + 1)[: 2 * WINDOW + 1]]
    return sorted({lower + (upper - lower) * Fraction(k, parts) for k in range(parts + 1)})


def _solution(rows):
    """Of a square system, whose last column is its right side. None if it is singular."""
    for k in range(len(rows)):
        pivot = next((i for i in range(k, len(rows)) if rows[i][k]), None)
        if pivot is None:
            return None
        rows[k], rows[pivot] = rows[pivot], rows[k]
        top = [Fraction(entry, rows[k][k]) for entry in rows[k]]
        rows = [[a - row[k] * b for a, b in zip(row, top)] if row[k] else row for row in rows]
        rows[k] = top
    return [row[-1] for row in rows]


def _linear_part(f, size):
    entries = dict(zip(f["at"], map(int, f["values"])))
    return [entries.get(j, 0) for j in range(size)]


def _stationary(model, fixed):
    """Where the minimisers of a face are not one point, some of them lie on a smaller face."""
    size, f = len(model["variables"]), model["objectives"][0]["function"]
    units = [[int(i == j) for i in range(size)] for j in range(size)]
    planes = set()
    for j, variable in enumerate(model["variables"]):
        for end, far in ((variable["lower"], -FAR), (variable["upper"], FAR)) if j not in fixed else ():
            planes.add((*units[j], Fraction(far if end is None else end)))
    for row in model["rows"]:
        g = row["function"]
        for end in () if g["products"] or g.get("nonlinear") else {row["lower"], row["upper"]} - {None}:
            planes.add((*_linear_part(g, size), Fraction(end) * int(g["over"]) - int(g["constant"])))
    hessian = [[0] * size for _ in range(size)]
    for i, j, a in f["products"]:
        hessian[i][j] += int(a)
        hessian[j][i] += int(a)
    free, slopes = size - len(fixed), _linear_part(f, size)
    for count in range(free + 1) if f["products"] else [free]:
        for chosen in combinations(planes, count):
            face = [*chosen, *((*units[j], t) for j, t in fixed.items())]
            rows = [[*hessian[i], *(plane[i] for plane in face), -slopes[i]] for i in range(size)]
            rows += [[*plane[:-1], *[0] * len(face), plane[-1]] for plane in face]
            if found := _solution([list(plane) for plane in face] if count == free else rows):
                yield tuple(found[:size])


def feasible_points(model):
    whole, size = model.get("integers", ()), len(model["variables"])
    parts = {1: 24, 2: 8, 3: 4}.get(size, 1)
    axes = [_axis(variable, j in whole, parts) for j, variable in enumerate(model["variables"])]
    candidates = set(product(*axes))
    for values in product(*(axes[j] for j in whole)) if len(whole) < size else ():
        candidates.update(_stationary(model, dict(zip(whole, values))))
    return [x for x in candidates if is_feasible(model, x)]
