"""A secant that keeps to the margin of SPEC section 6.2 is accepted, with any number of factors."""

import ast
import os
from decimal import Decimal, localcontext
from fractions import Fraction
from random import Random

import pytest

import exactlmp.checker
from tests.checker import variants
from tests.checker import writing as w
from tests.checker.stored import FOLDER, is_rejected, verdict

IS_LONG_RUN = "EXACTLMP_EXAMPLES" in os.environ
UNIT = Fraction(1, 2**55)
TINY, LARGE = Fraction(1, 10**9), Fraction(2, 3)


def exponents_of(size, scale):
    random = Random(size)
    return [random.randint(1, 1000) * scale for _ in range(size)]


def with_margin(exponents, margin):
    """The lower corner is optimal. Past a split just above it, one secant has this margin, to 40 digits."""
    random, size = Random(1), len(exponents)
    least = [random.randrange(2, 1000) for _ in exponents]
    about = w.model(*((end, None) for end in least), exponents=exponents, coefficient="3/7")
    with localcontext(prec=80):
        step = margin / exponents[0]
        at = least[0] * Fraction((Decimal(step.numerator) / step.denominator).exp())
    grid = [at.numerator, *(end * at.denominator for end in (*least[1:], 2000))]
    above = w.tree(grid, list(range(size)), [size] * size, ["secant 0"], over=at.denominator)
    faces = [w.cut([int(i == j) for j in range(size)], end) for i, end in enumerate(least)]
    node = w.narrow(faces, w.rule("split", factor=0, at=str(at), below=w.CORNER, above=above))
    above_all = "1" + "000" * int(sum(exponents) + 1)
    return w.bounds(about, "optimal", 0, above_all, w.sparse(*least), node)


def is_accepted(checker, certificate):
    return verdict(checker, certificate).endswith("the certificate's point is optimal")


def with_sixty_bits():
    source = variants.SOURCES["tree"].replace("LOG_BITS = 68", "LOG_BITS = 60")
    assert source != variants.SOURCES["tree"]
    return variants.load("tree", ast.parse(source))


def test_the_specification_states_this_margin():
    assert "*margin* 2^−55 · (p + Σ a_i)" in (FOLDER / "SPEC.md").read_text("utf-8")


@pytest.mark.parametrize(("size", "scale"), [(1, TINY), (1, LARGE), (2, LARGE), (100, TINY)])
def test_sixty_bits_are_enough_for_it(size, scale):
    exponents = exponents_of(size, scale)
    assert is_accepted(with_sixty_bits(), with_margin(exponents, UNIT * (size + sum(exponents))))


def test_they_are_not_enough_for_a_margin_that_does_not_grow():
    exponents = exponents_of(100, TINY)
    certificate = with_margin(exponents, UNIT * (1 + sum(exponents)))
    assert is_rejected(with_sixty_bits(), certificate, "the secant gives less than the claimed bound")


# The time grows with the square of the size, so only a long run goes to the limit.
@pytest.mark.parametrize(("size", "scale"), [(1, LARGE), (1000 if IS_LONG_RUN else 300, TINY)])
def test_the_checker_accepts_even_that_up_to_its_limit_on_factors(size, scale):
    exponents = exponents_of(size, scale)
    assert is_accepted(exactlmp.checker, with_margin(exponents, UNIT * (1 + sum(exponents))))
