"""Results as pandas objects."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from .arithmetic.numerals import nearest_float
from .errors import MissingPackageError, ModelError


def chosen(key: str, *keys: str) -> str:
    if key not in keys:
        raise ModelError(f"the key is one of {', '.join(map(repr, keys))}, not {key!r}")
    return key


def _is_onto_variables(answer: Any) -> bool:
    return bool(answer.vertices and answer.certificate["claim"].get("onto"))


class Frames:
    """Makes tables of floats, or of Fractions if `exact`. `labels` has the label that a name stands for."""

    def __init__(self, labels: Iterable[tuple[str, Hashable]], exact: bool) -> None:
        try:
            import pandas
        except ImportError:
            raise MissingPackageError.of("pandas", "to_pandas") from None
        self._pandas, self._labels, self._exact = pandas, dict(labels), exact
        self._type = object if exact else float

    def series(self, name: str, values: Mapping[str, Fraction] | None) -> Any:
        values = values or {}
        return self._pandas.Series(self._numbers(values.values()), self._index(values), self._type, name)

    def polyhedron(self, answer: Any, names: list[str], key: str | None) -> Any:
        """One of an answer's lists, or by default its vertices beside their solutions."""
        if key is None:
            parts = [self.polyhedron(answer, names, key) for key in ("vertices", "solutions")]
            # A projection's coordinates may be variables, which need no second column.
            parts[1] = parts[1].drop(columns=parts[0].columns) if _is_onto_variables(answer) else parts[1]
            return self._pandas.concat(parts, axis=1) if len(parts[1].columns) else parts[0]
        keys = [k for k in ("vertices", "solutions", "directions", "facets", "equations") if k in dir(answer)]
        rows = getattr(answer, chosen(key, *keys)) or ()
        if key == "solutions":
            return self._frame(list(rows[0] if rows else ()), (solution.values() for solution in rows))
        if key in ("facets", "equations"):
            return self._frame([*names, "rhs"], ([*facet.normal, facet.rhs] for facet in rows))
        return self._frame(names, rows)

    def _frame(self, names: Sequence[str], rows: Iterable[Iterable[Fraction]]) -> Any:
        cells = list(map(self._numbers, rows))
        return self._pandas.DataFrame(cells, columns=self._index(names), dtype=self._type)

    def _index(self, names: Iterable[str]) -> Any:
        return self._pandas.Index([self._labels.get(name, name) for name in names])

    def _numbers(self, values: Iterable[Fraction]) -> list[Any]:
        return list(values if self._exact else map(nearest_float, values))
