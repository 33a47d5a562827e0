"""Models on which plain branching never ends, or that floating point gets wrong."""

from fractions import Fraction
from itertools import product

import pytest

import exactlmp
from exactlmp.formats import parse
from tests.support.answers import assert_certified


def model_of(objective, rows, bounds, generals):
    return parse(f"{objective}\nSubject To\n{rows}\nBounds\n{bounds}\nGenerals\n{generals}\nEnd\n", "lmp")


def solved(*parts, **options):
    model = model_of(*parts)
    result = exactlmp.solve(model, time_limit=60, **options)
    assert_certified(result, model)
    return result


@pytest.mark.parametrize("pure", [False, True])
@pytest.mark.parametrize("objective", ["Minimize\nx", "Maximize\nx", "Maximize\n(x + 1) * (y + 2)"])
@pytest.mark.parametrize(
    "rows", ["2 x - 2 y = 1", "1/3 <= 7 x - 11 y + 13 z <= 2/3", "x + y - 2 z = 0\nx - y - 2 w = 1"]
)
def test_an_endless_strip_with_no_whole_point_is_infeasible(objective, rows, pure):
    result = solved(objective, rows, "x free\ny free\nz free\nw free", "x y z w", pure=pure)
    assert result.status == "infeasible"


@pytest.mark.parametrize("objective", ["Maximize\nx", "Maximize\n(x + 1) * (y + 2)", "Minimize\n-x^2"])
def test_an_unbounded_model_has_a_whole_point_and_a_ray(objective):
    result = solved(objective, "3 x - 7 y = 2", "", "x y")
    assert result.status == "unbounded"
    assert 3 * result.x["x"] - 7 * result.x["y"] == 2 and result.x["x"].denominator == 1
    assert 3 * result.ray["x"] == 7 * result.ray["y"] > 0


@pytest.mark.parametrize("big", ["1e6", "1e12", "1e19"])
def test_a_trickle_through_a_big_m_row_pays_the_fixed_cost(big):
    rows = f"flow - {big} open <= 0\nflow + bought >= 0.001"
    result = solved("Minimize\n5 open + flow + 10000 bought", rows, "open <= 1", "open")
    assert (result.status, result.value) == ("optimal", Fraction("5.001"))


def division(utilities):
    agents, goods = range(len(utilities)), range(len(utilities[0]))
    shares = [" + ".join(f"{u} x{i}_{j}" for j, u in enumerate(utilities[i])) for i in agents]
    rows = [" + ".join(f"x{i}_{j}" for i in agents) + " = 1" for j in goods]
    names = " ".join(f"x{i}_{j}" for i in agents for j in goods)
    return "Maximize\n" + " * ".join(f"({share})" for share in shares), "\n".join(rows), "", names


def test_with_fewer_goods_than_agents_welfare_is_zero():
    result = solved(*division([[1 + (7 * i + 3 * j * j) % 19 for j in range(7)] for i in range(8)]))
    assert (result.status, result.value) == ("optimal", 0)


def test_equal_goods_are_dealt_out_evenly():
    result = solved(*division([[100] * 17] * 5))
    assert (result.status, result.value) == ("optimal", 100**5 * 3**3 * 4**2)


def test_seven_digit_weights_are_not_rounded():
    weights = [9999991, 9999973, 9999971, 9999943, 9999937, 9999931, 9999929, 9999907]
    total = " + ".join(f"{w} x{j}" for j, w in enumerate(weights))
    names, capacity = [f"x{j}" for j in range(8)], sum(weights[2:6]) - 1
    result = solved(
        f"Maximize\n{total}", f"{total} <= {capacity}", f"{', '.join(names)} <= 1", " ".join(names)
    )
    sums = (sum(w * x for w, x in zip(weights, xs)) for xs in product((0, 1), repeat=8))
    assert result.value == max(value for value in sums if value <= capacity)


def test_an_infinite_nondominated_set_ends_with_the_reason():
    model = model_of("Minimize\na: x\nb: y", "x + y >= 0", "x free\ny free", "x y")
    result = exactlmp.frontier(model)
    assert_certified(result, model)
    assert result.status == "limit"
    assert any("infinite" in note for note in result.notes)


def test_if_every_outcome_is_dominated_the_frontier_is_unbounded():
    model = model_of("Minimize\na: -x\nb: y", "2 x - 3 z = 1", "", "x y z")
    assert exactlmp.frontier(model).status == "unbounded"


def test_an_unsupported_point_is_listed_and_can_be_selected():
    model = model_of("Minimize\nf: 3 b + 2 c\ng: 3 a + 2 c", "a + b + c = 1", "", "a b c")
    assert exactlmp.frontier(model).vertices == [[0, 3], [2, 2], [3, 0]]
    assert exactlmp.select(model, [1, 1]).x["c"] == 1


def test_plants_that_ramps_keep_from_switching(monkeypatch):
    """A least output above the ramp ties each hour's switch to the next, which probing finds."""
    monkeypatch.setattr("exactlmp.integer.nondominated._UNCUT_NODES", 0)
    monkeypatch.setattr("exactlmp.branching.diving.Diver.dive_nodes", 1)
    demands, hours = [50, 70, 45, 80], range(4)
    cost = " + ".join(f"2 x{t} + 40 on{t} + 5 y{t}" for t in hours)
    rows = [f"x{t} + y{t} = {d}\nx{t} - 100 on{t} <= 0\nx{t} - 40 on{t} >= 0" for t, d in enumerate(demands)]
    rows += [f"-30 <= x{t} - x{t + 1} <= 30" for t in hours[:-1]]
    switches = [f"on{t}" for t in hours]
    objectives = f"Minimize\ncost: {cost}\nco2: " + " + ".join(f"x{t}" for t in hours)
    model = model_of(objectives, "\n".join(rows), ", ".join(switches) + " <= 1", " ".join(switches))
    result = exactlmp.frontier(model, epsilon=10)
    assert_certified(result, model)
    # The plant is off throughout, or on throughout with a total output from 160 to 240.
    total = 5 * sum(demands)
    for y in [(total, 0), *((total + 160 - 3 * output, output) for output in range(160, 241))]:
        assert any(a <= y[0] + 10 and b <= y[1] + 10 for a, b in result.vertices)
    trees = [box["tree"] for box in result.certificate["proof"]["boxes"]]
    assert any(sorted(column["values"]) == [-1, 1] for tree in trees for column in tree["columns"])


def test_a_factor_may_span_more_than_floating_point_does():
    result = solved("Maximize\nx * (5 - 1e400 x + x)", "", "-2 <= x <= 2", "x")
    assert (result.status, result.lower) == ("optimal", 0)
