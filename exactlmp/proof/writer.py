"""The one place where a model, a claim and its proof become JSON (certificates/SPEC.md)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

from gmpy2 import mpz

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Dense, Sparse, Vector
from ..errors import ModelError
from ..lp.parametric import Multiple
from ..model import MAX_OBJECTIVES
from ..oracles.facts import Cut, Origin
from ..oracles.formulation import Form, Formulation
from ..program import Program
from .claims import Claim
from .conclusion import (
    Conclusion,
    ConvexityProof,
    CurveProof,
    FanCover,
    ImageProof,
    InfeasibilityProof,
    OptimumProof,
    ProjectionProof,
    Proof,
    RayProof,
    ReplayCover,
    SelectionProof,
    SliceCut,
    StaircaseProof,
    SweepProof,
)
from .nodes import (
    CornerNode,
    EmptyNode,
    FactorCut,
    FanNode,
    FlipNode,
    LinearNode,
    MeanNode,
    NarrowNode,
    NormNode,
    ProofNode,
    SecantNode,
    SecantSteps,
    SplitNode,
    SplitSteps,
    TreeNode,
    ZeroNode,
)
from .stepping import in_steps
from .steps import (
    AddedColumn,
    BranchStep,
    BranchTree,
    CloseStep,
    ContinuousStep,
    CrossedStep,
    ExpandStep,
    FixStep,
    Multipliers,
    RelaxationStep,
    StarStep,
    TightStep,
)

Json: TypeAlias = dict[str, Any]
T = TypeVar("T")

# Larger integers are strings, because many JSON readers would round them.
_LARGEST_PLAIN = 2**53
_MAX_DIGITS = 300_000
# Python spells an int of this size whatever its limit on digits is set to.
_SHORT_BITS = 2000


def write_certificate(
    program: Program, formulation: Formulation, conclusion: Conclusion, convexity: Sequence[ConvexityProof]
) -> Json:
    """`formulation` is the program's own, with no sign changed and no condition."""
    writer = _ProofWriter(len(formulation.rows), formulation.size)
    writer.allows_steps = formulation.is_linear and not formulation.integers
    proof = writer.proof(conclusion.proof)
    for entry in convexity:
        proof.setdefault("shifted" if entry.shift else "convex", []).append(writer.convexity(entry))
    writer.needs_version_2 |= conclusion.claim.problem == "projection"
    version = 2 if formulation.integers or program.is_nonlinear or writer.needs_version_2 else 1
    return {
        "format": "exactlmp-certificate",
        "version": version,
        "model": _model(program, formulation, version),
        "claim": _claim(conclusion.claim, conclusion.proof),
        "proof": proof,
    }


def _model(program: Program, formulation: Formulation, version: int) -> Json:
    model, cone = program.model, program.model.cone
    integers = {"integers": sorted(formulation.integers)} if version > 1 else {}
    return integers | {
        "variables": [
            {"name": v.name, "lower": _number(v.lower), "upper": _number(v.upper)} for v in model.variables
        ],
        "rows": [
            {
                "name": row.name,
                "function": _function(c.form),
                "lower": _number(c.lower),
                "upper": _number(c.upper),
            }
            for row, c in zip(model.rows, formulation.rows)
        ],
        "objectives": [
            {
                "name": term.name,
                "sense": term.sense,
                "exponent": _number(term.exponent),
                "function": _function(form),
            }
            for term, form in zip(program.terms, formulation.objectives)
        ],
        "coefficient": _number(program.coefficient),
        "cone": cone
        and {
            "given": "dual" if cone.dual else "generators",
            "vectors": [_dense(Vector.of(vector)) for vector in cone.vectors],
        },
        "snapped": [
            {"place": s.place, "written": _number(s.written), "used": _number(s.used)} for s in model.snapped
        ],
    }


def _function(form: Form) -> Json:
    written = _sparse(Vector(form.terms, form.over)) | {
        "products": [[i, j, _integer(a)] for i, j, a in form.products],
        "constant": _integer(form.constant),
    }
    if form.nonlinear:
        written["nonlinear"] = [
            {
                "coefficient": _integer(coefficient),
                "factors": [{"function": _function(f), "exponent": _number(a)} for f, a in factors],
            }
            for coefficient, factors in form.nonlinear
        ]
    return written


def _claim(claim: Claim[Rational], proof: Proof | None) -> Json:
    written: Json = {"problem": claim.problem}
    if claim.weights is not None:
        written["weights"] = list(map(_number, claim.weights))
    if claim.problem == "projection":
        written["onto"] = None if claim.onto is None else list(claim.onto)
    written["status"] = claim.status
    if isinstance(proof, ProjectionProof):
        counts = {"vertices": len(proof.image.points), "facets": len(proof.image.cuts)}
        return written | counts if claim.status == "complete" else written
    if claim.status in ("infeasible", "unbounded"):
        return written
    if isinstance(proof, SweepProof):
        return written | {"vertices": proof.vertices, "facets": proof.vertices + 1}
    if isinstance(proof, ImageProof):
        if claim.status == "complete":
            return written | {"vertices": len(proof.points), "facets": len(proof.cuts)}
        written["points"] = len(proof.points)
    elif isinstance(proof, StaircaseProof) and claim.problem == "frontier":
        written["points"] = len(proof.points or ())
        if claim.status == "complete":
            return written
    elif claim.status != "approximate":
        ends = [("lower", _number(claim.lower)), ("upper", _number(claim.upper))]
        return written | dict(ends if claim.problem == "product" else reversed(ends))
    along = None if claim.along is None else list(map(_plain_if_whole, claim.along))
    return written | {"epsilon": _number(claim.epsilon), "along": along}


class _ProofWriter:
    """A certificate numbers the rows first, and then the outcomes."""

    def __init__(self, rows: int, size: int) -> None:
        self.allows_steps = False
        self._rows, self._size, self._first = rows, size, {"row": 0, "outcome": rows}
        self.needs_version_2 = size > MAX_OBJECTIVES

    def proof(self, proof: Proof | None) -> Json:
        match proof:
            case None:
                return {}
            case InfeasibilityProof(BranchTree() as tree):
                return {"empty": self._branches(tree)}
            case InfeasibilityProof(Cut() as cut):
                return {"empty": self.cut(cut)}
            case InfeasibilityProof():
                return {"empty": None}
            case RayProof(point, ray, support):
                written: Json = {"point": _sparse(point), "ray": _sparse(Vector(ray))}
                return written if support is None else written | {"support": self.cut(support)}
            case CurveProof(point, curve):
                self.needs_version_2 = True
                terms = [{"power": power, "vector": _sparse(vector)} for power, vector in curve.items()]
                return {"point": _sparse(point), "curve": terms}
            case OptimumProof(best, bound, duals):
                written = {"point": best and _sparse(best), "bound": bound and self.node(bound)}
                return written if duals is None else written | {"duals": self._duals(duals)}
            case ImageProof(points, rays, cuts, cover):
                return {
                    "points": self._points(points),
                    "rays": [_sparse(Vector(ray)) for ray in rays],
                    "cuts": [self.cut(cut) if isinstance(cut, Cut) else self._slice_cut(cut) for cut in cuts],
                    "cover": cover and _cover(cover),
                }
            case SweepProof():
                self.needs_version_2 = True
                return _sweep(proof)
            case ProjectionProof(whole, equations):
                return self.proof(whole) | {"equations": [list(map(self.cut, sides)) for sides in equations]}
            case SelectionProof(point, nondominated, image):
                return {"point": _sparse(point), "support": self.cut(nondominated)} | self.proof(image)
            case StaircaseProof(listed, boxes, selected):
                written = {} if selected is None else {"point": _sparse(selected)}
                written |= {} if listed is None else {"points": list(map(_sparse, listed))}
                empty = [
                    {"upper": list(map(_number, upper)), "tree": self._branches(tree)}
                    for upper, tree in boxes
                ]
                return written | {"boxes": empty}

    def node(self, node: ProofNode | BranchTree) -> Json:
        match node:
            case BranchTree():
                return self._branches(node)
            case SplitNode(factor, at, sides):
                written: Json = {"rule": "split", "factor": factor, "at": _number(at)}
                return written | {side: self.node(child) for side, child in sides.items()}
            case NarrowNode(cuts, then):
                return {"rule": "narrow", "cuts": list(map(self._end, cuts)), "then": self.node(then)}
            case FlipNode(factors, then):
                return {"rule": "flip", "factors": list(factors), "then": self.node(then)}
            case EmptyNode(cut):
                return {"rule": "empty", "cut": cut and self.cut(cut)}
            case ZeroNode():
                return {"rule": "zero"}
            case CornerNode():
                return {"rule": "corner"}
            case LinearNode(cut):
                return {"rule": "linear", "cut": self.cut(cut)}
            case SecantNode(bases, cuts, shares):
                self.needs_version_2 = True
                written = {"rule": "secants", "bases": _integers(bases), "cuts": list(map(self.cut, cuts))}
                return written | {"shares": list(map(_dense, shares))}
            case NormNode(x0, cut):
                return {"rule": "norm", "at": _sparse(x0), "linear": self.cut(cut)}
            case MeanNode(cut):
                return {"rule": "mean", "cut": cut and self.cut(cut)}
            case FanNode(cuts, apexes, cells):
                listed = list(map(self.cut, cuts))
                return {"rule": "fan", "cuts": listed, "apexes": list(map(_dense, apexes)), "cells": cells}
            case TreeNode():
                return {"rule": "tree", "tree": self._tree(node)}

    def cut(self, cut: Cut) -> Json:
        first, (multipliers, over) = self._first, cut.multipliers
        return {
            "normal": _integers(cut.normal),
            "rhs": _integer(cut.rhs),
            "multipliers": _sparse(
                Vector({first[kind] + k: u for (kind, k), u in multipliers.items()}, over)
            ),
            "tangents": [
                [sorted(map(self._index, functions)), _sparse(at)] for functions, at in cut.tangents
            ],
        }

    def _end(self, end: Cut | FactorCut) -> Json:
        """Version 1 has no way to leave out the zeros of a normal."""
        if isinstance(end, Cut):
            return self.cut(end)
        written = self.cut(end.cut)
        if self._size > MAX_OBJECTIVES:
            return written | {"factor": end.factor}
        return written | {
            "normal": [0] * end.factor + written["normal"] + [0] * (self._size - 1 - end.factor)
        }

    def convexity(self, proof: ConvexityProof) -> Json:
        squares = [
            {"weight": _number(weight), "base": _sparse(Vector(base))} for weight, base in proof.squares
        ]
        written = {"function": self._index(proof.function), "sign": proof.sign, "squares": squares}
        if proof.shift is None:
            return written
        self.needs_version_2 = True
        sums = [_sparse(Vector(multipliers)) for multipliers in proof.shift.sums]
        return written | {"shift": _integer(proof.shift.size), "sums": sums}

    def _points(self, points: Sequence[Sparse]) -> list[Json]:
        if not self.allows_steps:
            return list(map(_sparse, points))
        written = [{"step": _sparse(x)} if is_step else _sparse(x) for is_step, x in in_steps(points)]
        self.needs_version_2 |= any("step" in point for point in written)
        return written

    def _index(self, origin: Origin) -> int:
        return self._first[origin.kind] + origin.position

    def _duals(self, cut: Cut) -> Json:
        self.needs_version_2 = True
        return {key: value for key, value in self.cut(cut).items() if key != "tangents"}

    def _slice_cut(self, cut: SliceCut) -> Json:
        return {"cut": self.cut(cut.cut), "share": _number(cut.share)}

    def _branches(self, tree: BranchTree) -> Json:
        """Inside the tree, the added columns count as rows."""
        self.needs_version_2 = True
        inner, nodes, steps = (
            _ProofWriter(self._rows + len(tree.added), self._size),
            dict[int, tuple[int, Json]](),
            [],
        )

        def listed(part: T, write: Callable[[T], Json]) -> int:
            if id(part) not in nodes:
                nodes[id(part)] = len(nodes), write(part)
            return nodes[id(part)][0]

        for step in tree.steps:
            if isinstance(step, RelaxationStep):
                steps.append(f"node {listed(step.node, inner.node)}")
            elif isinstance(step, ContinuousStep):
                steps.append(f"node {listed(step, self._continuous)}")
            elif isinstance(step, StarStep):
                head = f"star {listed(step.point, _sparse)} {_digits(step.weight)}"
                steps.append(f"{head} {_sum_text(step.multipliers)}")
            else:
                steps.append(_step_text(step))
        return {
            "rule": "branches",
            "columns": ["objective"] * tree.has_objective + list(map(_added_column, tree.added)),
            "nodes": [node for _, node in nodes.values()],
            "steps": steps,
        }

    def _continuous(self, step: ContinuousStep) -> Json:
        bounds, level, projection, tree = step
        return {
            "rule": "continuous",
            "bounds": [[j, _number(lower), _number(upper)] for j, lower, upper in bounds],
            "level": _number(level),
            "projection": projection
            and {"column": projection.column, "constant": _integer(projection.constant)},
            "tree": self._branches(tree),
        }

    def _tree(self, tree: TreeNode) -> Json:
        cells = [
            {"cuts": list(map(self.cut, cuts)), "apex": _dense(apex), "rows": list(map(_integers, rows))}
            for apex, cuts, rows in tree.cells
        ]
        return {
            "grid": _dense(tree.grid),
            "lower": tree.lower,
            "upper": tree.upper,
            "scale": _integer(tree.scale),
            "cuts": list(map(self.cut, tree.cuts)),
            "cells": cells,
            "steps": _steps_in_preorder(tree),
        }


def _sweep(proof: SweepProof) -> Json:
    def listed(entries: Mapping[int, Rational]) -> Json:
        return {"at": sorted(entries), "values": [_number(entries[j]) for j in sorted(entries)]}

    def multiple(vector: Multiple | None) -> Json | None:
        if vector is None:
            return None
        at = sorted(vector.entries)
        return {"at": at, "values": _integers(vector.entries[j] for j in at), "times": _number(vector.times)}

    return {
        "from": _number(proof.ends[0]),
        "to": _number(proof.ends[1]),
        "rays": [ray and _sparse(Vector(ray)) for ray in proof.rays],
        "start": {"point": listed(proof.point), "bases": listed(proof.bases), "slopes": listed(proof.slopes)},
        "events": [{"t": _number(t), "step": multiple(s), "turn": multiple(d)} for t, s, d in proof.events],
    }


def _cover(cover: FanCover | ReplayCover) -> Json:
    if isinstance(cover, FanCover):
        return {"rule": "fan", "cells": cover.cells}
    return {"rule": "replay", "order": cover.order}


def _added_column(column: AddedColumn) -> Any:
    at = sorted(column.terms)
    written: Json = {"at": at, "values": _integers(column.terms[j] for j in at)}
    if column.products:
        written["products"] = [[i, j, _integer(a)] for i, j, a in column.products]
    return written


def _step_text(step: BranchStep | TightStep | CrossedStep | ExpandStep | CloseStep | FixStep) -> str:
    match step:
        case BranchStep(column, at):
            return f"split {column} {_number(at)}"
        case CloseStep(multipliers):
            return f"close {_sum_text(multipliers)}"
        case FixStep(multipliers, ends):
            texts = [f"{k} {'<=' if is_upper else '>='} {_number(value)}" for k, is_upper, value in ends]
            return f"fix {_sum_text(multipliers)}, {' '.join(texts)}"
        case TightStep(column, at):
            return f"tight {column} {_number(at)}"
        case CrossedStep(column):
            return f"crossed {column}"
        case ExpandStep(column):
            return f"expand {column}"


def _sum_text(multipliers: Multipliers) -> str:
    columns, values, scale, slacks, lines = multipliers
    spelled = values if max(map(abs, values), default=0).bit_length() < _SHORT_BITS else map(_digits, values)
    parts = [" ".join([_digits(scale), *map("{} {}".format, columns, spelled)])]
    parts += [f"slacks {first} {second} {_digits(weight)}" for first, second, weight in slacks]
    parts += [" ".join(["power", *map(_digits, line)]) for line in lines]
    return "; ".join(parts)


def _steps_in_preorder(tree: TreeNode) -> list[str]:
    size = sum(len(steps.boxes) for steps in tree.steps)
    texts, children = [""] * size, [0] * size
    patterns = ["secant %d" + " %d %d" * count for count in range(len(tree.lower) + 2)]
    for steps in tree.steps:
        if isinstance(steps, SplitSteps):
            for box, factor, at, child in zip(*steps):
                texts[box], children[box] = f"split {factor} {at}", child
        elif isinstance(steps, SecantSteps):
            pairs, start = list(steps.pairs), 0
            for box, shift, count in zip(steps.boxes, steps.shifts, steps.counts):
                texts[box] = patterns[count] % (shift, *pairs[start : start + 2 * count])
                start += 2 * count
        else:
            for box, cell in zip(*steps):
                texts[box] = f"cell {cell}"
    ordered, stack = [], [0]
    while stack:
        box = stack.pop()
        ordered.append(texts[box])
        if children[box]:
            stack += (children[box] + 1, children[box])
    return ordered


def _digits(value: int) -> str:
    if value.bit_length() < _SHORT_BITS:
        return str(value)
    text = mpz(value).digits()
    if len(text) > _MAX_DIGITS:
        raise ModelError(f"the answer needs a number past the limit of {_MAX_DIGITS:,} digits")
    return text


def _integer(value: int) -> int | str:
    return int(value) if -_LARGEST_PLAIN < value < _LARGEST_PLAIN else _digits(value)


def _integers(values: Iterable[int]) -> list[int | str]:
    least = -_LARGEST_PLAIN
    return [value if least < value < _LARGEST_PLAIN else _digits(value) for value in values]


def _number(value: Rational | Fraction | None) -> str | None:
    if value is None:
        return None
    top, bottom = value.as_integer_ratio()
    return _digits(top) if bottom == 1 else f"{_digits(top)}/{_digits(bottom)}"


def _plain_if_whole(value: Rational) -> int | str | None:
    return _integer(value.numerator) if value.denominator == 1 else _number(value)


def _sparse(vector: Sparse) -> Json:
    entries, over = vector
    at = sorted(entries)
    return {"at": at, "values": _integers(map(entries.__getitem__, at)), "over": _integer(over)}


def _dense(vector: Dense) -> Json:
    return {"values": _integers(vector.values), "over": _integer(vector.over)}
