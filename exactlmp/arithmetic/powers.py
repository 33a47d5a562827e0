"""Products of rational powers: compared exactly, and enclosed by directed rounding."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, total_ordering

import gmpy2
from gmpy2 import mpq, mpz

from ..errors import ModelError
from .rationals import Rational, binary_size, magnitude

# Exact values up to this size are cheaper than logarithms; past the second they are not formed.
_CHEAP_BITS = 20_000
_LARGEST_BITS = 900_000
# Coprime bases take quadratic time, so for more terms than this, logarithms go further first.
_FEW_TERMS = 32
_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53)


@total_ordering
class Power:
    """coefficient * the product of base ** exponent. A negative base needs an integer exponent."""

    def __init__(self, coefficient: Rational, terms: Iterable[tuple[Rational, Rational]] = ()) -> None:
        self.sign, self.terms = 1, list[tuple[mpq, Rational]]()
        for base, exponent in ((coefficient, 1), *terms):
            if base == 0:
                self.sign = 0
            elif base < 0 and exponent % 2:
                self.sign = -self.sign
            self.terms.append((abs(mpq(base)), exponent))
        if not self.sign:
            self.terms = []

    def times(self, factor: Rational) -> Power:
        return Power(self.sign * factor, self.terms)

    def over(self, other: Power) -> Power:
        return Power(self.sign * other.sign, [*self.terms, *((base, -a) for base, a in other.terms)])

    @cached_property
    def _cheap(self) -> mpq | None:
        if any(a.denominator != 1 for _, a in self.terms) or _bits(self.terms) > _CHEAP_BITS:
            return None
        return _multiplied(self.sign, self.terms)

    def exact(self) -> Rational | None:
        """The value, if it is rational and not too long to write down."""
        if self._cheap is not None:
            return self._cheap
        if len(self.terms) > _FEW_TERMS:
            if all(a.denominator == 1 for _, a in self.terms) and _bits(self.terms) <= _LARGEST_BITS:
                return _multiplied(self.sign, self.terms)
            if any(multiplicity(prime, self.terms).denominator > 1 for prime in _SMALL_PRIMES):
                return None
        terms = self._whole_terms()
        return None if terms is None or _bits(terms) > _LARGEST_BITS else _multiplied(self.sign, terms)

    def _whole_terms(self) -> list[tuple[int, int]] | None:
        """The same value with coprime bases and integer exponents, if it is rational."""
        terms: list[tuple[int, int]] = []
        for base, exponent in _coprime(self.terms).items():
            degree = exponent.denominator
            root, is_exact = gmpy2.iroot(base, degree) if degree < base.bit_length() else (1, False)
            if not is_exact:
                return None
            terms.append((root, exponent.numerator))
        return terms

    def log_range(self, bits: int) -> tuple[mpq, mpq]:
        """Rationals around the logarithm of the size."""
        down = gmpy2.context(precision=bits, round=gmpy2.RoundDown)
        up = gmpy2.context(precision=bits, round=gmpy2.RoundUp)
        low = high = mpq(0)
        # One logarithm serves all bases with the same exponent.
        sizes: dict[Rational, list[gmpy2.mpfr]] = {}
        for base, exponent in self.terms:
            own = [gmpy2.mpfr(base, bits, down), gmpy2.mpfr(base, bits, up)]
            known = sizes.get(exponent)
            sizes[exponent] = [down.mul(known[0], own[0]), up.mul(known[1], own[1])] if known else own
        for exponent, (least, most) in sizes.items():
            ends = [exponent * mpq(down.log(least)), exponent * mpq(up.log(most))]
            low, high = low + min(ends), high + max(ends)
        return low, high

    def enclose(self, digits: int) -> tuple[Rational, Rational]:
        """Decimals of about that many digits below and above the value."""
        if not self.sign:
            return 0, 0
        if self._cheap is not None:
            ends = [abs(self._cheap)] * 2
        else:
            if max(map(abs, self.log_range(64))) > _LARGEST_BITS * 7 // 10:
                raise ModelError(
                    "the objective's value is past the limit of about 270,000 digits; divide all exponents "
                    "by one number, which keeps the best points"
                )
            bits = 4 * digits + 96
            sides = [gmpy2.context(precision=bits, round=way) for way in (gmpy2.RoundDown, gmpy2.RoundUp)]
            ends = [mpq(s.exp(gmpy2.mpfr(log, bits, s))) for s, log in zip(sides, self.log_range(bits))]
        scale = mpq(10) ** (digits + 1 - binary_size(ends[0]) * 30103 // 100000)
        low, high = (ends[0] * scale // 1) / scale, -(-ends[1] * scale // 1) / scale
        return (low, high) if self.sign > 0 else (-high, -low)

    def _compare(self, other: Power) -> int:
        if self.sign != other.sign or not self.sign:
            return self.sign - other.sign
        if self._cheap is not None and other._cheap is not None:
            return gmpy2.sign(self._cheap - other._cheap)
        quotient, bits = self.over(other), 64
        while True:
            low, high = quotient.log_range(bits)
            if low > 0 or high < 0:
                return self.sign if low > 0 else -self.sign
            if bits == 64:
                quotient = Power(1, _merged(quotient.terms))
            if bits == (64 if len(quotient.terms) <= _FEW_TERMS else 1024) and not _coprime(quotient.terms):
                return 0
            bits *= 4

    def __lt__(self, other: Power) -> bool:
        return self._compare(other) < 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Power) and self._compare(other) == 0


def _bits(terms: Sequence[tuple[Rational, Rational]]) -> Rational:
    return sum(max(b.numerator.bit_length(), b.denominator.bit_length()) * magnitude(a) for b, a in terms)


def _multiplied(sign: int, terms: Sequence[tuple[Rational, Rational]]) -> mpq:
    value = mpq(sign)
    for base, exponent in terms:
        value *= mpq(base) ** int(exponent)
    return value


def multiplicity(prime: int, terms: Sequence[tuple[Rational, Rational]]) -> Rational:
    """The prime's exponent in the product, which is whole if that is rational."""
    return sum(
        a * (gmpy2.remove(base.numerator, prime)[1] - gmpy2.remove(base.denominator, prime)[1])
        for base, a in terms
    )


def _merged(terms: Sequence[tuple[Rational, Rational]]) -> list[tuple[Rational, Rational]]:
    exponents: dict[Rational, Rational] = {}
    for base, exponent in terms:
        exponents[base] = exponents.get(base, 0) + exponent
    return [(base, exponent) for base, exponent in exponents.items() if exponent]


def coprime_basis(numbers: Iterable[int]) -> list[int]:
    """Pairwise coprime integers above 1, of whose powers each of these positive ones is a product."""
    return sorted(map(int, _coprime([(number, 1) for number in set(numbers)])))


def _coprime(terms: Sequence[tuple[Rational, Rational]]) -> dict[mpz, mpq]:
    """The product over pairwise coprime integers above 1, with nonzero exponents."""
    todo = [(mpz(b.numerator), mpq(a)) for b, a in terms] + [(mpz(b.denominator), -mpq(a)) for b, a in terms]
    done: dict[mpz, mpq] = {}
    while todo:
        number, exponent = todo.pop()
        if number == 1 or not exponent:
            continue
        for known in done:
            if (common := gmpy2.gcd(number, known)) > 1:
                (rest, count), (other, other_count) = (gmpy2.remove(n, common) for n in (number, known))
                power = done.pop(known)
                todo += [(rest, exponent), (other, power), (common, exponent * count + power * other_count)]
                break
        else:
            done[number] = exponent
    return done
