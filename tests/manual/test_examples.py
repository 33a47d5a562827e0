"""The models in examples/, against values derived here with no help from the solver."""

import json
from fractions import Fraction as F
from itertools import combinations, product
from math import prod

import numpy as np
import pytest
import sympy
from scipy.optimize import linprog

import exactlmp
from tests.formats.support import CHECKOUT, SHARED


def example(name):
    return exactlmp.read(CHECKOUT / "examples" / f"{name}.lmp")


def intersection(planes):
    """By Gauss-Jordan elimination; None unless the planes meet in one point."""
    rows = [list(plane) for plane in planes]
    for k in range(len(rows)):
        pivot = next((i for i in range(k, len(rows)) if rows[i][k]), None)
        if pivot is None:
            return None
        rows[k], rows[pivot] = rows[pivot], rows[k]
        rows[k] = [entry / rows[k][k] for entry in rows[k]]
        for i, row in enumerate(rows):
            if i != k and row[k]:
                rows[i] = [a - row[k] * b for a, b in zip(row, rows[k])]
    return [row[-1] for row in rows]


def corner_outcomes(model):
    """The factors at every vertex of the feasible set."""
    size = len(model.variables)
    ranges = [(dict(row.function.linear), row.lower, row.upper) for row in model.rows]
    ranges += [({j: F(1)}, v.lower, v.upper) for j, v in enumerate(model.variables)]
    halves = [
        [*(sign * terms.get(j, F(0)) for j in range(size)), sign * end]
        for terms, lower, upper in ranges
        for sign, end in ((1, lower), (-1, upper))
        if end is not None
    ]
    points = filter(None, map(intersection, combinations(halves, size)))
    corners = [x for x in points if all(sum(a * b for a, b in zip(half, x)) >= half[-1] for half in halves)]
    return {tuple(f.function.value(x) for o in model.objectives for f in o.factors) for x in corners}


def test_every_example_has_a_test():
    assert [path.name for path in CHECKOUT.glob("examples/*") if f"test_{path.stem}" not in globals()] == []


def test_shipping():
    # A product of positive factors is least at a vertex.
    model = example("shipping")
    assert exactlmp.solve(model).value == min(map(prod, corner_outcomes(model))) == 281700


def test_chip_area():
    model = example("chip_area")
    assert exactlmp.solve(model).value == min(map(prod, corner_outcomes(model)))


def test_fair_division():
    # Ana and Ben share the orchard, and Ben and Cleo the vineyard. At these prices each spends a budget
    # of 1 only on what gives most points for the money, which makes the division optimal (Eisenberg, Gale).
    points = {"ana": (60, 30, 10), "ben": (50, 40, 10), "cleo": (20, 55, 25)}
    ratios = (F(50, 40), F(1), F(25, 55))
    prices = [3 * ratio / sum(ratios) for ratio in ratios]
    utilities = {name: max(p / price for p, price in zip(row, prices)) for name, row in points.items()}
    result = exactlmp.solve(example("fair_division"))
    assert (result.factors, result.value) == (utilities, prod(utilities.values()))


def test_workshop():
    # The budget is spent in proportion to the exponents.
    result = exactlmp.solve(example("workshop"))
    assert result.x == {"staff": F(2, 3) * 9000 / 30, "machines": F(1, 3) * 9000 / 50}
    assert sympy.expand(result.to_sympy()["value"] ** 3) == 5**3 * 200**2 * 60


def test_pricing():
    # With margin m and advertising a, 660 + 15 a - 20 m tickets are sold: a is at its bound, m halfway to 0.
    margin = F(660 + 15 * 4, 2 * 20)
    result = exactlmp.solve(example("pricing"))
    assert (result.x, result.value) == ({"price": margin + 4 + 12, "advertising": 4}, 20 * margin**2)


def test_return_on_cost():
    # A ratio of affine functions is greatest at a vertex.
    model = example("return_on_cost")
    result = exactlmp.solve(model)
    assert result.status == "optimal"
    assert result.value == max(profit / cost for profit, cost in corner_outcomes(model))


def test_pooling():
    # Haverly's published optimum: only sweet crude in the tank, and half of it in the light fuel.
    result = exactlmp.solve(example("pooling"))
    assert 400 - F(1, 1000) <= result.value <= 400 <= result.upper <= 400 + F(1, 1000)


def test_power_mix():
    model = example("power_mix")
    outcomes, result = corner_outcomes(model), exactlmp.frontier(model)

    def is_vertex(y):
        """No mixture of the other outcomes is as good in every objective."""
        others = np.array(list(outcomes - {y}), float)
        ones = np.ones(len(others))
        return linprog(ones, others.T, np.array(y, float), [ones], [1]).status == 2

    assert result.vertices == sorted(list(y) for y in outcomes if is_vertex(y))


def test_inheritance():
    points = {"ana": (40, 24, 16, 13, 7), "ben": (45, 27, 4, 19, 5), "cleo": (38, 9, 27, 11, 15)}
    shares = {
        tuple(sum(p for p, owner in zip(row, owners) if owner == heir) for heir, row in points.items())
        for owners in product(points, repeat=5)
    }
    result = exactlmp.solve(example("inheritance"))
    assert tuple(result.factors.values()) == max(shares, key=prod)


def test_dispatch():
    # At a vertex each plant is off or at a limit, but for one that makes up the demand.
    model, outcomes = example("dispatch"), set()
    limits = {"coal": (120, 250), "gas": (60, 200), "biomass": (70, 110), "hydro": (20, 60)}
    for free, outputs in product(limits, product(*((0, *ends) for ends in limits.values()))):
        x = dict(zip(limits, outputs))
        x[free] += 300 - sum(outputs)
        if limits[free][0] <= x[free] <= limits[free][1]:
            x |= {f"{plant}_on": int(output > 0) for plant, output in x.items()}
            point = [x[variable.name] for variable in model.variables]
            outcomes.add(tuple(o.factors[0].function.value(point) for o in model.objectives))
    assert exactlmp.solve(model).value == min(map(prod, outcomes))
    found = exactlmp.frontier(model, epsilon=10).vertices
    assert all(any(cost <= y[0] + 10 and co2 <= y[1] + 10 for cost, co2 in found) for y in outcomes)


@pytest.mark.skipif(not SHARED.is_dir(), reason="the sample files are not beside the checkout")
@pytest.mark.parametrize("name", ["fp1", "fp2", "fp3", "kk92", "kk90", "kky", "ss1", "ss2"])
def test_minlplibs_products_give_their_values(name):
    file = f"formats/st_glmp_{name}.lp"
    result = exactlmp.solve(exactlmp.read(SHARED / "public" / file))
    published = {"kk90": 3, "kky": F(-5, 2), "ss1": F(-172, 7), "ss2": 3}
    if name not in published:
        (entry,) = (e for e in json.loads((SHARED / "public/index.json").read_text()) if e["file"] == file)
        published[name] = F(entry["value"])
    assert (result.status, result.value) == ("optimal", published[name])
