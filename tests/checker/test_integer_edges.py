"""Valid proofs about integer models at the edges of the rules, which the solver seldom or never writes."""

from tests.checker import truth
from tests.checker import writing as w
from tests.checker.changes import replaced
from tests.checker.false_integers import BOXES, DIGITS, HIGH, LOW, SMOOTH, THREE, A, B, C, axes, ranged
from tests.checker.stored import verdict
from tests.checker.writing import (
    box,
    branches,
    cut,
    function,
    integral,
    model,
    no_better,
    no_point,
    staircase,
)

INFEASIBLE = "the model is infeasible"


def columns():
    # The objective lists z with the coefficient 0, so it is whole.
    listed = {"at": [0, 1], "values": [1, 0], "over": 1, "constant": 0, "products": []}
    about = integral(model(("1/2", 3), (0, 1), objectives=[listed]), 0)
    yield "the minimum is at least 1", no_better(about, 1, branches("split 2 0", "close 0 2 -1", "crossed 2"))
    halves = integral(model((0, "3/2"), (0, "3/2"), objectives=[function(1, 1)], sense="max"))
    yield "the maximum is at most 2", no_better(halves, 2, branches("close 0 2 1"))
    # A row with no terms has the step 1.
    yield (
        INFEASIBLE,
        no_point(integral(model((0, 1), rows=[(2, function(), 2)])), "split 2 1", "crossed 2", "close 0 2 1"),
    )
    yield (
        INFEASIBLE,
        no_point(integral(model((0, 9), rows=[(2, function(4, constant=1, over=3), "8/3")])), "crossed 2"),
    )
    # The root confines 2x - 3 to x >= 2.
    root = integral(model((0, 1), objectives=[function(2, constant=-3, over=5)], exponents=[w.HALF]))
    yield INFEASIBLE, no_point(root, "split 1 1", "crossed 1", "close 0 1 1")
    odd = integral(model((0, 9), (0, 9), rows=[(1, function(3, 3), 1)]))
    for problem, claim in (("frontier", {}), ("select", {"weights": [1, 1]})):
        yield INFEASIBLE, w.certificate(odd, problem, "infeasible", claim, {"empty": branches("crossed 4")})
    yield INFEASIBLE, w.product(integral(model((1, 0))), "infeasible", empty=None)


def steps():
    long, least = "1" + "0" * 5000, "the minimum is at least 1"
    yield least, no_better(LOW, 1, branches(f"close 0 1 -{long}"))
    yield least, no_better(LOW, 1, branches("close 0 1 -3 1 2"))
    # A column whose coefficient cancels needs no end.
    spare = branches("close 0 1 -1 2 1 2 -1", columns=[[5]])
    yield least, no_better(LOW, 1, spare)
    yield least, no_better(LOW, 1, branches("split 0 -7/2", "crossed 0", "close 0 1 -1"))
    # A continuous column keeps the end of its split on both sides.
    sides = "split 0 3/2", "close 0 1 -1", "split 0 5/4", "crossed 0", "close 0 1 -1"
    yield least, no_better(SMOOTH, 1, branches(*sides))
    # No positive product is below 0, so any end follows.
    square = integral(model((1, 3), exponents=[2]))
    yield "the minimum is at least 0", ranged(square, 0, "fix 1, 0 <= -5", "crossed 0")
    yield "the minimum is at least 1", no_better(LOW, 1, w.linear(w.FROM_ONE))


def nodes():
    zero = integral(model((1, 3), coefficient=0))
    yield "the minimum is at least 0", no_better(zero, 0, branches("node 0", nodes=[w.ZERO]))
    # The box holds the objective's values: (2 * 1 + 5) / 3 at the least, and (2 * 3 + 5) / 3 at most.
    for sense, words, value, node in (
        ("min", "minimum is at least", "49/9", w.CORNER),
        ("max", "maximum is at most", "121/9", w.mean(None)),
    ):
        about = integral(
            model((1, 3), objectives=[function(2, constant=5, over=3)], exponents=[2], sense=sense)
        )
        yield f"the {words} {value}", ranged(about, value, "node 0", nodes=[node])
    # The row 2x >= 3 is the column x >= 2, and the added column x + 0 follows it.
    rounded = integral(model((0, 9), rows=[(3, function(2), None)], exponents=[2]))
    by_row, by_added = (w.narrow([cut([1], 2, *u)], w.CORNER) for u in ([1], [0, 1]))
    both = "split 3 1", "node 0", "node 1"
    yield (
        "the minimum is at least 4",
        no_better(rounded, 4, branches(*both, columns=[[1]], nodes=[by_row, by_added])),
    )


def staircases():
    complete = "the nondominated set is complete, with exactly "
    yield complete + "3 points", staircase(THREE, [C, B, A], BOXES)
    yield complete + "1 point", staircase(HIGH, [[3]], [box([-4], "close 0 1 1")])
    yield complete + "0 points", staircase(integral(model((1, 0))), [], [box([None], "crossed 0")])
    # A box may be larger than its corner, or end at a fraction.
    yield complete + "1 point", staircase(integral(w.SQUARE), [(0, 0)], axes("-1/2", "-1/3"))
    covered = "every outcome, made worse by {}, is matched or dominated by one of 1 feasible point"
    yield covered.format("2 in each objective"), staircase(DIGITS, [[2]], axes(-1), 2)
    fifths = integral(model((0, 9), objectives=[function(-2, constant=1, over=5)], sense="max"))
    along = replaced(staircase(fifths, [[3]], [box([-1], "close 0 1 1")], "3/5"), ("claim", "along"), [2])
    yield covered.format("3/5 times (2)"), along
    yield covered.format("3/5 times (2)"), replaced(along, ("claim", "status"), "limit")
    smooth = integral(model((0, 1), (0, 1), objectives=[function(1)]), 1)
    yield (
        covered.format("1/2 in each objective"),
        staircase(smooth, [(0, 0)], [box(["-1/2"], "close 0 2 -1")], w.HALF),
    )
    tied = w.picked(THREE, [1, 1], "limit", A, None, BOXES, lower=3, upper=None)
    yield "the greatest (1, 1)-weighted sum on the nondominated set is at least 3", tied
    tied = w.picked(THREE, [-1, -1], "optimal", B, [A, B, C], BOXES, lower=-3, upper=-3)
    yield "the greatest (-1, -1)-weighted sum on the nondominated set is exactly -3", tied
    falling = integral(model((None, 0)))
    ray = {"point": w.sparse(), "ray": w.sparse(-1, over=2)}
    yield (
        "the model is feasible, and every outcome is dominated",
        w.certificate(falling, "frontier", "unbounded", {}, ray),
    )


CASES = [*columns(), *steps(), *nodes(), *staircases()]


def test_each_proves_its_statement(checker):
    for statement, certificate in CASES:
        assert verdict(checker, certificate) == statement, certificate


def test_each_is_true():
    assert [certificate for _, certificate in CASES if truth.is_false(certificate)] == []


def test_the_shares_take_turns_at_the_sums(checker):
    false = no_point(LOW, "fix 0, 0 <= 0", "close 0")
    assert [verdict(checker, false, share, 2).split(": ")[2] for share in (0, 1)] == ["step 0", "step 1"]
