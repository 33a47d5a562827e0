"""Gurobi and SCIP on any exactlmp model, each on one thread. Their clock runs only while they solve."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import gurobipy
import pyscipopt
from gurobipy import GRB
from peers import Arrays

from exactlmp import Model
from exactlmp.model import Function, Product
from exactlmp.program import product_program, vector_program

NONLINEAR_GAP = 1e-6
_LEAST_FACTOR = 1e-6


class Unfinished(Exception):
    """A solve ended neither optimal nor infeasible. The argument says how."""


class Peer:
    """A model in one solver's terms. Objectives are minimised."""

    log: Any
    total: Any

    def __init__(self, model: Model, seconds: float) -> None:
        self.model, self.limit, self.seconds = model, seconds, 0.0
        self.x = [self.variable(v.lower, v.upper, v.integer) for v in model.variables]
        for row in model.rows:
            self.constrain(self.expression(row.function), row.lower, row.upper)

    def variable(self, lower: Any = None, upper: Any = None, integer: bool = False) -> Any:
        raise NotImplementedError

    def constrain(self, expression: Any, lower: Any, upper: Any) -> None:
        raise NotImplementedError

    def cap(self, variable: Any, upper: float) -> None:
        raise NotImplementedError

    def unexpanded(self, expression: Any) -> Any:
        """In a form that products and powers do not multiply out."""
        return expression

    def as_term(self, expression: Any) -> Any:
        """A nonlinear expression in a form that a row can hold."""
        return expression

    def as_cost(self, expression: Any) -> Any:
        """An expression in a form that an objective can hold with a positive weight."""
        return expression

    def run(self, cost: Any, seconds: float) -> tuple[str, float, list[float]]:
        """The status, and if it is optimal, the value and the point."""
        raise NotImplementedError

    def expression(self, function: Function) -> Any:
        x = self.x
        parts = [float(a) * x[j] for j, a in function.linear]
        parts += [float(a) * x[i] * x[j] for i, j, a in function.quadratic]
        if function.nonlinear:
            parts.append(self.as_term(sum(map(self.product, function.nonlinear))))
        return self.total(parts) + float(function.constant)

    def product(self, term: Product) -> Any:
        value: Any = float(term.coefficient)
        for factor in sorted(term.factors, key=lambda factor: factor.exponent < 0):
            base, size = self.expression(factor.function), abs(factor.exponent)
            base = base if term.is_quadratic else self.unexpanded(base)
            power = base if size == 1 else base ** (int(size) if size.denominator == 1 else float(size))
            value = value * power if factor.exponent > 0 else value / power
        return value

    def minimise(self, cost: Any) -> tuple[float, list[Fraction]] | None:
        """The value, and the point with its integers rounded. None if there is no point."""
        start = time.perf_counter()
        status, value, x = self.run(cost, max(self.limit - self.seconds, 0))
        self.seconds += time.perf_counter() - start
        if status == "infeasible":
            return None
        if status != "optimal":
            raise Unfinished(status)
        return value, [Fraction(round(t) if v.integer else t) for t, v in zip(x, self.model.variables)]


class Gurobi(Peer):
    log, total = staticmethod(gurobipy.nlfunc.log), staticmethod(gurobipy.quicksum)

    def __init__(self, model: Model, seconds: float, gap: float) -> None:
        self.solver = gurobipy.Model(env=gurobipy.Env(params={"OutputFlag": 0, "Threads": 1, "MIPGap": gap}))
        super().__init__(model, seconds)

    def variable(self, lower: Any = None, upper: Any = None, integer: bool = False) -> Any:
        low, high = -math.inf if lower is None else lower, math.inf if upper is None else upper
        return self.solver.addVar(float(low), float(high), vtype="I" if integer else "C")

    def constrain(self, expression: Any, lower: Any, upper: Any) -> None:
        if lower is not None and lower == upper:
            self.solver.addConstr(expression == float(lower))
            return
        if lower is not None:
            self.solver.addConstr(expression >= float(lower))
        if upper is not None:
            self.solver.addConstr(expression <= float(upper))

    def cap(self, variable: Any, upper: float) -> None:
        variable.UB = upper

    def as_term(self, expression: Any) -> Any:
        if not isinstance(expression, gurobipy.NLExpr):
            return expression
        self.solver.addGenConstrNL(value := self.variable(), expression)
        return value

    def run(self, cost: Any, seconds: float) -> tuple[str, float, list[float]]:
        solver = self.solver
        solver.setObjective(cost)
        solver.setParam("TimeLimit", seconds)
        try:
            solver.optimize()
        except gurobipy.GurobiError as error:
            is_licence = error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED
            raise Unfinished("refused: licence" if is_licence else f"refused: {error}") from None
        if solver.Status == GRB.OPTIMAL:
            return "optimal", solver.ObjVal, solver.getAttr("X", self.x)
        names = {GRB.INFEASIBLE: "infeasible", GRB.UNBOUNDED: "unbounded", GRB.TIME_LIMIT: "limit"}
        names[GRB.SUBOPTIMAL] = "suboptimal"
        if solver.Status == GRB.INF_OR_UNBD and solver.Params.DualReductions:
            solver.setParam("DualReductions", 0)
            return self.run(cost, seconds)
        return names.get(solver.Status, f"status {solver.Status}"), math.nan, []


class Scip(Peer):
    log, total = staticmethod(pyscipopt.log), staticmethod(pyscipopt.quicksum)

    def __init__(self, model: Model, seconds: float, gap: float) -> None:
        self.solver = pyscipopt.Model()
        self.solver.hideOutput()
        self.solver.setParam("limits/gap", gap)
        super().__init__(model, seconds)

    def variable(self, lower: Any = None, upper: Any = None, integer: bool = False) -> Any:
        return self.solver.addVar(lb=_float(lower), ub=_float(upper), vtype="I" if integer else "C")

    def expression(self, function: Function) -> Any:
        polynomial = Function(function.linear, function.constant, function.quadratic)
        written = super().expression(polynomial)
        return sum(map(self.product, function.nonlinear), written)

    def constrain(self, expression: Any, lower: Any, upper: Any) -> None:
        if (lower, upper) != (None, None):
            self.solver.addCons(pyscipopt.ExprCons(expression, lhs=_float(lower), rhs=_float(upper)))

    def cap(self, variable: Any, upper: float) -> None:
        self.solver.chgVarUb(variable, upper if math.isfinite(upper) else None)

    def unexpanded(self, expression: Any) -> Any:
        return pyscipopt.scip.buildGenExprObj(expression)

    def as_cost(self, expression: Any) -> Any:
        if isinstance(expression, pyscipopt.Expr) and expression.degree() <= 1:
            return expression
        self.constrain(expression - (value := self.variable()), None, 0)
        return value

    def run(self, cost: Any, seconds: float) -> tuple[str, float, list[float]]:
        solver = self.solver
        solver.setObjective(cost)
        solver.setParam("limits/time", seconds)
        solver.optimize()
        status = {"gaplimit": "optimal", "timelimit": "limit"}.get(solver.getStatus(), solver.getStatus())
        if status != "optimal":
            found = status, math.nan, list[float]()
        else:
            found = status, solver.getObjVal(), list(map(solver.getVal, self.x))
        solver.freeTransform()
        return found


def _float(end: Any) -> float | None:
    return None if end is None else float(end)


PEERS = {"Gurobi": Gurobi, "SCIP": Scip}


def is_linear_with_integers(model: Model) -> bool:
    """Whether its rows and factors are affine, and some variable is an integer."""
    factors = [factor.function for objective in model.objectives for factor in objective.factors]
    return model.has_integers and all(f.degree <= 1 for f in (*factors, *(r.function for r in model.rows)))


def peer_for(name: str, model: Model, seconds: float) -> Peer:
    return PEERS[name](model, seconds, 0 if is_linear_with_integers(model) else NONLINEAR_GAP)


def optimum(peer: Peer) -> float | None:
    """None if the model is infeasible. Raises Unfinished."""
    model, program = peer.model, product_program(peer.model)
    sign = 1 if program.terms[0].sense == "min" else -1
    whole = Product(program.coefficient, tuple(f for o in model.objectives for f in o.factors))
    ranges = _positive_ranges(model, whole, sign < 0)
    if ranges is None:
        found = peer.minimise(peer.as_cost(peer.as_term(sign * peer.product(whole))))
        return found and sign * found[0]
    logarithms = []
    for factor, (least, most) in zip(whole.factors, ranges):
        y = peer.variable(least, most)
        peer.constrain(peer.expression(factor.function) - y, 0, 0)
        logarithms.append(peer.as_cost(peer.as_term(sign * float(factor.exponent) * peer.log(y))))
    found = peer.minimise(sum(logarithms))
    if found is None:
        return None
    powers = (float(factor.function.value(found[1])) ** float(factor.exponent) for factor in whole.factors)
    return float(whole.coefficient) * math.prod(powers)


def _positive_ranges(model: Model, whole: Product, maximise: bool) -> list[tuple[float, float]] | None:
    """For an integer model whose product suits logarithms, the factors' ranges, which come for free."""
    if (
        len(whole.factors) < 2
        or whole.coefficient <= 0
        or not (model.rows and is_linear_with_integers(model))
    ):
        return None
    try:
        ranges = Arrays(model).factor_ranges()
    except TypeError:  # an LP had no optimum
        return None
    if any(least < (-1e-9 if maximise else _LEAST_FACTOR) for least, _ in ranges):
        return None
    floors = [float(_step(model, f.function, f.function.constant) or _LEAST_FACTOR) for f in whole.factors]
    return [(max(least, floor), most) for (least, most), floor in zip(ranges, floors)]


def _step(model: Model, function: Function, *more: Fraction) -> Fraction | None:
    """The greatest common divisor of its coefficients and those numbers, if its variables are integers."""
    if function.degree != 1 or not all(model.variables[j].integer for j, _ in function.linear):
        return None
    numbers = [*(a for _, a in function.linear), *more]
    return Fraction(math.gcd(*(a.numerator for a in numbers)), math.lcm(*(a.denominator for a in numbers)))


def frontier(peer: Peer, epsilon: Fraction | None) -> list[tuple[Fraction, ...]]:
    """Nondominated points, in the model's signs: all of them, or enough for epsilon. Raises Unfinished."""
    terms = vector_program(peer.model).terms
    signs = [1 if term.sense == "min" else -1 for term in terms]
    costs = [term.function.scaled(Fraction(sign)) for term, sign in zip(terms, signs)]
    if peer.model.has_integers:
        points = _by_boxes(peer, costs, epsilon)
    elif len(costs) == 2 and epsilon:
        points = _by_weights(peer, costs, epsilon)
    else:
        raise Unfinished("not run")
    return [tuple(sign * y for sign, y in zip(signs, point)) for point in points]


def _by_boxes(peer: Peer, costs: Sequence[Function], epsilon: Fraction | None) -> list[tuple[Fraction, ...]]:
    """Minimise the objectives' sum strictly below each corner of the staircase, until all are empty."""
    steps = [epsilon or _step(peer.model, cost) for cost in costs]
    if None in steps:
        raise Unfinished("not run")
    y = [peer.variable() for _ in costs]
    for cost, variable in zip(costs, y):
        peer.constrain(peer.expression(cost) - variable, 0, 0)
    points: list[tuple[Fraction, ...]] = []
    corners: list[tuple[Any, ...]] = [(math.inf,) * len(costs)]
    empty: list[tuple[Any, ...]] = []
    while corners:
        for variable, end, step in zip(y, corners[-1], steps):
            # Half a step is as good as a whole one, and leaves room for the solver's tolerance.
            peer.cap(variable, float(end - (epsilon or step / 2)))
        found = peer.minimise(sum(y))
        if found is None:
            empty.append(corners.pop())
            continue
        point = tuple(cost.value(found[1]) for cost in costs)
        cut = [u for u in corners if all(a < b for a, b in zip(point, u))]
        if corners[-1] not in cut:
            raise Unfinished("left its box")
        points.append(point)
        corners = [u for u in corners if u not in cut]
        new = sorted({(*u[:i], point[i], *u[i + 1 :]) for u in cut for i in range(len(u))}, reverse=True)
        for u in new:
            if not any(all(a <= b for a, b in zip(u, other)) for other in (*corners, *empty)):
                corners.append(u)
    return points


def _by_weights(peer: Peer, costs: Sequence[Function], epsilon: Fraction) -> list[tuple[Fraction, ...]]:
    """For a convex model: weighted sums, until each chord is within epsilon of the frontier."""
    first, second = (peer.as_cost(peer.expression(cost)) for cost in costs)

    def least(share: Fraction) -> tuple[Fraction, ...]:
        found = peer.minimise(float(share) * first + float(1 - share) * second)
        if found is None:
            raise Unfinished("infeasible")
        return tuple(cost.value(found[1]) for cost in costs)

    points = [least(Fraction(1)), least(Fraction(0))]
    chords = [(points[0], points[1])]
    while chords:
        a, b = chords.pop()
        if a[0] < b[0] and a[1] > b[1]:
            share = (a[1] - b[1]) / (a[1] - b[1] + b[0] - a[0])
            c = least(share)
            if share * (a[0] - c[0]) + (1 - share) * (a[1] - c[1]) > epsilon:
                points.append(c)
                chords += [(a, c), (c, b)]
    return points
