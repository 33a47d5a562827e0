"""Write certificates/false/: `python -m tests.checker.store_false`."""

import gzip
import json
from fractions import Fraction
from pathlib import Path

from tests.checker import (
    false_duals,
    false_factors,
    false_facts,
    false_frontiers,
    false_integers,
    false_nonlinear,
    false_products,
    false_projections,
    false_shifts,
    false_steps,
    false_sweeps,
)
from tests.checker import writing as w
from tests.checker.changes import replaced
from tests.checker.writing import (
    BY_THE_BOX,
    CORNER,
    FROM_ONE,
    LOW,
    WORKED,
    WORKED_PROOF,
    X_SQUARED,
    function,
    linear,
    model,
    no_better,
    sparse,
)

FOLDER = Path(__file__).parents[2] / "certificates" / "false"
WORKED_TEXT = "Minimize\n f1: x0\n f2: x1\nSubject To\n r0: x0 + x1 >= 5\nBounds\n x0 >= 1\n x1 >= 2\nEnd\n"


def edited(value, *path):
    return replaced(WORKED_PROOF, path, value)


def stopped_by_one():
    for group in (
        false_duals.wrong_multipliers,
        false_factors.ends,
        false_factors.norms,
        false_factors.secants,
        false_facts.facts,
        false_facts.convexity,
        false_frontiers.frontiers,
        false_frontiers.selections,
        false_shifts.shifts,
        false_projections.projections,
        false_steps.steps,
        false_sweeps.sweeps,
    ):
        yield from group()
    for group in (false_products.rules, false_products.fans, false_products.trees, false_products.products):
        yield from group()
    for group in (*false_integers.GROUPS, *false_nonlinear.GROUPS):
        yield from group()


def stopped_by_several():
    corner = w.narrow([w.cut([1, 0], -5), w.cut([0, 1], -5)], CORNER)
    yield (
        "a factor can be negative",
        "the corner (-5, -5) has the product 25",
        no_better(WORKED, 25, corner),
    )
    splits = w.tree(
        [1, 2, 25, -5], [0, 1], [2, 2], ["split 0 3", "secant 0", "split 1 3", "secant 0", "secant 0"]
    )
    false = no_better(WORKED, 25, w.narrow([w.LEFT, w.BOTTOM], splits))
    yield "a value of the grid is not positive", "splits at -5 give the corner (-5, -5)", false
    why = "the cells do not cover the orthant: an even number carry all labels"
    yield (
        why,
        "y <= 0 with no ray is called [0, inf)",
        w.complete(model((None, 0)), w.cover([[0]], [], cells=[])),
    )
    why = "the cells leave a gap: a ridge inside the orthant lies in an odd number of them"
    yield (
        why,
        "the vertex (3, 2) is left out",
        w.complete(WORKED, w.cover([(1, 4)], w.FACETS, cells=w.CELLS[:1])),
    )
    yield from false_sweeps.by_several()
    yield from false_integers.by_several()
    yield from false_nonlinear.by_several()


def malformed():
    """These break the format, whether or not their claim is true."""
    fan, first = ("proof", "bound", "then"), ("model", "objectives", 0)
    yield "this is not an exactlmp certificate", edited("other", "format")
    for version in (0, 3, True):
        yield "the certificate's version is unknown", edited(version, "version")
    yield from false_factors.malformed()
    yield from false_shifts.malformed()
    yield from false_projections.malformed()
    yield from false_sweeps.malformed()
    yield "the proof is not an object", edited([], "proof")
    yield "expected an object with exactly the keys point, bound", edited(1, "proof", "extra")
    yield (
        "expected an object whose problem is one of product, frontier, select",
        edited("x", "claim", "problem"),
    )
    yield "expected a list", edited({}, "model", "rows")
    yield "a list has the wrong length", edited([1], *fan, "cuts", 0, "normal")
    yield "expected a string", edited(1, *first, "name")
    for number in (True, "+4", "4.0", "4e0", " 4", "٤", "4\n"):
        yield "expected an integer", edited(number, "claim", "lower")
    yield "a denominator is not positive", edited("4/0", "claim", "lower")
    for position in (-1, 2, False):
        yield "an index is out of range", edited(position, *fan, "cells", 0, 0)
    yield "an index is not a JSON integer", edited([False, True], "proof", "point", "at")
    for at in ([-1, 0], [0, 2], [1, 0]):
        yield "indices are out of range or do not increase", edited(at, "proof", "point", "at")
    yield "the number of objectives is out of range", edited([], "model", "objectives")
    yield "the sense is neither min nor max", edited("minimise", *first, "sense")
    for exponent in (0, 1001):
        yield "the exponent is not positive, or past the limit", edited(exponent, *first, "exponent")
    yield "the exponent is past the limit on digits", edited(f"1/{10**30 + 1}", *first, "exponent")
    yield "a cone is given by generators or dual", edited({"given": "rays", "vectors": []}, "model", "cone")
    yield "the sign is neither 1 nor -1", edited([w.convex(0, 0)], "proof", "convex")
    yield "a product has one sense and no cone", edited("max", *first, "sense")
    yield "a product has one sense and no cone", edited({"given": "dual", "vectors": []}, "model", "cone")
    yield (
        "the claim lacks the bound that its point gives",
        w.bounds(LOW, "optimal", 1, None, None, linear(FROM_ONE)),
    )
    for point, node in ((sparse(1), None), (None, CORNER)):
        yield (
            "the proof has a part that the claim does not use",
            w.bounds(LOW, "limit", None, None, point, node),
        )
    flip = w.rule("flip", factors=[0], then=CORNER)
    yield (
        "a factor with a fractional exponent cannot flip",
        no_better(model((1, 3), exponents=["1/2"]), 0, flip),
    )
    yield "a normal is negative or zero", no_better(LOW, 1, w.fan([w.cut([0], 0)], [[1]], [[0, 0]]))
    yield "the cut bounds the wrong side", no_better(LOW, 1, linear(w.cut([0], 0)))
    yield "the coefficient is not positive", no_better(model((1, 3), coefficient=0), 1, w.fan([], [], []))
    yield "the apex is not positive", no_better(LOW, 0, w.fan([FROM_ONE], [[0]], [[0, 0]]))
    yield "a value of the grid is not positive", no_better(LOW, 1, w.tree([0, 1], [0], [1], []))
    for why, steps in (
        ("the step is malformed, or no box is left for it", ["secant -1"]),
        ("the step is malformed, or no box is left for it", ["secant 0", "secant 0"]),
        ("the secant is malformed", ["secant 65"]),
        ("the secant is malformed", ["secant 0 0"]),
        ("the secant is malformed", ["secant 0 1 1"]),
        ("an index is out of range", ["split 1 0"]),
        ("an index is out of range", ["split 0 2"]),
        ("an index is out of range", ["cell 0"]),
    ):
        yield why, no_better(LOW, "1/2", w.narrow([FROM_ONE], w.tree([1, 3], [0], [1], steps, [FROM_ONE])))
    two = w.narrow([FROM_ONE], w.tree([1, 3], [0], [1], ["secant 0 0 1 1 1"], [FROM_ONE]))
    yield "the secant is malformed", no_better(LOW, "1/2", two)
    yield "a normal is negative or zero", no_better(w.SQUARE, 0, w.fan([w.cut([1, -1], -1)], [], []))
    yield "the apex is not positive", edited(-1, *fan, "apexes", 0, "values", 0)
    axes = [w.cut([int(i == j) for j in range(3)], 1) for i in range(3)]
    skewed = w.tree(
        [1], [0] * 3, [0] * 3, [], cells=[w.cell(axes, (1, 1, 1), [[1, 1, 0], [0, 1, 0], [0, 0, 1]])]
    )
    yield "its rows do not invert its normals", no_better(model(*[(1, 2)] * 3), 1, skewed)
    yield (
        "no lower bound exceeds its upper bound",
        w.product(model((None, 1), (1, None)), "infeasible", empty=None),
    )
    level = model((None, None), (None, None), objectives=[function(products=[(0, 1, 1)])])
    yield "a quadratic is not affine along the ray", w.unbounded(level, [0, 1], [-1, 0])
    level = model((None, None), (None, None), objectives=[function(products=[(0, 1, 1), (0, 0, 0)])])
    yield "a quadratic is not affine along the ray", w.unbounded(level, [0, 1], [-1, 0])
    gentle = linear(w.cut([1], 4, tangents=[[[0], sparse(1, over=4)]]))
    false = no_better(model((0, 10), objectives=[X_SQUARED]), 4, gentle, convex=[w.convex(0, 1)])
    yield "the multipliers do not reach the cut's right side", false
    unknown = w.certificate(LOW, "select", "optimal", {"weights": [1], "lower": None, "upper": None}, {})
    yield "expected an object with exactly the keys point, support, points, rays, cuts, cover", unknown
    yield "expected an integer", w.within(WORKED, None, w.cover([], []) | {"cover": None}, along=None)
    whole = w.cover(w.VERTICES, w.FACETS)
    for path in (("coefficient",), ("objectives", 0, "exponent")):
        yield "objectives have no exponent or coefficient", w.complete(replaced(WORKED, path, 2), whole)
    curved = model((0, 1), objectives=[X_SQUARED], cone=[[1]])
    yield "a quadratic objective allows no cone", w.complete(curved, whole | {"convex": [w.convex(0, 1)]})
    lined = replaced(WORKED, ("cone",), {"given": "dual", "vectors": [w.dense(1, 0)]})
    yield "the ordering cone holds a line or has no interior", w.complete(lined, whole)
    lined = model((0, 1), (0, 1), cone=[(1, 0), (-1, 0), (0, 1)])
    yield "the ordering cone holds a line or has no interior", w.complete(lined, whole)
    yield "a cover needs an epsilon", w.within(WORKED, None, whole, "limit", along=None)
    yield "a cover needs an epsilon", w.within(WORKED, None, whole | {"cover": None}, "limit")
    repeated = whole | {"cover": w.rule("replay", order=[0, 0])}
    yield "indices are out of range or do not increase", w.complete(WORKED, repeated)
    for entry in (True, "1/1"):
        yield "expected an integer", edited([w.convex(0, entry)], "proof", "convex")
        yield "expected an integer", w.complete(WORKED, whole | {"cover": w.rule("replay", order=[0, entry])})
    yield "the certificate's version is unknown", edited("1", "version")
    yield (
        "multiplier 0 has a sign that its row does not allow",
        no_better(LOW, 1, w.narrow([FROM_ONE, BY_THE_BOX], CORNER)),
    )
    yield from with_an_unused_flaw()
    yield from false_integers.malformed()
    yield from false_nonlinear.malformed()
    yield from false_duals.malformed()
    yield from false_steps.malformed()


def with_an_unused_flaw():
    """True claims with a whole proof, and beside it something invalid."""
    unproved, false_cut = "the multipliers do not reach the cut's right side", w.cut([1, 1], 6, 1)
    low_apex = "the product at the apex is below the claimed bound"
    fan = ("proof", "bound", "then")
    yield unproved, edited([*w.FACETS, false_cut], *fan, "cuts")
    yield low_apex, edited([w.dense(*apex) for apex in (*w.VERTICES, (1, 1))], *fan, "apexes")
    yield "a square has a negative weight", edited([w.convex(0, 1, (-1, sparse(1)))], "proof", "convex")
    for why, grid, parts in (
        (unproved, [1, 3], {"cuts": [w.cut([1], 2)]}),
        ("one of its cuts passes below its apex", [1, 3], {"cells": [w.cell([FROM_ONE], [2], [[1]])]}),
        ("a value of the grid is not positive", [1, 3, 0], {}),
    ):
        yield why, no_better(LOW, "1/2", w.narrow([FROM_ONE], w.tree(grid, [0], [1], ["secant 0"], **parts)))
    stray = w.cover(w.VERTICES, w.FACETS, rays=[(-1, 0)], cells=w.CELLS)
    yield "the ray runs into a lower bound", w.complete(WORKED, stray)
    yield unproved, w.within(WORKED, 0, w.cover(w.VERTICES, [*w.FACETS, w.cut([1, 2], 8, 1)]))
    uncovered = w.cover(w.VERTICES, [false_cut]) | {"cover": None}
    yield unproved, w.within(WORKED, None, uncovered, "limit", along=None)


def texts():
    text = json.dumps(WORKED_PROOF)
    yield "a JSON object repeats a key", text.replace('"lower": "4"', '"lower": "5", "lower": "4"')
    for number in ("4.0", "4e0", "NaN", "Infinity"):
        why = "a floating-point number is not exact; write a fraction as a string"
        yield why, text.replace('"lower": "4"', f'"lower": {number}')


def nested(depth):
    node = linear(FROM_ONE)
    for _ in range(depth):
        node = w.narrow([], node)
    return no_better(LOW, 1, node)


def constant_factors(count):
    return w.attains(model(objectives=[function(constant=1)] * count), 1, sparse())


def past_the_limits():
    """(file name, reason, content). Each is small once it is gzipped."""
    yield (
        "size",
        "the file is past the size limit of 33,554,432 bytes",
        json.dumps(WORKED_PROOF).ljust(2**25 + 1),
    )
    yield "digits", "a number is past the limit on digits", edited("0" * 300_000 + "4", "claim", "lower")
    yield "objectives", "the number of objectives is out of range", constant_factors(1001)
    yield "factors", "the number of objectives is out of range", false_factors.constants(10_001)
    many = false_factors.constants(1001)["model"]
    yield "frontier", "the number of objectives is out of range", w.complete(many, w.cover([[]], []))
    yield "nesting", "the proof is past the limit on nesting", nested(201)
    wide = model(*[(0, 1)] * 1415, objectives=[X_SQUARED])
    squares = no_better(wide, 0, CORNER, convex=[w.convex(0, 1, (0, sparse(*[1] * 1415)))])
    yield "squares", "the squares are past the limit on terms", squares
    base = "1" + "0" * 5999
    close = w.attains(model((1, 2), exponents=[Fraction(1999, 2)]), 1, sparse(base + "1", over=base + "0"))
    yield "precision", "two numbers are too close to be compared within the limit on precision", close
    # The cone over a cross-polytope in 15 dimensions has 2^15 facets.
    cone = [[1] + [sign * (i == j) for j in range(15)] for i in range(15) for sign in (1, -1)]
    crossed = w.complete(model(*[(0, 1)] * 16, cone=cone), w.cover([], []))
    yield "rays", "the replay is past the limit on rays", crossed
    yield "corners", "the corners are past the limit", false_integers.many_corners(11)
    yield from false_nonlinear.past_the_limits()


def other_models():
    """Valid certificates, as (the difference from WORKED_TEXT, certificate)."""
    row, first = WORKED["rows"][0], ("model", "objectives", 0)

    def both(what, certificate, model):
        return f"{what} is {certificate} in the certificate and {model} in the model"

    names = "the variables are not the same: "
    yield (
        names + "only the certificate has 'z'; only the model has 'x0'",
        edited("z", "model", "variables", 0, "name"),
    )
    twice = names + "the certificate has 2 that are named {!r}"
    yield twice.format("x1"), edited("x1", "model", "variables", 0, "name")
    yield (
        twice.format("x0"),
        edited([*WORKED["variables"], {"name": "x0", "lower": 0, "upper": 0}], "model", "variables"),
    )
    bounds = "the bounds of 'x0' differ: "
    yield bounds + both("the upper bound", 9, "none"), edited(9, "model", "variables", 0, "upper")
    swapped = [v | {"name": name} for v, name in zip(WORKED["variables"], ("x1", "x0"))]
    yield bounds + both("the lower bound", 2, 1), edited(swapped, "model", "variables")
    yield (
        both("the variable 'x0'", "an integer", "continuous"),
        w.attains(w.integral(WORKED, 0), 4, sparse(1, 4)),
    )
    differs, attained = "the row 'r0' differs: ", w.attains(WORKED, 4, sparse(1, 4))
    yield differs + both("the upper bound", 9, "none"), edited(9, "model", "rows", 0, "upper")
    yield (
        "the row 'r0' is only in the model: 5 <= 1 'x0' + 1 'x1'",
        w.attains(WORKED | {"rows": []}, 2, sparse(1, 2)),
    )
    yield (
        differs + both("the lower bound", "4." + "9" * 30, 5),
        replaced(attained, ("model", "rows", 0, "lower"), str(5 - w.HAIR)),
    )
    yield (
        differs + both("the coefficient of 'x1'", 2, 1),
        replaced(attained, ("model", "rows", 0, "function", "values"), [1, 2]),
    )
    impossible = row | {"upper": "0"}
    for why, rows in (
        (
            "the row 'r1' is only in the certificate: 5 <= 1 'x0' + 1 'x1' <= 0",
            [row, impossible | {"name": "r1"}],
        ),
        ("two rows are named 'r0'", [impossible, row]),
    ):
        yield why, w.product(WORKED | {"rows": rows}, "infeasible", empty=None)
    greatest = [objective | {"sense": "max"} for objective in WORKED["objectives"]]
    for path, value, how in (
        (("model", "coefficient"), -1, ("the product's coefficient", -1, 1)),
        ((*first, "exponent"), 2, ("the exponent of 'f1'", 2, 1)),
        ((*first, "name"), "cost", ("the name of 'f1'", "cost", "f1")),
        ((*first, "function", "constant"), -1, ("in 'f1', the constant", -1, 0)),
        ((*first, "function", "products"), [[0, 0, -1]], ("in 'f1', the coefficient of 'x0' * 'x0'", -1, 0)),
        (("model", "objectives"), WORKED["objectives"][:1], ("the number of factors or objectives", 1, 2)),
    ):
        yield f"the objective differs: {both(*how)}", replaced(attained, path, value)
    yield (
        "the objective differs: " + both("the sense of 'f1'", "max", "min"),
        w.attains(WORKED | {"objectives": greatest}, 4, sparse(1, 4)),
    )
    yield (
        "the snapped numbers differ: only the certificate snaps r0 from 6 to 5",
        edited([{"place": "r0", "written": 6, "used": 5}], "model", "snapped"),
    )
    coned = WORKED | {"cone": {"given": "generators", "vectors": [w.dense(1, 0), w.dense(0, 1)]}}
    yield (
        "the ordering cone differs: " + both("it", "2 generators", "the orthant"),
        w.complete(coned, w.cover(w.VERTICES, w.FACETS)),
    )


def files():
    """The content of each file, before any compression."""

    def lines(keys, entries):
        return "".join(json.dumps(dict(zip(keys, entry)), separators=(",", ":")) + "\n" for entry in entries)

    limits = list(past_the_limits())
    return {
        "one-condition.jsonl": lines(("why", "flaw", "certificate"), stopped_by_one()),
        "several-conditions.jsonl": lines(("why", "flaw", "certificate"), stopped_by_several()),
        "malformed.jsonl": lines(("why", "certificate"), malformed()) + lines(("why", "text"), texts()),
        # The lone surrogate stands for the byte E9.
        "latin-1.json": json.dumps(WORKED_PROOF).replace('"x0"', '"caf\udce9"') + "\n",
        "other-model.lmp": WORKED_TEXT,
        "other-model.jsonl": lines(("why", "certificate"), other_models()),
        "limits.jsonl": lines(("why", "file"), ((why, f"limits/{name}.json.gz") for name, why, _ in limits)),
    } | {f"limits/{name}.json.gz": c if isinstance(c, str) else json.dumps(c) for name, _, c in limits}


if __name__ == "__main__":
    (FOLDER / "limits").mkdir(parents=True, exist_ok=True)
    for name, text in files().items():
        content = text.encode(errors="surrogateescape")
        (FOLDER / name).write_bytes(gzip.compress(content, mtime=0) if name.endswith(".gz") else content)
