"""Random models: those of the papers, and others of the size and shape that people bring."""

from __future__ import annotations

from collections.abc import Callable

from ..model import Model
from .finance import kelly, portfolio
from .networks import dispatch, flows, supply_chain, with_objectives
from .textbook import (
    boger,
    indivisible_goods,
    liu_ehrgott,
    liu_ehrgott_convex,
    mixed_signs,
    nash_welfare,
    shao_ehrgott,
    sum_of_products,
    sum_of_ratios,
    thuy_linear,
    thuy_quadratic,
    transportation,
)

__all__ = [
    "FAMILIES",
    "boger",
    "dispatch",
    "flows",
    "indivisible_goods",
    "kelly",
    "liu_ehrgott",
    "liu_ehrgott_convex",
    "mixed_signs",
    "nash_welfare",
    "portfolio",
    "shao_ehrgott",
    "sum_of_products",
    "sum_of_ratios",
    "supply_chain",
    "thuy_linear",
    "thuy_quadratic",
    "transportation",
    "with_objectives",
]

# Each takes the factors, rows and columns that `generate` is given, and a seed.
FAMILIES: dict[str, Callable[[int, int, int, int], Model]] = {
    "shao-ehrgott": shao_ehrgott,
    "sum-of-products": sum_of_products,
    "sum-of-ratios": sum_of_ratios,
    "mixed-signs": mixed_signs,
    "nash-welfare": nash_welfare,
    "indivisible-goods": indivisible_goods,
    "transportation": transportation,
    "boger": boger,
    "thuy-linear": thuy_linear,
    "thuy-quadratic": thuy_quadratic,
    "liu-ehrgott": liu_ehrgott,
    "liu-ehrgott-convex": liu_ehrgott_convex,
    "dispatch": lambda objectives, hours, _, seed: dispatch(hours, seed, objectives),
    "supply-chain": lambda objectives, weeks, shops, seed: supply_chain(weeks, shops, seed, objectives),
    "flows": lambda objectives, rows, columns, seed: flows(rows, columns, seed, objectives),
    "kelly": lambda _, scenarios, assets, seed: kelly(scenarios, assets, seed),
    "portfolio": lambda _, observations, assets, seed: portfolio(assets, observations, seed),
    "risk-return": lambda _, observations, assets, seed: portfolio(assets, observations, seed, 1),
    "sharpe-ratio": lambda _, observations, assets, seed: portfolio(assets, observations, seed, 2),
}
