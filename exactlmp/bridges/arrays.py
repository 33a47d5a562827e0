"""A model from matrices, in the manner of scipy.optimize.linprog and milp."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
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
from .labels import LabelAxis, aligned_matrix, aligned_square, aligned_vector, is_frame, is_series, name_of

_Entries = dict[int, Fraction]
_Quadratic = dict[tuple[int, int], Fraction]
_UPPER_FIRST = (["upper", "lower"], ["ub", "lb"], ["max", "min"], ["high", "low"])
_SEMI_KINDS: dict[object, str] = {2: "semi-continuous", 3: "semi-integer"}


def from_arrays(
    C: Any,
    d: Any = None,
    *,
    Q: Any = None,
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
    """The model whose factors, or objectives, are x'Qx + C x + d, with A_ub x <= b_ub and A_eq x = b_eq.

    Matrices are lists of rows, numpy arrays, scipy sparse matrices or DataFrames. A float means its shortest
    decimal, so 0.1 is 1/10. **Variables are nonnegative by default**: `bounds` is one (lower, upper) for
    all or one for each, with None for no bound. `sense` is "min" or "max", for all rows of C or for each.
    `integrality` is 0 (continuous) or 1 (integer), for all variables or for each.
    `Q` is not halved, so a covariance gives the variance. It is a list with a matrix or None for each row
    of C, or a dict by name; a lone matrix goes to the only row of C, or to its only row of zeros.
    pandas objects are matched by label, and their labels are the names. Otherwise names default to
    x1, x2, ... and f1, f2, ...; rows are ub1, ub2, ... and eq1, eq2, ...
    `snap` replaces numbers within floating-point noise of a simpler one. Bad input is a ModelError.
    """
    columns = LabelAxis("variables", "C", _names("variable_names", variable_names))
    factors = LabelAxis("objectives", "C", _names("factor_names", factor_names))
    coefficients, width = _matrix("C", aligned_matrix("C", C, factors, columns), None)
    if not coefficients or not width:
        raise ModelError("C needs at least one row and one column")
    count, d = len(coefficients), aligned_vector("d", d, factors)
    constants = [ZERO] * count if d is None else _numbers("d", d, count, "row of C")
    powers, exponents = [ONE] * count, aligned_vector("exponents", exponents, factors)
    if exponents is not None:
        with within("exponents"):
            powers = list(map(exponent, _vector(exponents, count, "row of C")))
    directions = senses(aligned_vector("sense", sense, factors), count)
    with within("factor_names"):
        objectives = factors.names(count, "f")
    quadratics = [_quadratic(*part, columns, width) for part in _shared_out(Q, objectives, coefficients)]
    blocks = [_Rows("ub", A_ub, b_ub, columns, width), _Rows("eq", A_eq, b_eq, columns, width)]
    ranges = _bounds(_aligned_bounds(bounds, columns), width)
    integrality = aligned_vector("integrality", integrality, columns)
    with within("variable_names"):
        names = columns.names(width, "x")

    builder = ModelBuilder(multiplies=True)
    for k, name in enumerate(objectives):
        function = Function.of(coefficients[k], constants[k], quadratics[k])
        builder.add_objective(name, directions[k], Product(ONE, (Factor(function, powers[k]),)))
    for name, ends, integer in zip(names, ranges, _integrality(integrality, names)):
        builder.add_variable(name, *ends, integer)
    clash = not set(blocks[0].names).isdisjoint(blocks[1].names)
    for block in blocks:
        block.add_to(builder, qualified=clash)
    axes = [(columns, names), (factors, objectives), *((block.axis, block.names) for block in blocks)]
    model = replace(
        builder.model(),
        notes=tuple(note for axis, _ in axes for note in axis.notes),
        labels=tuple(pair for axis, named in axes for pair in axis.originals(named)),
    )
    return snapped(model) if snap else model


class _Rows:
    """A_ub with b_ub, or A_eq with b_eq."""

    def __init__(self, kind: str, matrix: Any, sides: Any, columns: LabelAxis, width: int) -> None:
        if (matrix is None) != (sides is None):
            raise ModelError(f"A_{kind} and b_{kind} must be given together")
        a, b, self._kind = f"A_{kind}", f"b_{kind}", kind
        self.axis = LabelAxis(f"rows of {a}", a)
        matrix, sides = ([], []) if matrix is None else (matrix, sides)
        self._rows, _ = _matrix(a, aligned_matrix(a, matrix, self.axis, columns), width)
        self._sides = _numbers(b, aligned_vector(b, sides, self.axis), len(self._rows), f"row of {a}")
        self.names = self.axis.names(len(self._rows), kind)

    def add_to(self, builder: ModelBuilder, qualified: bool) -> None:
        for name, entries, side in zip(self.names, self._rows, self._sides):
            name = f"{self._kind}[{name}]" if qualified else name
            builder.add_row(name, Function.of(entries), side if self._kind == "eq" else None, side)


def _shared_out(given: Any, names: list[str], rows: list[_Entries]) -> list[tuple[str, Any]]:
    """For each row of C, its matrix in Q or None, after what to call that in a message."""
    if isinstance(given, Mapping):
        by_name = {name_of(key): matrix for key, matrix in given.items()}
        if unknown := [name for name in by_name if name not in names]:
            raise ModelError(
                f"Q: no row of C is called {quoted(unknown[0])}; the first is {quoted(names[0])}"
            )
        return [(f"Q[{quoted(name)}]", by_name.get(name)) for name in names]
    if given is None or _is_stack(given):
        matrices = [None] * len(rows) if given is None else list(given)
        if len(matrices) != len(rows):
            raise ModelError(f"Q: expected a matrix or None for each of the {len(rows)} rows of C")
        return [(f"Q[{k}]", matrix) for k, matrix in enumerate(matrices)]
    owners = [k for k, entries in enumerate(rows) if len(rows) == 1 or not any(entries.values())]
    if len(owners) != 1:
        raise ModelError(
            "Q: it is not clear to which row of C the matrix belongs; give a matrix or None for each, "
            "as in Q=[covariance, None]"
        )
    return [("Q", given if k in owners else None) for k in range(len(rows))]


def _is_stack(given: Any) -> bool:
    """Whether it lists matrices, and not rows."""
    if not isinstance(given, list | tuple):
        return getattr(given, "ndim", 0) == 3
    return any(
        part is None
        or getattr(part, "ndim", 0) == 2
        or (isinstance(part, list | tuple) and any(map(_is_list, part[:1])))
        for part in given
    )


def _quadratic(place: str, given: Any, columns: LabelAxis, width: int) -> _Quadratic:
    if given is None:
        return {}
    rows, _ = _matrix(place, aligned_square(place, given, columns), width)
    if len(rows) != width:
        raise ModelError(f"{place} must be square, with a row for each of the {width} columns of C")
    return {(i, j): value for i, entries in enumerate(rows) for j, value in entries.items()}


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


def _flat(given: Any) -> list[Any]:
    """Like linprog, this also takes a matrix of one row or one column, and a lone number."""
    listed = _plain(given)
    entries = list(listed) if _is_list(listed) else [listed]
    if entries and all(map(_is_list, entries)):
        lines = [list(line) for line in entries]
        if len(lines) > 1 and any(len(line) != 1 for line in lines):
            raise ModelError("expected a vector, not a matrix")
        entries = [entry for line in lines for entry in line]
    return entries


def _vector(given: Any, size: int, each: str) -> list[Any]:
    entries = _flat(given)
    if len(entries) != size:
        raise ModelError(f"expected {size} entries, one for each {each}, but there are {len(entries)}")
    return entries


def _numbers(name: str, given: Any, size: int, each: str) -> list[Fraction]:
    with within(name):
        listed = _vector(given, size, each)
    entries = _entries(f"{name}[", enumerate(listed))
    return [entries.get(i, ZERO) for i in range(size)]


def _names(option: str, given: Any) -> list[str] | None:
    if given is None:
        return None
    with within(option):
        names = _flat(given)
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


def _aligned_bounds(given: Any, columns: LabelAxis) -> Any:
    """Pairs from a DataFrame of two columns, a Series of pairs, or a pair with a Series at either end."""
    if is_frame(given):
        is_reversed = [str(label).lower() for label in given.columns] in _UPPER_FIRST
        return aligned_matrix("bounds", given.iloc[:, ::-1] if is_reversed else given, columns, None)
    if _has_series_at_an_end(given):
        size = len(next(filter(is_series, given)))
        ends = [aligned_vector("bounds", end, columns) for end in given]
        with within("bounds"):
            return list(zip(*(_vector(e, size, "variable") if _is_list(e) else [e] * size for e in ends)))
    return list(aligned_vector("bounds", given, columns)) if is_series(given) else given


def _has_series_at_an_end(given: Any) -> bool:
    """Two pairs without labels are the bounds of two variables, as they would be in lists."""
    if not (isinstance(given, list | tuple) and len(given) == 2 and any(map(is_series, given))):
        return False
    return not all(list(end.index) == [0, 1] if is_series(end) else _is_list(end) for end in given)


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
