"""Random models with awkward names, and their exports by six real writers."""

import math
import random
from dataclasses import dataclass
from fractions import Fraction

import gurobipy
import highspy
import pulp
import pyomo.environ as pyomo
import pyscipopt
import swiglpk as glpk

INF = math.inf
NAMES = [
    *[
        "x",
        "y",
        "plant",
        "coal",
        "x1",
        "x_9",
        "Buy[milk]",
        "x(1)",
        "x(1,2)",
        "y[0,-1]",
        "a.b",
        "débit",
        "x≤y",
    ],
    *[
        "plant-1",
        "plant-2",
        "north-east",
        "x-1",
        "x-y",
        "x+y",
        "a+b",
        "flow(a-b)",
        "co2-",
        "x*y",
        "x/2",
        "x^2",
    ],
    *["2030", "2030_coal", "2040_coal", "1st", "2x", "3", "1.5", "1e5", "2e1", ".5x", "2030-01-01", "2,5"],
    *[
        "e",
        "e1",
        "E2",
        "inf",
        "Infinity",
        "nan",
        "free",
        "end",
        "st",
        "Bounds",
        "bin",
        "min",
        "Subject",
        "RHS",
    ],
    *[
        "a b",
        "a:b",
        "a<b",
        "a==b",
        "a>=1",
        "-x",
        "(x",
        "y)",
        "[x]",
        "#",
        "x,y",
        "log(x)",
        "$a",
        "*",
        "a;",
        "a\\b",
    ],
]
HUGE = [1e20, 1e21, 1e30, 1e100]


@dataclass
class Plan:
    """Sums are dictionaries: a key is the position of a variable, or a pair of them."""

    names: list
    bounds: list
    rows: list  # of (name, lower, sum, upper)
    maximise: bool
    objective: dict
    constant: float
    kinds: list  # "C", "I" or "B", as Gurobi and SCIP call them


def random_plan(seed, quadratic):
    draw = random.Random(seed)
    size = draw.randint(1, 4)

    def number():
        return draw.choice([1, 1, 1, -1, -1, 2, -3, 0.5, -2.25, 2030, 2**-5, 125000])

    def sides(huge):
        low, high = sorted(draw.sample([-7, -2, -0.5, 0, 1, 3, 4.25, 2030], 2))
        far = draw.choice(HUGE)
        return draw.choice(
            [(low, INF), (-INF, high), (low, high), (low, low)] * 3
            + [(-INF, INF), (-far, INF), (-INF, far), (low, far), (-far, high), (-far, far)] * huge
        )

    def total(least, curved):
        terms = {j: number() for j in draw.sample(range(size), draw.randint(least, size))}
        if curved and size > 1 and draw.random() < 0.3:
            # This has no factors, so the reader has no product to find.
            i, j = sorted(draw.sample(range(size), 2))
            terms |= {(i, i): 1, (i, j): draw.choice([1, -1]), (j, j): 3}
        return terms

    rows = []
    for name in draw.sample(NAMES, draw.randint(1, 4)):
        terms, (lower, upper) = total(1, quadratic), sides(huge=draw.random() < 0.5)
        if any(isinstance(key, tuple) for key in terms):
            lower, upper = -INF, 9
        rows.append((name, lower, terms, upper))
    bounds = [draw.choice([(0, INF), (0, 4), sides(huge=True), sides(huge=True)]) for _ in range(size)]
    objective, constant = total(1, quadratic), draw.choice([0, 0, 7, -2.5])
    names, maximise = draw.sample(NAMES, size), draw.random() < 0.5
    kinds = draw.choices("CIB" if draw.random() < 0.6 else "C", k=size)
    for j, kind in enumerate(kinds):
        if kind == "B":
            bounds[j] = (0, 1)
        elif kind == "I":
            # Some writers round an integer's bounds themselves.
            whole = tuple(end if math.isinf(end) else float(math.floor(end)) for end in bounds[j])
            bounds[j] = draw.choice([whole, whole, whole, (0, 1), (-2, 1), (1, 1)])
    return Plan(names, bounds, rows, maximise, objective, constant, kinds)


def _expression(terms, x):
    return sum(c * x[k[0]] * x[k[1]] if isinstance(k, tuple) else c * x[k] for k, c in terms.items())


def _finite(value):
    return None if math.isinf(value) else value


def write_gurobi(plan, path):
    """Whether Gurobi reads its file back as a model of the same size."""
    with gurobipy.Env(params={"OutputFlag": 0}) as environment, gurobipy.Model(env=environment) as model:
        x = [
            model.addVar(*bounds, vtype=kind, name=name)
            for name, bounds, kind in zip(plan.names, plan.bounds, plan.kinds)
        ]
        model.setObjective(_expression(plan.objective, x) + plan.constant, -1 if plan.maximise else 1)
        for level, (name, lower, terms, upper) in enumerate(plan.rows):
            body = _expression(terms, x)
            if isinstance(body, gurobipy.QuadExpr):
                model.addQConstr(body <= upper, name)
            elif lower == upper or upper == INF:
                model.addLConstr(body, "=" if lower == upper else ">", lower, name).Lazy = level
            elif lower == -INF:
                model.addLConstr(body, "<", upper, name)
            elif any(" " in other or ":" in other for other in [name, *plan.names]):
                # With such a name all variables are renamed, and a range's slack could not be told apart.
                model.addLConstr(body, ">", lower, name)
                model.addLConstr(body, "<", upper, name)
            else:
                model.addRange(body, lower, upper, name)
        model.write(str(path))
        try:
            with gurobipy.read(str(path), environment) as again:
                return (again.NumConstrs, again.NumNZs) == (model.NumConstrs, model.NumNZs)
        except gurobipy.GurobiError:
            return False


def write_scip(plan, path):
    model = pyscipopt.Model()
    model.hideOutput()
    x = [
        model.addVar(name, kind, _finite(low), _finite(high))
        for name, (low, high), kind in zip(plan.names, plan.bounds, plan.kinds)
    ]
    for name, lower, terms, upper in plan.rows:
        model.addCons(pyscipopt.ExprCons(_expression(terms, x), max(lower, -1e20), min(upper, 1e20)), name)
    plan.objective = {key: c for key, c in plan.objective.items() if not isinstance(key, tuple)}
    model.setObjective(
        _expression(plan.objective, x) + plan.constant, "maximize" if plan.maximise else "minimize"
    )
    model.writeProblem(str(path), verbose=False)


def write_highs(plan, path):
    highs = highspy.Highs()
    highs.silent()
    for j, (name, bounds) in enumerate(zip(plan.names, plan.bounds)):
        highs.addCol(plan.objective.get(j, 0), *bounds, 0, [], [])
        highs.passColName(j, name)
        if plan.kinds[j] != "C":
            highs.changeColIntegrality(j, highspy.HighsVarType.kInteger)
    for i, (name, lower, terms, upper) in enumerate(plan.rows):
        highs.addRow(lower, upper, len(terms), list(terms), list(terms.values()))
        highs.passRowName(i, name)
    highs.changeObjectiveOffset(plan.constant)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize if plan.maximise else highspy.ObjSense.kMinimize)
    highs.writeModel(str(path))


def write_pyomo(plan, path):
    model = pyomo.ConcreteModel()
    model.x = pyomo.Var(list(enumerate(plan.names)), bounds=lambda _, j, name: plan.bounds[j])
    x = [model.x[j, name] for j, name in enumerate(plan.names)]
    for variable, kind in zip(x, plan.kinds):
        variable.domain = {"C": pyomo.Reals, "I": pyomo.Integers, "B": pyomo.Binary}[kind]
    model.c = pyomo.Constraint(pyomo.Any)
    for i, (name, lower, terms, upper) in enumerate(plan.rows):
        if (lower, upper) != (-INF, INF):
            model.c[i, name] = (_finite(lower), _expression(terms, x), _finite(upper))
    sense = pyomo.maximize if plan.maximise else pyomo.minimize
    model.o = pyomo.Objective(expr=_expression(plan.objective, x) + plan.constant, sense=sense)
    model.write(str(path), io_options={"symbolic_solver_labels": True})


def write_pulp(plan, path):
    problem = pulp.LpProblem("plan", pulp.LpMaximize if plan.maximise else pulp.LpMinimize)
    x, taken = [], set()
    for name, bounds, kind in zip(plan.names, plan.bounds, plan.kinds):
        # PuLP replaces some punctuation, and then refuses a repeated name.
        while (key := "".join(c if c.isalnum() else "_" for c in name)) in taken:
            name += "_"
        taken.add(key)
        category = {"C": pulp.LpContinuous, "I": pulp.LpInteger, "B": pulp.LpBinary}[kind]
        x.append(problem.add_variable(name, *map(_finite, bounds), category))
    plan.constant = 0  # no file of PuLP's holds it
    problem += _expression(plan.objective, x)
    for i, (name, lower, terms, upper) in enumerate(plan.rows):
        if lower > -INF:
            problem += (
                _expression(terms, x) == lower if lower == upper else _expression(terms, x) >= lower,
                f"{name}{i}",
            )
        if lower < upper < INF:
            problem += _expression(terms, x) <= upper
    (problem.writeLP if path.suffix == ".lp" else problem.writeMPS)(str(path))


def _glpk_sides(lower, upper):
    if lower == -INF:
        return (glpk.GLP_FR, 0, 0) if upper == INF else (glpk.GLP_UP, 0, upper)
    if upper == INF:
        return glpk.GLP_LO, lower, 0
    return glpk.GLP_FX if lower == upper else glpk.GLP_DB, lower, upper


def write_glpk(plan, path):
    glpk.glp_term_out(glpk.GLP_OFF)
    problem = glpk.glp_create_prob()
    glpk.glp_set_obj_dir(problem, glpk.GLP_MAX if plan.maximise else glpk.GLP_MIN)
    glpk.glp_set_obj_coef(problem, 0, plan.constant)
    for j, (name, bounds) in enumerate(zip(plan.names, plan.bounds)):
        column = glpk.glp_add_cols(problem, 1)
        glpk.glp_set_col_name(problem, column, name)
        glpk.glp_set_col_bnds(problem, column, *_glpk_sides(*bounds))
        kind = {"C": glpk.GLP_CV, "I": glpk.GLP_IV, "B": glpk.GLP_BV}[plan.kinds[j]]
        glpk.glp_set_col_kind(problem, column, kind)
        glpk.glp_set_obj_coef(problem, column, plan.objective.get(j, 0))
    for name, lower, terms, upper in plan.rows:
        row = glpk.glp_add_rows(problem, 1)
        glpk.glp_set_row_name(problem, row, name)
        glpk.glp_set_row_bnds(problem, row, *_glpk_sides(lower, upper))
        columns, values = glpk.intArray(len(terms) + 1), glpk.doubleArray(len(terms) + 1)
        for k, (j, c) in enumerate(terms.items(), 1):
            columns[k], values[k] = j + 1, c
        glpk.glp_set_mat_row(problem, row, len(terms), columns, values)
    if path.suffix == ".lp":
        glpk.glp_write_lp(problem, None, str(path))
    else:
        glpk.glp_write_mps(problem, glpk.GLP_MPS_FILE, None, str(path))
    glpk.glp_delete_prob(problem)


def exact(value):
    """The decimal that the float stands for; from 1e20 up, None."""
    return None if abs(value) >= 1e20 else Fraction(str(value))
