"""What the public functions return. Fields are named as in JSON, and pickles name this module."""

from __future__ import annotations

import json
from collections.abc import Callable, Hashable, Iterator
from dataclasses import MISSING, dataclass, field, fields, is_dataclass
from fractions import Fraction
from functools import cached_property
from os import PathLike, fspath
from typing import Any, TypeVar, cast

from . import summaries
from .analysis.survey import Survey
from .arithmetic.numerals import fraction_text
from .checker.wording import for_people
from .display import Summary, printable
from .errors import ModelError
from .frames import Frames, chosen
from .model import ZERO
from .proof.reader import Certificate, Inequality

Values = dict[str, Fraction]

# Marks what a result has in Python and not in JSON.
_EXTRA = {"json": False}

OUT_OF_TIME = "the time limit was reached before the check was finished"
NO_CERTIFICATE = "time ran out before anything was proved, so there is no certificate"

# Past these, sympy would take very long to simplify a root.
_SIMPLE_ROOT_DEGREE = 100
_SIMPLE_ROOT_BITS = 2000


def _plain(value: Any, convert: Callable[[Fraction], Any] = fraction_text) -> Any:
    if isinstance(value, Fraction):
        return convert(value)
    if is_dataclass(value):
        keys = [f.name for f in fields(value) if f.metadata.get("json", True)]
        value = {key: getattr(value, key) for key in (*keys, *getattr(value, "_DERIVED_KEYS", ()))}
    if isinstance(value, dict):
        return {key: _plain(entry, convert) for key, entry in value.items()}
    return [_plain(entry, convert) for entry in value] if isinstance(value, list | tuple) else value


class _Summarised:
    """Shown as text in a terminal, and as tables in a notebook."""

    def _summary(self) -> Summary:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._summary().as_text()

    def _repr_html_(self) -> str:
        return self._summary().as_html()


def certificate_bytes(certificate: dict[str, Any]) -> bytes:
    return json.dumps(certificate, separators=(",", ":")).encode() + b"\n"


def describe(answer: Answer | Audit, skipped_notes: int = 0) -> str:
    """The text of a command, which has told the first notes already."""
    return answer._summary().as_text(skipped_notes)


@dataclass(frozen=True, kw_only=True, repr=False)
class Answer(_Summarised):
    """What `solve`, `select`, `frontier` and `project` share. The checker has verified the certificate."""

    status: str
    method: str
    seconds: float
    certificate: dict[str, Any] = field(metadata=_EXTRA)
    conflict: list[str] | None = None
    ray: Values | None = None
    epsilon: Fraction | None = None
    stats: dict[str, int] = field(default_factory=dict)
    # Remarks for a person, the model's first; their wording may change.
    notes: tuple[str, ...] = ()
    # Those of the model, for `to_pandas`.
    _labels: tuple[tuple[str, Hashable], ...] = field(default=(), compare=False, metadata=_EXTRA)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints, with exact numbers as strings and no certificate path."""
        return _plain(self) | {"certificate": None}

    def to_sympy(self) -> dict[str, Any]:
        """The keys of `to_json` with sympy numbers."""
        import sympy

        return _plain(self, sympy.Rational)

    def save_certificate(self, path: str | PathLike[str]) -> None:
        """Write the certificate atomically; a name that ends in .gz is compressed."""
        import gzip

        from .formats import write_atomically

        if not self.certificate:
            raise ModelError(NO_CERTIFICATE)
        data = certificate_bytes(self.certificate)
        write_atomically(path, gzip.compress(data, 6, mtime=0) if fspath(path).endswith(".gz") else data)


A = TypeVar("A", bound=Answer)
T = TypeVar("T")


def amended(answer: A, **changes: Any) -> A:
    """Like `dataclasses.replace`, which would build a frontier's solutions in order to copy them."""
    other = object.__new__(type(answer))
    vars(other).update(vars(answer) | changes)
    return other


def out_of_time(kind: type[A], method: str, seconds: float, **known: Any) -> A:
    """The one answer that has no certificate, since it claims nothing."""
    needed = (f.name for f in fields(kind) if f.default is MISSING and f.default_factory is MISSING)
    nothing = {"status": "limit", "certificate": {}, "notes": (NO_CERTIFICATE,)}
    given: dict[str, Any] = dict.fromkeys(needed) | nothing | known | {"method": method, "seconds": seconds}
    return kind(**given)


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Answer):
    """The answer of `solve` or `select`: lower <= optimum <= upper, and `value` is taken at `x`."""

    sense: str
    x: Values | None = None
    factors: Values | None = None
    value: Fraction | None = None
    lower: Fraction | None = None
    upper: Fraction | None = None
    approx: float | None = None
    # By row: how the optimum, and the logarithm of its size, change with the row's limit.
    duals: Values | None = None
    log_duals: Values | None = None
    # The value at x as a product of (base, exponent), also where it is irrational.
    powers: tuple[tuple[Fraction, Fraction], ...] | None = field(default=None, metadata=_EXTRA)

    def to_sympy(self) -> dict[str, Any]:
        """The keys of `to_json` with sympy numbers. An irrational `value` is an exact product of roots."""
        from sympy import Mul, Pow, Rational

        converted = super().to_sympy()
        if self.value is None and self.powers is not None:
            simple = all(
                a.denominator <= _SIMPLE_ROOT_DEGREE
                and (base.numerator * base.denominator).bit_length() * abs(a.numerator) <= _SIMPLE_ROOT_BITS
                for base, a in self.powers
            )
            roots = (Pow(Rational(b), Rational(a), evaluate=simple) for b, a in self.powers if b != 1)
            converted["value"] = Mul(*roots, evaluate=simple)
        return converted

    def to_pandas(self, key: str = "x", *, exact: bool = False) -> Any:
        """`x`, or another key that has values by name, as a Series of floats; of Fractions if `exact`."""
        values = getattr(self, chosen(key, "x", "factors", "duals", "log_duals", "ray"))
        return Frames(self._labels, exact).series(key, values)

    def _summary(self) -> Summary:
        return summaries.of_optimum(self)


@dataclass(frozen=True)
class Criterion:
    name: str
    sense: str


@dataclass(frozen=True)
class Facet:
    """normal . y >= rhs, in the model's signs."""

    normal: list[Fraction]
    rhs: Fraction


# As a frontier's `solutions`: read them from its certificate, if they are ever wanted.
ON_FIRST_ACCESS: Any = object()


class _Solutions:
    """Stands in for `solutions` until a frontier has its own. Most of a large one's size is in them."""

    def __get__(self, frontier: Frontier | None, _: type | None = None) -> list[Values] | None:
        if frontier is None:
            return None
        names = variable_names(frontier)
        built = [dict(zip(names, x)) for x in spelled_solutions(frontier, lambda _, value: value)]
        return vars(frontier).setdefault("solutions", built)


@dataclass(frozen=True, kw_only=True, repr=False)
class Frontier(Answer):
    """The answer of `frontier`. Vertices are sorted, and solutions[k] attains vertices[k].

    With integer variables `vertices` holds the nondominated points, unsupported ones too, and `facets`
    is None: what lies between two points need not be feasible.
    """

    objectives: list[Criterion]
    vertices: list[list[Fraction]] | None = None
    solutions: list[Values] | None = cast(Any, _Solutions())  # noqa: RUF009
    directions: list[list[Fraction]] | None = None
    facets: list[Facet] | None = None
    # No outcome beats the result by more than epsilon times this; its entries count towards worse.
    along: list[Fraction] | None = None
    # Where the certificate lists each vertex. Results of release 0.1 do not have it.
    _positions: list[int] | None = field(default=None, compare=False, metadata=_EXTRA)

    _DERIVED_KEYS = ("ideal", "nadir", "knee", "incidence")

    def __post_init__(self) -> None:
        if self.solutions is ON_FIRST_ACCESS:
            del vars(self)["solutions"]

    def solution(self, k: int) -> Values:
        """`solutions[k]`, without building the others. It is there even if they were left out."""
        if self._survey is None:
            raise IndexError("this frontier has no vertices")
        if self._positions is None:
            return (self.solutions or [])[k]
        certificate = self._survey.certificate
        x = certificate.solution(self._positions[k])
        return {name: x.get(j, ZERO) for j, name in enumerate(certificate.names)}

    @property
    def ideal(self) -> list[Fraction | None] | None:
        """The best of each objective over the nondominated set; None where unbounded or not proved."""
        return None if self._survey is None else self._survey.extent.ideal

    @property
    def nadir(self) -> list[Fraction | None] | None:
        """The worst of each objective over the nondominated set; None where unbounded or not proved."""
        return None if self._survey is None else self._survey.extent.nadir

    @property
    def knee(self) -> int | None:
        """The first vertex with the least sum of objectives, each 0 at its ideal and 1 at its nadir."""
        return None if self._survey is None else self._survey.knee

    @property
    def incidence(self) -> list[list[int]] | None:
        """For each vertex, the indices of the facets that it lies on."""
        return None if self._survey is None or self.facets is None else self._survey.incidence

    def weights(self, k: int) -> list[list[Fraction]]:
        """Vertex k is optimal for any mix of these weights, which count each objective in its own sense."""
        if self._survey is None or self.facets is None:
            raise ValueError("this frontier has no facets, so no weights are known")
        return self._survey.weights(k)

    def trade_offs(self) -> list[Fraction | None]:
        """From each vertex to the next: what one objective loses for each unit that the second gains."""
        if self._survey is None or not self._survey.is_chain:
            raise ValueError("trade-offs are for a frontier of two objectives with no ordering cone")
        return [self._survey.trade_off(k, k + 1) for k in range(len(self._survey.points) - 1)]

    @cached_property
    def _survey(self) -> Survey | None:
        if self.vertices is None:
            return None
        facets = [Inequality(list(map(int, f.normal)), int(f.rhs)) for f in self.facets or ()]
        return Survey(Certificate(self.certificate), self.vertices, facets, self._positions)

    def __getstate__(self) -> dict[str, Any]:
        """Without the survey, whose classes are internal."""
        return {key: value for key, value in vars(self).items() if key != "_survey"}

    def to_pandas(self, key: str | None = None, *, exact: bool = False) -> Any:
        """A DataFrame of floats, or of Fractions if `exact`: each vertex, and then its solution.

        `key` asks for only the "vertices", "solutions", "directions" or "facets".
        """
        names = [objective.name for objective in self.objectives]
        return Frames(self._labels, exact).polyhedron(self, names, key)

    def _summary(self) -> Summary:
        return summaries.of_frontier(self)


def has_solutions(frontier: Frontier) -> bool:
    """Without building them."""
    return vars(frontier).get("solutions", ON_FIRST_ACCESS) is not None


def variable_names(frontier: Frontier) -> list[str]:
    return [variable["name"] for variable in frontier.certificate["model"]["variables"]]


def spelled_solutions(frontier: Frontier, spell: Callable[[int, Fraction], T]) -> Iterator[list[T]]:
    """Each solution as spell(j, x_j) for every j. It is one list, in which only what changes is replaced."""
    assert frontier._survey is not None and frontier._positions is not None
    certificate = frontier._survey.certificate
    entries = [spell(j, ZERO) for j in range(len(certificate.names))]
    for change in certificate.changes(frontier._positions):
        for j, value in change.items():
            entries[j] = spell(j, value)
        yield entries


@dataclass(frozen=True, kw_only=True, repr=False)
class Projection(Answer):
    """The answer of `project`: the hull of `vertices` plus the cone of `directions`.

    That is also the set where each of `facets` holds, and each of `equations` with equality. Vertices are
    sorted, and solutions[k] attains vertices[k]. If it is stopped, the first set lies within the projection
    and the second around it.
    """

    coordinates: list[str]
    vertices: list[list[Fraction]] | None = None
    solutions: list[Values] | None = None
    directions: list[list[Fraction]] | None = None
    facets: list[Facet] | None = None
    equations: list[Facet] | None = None

    def to_pandas(self, key: str | None = None, *, exact: bool = False) -> Any:
        """A DataFrame of floats, or of Fractions if `exact`: each vertex, and then its solution.

        `key` asks for only the "vertices", "solutions", "directions", "facets" or "equations".
        """
        return Frames(self._labels, exact).polyhedron(self, self.coordinates, key)

    def _summary(self) -> Summary:
        return summaries.of_projection(self)


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The answer of `check`; true if the certificate is verified.

    `claim` is the certificate's claim, with its meaning in words under the key `statement`.
    """

    verified: bool
    claim: dict[str, Any] | None
    reason: str | None
    seconds: float
    # How the model was read, for a person; the wording may change.
    notes: list[str] = field(default_factory=list, hash=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A verdict that an earlier release pickled has no notes."""
        vars(self).update({"notes": []} | state)

    def __bool__(self) -> bool:
        return self.verified

    def __str__(self) -> str:
        if self.claim is not None:
            return f"verified: {for_people(self.claim['statement'])}"
        word = "not verified" if self.reason == OUT_OF_TIME else "rejected"
        return printable(f"{word}: {self.reason}")

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return _plain(self)


@dataclass(frozen=True)
class Violation:
    """A "row", "bound" or "factor" that misses the `limit` on its "lower" or "upper" side by `amount`.

    The `limit` of the kind "integrality" is the whole number nearest to the variable's value. A "denominator"
    is zero in the row or factor of that name; its limit and amount are 0, and it is never tolerated.
    """

    name: str
    kind: str
    side: str
    limit: Fraction
    amount: Fraction
    tolerated: bool


@dataclass(frozen=True, kw_only=True, repr=False)
class Audit(_Summarised):
    """The answer of `audit`; true if it passed. `passed` is None if the proven bounds cannot tell.

    `feasible` is exact, whatever the tolerance. `gap` is how much worse `value` is than the optimum
    (negative if better), measured to the nearer end where the optimum is a bracket.
    For `nondominated`, `optimum` is that of the test for a better solution, and `relative_gap` its gain.
    """

    passed: bool | None
    reason: str
    tolerance: Fraction
    feasible: bool | None
    violations: list[Violation] | None
    value: Fraction | None
    approx: float | None
    gap: Fraction | None
    relative_gap: Fraction | None
    optimum: Result
    notes: tuple[str, ...] = ()
    better: Values | None = None
    # For `nondominated`: the objectives at the given solution, and then at the better one.
    _outcomes: list[Values] | None = field(default=None, metadata=_EXTRA)
    # An irrational value to many digits, since `approx` loses one that is past the range of floats.
    _near: Fraction | None = field(default=None, compare=False, metadata=_EXTRA)

    def __bool__(self) -> bool:
        return self.passed is True

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return _plain(self) | {"optimum": self.optimum.to_json()}

    def _summary(self) -> Summary:
        return summaries.of_audit(self)
