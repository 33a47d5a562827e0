"""Numbers that are hard to print, and a reader for what is printed."""

import random
from decimal import Decimal
from fractions import Fraction


def hostile_numbers(count):
    """Short and long, huge and tiny, terminating, and a hair from a power of ten or a short decimal."""
    generator = random.Random(17)

    def whole():
        return generator.randrange(1, 10 ** generator.choice([1, 2, 4, 6, 13, 17, 21, 40, 90, 700]))

    def scale():
        return Fraction(10) ** generator.choice([0, 0, 0, -3, -6, -7, 12, 15, 20, -330, 330, -4400, 4400])

    kinds = [
        lambda: Fraction(whole(), whole()),
        lambda: Fraction(generator.randint(1, 999), generator.randint(1, 999)),
        lambda: Fraction(whole(), whole()) * scale(),
        lambda: whole() * scale(),
        lambda: Fraction(whole(), 2 ** generator.randrange(80)),
        lambda: (generator.choice([1, 25]) + Fraction(generator.choice([-1, 1]), whole())) * scale(),
    ]
    return [Fraction(0), *(generator.choice([-1, 1]) * generator.choice(kinds)() for _ in range(count))]


def read_back(text):
    top, _, bottom = text.partition("/")
    return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))
