from dataclasses import replace
from fractions import Fraction
from random import Random
from threading import Event

import pytest
from hypothesis import given

import exactlmp
from exactlmp import families
from exactlmp.formats import parse
from exactlmp.proof.reader import Certificate
from tests.support import brute_force, integers, strategies
from tests.support.answers import assert_certified
from tests.support.frontiers import assert_upper_image

NETWORKS = {
    "dispatch": lambda: families.dispatch(12, 5),
    "supply chain": lambda: families.supply_chain(3, 4, 5),
    "flows": lambda: families.flows(6, 8, 5),
}
TWO_OBJECTIVES = (
    strategies.vector_models(cones=False)
    .filter(lambda model: len(model.objectives) > 1)
    .map(lambda model: replace(model, objectives=model.objectives[:2]))
)


@pytest.mark.parametrize("pure", [False, True])
@given(model=TWO_OBJECTIVES)
def test_the_frontier_is_cdds_projection(model, pure):
    result = exactlmp.frontier(model, method="sweep", pure=pure)
    assert_upper_image(result, model)
    assert_certified(result, model)


@pytest.mark.parametrize("name", NETWORKS)
def test_a_network_is_swept_and_has_the_frontier_that_a_fan_proves(name):
    model = NETWORKS[name]()
    swept, fanned = exactlmp.frontier(model), exactlmp.frontier(model, method="dual")
    assert (swept.method, fanned.method) == ("sweep", "dual")
    for key in ("status", "vertices", "facets", "directions", "incidence", "knee"):
        assert getattr(swept, key) == getattr(fanned, key)
    assert all(integers.is_feasible(model, list(x.values())) for x in swept.solutions[::7])


@given(model=TWO_OBJECTIVES)
def test_the_multipliers_of_each_facet_prove_it(model):
    result = exactlmp.frontier(model, method="sweep")
    if result.method != "sweep" or result.status != "complete":
        return
    read = Certificate(result.certificate)
    for (normal, rhs), multipliers in zip(read.facets(), read.facet_multipliers(), strict=True):
        rest = [
            sum(n * f[j] for n, (f, _) in zip(normal, brute_force.factors(model)))
            for j in range(1 + len(model.variables))
        ]
        for k, u in multipliers.items():
            row = model.rows[k]
            rest[0] += u * ((row.lower if u > 0 else row.upper) - row.function.constant)
            for j, a in row.function.linear:
                rest[1 + j] -= u * a
        assert rhs == rest[0] + sum(
            c * (v.lower if c > 0 else v.upper) for c, v in zip(rest[1:], model.variables) if c
        )


def test_auto_gives_up_the_sweep_of_an_assignment_whose_pivots_seldom_move():
    draw, names = Random(1).randint, [[f"x{i}_{j}" for j in range(30)] for i in range(30)]
    costs = [" + ".join(f"{draw(1, 20)} {name}" for row in names for name in row) for _ in "ab"]
    rows = "".join(f" {' + '.join(line)} = 1\n" for line in (*names, *zip(*names)))
    model = parse(f"Minimize\n a: {costs[0]}\n b: {costs[1]}\nSubject To\n{rows}End\n", "lmp")
    chosen, swept = exactlmp.frontier(model), exactlmp.frontier(model, method="sweep")
    assert (chosen.method, swept.method) == ("dual", "sweep")
    assert (chosen.vertices, chosen.facets) == (swept.vertices, swept.facets)


def test_rays_end_the_sweep():
    text = "Minimize\n f: x\n g: y\nSubject To\n 3x + y >= 3\n x + 4y >= 1\nBounds\n x free\n y free\nEnd"
    result = exactlmp.frontier(parse(text, "lmp"), method="sweep")
    assert (result.method, result.vertices, result.directions) == ("sweep", [[1, 0]], [[-1, 3], [4, -1]])
    assert [Fraction(result.certificate["proof"][end]) for end in ("from", "to")] == [
        Fraction(1, 4),
        Fraction(4, 5),
    ]


def test_a_half_plane_is_left_to_the_dual_method():
    text = "Minimize\n f: x\n g: y\nSubject To\n x + y >= 3\nBounds\n x free\n y free\nEnd"
    result = exactlmp.frontier(parse(text, "lmp"), method="sweep")
    assert (result.status, result.method, len(result.facets)) == ("complete", "dual", 1)


def test_three_objectives_are_refused():
    with pytest.raises(exactlmp.ModelError, match="sweep takes two objectives"):
        exactlmp.frontier(families.dispatch(2, 0, 3), method="sweep")


@pytest.fixture
def slow_pivots(monkeypatch):
    """Each pivot takes a second, and the twentieth sets the event."""
    from exactlmp.lp.basis import SparseBasis
    from exactlmp.run import clock

    seconds, stop, exchange = [0.0], Event(), SparseBasis.exchange

    def slowly(*arguments):
        seconds[0] += 1
        if seconds[0] == 20:
            stop.set()
        return exchange(*arguments)

    monkeypatch.setattr(SparseBasis, "exchange", slowly)
    for name in ("now", "worked"):
        monkeypatch.setattr(clock, name, lambda: seconds[0])
    return stop


def test_an_interrupt_leaves_points_from_end_to_end_of_the_frontier(slow_pivots):
    model = NETWORKS["dispatch"]()
    stopped, whole = exactlmp.frontier(model, stop=slow_pivots), exactlmp.frontier(model)
    assert stopped.status == "limit" and len(stopped.vertices) > 4
    assert (stopped.vertices[0], stopped.vertices[-1]) == (whole.vertices[0], whole.vertices[-1])
    for y in stopped.vertices:
        assert any(brute_force.dot(facet.normal, y) == facet.rhs for facet in whole.facets)


def test_a_sweep_that_cannot_be_checked_in_time_gives_way(slow_pivots):
    result = exactlmp.frontier(NETWORKS["dispatch"](), time_limit=60)
    assert (result.status, result.method) == ("complete", "dual")


def test_a_sweep_gives_way_early_if_its_ends_are_too_many_pivots_apart(slow_pivots, monkeypatch):
    from exactlmp.pareto.methods import sweep

    monkeypatch.setattr(sweep, "_EVENTS_TO_TIME", 5)
    result = exactlmp.frontier(NETWORKS["dispatch"](), time_limit=36)
    assert (result.status, result.method) == ("complete", "dual")
    assert result.seconds < 10
    assert exactlmp.frontier(NETWORKS["dispatch"](), time_limit=1000).method == "sweep"
