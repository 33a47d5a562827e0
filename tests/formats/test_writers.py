"""Real writers export random models. Each file is read as it was meant, or the reader says what is in doubt.

EXACTLMP_EXAMPLES sets the number of models for each writer and format; `pytest -rP` shows the counts.
"""

import os
import re
from collections import Counter
from itertools import permutations

import pytest

from exactlmp.errors import ModelError
from exactlmp.formats import parse, read
from tests.formats import exporting
from tests.formats.exporting import exact, random_plan

EXAMPLES = int(os.environ.get("EXACTLMP_EXAMPLES", 60))
# Each writer, and whether it gets quadratics.
WRITERS = {
    "gurobi": (exporting.write_gurobi, True),
    "scip": (exporting.write_scip, True),
    "highs": (exporting.write_highs, False),
    "pyomo": (exporting.write_pyomo, True),
    "pulp": (exporting.write_pulp, False),
    "glpk": (exporting.write_glpk, False),
}
# Variables that the writers add: those that stand for a constant, and the slacks of ranges.
ADDED = re.compile(r"Constant|ONE_VAR_CONSTANT|__dummy|Rg.*|~r_[0-9]+")
# What a writer itself loses.
LOSSES = re.compile("most solvers take it for infinite|lost in rounding|GLPK writes neither the objective")


def halfspaces(lower, terms, upper):
    """A row as inequalities `terms <= side`, since some writers split a range in two."""
    found = set() if upper is None else {(frozenset(terms.items()), upper)}
    return found | (set() if lower is None else {(frozenset((k, -c) for k, c in terms.items()), -lower)})


def in_normal_form(bounds, rows, maximise, objective):
    """Variables that nothing uses are left out, as some writers leave them out."""
    inequalities = {(terms, side) for row in rows for terms, side in halfspaces(*row) if terms or side < 0}
    keys = {key for terms, _ in inequalities for key, _ in terms} | set(objective)
    used = {j for key in keys for j in key}
    return {j: bounds[j] for j in used}, inequalities, maximise, objective


def meant(plan):
    def exactly(terms):
        return {key if isinstance(key, tuple) else (key,): exact(c) for key, c in terms.items()}

    rows = [(exact(lower), exactly(terms), exact(upper)) for _, lower, terms, upper in plan.rows]
    objective = exactly(plan.objective) | ({(): exact(plan.constant)} if plan.constant else {})
    domains = [(*map(exact, ends), kind != "C") for ends, kind in zip(plan.bounds, plan.kinds)]
    return in_normal_form(domains, rows, plan.maximise, objective)


def as_read(model, places):
    """`places` has the position in the plan of each variable that the writer did not add."""

    def split(function):
        """The terms of the plan's variables, and the least and the most that the others add."""
        terms = {(places[j],): c for j, c in function.linear if j in places}
        terms |= {tuple(sorted((places[i], places[j]))): c for i, j, c in function.quadratic}
        least = most = function.constant
        for j, c in function.linear:
            if j not in places:
                added = model.variables[j]
                ends = (1, 1) if added.name == "ONE_VAR_CONSTANT" else (added.lower, added.upper)
                low, high = (None if end is None else c * end for end in (ends if c > 0 else ends[::-1]))
                least, most = (
                    minus(least, None if low is None else -low),
                    minus(most, None if high is None else -high),
                )
        return terms, least, most

    def minus(first, second):
        return None if first is None or second is None else first - second

    rows = []
    for row in model.rows:
        terms, least, most = split(row.function)
        rows.append((minus(row.lower, most), terms, minus(row.upper, least)))
    (objective,) = model.objectives
    (factor,) = objective.factors
    terms, constant, _ = split(factor.function)
    bounds = {places[j]: (v.lower, v.upper, v.integer) for j, v in enumerate(model.variables) if j in places}
    return in_normal_form(
        bounds, rows, objective.sense == "max", terms | ({(): constant} if constant else {})
    )


def is_as_meant(model, plan):
    """Writers rename and reorder variables, so try every way to match them."""
    own = [j for j, variable in enumerate(model.variables) if not ADDED.fullmatch(variable.name)]
    if len(model.objectives) > 1 or len(model.objectives[0].factors) > 1:
        return False
    orders = permutations(range(len(plan.names)), len(own))
    return any(as_read(model, dict(zip(own, order))) == meant(plan) for order in orders)


def points_at_a_name(message, plan):
    names = [*plan.names, *(row[0] for row in plan.rows)]
    pieces = {piece.replace("\\\\", "\\") for piece in re.findall(r"(?:^|[ (])'(.+?)'(?=$|[ ,;)])", message)}
    pieces |= {piece.replace("_", other) for piece in pieces for other in "-+ >/["}
    pieces |= {
        word for piece in pieces for word in piece.replace("<=", "≤").split() if word.isalpha() or "≤" in word
    }
    return any(piece in name or (name in piece and not name.isalnum()) for piece in pieces for name in names)


def outcome(writer, seed, path):
    write, quadratic = WRITERS[writer]
    plan = random_plan(seed, quadratic)
    gurobi_reads_it = write(plan, path)
    text = path.read_text("utf-8")
    try:
        model = read(path)
    except ModelError as error:
        assert not gurobi_reads_it, f"seed {seed}: {error}\n{text}"
        assert error.line, f"seed {seed}: {error}\n{text}"
        assert points_at_a_name(error.cause, plan) or "SCIP leaves" in error.cause, (
            f"seed {seed}: {error}\n{text}"
        )
        return "refused"
    if any("GLPK writes no objective sense" in note for note in model.notes):
        plan.maximise = False
    if is_as_meant(model, plan):
        unnamed = parse(text)
        assert unnamed == model or unnamed.notes, f"seed {seed} on standard input\n{text}"
        return "as meant"
    doubts = [note for note in model.notes if LOSSES.search(note) or points_at_a_name(note, plan)]
    assert doubts, f"seed {seed}: {model.notes}\n{plan}\n{text}"
    return "noted"


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore:The name .* has illegal characters")
@pytest.mark.parametrize("extension", ["lp", "mps"])
@pytest.mark.parametrize("writer", WRITERS)
def test_an_export_is_read_as_meant_or_the_doubt_is_named(tmp_path, writer, extension):
    counts = Counter(outcome(writer, seed, tmp_path / f"model.{extension}") for seed in range(EXAMPLES))
    print(dict(counts))
    assert counts["as meant"] >= 0.7 * EXAMPLES, counts
