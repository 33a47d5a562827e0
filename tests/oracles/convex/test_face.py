"""Convex rows that leave no interior."""

import random
from fractions import Fraction as F

import pytest

import exactlmp
from exactlmp.formats import parse


def model(objective, *rows, bounds="", sense="Minimize"):
    return parse(
        f"{sense}\n {objective}\nSubject To\n" + "\n".join(rows) + f"\nBounds\n{bounds}\nEnd\n", "lmp"
    )


def total(pattern, count=20):
    return " + ".join(pattern.format(j=j, k=j + 1) for j in range(count))


def ellipsoid(count):
    """Around all twos, and touched by a plane at all ones."""
    r = random.Random(count)
    rows = [[r.randint(-9, 9) for _ in range(count)] for _ in range(count)]
    squares = " + ".join(
        "(" + " + ".join(f"{a} (x{j} - 2)" for j, a in enumerate(row)) + ")^2" for row in rows
    )
    normal = [sum(sum(row) * row[j] for row in rows) for j in range(count)]
    plane = " + ".join(f"{a} x{j}" for j, a in enumerate(normal))
    return f"{squares} <= {sum(normal)}", f"{plane} <= {sum(normal)}"


BALL = f"{total('x{j}^2')} <= 20"
PLANE = f"{total('x{j}')} >= 20"
WEIGHTED = total("{k} x{j}")
CASES = {
    "a ball touches a plane": (model(f"({WEIGHTED}) * (x0 + 1)", BALL, PLANE), 420),
    "maximised": (model(f"({WEIGHTED}) * (x0 + 1)", BALL, PLANE, sense="Maximize"), 420),
    "two balls": (model(WEIGHTED, BALL, f"{total('(x{j} - 3)^2')} <= 80"), 210),
    "an ellipsoid": (model(total("{k} x{j}", 12), *ellipsoid(12)), 78),
    "a concave row and a bound": (model(WEIGHTED + " + 1", f"0 - ({total('(x{j} + 1)^2')}) >= -20"), 1),
    "a disc is left": (
        model(f"{WEIGHTED} - 3 s - 4 t", BALL, PLANE, "s^2 + t^2 + x0^2 <= 26"),
        185,
    ),
    "twice over": (
        model(f"{WEIGHTED} + s + 2 t", BALL, PLANE, "s^2 + t^2 - x3 <= 1", "s + t >= 2"),
        213,
    ),
    "far away": (
        model("x + 2 y + 3 z", "(x - 1e6)^2 + (y - 1e6)^2 + z^2 <= 3", "x + y + z >= 2000003"),
        3_000_006,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_optimum_is_enclosed_without_cutting_planes(name):
    given, value = CASES[name]
    result = exactlmp.solve(given, gap="1e-12")
    assert result.status in ("bounded", "optimal") and result.stats.get("kelley_steps", 0) < 20
    assert result.lower <= value <= result.upper <= result.lower * (1 + F(2, 10**12))


def test_a_ray_on_the_face():
    assert exactlmp.solve(model(f"{WEIGHTED} - s", BALL, PLANE)).status == "unbounded"


def test_nothing_is_left_on_the_face():
    given = model(WEIGHTED, BALL, PLANE, "s^2 + t^2 - x3 <= 1 - 1e-20", "s + t >= 2")
    assert exactlmp.solve(given).status == "infeasible"


def test_a_cap_at_the_least_variance_leaves_one_long_point():
    ball, _ = ellipsoid(14)
    form, budget = ball.partition(" <= ")[0], f"{total('x{j}', 14)} = 1"
    least = exactlmp.solve(model(form, budget))
    result = exactlmp.solve(model(total("{k} x{j}", 14), f"{form} <= {least.value}", budget))
    assert (result.status, result.x) == ("bounded", least.x)


def test_a_frontier_on_the_face():
    given = model(f"a: {WEIGHTED} + s\n b: x1 - x2 + t", BALL, PLANE, "s + t >= 1")
    found = exactlmp.frontier(given, epsilon="1e-6")
    assert found.status == "approximate"
    assert sorted([round(y, 4) for y in vertex] for vertex in found.vertices) == [[210, 1], [211, 0]]


def test_two_cylinders_touch_along_a_line_that_a_ball_cuts_short():
    """They leave x = z and y = 1 - z, and the ball ends that line at 3 z^2 - 2 z = 4."""
    cylinders = [f"(x - z + 1 - {a})^2 + (y + z - {a})^2 <= 2" for a in (0, 2)]
    given = model("z", *cylinders, "x^2 + y^2 + z^2 <= 5", bounds="y free", sense="Maximize")
    result = exactlmp.solve(given)
    assert result.status == "bounded" and result.stats["facial_reductions"]
    assert (3 * result.lower - 1) ** 2 <= 13 <= (3 * result.upper - 1) ** 2
