"""Small Pyomo models whose answers can be worked out by hand."""

import math

import pyomo.environ as pyo


def market(objective, sense=pyo.maximize):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, None)), pyo.Var(within=pyo.NonNegativeReals)
    m.budget = pyo.Constraint(expr=m.x + 2 * m.y <= 24)
    m.goal = pyo.Objective(expr=objective(m), sense=sense)
    return m


def solved(m, **options):
    return pyo.SolverFactory("exactlmp").solve(m, **options)


def with_suffixes(m, *names):
    for name in names:
        m.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
    return m


def plants():
    """10 units from coal (cost 2, CO2 9), gas (4, 4) and wind (7, 0), of which there are at most 4."""
    m = pyo.ConcreteModel()
    m.make = pyo.Var(["wind", "gas", "coal"], bounds=(0, None))
    m.make["wind"].setub(4)
    m.demand = pyo.Constraint(expr=sum(m.make.values()) >= 10)
    m.cost = pyo.Objective(expr=2 * m.make["coal"] + 4 * m.make["gas"] + 7 * m.make["wind"])
    m.co2 = pyo.Objective(expr=9 * m.make["coal"] + 4 * m.make["gas"])
    return m


# Objectives of the market with their senses, and the derivative of the optimum by the budget b at 24.
PRICES = [
    (lambda m: m.x + m.y, pyo.maximize, 1),
    (lambda m: -3 * m.y, pyo.minimize, -1.5),
    (lambda m: m.x * m.y, pyo.maximize, 6),  # b^2 / 8
    (lambda m: pyo.sqrt(m.x * m.y), pyo.maximize, 8**-0.5),
    (lambda m: 2 * pyo.log(m.x) + pyo.log(m.y) + 7, pyo.maximize, 3 / 24),
    (lambda m: -pyo.log10(m.x) / 3 - pyo.log10(m.y), pyo.minimize, -4 / 3 / 24 / math.log(10)),
]
