"""Whether a certificate's claim is false, by brute force. Nothing here comes from the checker.

Linear models are enumerated by cdd. Quadratic ones are sampled on a grid, which can refute a claim but
not confirm it; there the certificate's own points and rays count as part of the claim. So they do with
integer variables, whose values are tried one by one, within a window if there are too many.
For nonlinear models, and for products of quadratics in version 2, the points come from sampling.py.
"""

import json
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import combinations, product
from math import ceil, floor, inf, lcm, prod

import cdd
import cdd.gmp

from exactlmp.model import Cone, Factor, Function, Model, Objective, Row, Variable
from tests.checker import sampling
from tests.support import brute_force
from tests.support.brute_force import dot

FAR = 10**40
MOST_ASSIGNMENTS = 1500


def number(text):
    return None if text is None else Fraction(text)


def vector(data, size):
    entries = [Fraction(0)] * size
    for j, value in zip(data.get("at", range(size)), data["values"]):
        entries[j] += Fraction(int(value), int(data["over"]))
    return entries


def function_of(data, size):
    over, products = int(data["over"]), {}
    for i, j, a in data["products"]:
        products[i, j] = products.get((i, j), 0) + Fraction(int(a), over)
    return Function.of(dict(enumerate(vector(data, size))), Fraction(int(data["constant"]), over), products)


def _inside(value, limits):
    return (limits.lower is None or limits.lower <= value) and (limits.upper is None or value <= limits.upper)


class Facts:
    """What brute force knows of one model."""

    integers = ()

    def __init__(self, text):
        data = json.loads(text)
        self.size = size = len(data["variables"])
        self.functions = [function_of(o["function"], size) for o in data["objectives"]]
        self.exponents = [number(o["exponent"]) for o in data["objectives"]]
        self.signs = [1 if o["sense"] == "min" else -1 for o in data["objectives"]]
        self.coefficient, self.root = (
            number(data["coefficient"]),
            lcm(*(a.denominator for a in self.exponents)),
        )
        variables = [
            Variable(f"x{j}", number(v["lower"]), number(v["upper"])) for j, v in enumerate(data["variables"])
        ]
        rows = [
            Row(f"r{k}", function_of(r["function"], size), number(r["lower"]), number(r["upper"]))
            for k, r in enumerate(data["rows"])
        ]
        parts = list(zip(self.functions, self.exponents, data["objectives"]))
        rows += [Row(f"root{i}", f, Fraction(0)) for i, (f, a, _) in enumerate(parts) if a.denominator > 1]
        objectives = [Objective(None, o["sense"], (Factor(f),)) for f, _, o in parts]
        cone = data["cone"] and Cone(
            tuple(
                tuple(vector(g, len(parts))) for g in data["cone"]["vectors"] if any(map(int, g["values"]))
            ),
            data["cone"]["given"] == "dual",
        )
        self.model = Model(tuple(variables), tuple(rows), tuple(objectives), cone)
        self.is_linear = not any(f.quadratic for f in [*self.functions, *(row.function for row in rows)])
        self.dense = [brute_force.dense(f, size) for f in self.functions]
        if self.is_linear:
            self.points, self.rays = brute_force.outcomes(brute_force.inequalities(self.model), self.dense)
        else:
            steps = {1: 8, 2: 2}.get(size, 1)
            axis = [Fraction(k, steps) for k in range(-4 * steps, 6 * steps + 1)]
            grid = product(*([t for t in axis if _inside(t, v)] for v in variables))
            self.points, self.rays = [self.outcome(x) for x in grid if self.is_feasible(x)], []
        units = [[int(i == j) for j in range(len(parts))] for i in range(len(parts))]
        given = [list(g) for g in cone.vectors] if cone else units
        given = brute_force.generators([[0, *z] for z in given])[1] if cone and cone.dual else given
        self.cone = [self.signed(g) for g in given]
        self.known, self.is_exact = {}, self.is_linear

    def once(self, function, *arguments):
        if (function, arguments) not in self.known:
            self.known[function, arguments] = function(*arguments)
        return self.known[function, arguments]

    def signed(self, y):
        return [sign * entry for sign, entry in zip(self.signs, y)]

    def is_feasible(self, x):
        rows = self.model.rows
        return all(map(_inside, x, self.model.variables)) and all(
            _inside(r.function.value(x), r) for r in rows
        )

    def outcome(self, x):
        return [function.value(x) for function in self.functions]

    def raised(self, value):
        """An increasing function that clears the roots from the objective."""
        return value * abs(value) ** (self.root - 1)

    def value(self, y):
        """The raised objective, negated for a maximum."""
        sign = prod(-1 for entry, a in zip(y, self.exponents) if entry < 0 and a % 2)
        size = prod(abs(entry) ** int(a * self.root) for entry, a in zip(y, self.exponents))
        return self.signs[0] * sign * self.raised(self.coefficient) * size

    def least(self):
        """Bounds on the least `value`; inf if nothing is feasible."""
        if not self.is_linear:
            return -inf, min(map(self.value, self.points), default=inf)
        whole, low, high = [int(a * self.root) for a in self.exponents], inf, inf
        for signs in product(*((1, -1) if a.denominator == 1 else (1,) for a in self.exponents)):
            sized = [[sign * entry for entry in f] for sign, f in zip(signs, self.dense)]
            points, rays = brute_force.outcomes(brute_force.inequalities(self.model) + sized, sized)
            scale = self.value(signs)
            if points and scale >= 0:
                ends = [scale * min(prod(map(pow, y, whole)) for y in points)]
            else:
                ends = (
                    [scale * end for end in brute_force._greatest(points, rays, whole)] if points else [inf]
                )
            low, high = min(low, *ends), min(high, max(ends))
        return low, high


class IntegerFacts(Facts):
    """`points` has the outcomes of every assignment; if variables are left, its vertices and midpoints."""

    def __init__(self, text):
        data = json.loads(text)
        self.integers = data["integers"]
        super().__init__(text)
        ranges = [self._values(j) for j in self.integers]
        if prod(map(len, ranges)) > MOST_ASSIGNMENTS:
            self.is_exact, few = False, int(MOST_ASSIGNMENTS ** (1 / len(ranges)))
            ranges = [values[:few] for values in ranges]
        self.slices, self.points, self.rays = [], [], []
        for values in product(*ranges):
            if len(values) == self.size:
                self.points += [self.outcome(values)] if self.is_feasible(values) else []
                continue
            for j, value in zip(self.integers, values):
                data["variables"][j] = {"lower": int(value), "upper": int(value)}
            self.slices.append(part := Facts(json.dumps(data)))
            pairs = combinations(part.points, 2) if part.is_linear else ()
            self.points += part.points + [[(a + b) / 2 for a, b in zip(*pair)] for pair in pairs]
            self.points += [[a + FAR * b for a, b in zip(part.points[0], d)] for d in part.rays]

    def _values(self, j):
        """Those of the relaxation, or a window of them."""
        variable = self.model.variables[j]
        lower, upper = variable.lower, variable.upper
        if self.is_linear:
            points, rays = self.once(_generators, self.model)
            lower = None if any(r[j] < 0 for r in rays) else min((x[j] for x in points), default=1)
            upper = None if any(r[j] > 0 for r in rays) else max((x[j] for x in points), default=0)
        if lower is None or upper is None or upper - lower > MOST_ASSIGNMENTS:
            centre = next((end for end in (lower, upper) if end is not None), 0)
            self.is_exact, lower, upper = False, centre - 6, centre + 6
        return [Fraction(t) for t in range(ceil(lower), floor(upper) + 1) if _inside(t, variable)]

    def is_feasible(self, x):
        return all(x[j].denominator == 1 for j in self.integers) and super().is_feasible(x)

    def least(self):
        ends = [part.least() for part in self.slices] or [
            (value,) * 2 for value in map(self.value, self.points)
        ]
        low, high = (min(side) for side in zip((inf, inf), *ends))
        return low if self.is_exact else -inf, high


class SampledFacts(Facts):
    def __init__(self, text):
        self.data = data = json.loads(text)
        self.size, self.integers = len(data["variables"]), data.get("integers", ())
        self.exponents = [number(o["exponent"]) for o in data["objectives"]]
        self.signs = [1 if o["sense"] == "min" else -1 for o in data["objectives"]]
        self.coefficient = number(data["coefficient"])
        self.root = lcm(*(a.denominator for a in self.exponents))
        self.rays = []
        self.cone = [[s * (i == j) for j in range(len(self.signs))] for i, s in enumerate(self.signs)]
        self.known, self.is_linear, self.is_exact = {}, False, False

    @cached_property
    def points(self):
        return list(map(self.outcome, sampling.feasible_points(self.data)))

    def is_feasible(self, x):
        return sampling.is_feasible(self.data, x)

    def outcome(self, x):
        return [sampling.value(o["function"], x) for o in self.data["objectives"]]


def _generators(model):
    return brute_force.generators(brute_force.inequalities(model))


def is_sampled(data, problem):
    functions = [part["function"] for part in data["rows"] + data["objectives"]]
    return (
        any(f.get("nonlinear") for f in functions)
        or any(number(o["exponent"]) < 0 for o in data["objectives"])
        or (problem == "product" and "integers" in data and any(f["products"] for f in functions))
    )


@lru_cache(maxsize=512)
def facts_of(text, problem):
    data = json.loads(text)
    if is_sampled(data, problem):
        return SampledFacts(text)
    return (IntegerFacts if data.get("integers") else Facts)(text)


def is_false(certificate):
    facts = facts_of(json.dumps(certificate["model"]), certificate["claim"]["problem"])
    claim, proof = certificate["claim"], certificate["proof"]
    listed = ([proof["point"]] if proof.get("point") else []) + proof.get("points", [])
    xs = _swept(facts, proof) if "events" in proof else _spelled_out(listed, facts.size)
    if "events" in proof and not xs:
        return True
    if not all(map(facts.is_feasible, xs)):
        return True
    if "duals" in proof and not sampling.are_multipliers(certificate["model"], xs[0], proof["duals"]):
        return True
    if "curve" in proof:
        far = xs[0]
        for term in proof["curve"]:
            length = Fraction(FAR**2) ** int(term["power"])
            far = [entry + length * step for entry, step in zip(far, vector(term["vector"], facts.size))]
        return not facts.is_feasible(far) or facts.value(facts.outcome(far)) > -(10**20)
    if claim["status"] == "infeasible" and "empty" in proof:
        return bool(facts.points)
    changes = []
    for ray in [*filter(None, proof.get("rays", []))] + ([proof["ray"]] if "ray" in proof else []):
        length = FAR * int(ray["over"])
        far = [entry + length * step for entry, step in zip(xs[0], vector(ray, facts.size))]
        if not facts.is_feasible(far):
            return True
        changes.append([(b - a) / length for a, b in zip(facts.outcome(xs[0]), facts.outcome(far))])
    if claim["problem"] == "projection":
        return _projection(facts, claim, proof, xs, changes)
    judges = (_frontier_of_points, _select_of_points) if facts.integers else (_frontier, _select)
    judge = dict(zip(("product", "frontier", "select"), (_product, *judges)))[claim["problem"]]
    return judge(facts, claim, proof, xs, changes)


def _spelled_out(points, size):
    xs = []
    for point in points:
        x = vector(point.get("step", point), size)
        xs.append([a + b for a, b in zip(xs[-1], x)] if "step" in point else x)
    return xs


def _swept(facts, proof):
    """A point for each outcome that stays for some time."""
    start = proof["start"]["point"]
    given = dict(zip(start["at"], map(number, start["values"])))
    x, t, xs = [given.get(j, Fraction(0)) for j in range(facts.size)], number(proof["from"]), []
    for event in [*proof["events"], {"t": proof["to"], "step": None}]:
        if number(event["t"]) != t and (not xs or facts.outcome(xs[-1]) != facts.outcome(x)):
            xs.append(x)
        t = number(event["t"])
        if step := event["step"]:
            rates = vector(step | {"over": 1}, facts.size)
            x = [entry + number(step["times"]) * rate for entry, rate in zip(x, rates)]
    return xs


def _product(facts, claim, proof, xs, changes):
    low, high = facts.once(facts.least)
    if claim["status"] == "unbounded":
        if facts.is_exact:
            return high > -inf
        return facts.value([y + FAR * d for y, d in zip(facts.outcome(xs[0]), changes[0])]) > -(10**3)
    sense = facts.signs[0]
    proved, attained = (number(claim[end]) for end in ("lower", "upper")[::sense])
    if proved is not None and facts.raised(sense * proved) > high:
        return True
    if attained is None:
        return False
    value = facts.value(facts.outcome(xs[0]))
    return facts.raised(sense * attained) < max(low, value) or (claim["status"] == "optimal" and value > high)


def _hull(points, rays):
    """Rows h with h . (1, y) >= 0."""
    rows = [[1, *y] for y in points] + [[0, *d] for d in rays if any(d)]
    matrix = cdd.gmp.matrix_from_array(rows, rep_type=cdd.RepType.GENERATOR)
    found = cdd.gmp.copy_inequalities(cdd.gmp.polyhedron_from_matrix(matrix))
    return found.array + [[-entry for entry in found.array[k]] for k in found.lin_set]


def _escapes(facts, points, rays, shift):
    """Whether some shifted outcome lies outside the hull plus the cone."""
    if not points:
        return bool(facts.points)
    moved = [[1, *(a + b for a, b in zip(y, shift))] for y in facts.points] + [[0, *d] for d in facts.rays]
    return any(dot(row, y) < 0 for row in _hull(points, rays + facts.cone) for y in moved)


def _shift(facts, claim):
    return facts.signed([number(claim["epsilon"]) * number(entry) for entry in claim["along"]])


def _dominates(facts, y, other):
    return y != other and all(dot(row, [1, *other]) >= 0 for row in _hull([y], facts.cone))


def _some_undominated(facts, xs, changes):
    if facts.is_linear:
        return facts.once(brute_force.upper_image, facts.model)[0] != "unbounded"
    return _no_ray_dominates(facts, xs, changes)


def _frontier(facts, claim, proof, xs, changes):
    points = list(map(facts.outcome, xs))
    if claim["status"] == "unbounded":
        return _some_undominated(facts, xs, changes)
    if claim["status"] != "complete":
        escapes = claim["epsilon"] is not None and _escapes(facts, points, changes, _shift(facts, claim))
        return escapes or int(claim["points"]) != len(points)
    if _escapes(facts, points, changes, [0] * len(facts.signs)):
        return True
    if not facts.is_linear:
        return not all(
            facts.is_feasible([(a + b) / 2 for a, b in zip(*pair)]) for pair in combinations(xs, 2)
        )
    status, facets, vertices, _, _ = facts.once(brute_force.upper_image, facts.model)
    if (status, len(vertices), len(facets)) != ("complete", int(claim["vertices"]), int(claim["facets"])):
        return True
    if "events" in proof:
        return len(points) != len(vertices)
    rows = [[-int(cut["rhs"]), *facts.signed(map(int, cut["normal"]))] for cut in proof["cuts"]]
    return len(points) != len(vertices) or sorted(map(brute_force._normalised, rows)) != facets


def _projection(facts, claim, proof, xs, changes):
    points, rays = facts.points, facts.rays
    if claim["onto"] is not None:
        units = [[0, *(int(i == j) for i in range(facts.size))] for j in claim["onto"]]
        points, rays = brute_force.outcomes(brute_force.inequalities(facts.model), units)
    members = [[1, *y] for y in points] + [[0, *d] for d in rays]
    cuts = proof["cuts"] + [side for sides in proof["equations"] for side in sides]
    rows = [[-int(cut["rhs"]), *map(int, cut["normal"])] for cut in cuts]
    if any(dot(row, member) < 0 for row in rows for member in members):
        return True
    if claim["status"] == "limit":
        return False
    if not xs or (facts.integers and len(xs) > 1):
        return True
    if any(dot(row, y) < 0 for row in _hull(list(map(facts.outcome, xs)), changes) for y in members):
        return True
    hull = _hull(points, rays)
    equations = [row for row in hull if not any(dot(row, y) for y in members)]
    facets = [row for row in hull if row not in equations and any(not dot(row, [1, *y]) for y in points)]
    counts = (
        len(brute_force.generators([[1] + [0] * len(points[0]), *hull])[0]),
        len(facets),
        len(equations) // 2,
    )
    return counts != (int(claim["vertices"]), int(claim["facets"]), len(proof["equations"]))


def _select(facts, claim, proof, xs, changes):
    weights, status = tuple(map(number, claim["weights"])), claim["status"]
    if status == "infeasible":
        return _some_undominated(facts, xs, changes)
    if status == "approximate":
        below = _hull(
            [[a - b for a, b in zip(facts.outcome(xs[0]), _shift(facts, claim))]],
            [[-entry for entry in g] for g in facts.cone],
        )
        if not facts.is_linear:
            return any(all(dot(row, [1, *y]) >= 0 for row in below) for y in facts.points)
        rows = [[dot(row[1:], column) for column in zip(*facts.dense)] for row in below]
        rows = [[row[0] + h[0], *row[1:]] for row, h in zip(rows, below)]
        return bool(brute_force.generators(brute_force.inequalities(facts.model) + rows)[0])
    lower, upper = (inf, None) if status == "unbounded" else (number(claim["lower"]), number(claim["upper"]))
    if lower is None:
        return upper is not None
    if xs and any(_dominates(facts, y, facts.outcome(xs[0])) for y in facts.points):
        return True
    if not facts.is_linear:
        return status != "unbounded" and lower != dot(weights, facts.outcome(xs[0]))
    best = facts.once(brute_force.best_nondominated, facts.model, weights)
    return best is None or best < lower or (upper is not None and best > upper)


def _order(facts):
    """Whether one outcome is as good as another."""
    rows = [row[1:] for row in _hull([[0] * len(facts.signs)], facts.cone)]
    return lambda v, y: all(dot(row, v) <= dot(row, y) for row in rows)


def _nondominated(facts):
    is_as_good, found = _order(facts), []
    for y in facts.points:
        if not any(is_as_good(v, y) for v in found):
            found = [v for v in found if not is_as_good(y, v)] + [y]
    return found


def _no_ray_dominates(facts, xs, changes):
    y = facts.outcome(xs[0])
    return not _dominates(facts, [a + d for a, d in zip(y, changes[0])], y)


def _frontier_of_points(facts, claim, proof, xs, changes):
    if claim["status"] == "unbounded":
        return _no_ray_dominates(facts, xs, changes)
    points, is_as_good = list(map(facts.outcome, xs)), facts.once(_order, facts)
    if int(claim.get("points", claim.get("vertices"))) != len(points):
        return True
    if claim["status"] == "complete":
        shift = [0] * len(facts.signs)
        if any(is_as_good(v, y) or is_as_good(y, v) for v, y in combinations(points, 2)):
            return True
    elif claim["epsilon"] is None:
        return False
    else:
        shift = _shift(facts, claim)
    worsened = ([a + b for a, b in zip(y, shift)] for y in facts.once(_nondominated, facts))
    return not all(any(is_as_good(v, y) for v in points) for y in worsened)


def _select_of_points(facts, claim, proof, xs, changes):
    weights, status = list(map(number, claim["weights"])), claim["status"]
    is_as_good, found = facts.once(_order, facts), facts.once(_nondominated, facts)
    is_finite = facts.is_exact and not facts.slices
    if status == "infeasible":
        return _no_ray_dominates(facts, xs, changes)
    if status == "unbounded":
        return is_finite
    if not xs:
        return claim["lower"] is not None or claim["upper"] is not None
    y = facts.outcome(xs[0])
    target = [a - b for a, b in zip(y, _shift(facts, claim))] if status == "approximate" else y
    if any(v != target and is_as_good(v, target) for v in found):
        return True
    if status == "approximate":
        return False
    lower, upper = number(claim["lower"]), number(claim["upper"])
    rivals = [y, *found] if is_finite else [y]
    return lower != dot(weights, y) or (upper is not None and any(dot(weights, v) > upper for v in rivals))
