"""Whether a verified certificate is about a given model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from ..arithmetic.numerals import shorten
from ..arithmetic.readable import brief, telling_digits
from ..errors import ModelError
from ..model import Cone, Function, Model, Product, Row, Snap, Variable, relaxed
from ..program import Program, product_program, projection_program, vector_program
from . import misreadings
from .reader import Certificate, StoredRow

_NAMES_SHOWN = 3
_WIDEST = 100
_OF_THE_RELAXATION = (
    "it is about the relaxation, in which the integer variables are continuous; "
    "--relax (relax=True) checks it as that"
)


def difference(certificate: Certificate, model: Model) -> str | None:
    """The first thing that differs, with both values. The order of variables and of rows does not matter."""
    if model.has_integers and not certificate.has_integers:
        return difference(certificate, relaxed(model)) or _OF_THE_RELAXATION
    names = [variable.name for variable in model.variables]
    if sorted(names) != sorted(certificate.names):
        return _names_differ(model, names, certificate.names)
    position = {name: j for j, name in enumerate(names)}
    places = None if names == certificate.names else [position[name] for name in certificate.names]
    renumbered = None if places is None else certificate.renumbered_terms(places)
    try:
        given = _program(certificate, model)
    except ModelError as error:
        return error.cause + misreadings.of_split_product(model, renumbered or certificate.terms)
    terms = renumbered or certificate.terms_like(given.terms)
    snaps = _snaps_differ(model, certificate.snapped)
    if snaps and not model.snapped:
        return snaps  # which is why the numbers below would differ
    return (
        _bounds_differ(model, certificate.variables)
        or _rows_differ(model, certificate.rows, places)
        or _objectives_differ(given, Program(model, terms, certificate.coefficient))
        or _cones_differ(given.model.cone, certificate.cone)
        or snaps
    )


def _program(certificate: Certificate, model: Model) -> Program:
    """The model as the certificate's question sees it."""
    problem, onto = certificate.claim.problem, certificate.claim.onto
    if problem == "projection":
        return projection_program(model, None if onto is None else [certificate.names[j] for j in onto])
    return product_program(model) if problem == "product" else vector_program(model)


def _shown(value: Fraction | int | str | None, digits: int = 20) -> str:
    if value is None or isinstance(value, str):
        return shorten(value or "none", _WIDEST)
    return brief(Fraction(value), digits)


def _both(what: str, given: Fraction | int | str | None, proved: Fraction | int | str | None) -> str:
    numbers = [Fraction(value) for value in (given, proved) if isinstance(value, Fraction | int)]
    mine, theirs = (_shown(value, telling_digits(numbers, 20)) for value in (given, proved))
    both = f"{what} is {theirs} in the certificate and {mine} in the model"
    if len(numbers) == 2 and mine.removeprefix("about ") == theirs.removeprefix("about "):
        return f"{both}, which differ by {brief(abs(numbers[0] - numbers[1]), 3)}"
    return both


def _quoted(name: str) -> str:
    return repr(shorten(name, _WIDEST))


def _names_differ(model: Model, given: list[str], proved: list[str]) -> str:
    name, count = Counter(proved).most_common(1)[0] if proved else ("", 0)
    if count > 1:
        return f"the variables are not the same: the certificate has {count} that are named {_quoted(name)}"
    only_given, only_proved = sorted(set(given) - set(proved)), sorted(set(proved) - set(given))
    parts = []
    for side, names in (("certificate", only_proved), ("model", only_given)):
        more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
        if names:
            parts.append(f"only the {side} has {', '.join(map(_quoted, names[:_NAMES_SHOWN]))}{more}")
    cause = misreadings.of_names(model, only_given, only_proved)
    return f"the variables are not the same: {'; '.join(parts)}{cause}"


def _ends_differ(model: Model, given: Variable | Row, proved: Variable | Row) -> str:
    side = "lower" if given.lower != proved.lower else "upper"
    values = _both(f"the {side} bound", getattr(given, side), getattr(proved, side))
    return values + misreadings.of_bound(model, given, proved, side)


def _bounds_differ(model: Model, proved: Sequence[Variable]) -> str | None:
    if proved == model.variables:
        return None
    by_name = {variable.name: variable for variable in proved}
    for mine in model.variables:
        if mine.integer != by_name[mine.name].integer:
            kinds = ["an integer" if side.integer else "continuous" for side in (mine, by_name[mine.name])]
            return _both(f"the variable {_quoted(mine.name)}", *kinds)
        if mine != by_name[mine.name]:
            return (
                f"the bounds of {_quoted(mine.name)} differ: {_ends_differ(model, mine, by_name[mine.name])}"
            )
    return None


def _rows_differ(model: Model, proved: Sequence[StoredRow], places: Sequence[int] | None) -> str | None:
    for name, count in Counter(row.name for row in proved).items():
        if count > 1:
            return f"two rows are named {name!r}"
    unmatched = {row.name: row for row in model.rows}
    for name, stored, lower, upper in proved:
        mine, function = unmatched.pop(name, None), stored if places is None else stored.renumbered(places)
        if mine is not None and (mine.lower, mine.upper) == (lower, upper) and function.equals(mine.function):
            continue
        theirs = Row(name, function.in_fractions(), lower, upper)
        if mine is None:
            return f"the row {_quoted(name)} is only in the certificate: {_spelled(model, theirs)}"
        if mine.function != theirs.function:
            how = _functions_differ(model, mine.function, theirs.function)
        else:
            how = _ends_differ(model, mine, theirs)
        return f"the row {_quoted(name)} differs: {how}"
    for mine in unmatched.values():
        cause = misreadings.of_missing_row(mine)
        return f"the row {_quoted(mine.name)} is only in the model: {_spelled(model, mine)}{cause}"
    return None


def _coefficients(function: Function) -> dict[tuple[int, ...], Fraction]:
    linear: dict[tuple[int, ...], Fraction] = {(j,): c for j, c in function.linear}
    return linear | {(i, j): c for i, j, c in function.quadratic}


def _monomial(model: Model, indices: tuple[int, ...]) -> str:
    return " * ".join(_quoted(model.variables[j].name) for j in indices)


def _spelled(model: Model, row: Row) -> str:
    terms = list(_coefficients(row.function).items())
    parts = [f"{_shown(c)} {_monomial(model, key)}" for key, c in terms[:_NAMES_SHOWN]]
    parts += ["..."] if len(terms) > _NAMES_SHOWN or row.function.nonlinear else []
    parts += [_shown(row.function.constant)] if row.function.constant or not parts else []
    lower = "" if row.lower is None else f"{_shown(row.lower)} <= "
    return lower + " + ".join(parts) + ("" if row.upper is None else f" <= {_shown(row.upper)}")


def _functions_differ(model: Model, given: Function, proved: Function) -> str:
    mine, theirs = _coefficients(given), _coefficients(proved)
    for key in mine | theirs:
        if mine.get(key) != theirs.get(key):
            return _both(f"the coefficient of {_monomial(model, key)}", mine.get(key, 0), theirs.get(key, 0))
    if len(given.nonlinear) != len(proved.nonlinear):
        what = "the number of products with a denominator, a root or a degree above 2"
        return _both(what, len(given.nonlinear), len(proved.nonlinear))
    for position, pair in enumerate(zip(given.nonlinear, proved.nonlinear), 1):
        if pair[0] != pair[1]:
            return f"in product {position}, {_products_differ(model, *pair)}"
    return _both("the constant", given.constant, proved.constant)


def _products_differ(model: Model, given: Product, proved: Product) -> str:
    if len(given.factors) != len(proved.factors):
        return _both("the number of factors", len(given.factors), len(proved.factors))
    for position, (mine, theirs) in enumerate(zip(given.factors, proved.factors), 1):
        if mine.function != theirs.function:
            return f"in factor {position}, {_functions_differ(model, mine.function, theirs.function)}"
        if mine.exponent != theirs.exponent:
            return _both(f"the exponent of factor {position}", mine.exponent, theirs.exponent)
    return _both("the coefficient", given.coefficient, proved.coefficient)


def _objectives_differ(given: Program, proved: Program) -> str | None:
    if (given.terms, given.coefficient) == (proved.terms, proved.coefficient):
        return None
    return f"the objective differs: {_terms_differ(given, proved)}"


def _terms_differ(given: Program, proved: Program) -> str:
    if len(given.terms) != len(proved.terms):
        return _both("the number of factors or objectives", len(given.terms), len(proved.terms))
    for mine, theirs in zip(given.terms, proved.terms):
        if mine.function != theirs.function:
            sides = given.model, mine.function, theirs.function
            return f"in {_quoted(mine.name)}, {_functions_differ(*sides)}{misreadings.of_constant(*sides)}"
        for part in ("exponent", "sense", "name"):
            if getattr(mine, part) != getattr(theirs, part):
                return _both(
                    f"the {part} of {_quoted(mine.name)}", getattr(mine, part), getattr(theirs, part)
                )
    return _both("the product's coefficient", given.coefficient, proved.coefficient)


def _cones_differ(given: Cone | None, proved: Cone | None) -> str | None:
    if given == proved:
        return None
    kinds = [cone and f"{len(cone.vectors)} {'dual ' * cone.dual}generators" for cone in (given, proved)]
    if given is None or proved is None or kinds[0] != kinds[1]:
        return f"the ordering cone differs: {_both('it', *(kind or 'the orthant' for kind in kinds))}"
    what, mine, theirs = next(
        (f"entry {i} of vector {k}", *entries)
        for k, vectors in enumerate(zip(given.vectors, proved.vectors), 1)
        for i, entries in enumerate(zip(*vectors), 1)
        if entries[0] != entries[1]
    )
    return f"the ordering cone differs: {_both(what, mine, theirs)}"


def _snaps_differ(model: Model, listed: Sequence[Snap]) -> str | None:
    given, proved = Counter(model.snapped), Counter(listed)
    for side, extra in (("certificate", proved - given), ("model", given - proved)):
        for snap in extra:
            change = f"from {_shown(snap.written)} to {_shown(snap.used)}"
            return (
                f"the snapped numbers differ: only the {side} snaps {shorten(snap.place, _WIDEST)} {change}"
            )
    return None
