"""A model from matrices, in the manner of scipy.optimize.linprog and milp."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from math import inf
from numbers import Real
from typing import Any

from ..arithmetic.numerals import Number, shorten
from ..building.builder import ModelBuilder
from ..building.refusals import quoted, unsupported
from ..errors import ModelError
from ..formats.snapping import snapped
from ..model import ONE, ZERO, Factor, Function, Model, Product
from .building import exponent, number, senses, within

_Entries = dict[int, Fraction]
_SEMI_KINDS: dict[object, str] = {2: "semi-continuous", 3: "semi-integer"}


def from_arrays(
    C: Any,
    d: Any = None,
    *,
    A_ub: Any = None,
    b_ub: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    bounds: Any = (0, None),
    integrality: Any = None,
    sense: str | Sequence[str] = "min",
    exponents: Sequence[Number] | None = None,
    variable_names: Sequence[str] | None = None,
    factor_names: Sequence[str] | None = None,
    snap: bool = False,
) -> Model:
    """The model whose factors, or objectives, are C x + d, with A_ub x <= b_ub and A_eq x = b_eq.

    Matrices are lists of rows, numpy arrays or scipy sparse matrices. A float means its shortest
    decimal, so 0.1 is 1/10. **Variables are nonnegative by default**: `bounds` is one (lower, upper) for
    all or one for each, with None for no bound. `sense` is "min" or "max", for all rows of C or for each.
    `integrality` is 0 (continuous) or 1 (integer), for all variables or for each.
    Names default to x1, x2, ... and f1, f2, ...; rows are ub1, ub2, ... and eq1, eq2, ...
    `snap` replaces numbers within floating-point noise of a simpler one. Bad input is a ModelError.
    """
    coefficients, width = _matrix("C", C, None)
    if not coefficients or not width:
        raise ModelError("C needs at least one row and one column")
    count = len(coefficients)
    constants = [ZERO] * count if d is None else _numbers("d", d, count, "row of C")
    powers = [ONE] * count
    if exponents is not None:
        with within("exponents"):
            powers = list(map(exponent, _vector(exponents, count, "row of C")))
    builder = ModelBuilder(multiplies=True)
    labels = _names("factor_names", factor_names, count, "f")
    for name, direction, entries, constant, power in zip(
        labels, senses(sense, count), coefficients, constants, powers
    ):
        builder.add_objective(name, direction, Product(ONE, (Factor(Function.of(entries, constant), power),)))
    names = _names("variable_names", variable_names, width, "x")
    for name, ends, integer in zip(names, _bounds(bounds, width), _integrality(integrality, names)):
        builder.add_variable(name, *ends, integer)
    _add_rows(builder, "ub", A_ub, b_ub)
    _add_rows(builder, "eq", A_eq, b_eq)
    model = builder.model()
    return snapped(model) if snap else model


def _add_rows(builder: ModelBuilder, kind: str, matrix: Any, sides: Any) -> None:
    if matrix is None and sides is None:
        return
    if matrix is None or sides is None:
        raise ModelError(f"A_{kind} and b_{kind} must be given together")
    rows, _ = _matrix(f"A_{kind}", matrix, len(builder.columns))
    limits = _numbers(f"b_{kind}", sides, len(rows), f"row of A_{kind}")
    for i, (entries, side) in enumerate(zip(rows, limits), 1):
        builder.add_row(f"{kind}{i}", Function.of(entries), side if kind == "eq" else None, side)


def _is_list(value: Any) -> bool:
    is_ordered = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set)
    return is_ordered and getattr(value, "ndim", 1) > 0


def _plain(value: Any) -> Any:
    """Arrays of other kinds (np.matrix, pandas, sympy) as something that iterates over its rows."""
    if hasattr(value, "toarray"):
        return value.toarray()
    if hasattr(value, "__array__"):
        import numpy

        if numpy.ma.is_masked(value):
            raise ModelError("an entry is masked")
        # Not tolist(), which would turn the float32 0.1 into 0.10000000149011612.
        array = numpy.asarray(value)
        return (array.astype(int) if array.dtype == bool else array)[()]
    return value


def _matrix(name: str, given: Any, width: int | None) -> tuple[list[_Entries], int]:
    if hasattr(given, "tocoo") and given.ndim == 2:
        rows, widths = _sparse_rows(name, given), [given.shape[1]]
    else:
        with within(name):
            listed = _plain(given)
            lines: list[Any] = [_plain(line) for line in listed] if _is_list(listed) else [None]
        if not all(map(_is_list, lines)):
            raise ModelError(f"{name} must be a matrix: a list of rows, even if there is only one")
        lines = [list(line) for line in lines]
        rows = [_entries(f"{name}[{i}, ", enumerate(line)) for i, line in enumerate(lines)]
        widths = [len(line) for line in lines]
    expected = next(iter(widths), 0) if width is None else width
    for found in widths:
        if found != expected:
            raise ModelError(f"{name} has a row of {found} entries, but C starts with one of {expected}")
    return rows, expected


def _sparse_rows(name: str, given: Any) -> list[_Entries]:
    cells = given.tocoo()
    rows: list[list[tuple[int, Any]]] = [[] for _ in range(given.shape[0])]
    for i, j, value in zip(cells.row.tolist(), cells.col.tolist(), _plain(cells.data)):
        rows[i].append((j, value))
    return [_entries(f"{name}[{i}, ", row) for i, row in enumerate(rows)]


def _entries(place: str, cells: Iterable[tuple[int, Any]]) -> _Entries:
    """Cells that a sparse matrix lists twice add up, as in scipy, but without rounding."""
    entries: _Entries = {}
    for j, value in cells:
        if isinstance(value, int | float) and value == 0:
            continue
        try:
            entries[j] = entries[j] + number(value) if j in entries else number(value)
        except ModelError as error:
            raise ModelError(f"{place}{j}]: {error.cause}") from None
    return entries


def _vector(given: Any, size: int, each: str) -> list[Any]:
    """Like linprog, this also takes a matrix of one row or one column, and a lone number."""
    listed = _plain(given)
    entries = list(listed) if _is_list(listed) else [listed]
    if entries and all(map(_is_list, entries)):
        lines = [list(line) for line in entries]
        if len(lines) > 1 and any(len(line) != 1 for line in lines):
            raise ModelError("expected a vector, not a matrix")
        entries = [entry for line in lines for entry in line]
    if len(entries) != size:
        raise ModelError(f"expected {size} entries, one for each {each}, but there are {len(entries)}")
    return entries


def _numbers(name: str, given: Any, size: int, each: str) -> list[Fraction]:
    with within(name):
        listed = _vector(given, size, each)
    entries = _entries(f"{name}[", enumerate(listed))
    return [entries.get(i, ZERO) for i in range(size)]


def _names(option: str, given: Sequence[str] | None, size: int, prefix: str) -> list[str]:
    if given is None:
        return [f"{prefix}{k + 1}" for k in range(size)]
    with within(option):
        names = _vector(given, size, "column of C" if prefix == "x" else "row of C")
        if not all(isinstance(name, str) and name for name in names):
            raise ModelError("each name must be a string that is not empty")
    return list(map(str, names))


def _integrality(given: Any, names: list[str]) -> list[bool]:
    with within("integrality"):
        listed = _plain(0 if given is None else given)
        codes = list(listed) if _is_list(listed) else [listed]
        if len(codes) == 1 and not _is_list(codes[0]):
            codes *= len(names)
        codes = list(map(_plain, _vector(codes, len(names), "column of C")))
        for name, code in zip(names, codes):
            if not isinstance(code, Real) or code not in (0, 1, *_SEMI_KINDS):
                raise ModelError(f"an entry is 0 (continuous) or 1 (integer), not {shorten(str(code))}")
            if kind := _SEMI_KINDS.get(code):
                raise unsupported(f"{code} makes {quoted(name)} {kind}, and {kind} variables", None)
    return list(map(bool, codes))


def _bounds(given: Any, width: int) -> list[tuple[Fraction | None, Fraction | None]]:
    with within("bounds"):
        if hasattr(given, "lb") and hasattr(given, "ub"):  # scipy.optimize.Bounds, which milp takes
            given = list(zip(given.lb, given.ub))
        listed = _plain((0, None) if given is None else given)
        pairs = (list(listed) or [(0, None)]) if _is_list(listed) else [listed]
        if not any(map(_is_list, pairs)):
            pairs = [pairs]
        if len(pairs) not in (1, width) or not all(map(_is_list, pairs)):
            raise ModelError(f"expected one pair (lower, upper), or {width} of them")
        ends = [_pair(list(pair)) for pair in pairs]
    return ends * width if len(ends) == 1 else ends


def _pair(ends: list[Any]) -> tuple[Fraction | None, Fraction | None]:
    if len(ends) != 2 or any(map(_is_list, ends)):
        raise ModelError("each bound is a pair (lower, upper), with None for no bound")
    if ends[0] == inf or ends[1] == -inf:
        raise ModelError("a lower bound cannot be +infinity, nor an upper bound -infinity")
    lower, upper = (None if end is None or end in (inf, -inf) else number(end) for end in ends)
    return lower, upper
