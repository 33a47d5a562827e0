"""Duals, against differences of optima that brute force finds, markets, and derivatives by hand."""

import json
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import exactlmp
from exactlmp.cli.main import main
from exactlmp.formats import parse
from exactlmp.model import Factor, Model, Objective, Row, Variable
from tests.support import brute_force, strategies
from tests.support.answers import ROOT, assert_certified
from tests.support.stopping import After
from tests.support.strategies import affine

STEP = Fraction(1, 10**20)


def moved(model, row, step):
    lower, upper = (None if end is None else end + step for end in (row.lower, row.upper))
    rows = tuple(replace(row, lower=lower, upper=upper) if other is row else other for other in model.rows)
    return replace(model, rows=rows)


def optimum(model):
    bracket = brute_force.optimum_bracket(model)
    return bracket and bracket[0]


def lp_optimum(model):
    """None if it is infeasible."""
    ((function, _),), (line,) = brute_force.factors(model), model.objectives
    points, _ = brute_force.outcomes(brute_force.inequalities(model), [function])
    return {"min": min, "max": max}[line.sense]((line.coefficient * y for (y,) in points), default=None)


@settings(max_examples=settings.default.max_examples // 2)
@given(strategies.any_products(sizes=(1, 1)), st.booleans(), st.data())
def test_an_lps_dual_lies_between_its_exact_differences(model, pure, data):
    (line,) = model.objectives
    assume(line.coefficient)
    scales = [data.draw(st.sampled_from([1, Fraction(7, 3), 10**6])) for _ in model.rows]
    rows = tuple(
        Row(
            row.name, row.function.scaled(s), row.lower * s, row.upper if row.upper is None else row.upper * s
        )
        for row, s in zip(model.rows, scales)
    )
    plain = replace(line, factors=(Factor(line.factors[0].function),))
    model = replace(model, rows=rows, objectives=(plain,))
    result, sense = exactlmp.solve(model, duals=True, pure=pure), 1 if line.sense == "min" else -1
    assert (result.duals is not None) == (result.status == "optimal")
    for row in model.rows if result.duals else ():
        for step in (STEP, -STEP):
            if (other := lp_optimum(moved(model, row, step))) is not None:
                assert sense * (other - result.value - step * result.duals[row.name]) >= 0


@pytest.mark.parametrize("seed", range(8))
def test_a_least_products_dual_is_its_rate_of_change(seed):
    """The data are generic, so there is one optimum, and it has one set of multipliers."""
    random = Random(seed)

    def positive(constant=0):
        return affine([Fraction(random.randint(1, 999), 97) for _ in range(3)], constant)

    rows = [Row("a", positive(), Fraction(9)), Row("b", positive().scaled(-1), Fraction(-99), Fraction(-11))]
    rows += [Row("c", positive(), Fraction(17), Fraction(17)), Row("d", positive(), None, Fraction(999))]
    exponents = [random.randint(1, 3) for _ in range(3)]
    signs = [random.choice([1, -1]) for _ in exponents]
    factors = tuple(Factor(positive(1).scaled(s), Fraction(a)) for s, a in zip(signs, exponents))
    sense = random.choice([1, -1])
    coefficient = Fraction(3, 7) * sense * (-1) ** sum(a for s, a in zip(signs, exponents) if s < 0)
    line = Objective(None, "min" if sense > 0 else "max", factors, coefficient)
    model = Model(tuple(Variable(name) for name in "xyz"), tuple(rows), (line,))
    result = exactlmp.solve(model, duals=True, method=random.choice(["auto", "tree", "dual"]))
    assert result.value == optimum(model) and any(result.duals.values())
    for row in rows:
        rate = (optimum(moved(model, row, STEP)) - result.value) / STEP
        assert abs(rate - result.duals[row.name]) <= abs(rate) / 10**12
        assert result.log_duals[row.name] * result.value == result.duals[row.name]


@settings(max_examples=settings.default.max_examples // 2)
@given(strategies.any_products(sizes=(2, 3)))
def test_any_exact_product_that_is_not_zero_has_duals(model):
    result = exactlmp.solve(model, duals=True)
    assert (result.duals is not None) == (result.status == "optimal" and result.value != 0)
    assert (result.duals is None) == any("no duals" in note for note in result.notes)


@pytest.mark.parametrize("seed", range(12))
def test_log_duals_of_nash_welfare_are_a_markets_prices(seed):
    random = Random(seed)
    people, goods = range(random.randint(2, 5)), range(random.randint(2, 7))
    worth = [[random.randint(g == 0, 6) for g in goods] for _ in people]
    budgets = [Fraction(random.randint(1, 4), 1 + 2 * (seed % 2)) for _ in people]
    supplies = [random.randint(1, 3) for _ in goods]
    values = [" + ".join(f"{worth[i][g]} x{i}_{g}" for g in goods) for i in people]
    lines = ["Maximize", *(f" p{i}: ({values[i]})^({budgets[i]})" for i in people), "Subject To"]
    lines += [f" g{g}: {' + '.join(f'x{i}_{g}' for i in people)} <= {supplies[g]}" for g in goods]
    model = parse("\n".join([*lines, "End"]))
    result = exactlmp.solve(model, duals=True, pure=seed % 3 == 0)
    assert_certified(result, model)
    prices, x = list(result.log_duals.values()), [[result.x[f"x{i}_{g}"] for g in goods] for i in people]
    for g in goods:
        assert prices[g] == 0 or (prices[g] > 0 and sum(x[i][g] for i in people) == supplies[g])
    for i in people:
        assert brute_force.dot(prices, x[i]) == budgets[i]
        gain = brute_force.dot(worth[i], x[i]) / budgets[i]
        assert all(worth[i][g] <= gain * prices[g] for g in goods)
    assert (result.duals is None) == (result.value is None) == any("irrational" in n for n in result.notes)


def solved(sense, objective, row, more="", **options):
    model = parse(f"{sense}\n {objective}\nSubject To\n c: {row}\n{more}\nEnd")
    return exactlmp.solve(model, duals=True, **options)


@pytest.mark.parametrize(
    ("sense", "objective", "row", "more", "dual"),
    [
        # The comment is the optimum as a function of the limit b.
        ("Minimize", "2 x + 3 y + 7", "3 x + 3 y + 1 >= 13", "", "2/3"),  # 2 b / 3 + 7
        ("Maximize", "3 x + 4 y", "x^2 + y^2 <= 25", "", "1/2"),  # 5 sqrt(b)
        ("Minimize", "x^2 + y^2", "x + y >= 3", "", "3"),  # b^2 / 2
        ("Maximize", "x * y", "x^2 + y^2 <= 2", "", "1/2"),  # b / 2
        ("Minimize", "-2 * (x) * (y)^2", "x + y = 3", "", "-8"),  # -8 b^3 / 27
        ("Minimize", "x", "x^0.5 >= 2", "Bounds\n x <= 9", "4"),  # b^2
        ("Minimize", "x + y", "x * y >= 4", "Bounds\n x <= 9\n y <= 1", "1"),  # b + 1
        ("Minimize", "(x + 3 y + 2) / (2 x + y + 1)", "x + y <= 4", "", "-1/27"),  # (b + 2) / (2 b + 1)
        # (b + 2) / (2 b + 1) + 1 / (b + 1)
        ("Minimize", "(x + 3 y + 2) / (2 x + y + 1) + (y + 1) / (x + 1)", "x + y <= 4", "", "-52/675"),
    ],
)
def test_derivatives_by_hand(sense, objective, row, more, dual):
    result = solved(sense, objective, row, more)
    assert (result.duals, result.log_duals) == ({"c": Fraction(dual)}, {"c": Fraction(dual) / result.value})


@pytest.mark.parametrize(
    ("objective", "link", "bounds", "expected"),
    [
        # The comment is the optimum as a function of the limits b, c of `link`, and d of `pin`.
        ("x * y + 5 k", "", "", {"b": 2, "pin": "5/4"}),  # b^2 / 4 + 5 d / 4
        ("2 t", "t - x * y - 5 k <= 0", "t free", {"b": 4, "link": 2, "pin": "5/2"}),  # twice that, + 2 c
        ("t + 3 k", "2 t - x * y <= 0", "t free", {"b": 1, "link": "1/2", "pin": "3/4"}),
        ("t + 3 k", "t - x * y - 5 k <= 0", "t free", {"b": 2, "link": 1, "pin": 2}),
        # With a bound on t, the row stays. The optimum is 2 (b - 2) + c + 2 d, and then 3 + 3 d / 4.
        ("t + 3 k", "t - x * y - 5 k = 0", "t <= 9\n y = 2", {"b": 2, "link": 1, "pin": 2}),
        ("t + 3 k", "t - x * y - 5 k = 0", "t <= 3\n y = 2", {"b": 0, "link": 0, "pin": "3/4"}),
    ],
)
def test_rows_that_the_reader_took_into_the_objective_keep_their_duals(objective, link, bounds, expected):
    rows = " b: x + y <= 4\n pin: 4 k = 0\n" + f" link: {link}\n" * bool(link)
    model = parse(f"Maximize\n {objective}\nSubject To\n{rows}Bounds\n k free\n {bounds}\nEnd")
    result = exactlmp.solve(model, duals=True)
    assert len(result.factors) == 2 and result.duals == {row: Fraction(d) for row, d in expected.items()}
    assert result.log_duals == {row: dual / result.value for row, dual in result.duals.items()}


def test_an_irrational_log_dual_is_left_out():
    result = solved("Maximize", "t", "x + 2 y <= 4", " link: t = x^0.5 * y^0.5\nBounds\n t free")
    assert result.log_duals == {"c": Fraction(1, 4)} and "link are irrational" in result.notes[-1]


@pytest.mark.parametrize(
    ("why", "objective", "row", "more"),
    [
        ("integer variables", "x", "2 x >= 3", "General\n x"),
        ("only bracketed", "(x^2 + 1) * (y + 1)", "x + y >= 3", ""),
        ("product is 0", "(x) * (y + 1)", "x + y >= 3", ""),
        ("no optimum", "x", "x + y <= -1", ""),
        ("no optimum", "-x", "x + y >= 1", ""),
        ("no multipliers fit", "x", "x^0.5 <= 1", "Bounds\n -1 <= x <= 1"),
    ],
)
def test_a_note_says_why_there_are_none(why, objective, row, more):
    result = solved("Minimize", objective, row, more)
    assert result.duals is result.log_duals is None and why in result.notes[-1]


def test_a_relaxation_and_an_optimum_of_zero_have_duals():
    result = solved("Minimize", "2 x - 3", "2 x >= 3", "General\n x", relax=True)
    assert (result.duals, result.log_duals) == ({"c": 1}, None) and "optimum is 0" in result.notes[-1]


def test_a_stop_at_any_moment_leaves_a_note_or_the_duals():
    model, notes, times = exactlmp.read(ROOT / "examples" / "shipping.lmp"), set(), 0
    while (result := exactlmp.solve(model, duals=True, stop=After(times))).duals is None:
        notes.add((result.status, result.notes[-1]))
        times += 1
    assert notes == {
        ("limit", "there are no duals: the run ended before a point was proved to be optimal"),
        ("optimal", "there are no duals: the run was stopped before they were found"),
    }


def test_the_command_gives_them_only_when_asked(capsys):
    def printed(*flags):
        assert main(["solve", str(ROOT / "certificates" / "examples" / "product-duals.lmp"), *flags]) == 0
        return capsys.readouterr().out

    assert json.loads(printed("--json"))["duals"] is None and "duals" not in printed()
    assert json.loads(printed("--json", "--duals"))["log_duals"] == {"first": "1", "second": "1/2"}
    assert "nonzero duals\n  first   6\n  second  3\nnonzero log duals\n" in printed("--duals")
