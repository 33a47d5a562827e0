"""AMPL's .nl files: those that Pyomo and SCIP write, and one typed here."""

import gzip
import random
from fractions import Fraction as F
from math import prod

import pyomo.environ as pyo
import pyscipopt
import pytest

from exactlmp import ModelError, frontier, read, solve
from exactlmp.formats import parse
from tests.bridges.markets import market, plants

# Maximise (v0 + 1) (v1 + 2) (v0 + 2 v1), where the last is a defined variable, with 1 <= v0 + v1 <= 3.
TYPED = """g3 1 1 0 # typed
 2 1 1 1 0
 0 1
 0 0
 0 2 0
 0 0 0 1
 0 0 0 0 0
 2 2
 0 0
 0 0 0 0 1
V2 1 0
0 1
o2
n2
v1
C0
n0
O0 1
o2
o2
o0
v0
s1
o1
v1
l-2
v2
x1
0 0.5
r
0 1 3
b
2 0
0 0 Infinity
k1
1
J0 2
0 1
1 1
G0 2
0 0
1 0
"""


def written(m, tmp_path, names=True):
    m.write(str(tmp_path / "model.nl"), io_options={"symbolic_solver_labels": names})
    return tmp_path / "model.nl"


def test_a_product_keeps_its_factors():
    model = parse(TYPED)
    factors = [(dict(f.function.linear), f.function.constant) for f in model.objectives[0].factors]
    assert factors == [({0: 1}, 1), ({1: 1}, 2), ({0: 1, 1: 2}, 0)]
    assert [(r.name, r.lower, r.upper) for r in model.rows] == [("c0", 1, 3)]
    assert [(v.name, v.lower, v.upper) for v in model.variables] == [("v0", 0, None), ("v1", 0, None)]
    assert parse(TYPED.replace("\n", "\r\n") + "\n# end\n", "nl") == model


@pytest.mark.parametrize("seed", range(10))
def test_every_function_has_pyomos_value_and_every_variable_its_domain(seed, tmp_path):
    rng, m = random.Random(seed), pyo.ConcreteModel()
    domains = [rng.choice([pyo.Reals, pyo.Integers, pyo.Binary, pyo.NonPositiveReals]) for _ in range(24)]
    m.x = pyo.Var(range(24), within=lambda m, j: domains[j], initialize=None)
    m.named, m.rows, m.goals = pyo.Expression(pyo.Any), pyo.ConstraintList(), pyo.ObjectiveList()
    x = list(m.x.values())

    def tree(leaves, depth):
        if not depth:
            return rng.randint(1, 4) * rng.choice(leaves) + rng.randint(-2, 2)
        a, b = tree(leaves, depth - 1), tree(leaves, rng.randrange(depth))
        node = rng.choice([a + b, a - b, a * b, -a * b, a / (b**2 + 1), a**3, a / 4 + b + rng.choice(leaves)])
        if rng.random() < 0.3:
            m.named[key := len(m.named)] = node
            return m.named[key] + m.named[key] * rng.choice(leaves)
        return node

    for k in range(4):
        body = tree(x[:12], 2) + sum(x[18:])
        m.rows.add([body <= 3, body >= -1, body == 2, pyo.inequality(-5, body, 7)][k])
        m.goals.add(tree(x[6:18], 2) + k * x[20], sense=[pyo.minimize, pyo.maximize][k % 2])
    model = read(written(m, tmp_path))
    point = [F(rng.randint(-20, 20), 8) for _ in model.variables]
    for variable, value in zip(model.variables, point):
        theirs = m.find_component(variable.name)
        assert (variable.lower, variable.upper, variable.integer) == (*theirs.bounds, theirs.is_integer())
        theirs.set_value(float(value), skip_validation=True)
    assert (len(model.rows), len(model.objectives)) == (4, 4)
    for row in model.rows:
        theirs, value = m.find_component(row.name), row.function.value(point)
        for ours, end in ((row.lower, theirs.lb), (row.upper, theirs.ub)):
            assert ours is end is None or value - ours == pytest.approx(pyo.value(theirs.body) - end)
    for goal in model.objectives:
        theirs = m.find_component(goal.name)
        value = goal.coefficient * prod(f.function.value(point) ** f.exponent for f in goal.factors)
        assert (value, goal.sense == "min") == (pytest.approx(pyo.value(theirs)), theirs.is_minimizing())


def test_a_file_of_scips(tmp_path):
    scip = pyscipopt.Model()
    x, n, b = scip.addVar("x", ub=5), scip.addVar("n", "I", ub=9), scip.addVar("b", "B")
    scip.addCons(x * n * (x + 1) <= 24)
    scip.addCons(x - b >= 1)
    scip.setObjective(n + 6 * b, "maximize")
    scip.writeProblem(str(tmp_path / "scip.nl"), verbose=False)
    # b = 1 needs x >= 2, which leaves n <= 4; b = 0 gives 9 at most.
    assert solve(read(tmp_path / "scip.nl")).x == {"x": 2, "n": 4, "b": 1}


def as_jump_writes(in_rows, in_objective, integers):
    """Squares of these variables. It follows `Base.write` in MathOptInterface's FileFormats/NL/NL.jl."""
    groups = [in_rows & in_objective, in_rows - in_objective, in_objective - in_rows]
    counts = " ".join(str(len(group & integers)) for group in groups)
    if len(groups[2]) <= len(groups[1]):
        groups[1:] = groups[2], groups[1]
    order = [name for group in groups for name in [*sorted(group - integers), *sorted(group & integers)]]
    row, goal = (sorted(map(order.index, names)) for names in (in_rows, in_objective))
    lines = ["g3 1 1 0", f" {len(order)} 1 1 0 0 0", " 1 1", " 0 0"]
    lines += [f" {len(row)} {len(goal)} {len(groups[0])}", " 0 0 0 1", f" 0 0 {counts}"]
    lines += [f" {len(row)} {len(goal)}", " 0 0", " 0 0 0 0 0"]
    # The last variable of each has only a linear term.
    for heading, (*squared, _) in (("C0", row), ("O0 0", goal)):
        lines += [heading, "o54", str(len(squared)), *(f"o2\nv{j}\nv{j}" for j in squared)]
    lines += ["r", "1 9", "b", *["3"] * len(order), f"k{len(order) - 1}"]
    lines += [str(sum(j <= k for j in row)) for k in range(len(order) - 1)]
    for heading, columns in (("J0", row), ("G0", goal)):
        lines += [f"{heading} {len(columns)}", *(f"{j} 1" for j in columns)]
    return "\n".join(lines), order


@pytest.mark.parametrize(("in_rows", "in_objective"), [("abc", "cdefg"), ("abcde", "efg"), ("ab", "cd")])
def test_jump_counts_and_orders_its_variables_in_its_own_way(in_rows, in_objective):
    for integers in ["", *"abcdefg", "bd", "aceg", "abcdefg"]:
        text, order = as_jump_writes(set(in_rows), set(in_objective), set(integers))
        assert [v.integer for v in parse(text).variables] == [name in integers for name in order]


def test_the_same_counts_mean_another_integer_in_pyomos_file(tmp_path):
    m = pyo.ConcreteModel()
    m.w, m.x, m.y, m.z = pyo.Var(), pyo.Var(), pyo.Var(within=pyo.Integers), pyo.Var()
    m.row, m.goal = pyo.Constraint(expr=m.w**2 <= 4), pyo.Objective(expr=m.x * m.y + m.z)
    assert [v.name for v in read(written(m, tmp_path)).variables if v.integer] == ["y"]


def test_several_objectives_and_their_names(tmp_path):
    path = written(plants(), tmp_path)
    (packed := tmp_path / "model.nl.gz").write_bytes(gzip.compress(path.read_bytes()))
    front = frontier(read(packed))
    assert front.vertices == [[20, 90], [40, 40], [52, 24]]
    assert (front.objectives[1].name, front.solutions[0]["make[coal]"]) == ("co2", 10)
    (tmp_path / "model.col").write_text("only\ntwo\n")
    with pytest.raises(ModelError, match=r"model\.col has 2 names, for 3 variables"):
        read(path)


@pytest.mark.parametrize(
    "objective",
    [
        lambda m: m.x ** (1 / 3) * m.y ** (2 / 3),
        lambda m: 5 * pyo.sqrt(m.x * m.y**2),
        lambda m: (pyo.log(m.x) + 2 * pyo.log(m.y)) / 3 + 1,
    ],
)
def test_roots_and_logarithms(objective, tmp_path):
    assert solve(read(written(market(objective), tmp_path))).x == {"x": 8, "y": 8}


def test_a_root_in_a_row(tmp_path):
    m = market(lambda m: m.x + m.y, pyo.minimize)
    m.mean = pyo.Constraint(expr=2 * pyo.sqrt(m.x) >= 6 - m.x + 9)
    assert solve(read(written(m, tmp_path))).value == pytest.approx(9)


@pytest.mark.parametrize(
    ("old", "new", "message", "line"),
    [
        ("g3", "b3", "binary .nl files are not supported", 1),
        ("o1\n", "o44\n", r"operator exp \(o44\) is not supported", 24),
        ("o1\n", "o15\n", "operator abs", 24),
        ("o1\n", "o99\n", "operator o99", 24),
        ("o2\no0", "o5\no0", "variables in an exponent", 20),
        ("C0\nn0", "C0\no43\nv0", "row 'c0': a logarithm is supported only", 16),
        ("C0\nn0", "C0\no3\nv0\nn0", "division by zero", 17),
        ("n2\nv1", "n2\nv2", "defined variable 2", 15),
        ("v2\nx1", "v3\nx1", "3 is out of range", 27),
        ("s1", "n1,5", "comma", 23),
        ("0 1 3", "5 1 1", "complementarity", 31),
        ("0 1 3", "0 1", "expected a range", 31),
        ("x1", "S0 1 sosno", "SOS", 28),
        ("x1", "F0 1 -1 f", "imported functions", 28),
        ("x1", "L0", "logical constraints", 28),
        ("x1\n0 0.5", "C0\nn1", "repeated", 28),
        ("0 1\n1 1", "0 1\n0 1", "listed twice", 39),
        (" 0 0 0 0 0\n", " 1 0 0 0 0\n", "do not fit", 7),
        (" 2 1 1 1 0", " 2 1000000000 1 1 0", "header counts more", 2),
    ],
)
def test_what_is_refused(old, new, message, line):
    with pytest.raises(ModelError, match=message) as refusal:
        parse(TYPED.replace(old, new, 1) + "\0\1" * (new == "b3"))
    assert refusal.value.line == line


def test_a_file_that_is_cut_off_anywhere_is_refused():
    lines = TYPED.splitlines()
    for count in range(1, len(lines)):
        with pytest.raises(ModelError, match="cut off"):
            parse("\n".join(lines[:count]), source="cut.nl")


def test_deep_and_explosive_expressions():
    chain = TYPED.replace("C0\nn0", "C0\n" + "o0\n" * 5000 + "v0\n" * 5001)
    assert parse(chain).rows[0].function.linear == ((0, 5002), (1, 1))
    twice = "".join(f"V{k + 1} 0 0\no0\no2\nv0\nv{k}\no2\nv1\nv{k}\n" for k in range(2, 36))
    with pytest.raises(ModelError, match="past the limit"):
        parse(TYPED.replace(" 0 0 0 0 1\n", " 0 0 0 0 35\n").replace("C0\n", twice + "C0\n"))
