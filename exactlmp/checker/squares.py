"""A quadratic less some squares must be diagonally dominant (SPEC section 3.4)."""

from __future__ import annotations

from collections import Counter, defaultdict
from fractions import Fraction
from math import gcd

from .reading import Rational, Sparse, require

MAX_SPARE_TERMS = 1_000_000
_PACKED_BITS = 512

Products = list[tuple[int, int, int]]


def require_dominant_rest(products: Products, squares: list[tuple[Fraction, Sparse]]) -> None:
    """A square is its weight times that of the base's integers."""
    most = MAX_SPARE_TERMS + 10 * len({(i, j) if i < j else (j, i) for i, j, _ in products})
    # Any positive scale would do. Squares often share a denominator, and then ints serve.
    scale, share = (squares[0][0].denominator, squares[0][0].numerator) if squares else (1, 0)
    products = [(i, j, scale * a) for i, j, a in products]
    if len({weight for weight, _ in squares}) == 1 and (
        packed := _summed([base for _, base in squares], most)
    ):
        products, squares = products + [(i, j, -share * a) for i, j, a in packed], []
    # Each term lies in the row of its variable with fewer products, and each row has one denominator.
    counts = Counter(j for product in products for j in product[:2]) if squares else Counter[int]()
    rows: dict[int, dict[int, int]] = defaultdict(dict)
    overs: dict[int, int] = defaultdict(lambda: 1)
    for i, j, a in products:
        if (counts[i], i) > (counts[j], j) if squares else i > j:
            i, j = j, i
        rows[i][j] = rows[i].get(j, 0) + a
    terms = sum(map(len, rows.values()))
    for weight, base in squares:
        require(max(terms, len(base.at) ** 2 // 2) <= most, "the squares are past the limit on terms")
        entries = sorted(zip(base.at, base.values), key=lambda entry: (counts[entry[0]], entry[0]))
        for position, (i, a) in enumerate(entries):
            top, bottom = (weight * (scale * a * overs[i])).as_integer_ratio()
            row = rows[i] if bottom == 1 else {j: value * bottom for j, value in rows[i].items()}
            row[i], twice, terms = row.get(i, 0) - top * a, 2 * top, terms - len(row)
            for j, b in entries[position + 1 :]:
                row[j] = row.get(j, 0) - twice * b
            if bottom > 1:
                common = gcd(overs[i] * bottom, *row.values())
                rows[i] = {j: value // common for j, value in row.items()}
                overs[i] = overs[i] * bottom // common
            terms += len(row)
    slack: dict[int, Rational] = defaultdict(int)
    for i, row in rows.items():
        for j, value in row.items():
            left = value if i == j else -abs(value)
            part = Fraction(left, overs[i]) if overs[i] > 1 else left
            slack[i] += part
            slack[j] += part
    require(all(s >= 0 for s in slack.values()), "the squares do not show that the quadratic is convex")


def _summed(bases: list[Sparse], most: int) -> Products:
    """The sum of the squares, or nothing unless they are dense and short.

    A row is one long integer with a slot for each entry, so one multiplication does the work of a loop.
    """
    used = sorted({j for base in bases for j in base.at}, reverse=True)
    longest = max((abs(value) for base in bases for value in base.values), default=0).bit_length()
    size = (2 * longest + len(bases).bit_length()) // 8 + 1
    is_dense = 4 * len(used) ** 2 < sum(len(base.at) ** 2 for base in bases)
    if not is_dense or len(used) ** 2 > most or 8 * size > _PACKED_BITS:
        return []
    shifts, totals = {j: 8 * size * slot for slot, j in enumerate(used)}, dict.fromkeys(used, 0)
    for base in bases:
        packed = 0
        for j, value in zip(base.at[::-1], base.values[::-1]):
            packed += value << shifts[j]
            totals[j] += value * packed
    # No entry's size reaches half a slot, so with that added, none borrows from the next.
    half, halves, products = 1 << 8 * size - 1, 0, []
    for slot, i in enumerate(used):
        halves += half << shifts[i]
        data = (totals[i] + halves).to_bytes(size * (slot + 1), "little")
        for j, start in zip(used, range(0, len(data), size)):
            entry = int.from_bytes(data[start : start + size], "little") - half
            products.append((i, j, entry if i == j else 2 * entry))
    return products
