"""Large, sparse and degenerate linear models with several objectives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import hypot, pi, sin
from random import Random
from typing import NamedTuple

from ..errors import ModelError
from ..model import ZERO, Factor, Function, Model, Objective, Row, Variable


def _decimal(value: float, places: int = 3) -> Fraction:
    return Fraction(value) if isinstance(value, int) else Fraction(f"{value:.{places}f}")


class _Sheet:
    """A linear model that is filled in by name. Numbers are rounded to three decimals."""

    def __init__(self, objectives: Sequence[str], wanted: int) -> None:
        if wanted > len(objectives):
            raise ModelError(f"this family has at most {len(objectives)} objectives: {', '.join(objectives)}")
        self._objectives: dict[str, dict[int, Fraction]] = {name: {} for name in objectives[:wanted]}
        self._variables: list[Variable] = []
        self._positions: dict[str, int] = {}
        self._rows: list[Row] = []

    def variable(self, name: str, most: float | None, rates: Sequence[float] = ()) -> None:
        """It is not negative, and `rates` are its coefficients in the objectives."""
        for terms, rate in zip(self._objectives.values(), rates):
            terms[len(self._variables)] = _decimal(rate)
        self._positions[name] = len(self._variables)
        self._variables.append(Variable(name, ZERO, None if most is None else _decimal(most)))

    def row(self, name: str, terms: Mapping[str, float], upper: float, is_equation: bool = False) -> None:
        function = Function.of({self._positions[key]: _decimal(a) for key, a in terms.items()})
        self._rows.append(Row(name, function, _decimal(upper) if is_equation else None, _decimal(upper)))

    def model(self) -> Model:
        lines = (Objective(name, "min", (Factor(Function.of(t)),)) for name, t in self._objectives.items())
        return Model(tuple(self._variables), tuple(self._rows), tuple(lines))


class _Plant(NamedTuple):
    name: str
    capacity: int
    ramp: int
    # Cost, CO2 and water for each MWh.
    rates: tuple[float, float, float]


_PLANTS = (
    _Plant("lignite", 350, 60, (22.4, 1.1, 2.2)),
    _Plant("coal", 400, 90, (35.1, 0.85, 1.9)),
    _Plant("gas", 450, 200, (58.3, 0.37, 0.8)),
    _Plant("peaker", 250, 250, (95.7, 0.55, 0.05)),
    _Plant("biomass", 120, 40, (88, 0.05, 2.0)),
)
_SOURCES = (*(plant.name for plant in _PLANTS), "sun", "wind", "import", "discharge")


def dispatch(hours: int, seed: int, objectives: int = 2) -> Model:
    """Cost, CO2 and water of a power system with five ramping plants, sun, wind, imports and a battery."""
    random, sheet = Random(f"dispatch-{seed}"), _Sheet(("cost", "co2", "water"), objectives)
    wind, demands = 200.0, []
    for t in range(hours):
        demands.append(round(900 + 250 * _daily(t, 8) + random.gauss(0, 30), 1))
        sun = max(0, _daily(t % 24, 6)) * 400 * random.uniform(0.5, 1)
        wind = min(500, max(0, wind + random.gauss(0, 25)))
        sheet.variable(f"import_{t}", 200, (round(60 + 25 * _daily(t, 10) + random.gauss(0, 8), 1), 0.45))
        for plant in _PLANTS:
            sheet.variable(f"{plant.name}_{t}", plant.capacity, plant.rates)
        for name, most in {"sun": sun, "wind": wind, "charge": 150, "discharge": 150, "level": 600}.items():
            sheet.variable(f"{name}_{t}", round(most, 1))
    for t, demand in enumerate(demands):
        for name, _, ramp, _ in _PLANTS if t else ():
            sheet.row(f"up_{name}_{t}", {f"{name}_{t}": 1, f"{name}_{t - 1}": -1}, ramp)
            sheet.row(f"down_{name}_{t}", {f"{name}_{t}": -1, f"{name}_{t - 1}": 1}, ramp)
        sheet.row(f"balance_{t}", {f"{name}_{t}": 1 for name in _SOURCES} | {f"charge_{t}": -1}, demand, True)
        # The battery ends as full as it began.
        stored = {f"level_{(t - 1) % hours}": -0.999, f"charge_{t}": -0.92, f"discharge_{t}": 1.087}
        stored[f"level_{t}"] = stored.get(f"level_{t}", 0) + 1
        sheet.row(f"store_{t}", stored, 0, True)
    return sheet.model()


def _daily(hour: int, rising_at: int) -> float:
    return sin((hour - rising_at) * pi / 12)


_FACTORIES, _DEPOTS = 3, 4
# Cost, CO2 and hours for each tonne and kilometre.
_MODES = {"road": (0.09, 0.062, 0.014), "rail": (0.13, 0.022, 0.03)}


def supply_chain(weeks: int, shops: int, seed: int, objectives: int = 2) -> Model:
    """Cost, CO2 and time in transit of three factories that stock four depots, which serve the shops."""
    random, sheet = Random(f"supply-{seed}"), _Sheet(("cost", "co2", "transit"), objectives)
    factories, depots, outlets = (
        [(random.uniform(0, 800), random.uniform(0, 800)) for _ in range(count)]
        for count in (_FACTORIES, _DEPOTS, shops)
    )

    def route(name: str, most: float | None, mode: str, *ends: tuple[float, float]) -> str:
        (x, y), (u, v) = ends
        distance = 20 + hypot(x - u, y - v)
        sheet.variable(name, most, [round(r * distance * random.uniform(0.8, 1.2), 2) for r in _MODES[mode]])
        return name

    for t in range(weeks):
        balances: list[dict[str, float]] = [{f"stock_{d}_{t}": -1} for d in range(_DEPOTS)]
        for d, balance in enumerate(balances):
            sheet.variable(f"stock_{d}_{t}", 30 * shops, (1.5, 0.3))
            balance.update({f"stock_{d}_{t - 1}": 1} if t else {})
        for f, factory in enumerate(factories):
            rates = round(random.uniform(40, 60) + 10 * f, 1), round(random.uniform(50, 70) - 15 * f, 1)
            sheet.variable(f"make_{f}_{t}", 25 * shops, rates)
            shipped: dict[str, float] = {f"make_{f}_{t}": -1}
            for d, depot in enumerate(depots):
                for mode, most in (("road", None), ("rail", 6 * shops)):
                    name = route(f"{mode}_{f}_{d}_{t}", most, mode, factory, depot)
                    shipped[name] = balances[d][name] = 1
            sheet.row(f"factory_{f}_{t}", shipped, 0, True)
        for s, outlet in enumerate(outlets):
            names = [route(f"serve_{d}_{s}_{t}", None, "road", at, outlet) for d, at in enumerate(depots)]
            for balance, name in zip(balances, names):
                balance[name] = -1
            demand = round((45 + 15 * sin(t * pi / 26)) * random.uniform(0.8, 1.2))
            sheet.row(f"shop_{s}_{t}", dict.fromkeys(names, 1), demand, True)
        for d, balance in enumerate(balances):
            sheet.row(f"depot_{d}_{t}", balance, 0, True)
    return sheet.model()


def flows(rows: int, columns: int, seed: int, objectives: int = 2) -> Model:
    """A flow across a grid, from each node of its first column to each of its last; prices from 1 to 100."""
    random = Random(f"flows-{seed}")
    sheet = _Sheet([f"f{k + 1}" for k in range(objectives)], objectives)
    nodes: dict[tuple[int, int], dict[str, float]] = {(i, j): {} for i in range(rows) for j in range(columns)}
    for i, j in nodes:
        for head in filter(nodes.__contains__, [(i, j + 1), (i + 1, j), (i - 1, j)]):
            name = f"x{i}_{j}_to_{head[0]}_{head[1]}"
            sheet.variable(name, random.randint(10, 40), [random.randint(1, 100) for _ in range(objectives)])
            nodes[i, j][name], nodes[head][name] = 1, -1
    for (i, j), arcs in nodes.items():
        sheet.row(f"node{i}_{j}", arcs, 10 * ((j == 0) - (j == columns - 1)), True)
    return sheet.model()


def with_objectives(base: Model, objectives: int, seed: int) -> Model:
    """The model with random objectives added, up to so many; each minimises prices from 1 to 100.

    A variable with only an upper bound gets a negative price and a free one none, so each has a minimum.
    """
    if objectives <= len(base.objectives):
        raise ModelError(f"ask for more objectives than the {len(base.objectives)} that the model has")
    random, taken = Random(seed), {line.name for line in base.objectives} | {row.name for row in base.rows}
    signs = [1 if v.lower is not None else 0 if v.upper is None else -1 for v in base.variables]
    added = []
    for k in range(len(base.objectives), objectives):
        name = f"random{k + 1}"
        while name in taken:
            name += "_"
        prices = {j: Fraction(sign * random.randint(1, 100)) for j, sign in enumerate(signs)}
        added.append(Objective(name, "min", (Factor(Function.of(prices)),)))
    return replace(base, objectives=(*base.objectives, *added), cone=None)
