"""Verified answers as the files of other tools: Bensolve's for a frontier, and cdd's for a projection."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from .analysis.duality import DualImages, NoDualImage
from .errors import ModelError
from .formats import bensolve
from .formats.atomic import probe, write_atomically
from .formats.cdd import cdd_text
from .model import ONE, ZERO, Model
from .program import vector_program
from .results import Frontier, Projection, amended

_Path: TypeAlias = str | os.PathLike[str]

_NO_IMAGE = {
    "infeasible": "the model is infeasible",
    "unbounded": "every outcome is dominated",
    "limit": "the search was stopped",
}
_OTHER_PARAMETER = (
    "the duality parameter is not inside the cone or ends in 0, so Bensolve's files use another"
)


def require_for_bensolve(model: Model) -> None:
    """Refuse before the work what would fail after it."""
    if model.has_integers:
        raise model.error("Bensolve's files are for continuous variables; --relax drops integrality")
    if vector_program(model).is_quadratic:
        raise model.error("Bensolve's files are for linear models, and this one has quadratics")


def bensolve_paths(stem: _Path) -> list[str]:
    """Two of the files, which show whether the others can be written."""
    if not os.path.basename(stem):
        raise ModelError(
            "the stem of Bensolve's files needs a name, such as out/model", source=os.fspath(stem)
        )
    return [os.fspath(stem) + ending for ending in ("_img_p.sol", ".log")]


def probe_outputs(paths: Iterable[_Path | None]) -> None:
    """Raise before the work the `OSError` that writing would raise after it."""
    seen = set[str]()
    for path in (path for path in paths if path is not None):
        probe(path)
        if os.path.realpath(path) in seen:
            raise ModelError("two outputs would be written to it", source=os.fspath(path))
        seen.add(os.path.realpath(path))


def save_for_bensolve(result: Frontier, model: Model, stem: _Path) -> Frontier:
    """The result, with a note if there is something to tell about the files."""
    along = model.cone.along if model.cone else None
    try:
        if result.status in _NO_IMAGE or result._survey is None:
            raise NoDualImage(_NO_IMAGE[result.status])
        dual = DualImages(result._survey, along)
        files = _bensolve_files(result, model, dual, os.path.basename(stem))
    except NoDualImage as cause:
        return amended(result, notes=(*result.notes, f"none of Bensolve's files is written: {cause}"))
    if along and not dual.is_given:
        result = amended(result, notes=(*result.notes, _OTHER_PARAMETER))
    _save({os.fspath(stem) + ending: text for ending, text in files.items()})
    return result


def _bensolve_files(result: Frontier, model: Model, dual: DualImages, name: str) -> dict[str, str]:
    """By the endings of their names."""
    (upper, lower), size = dual.images(), len(dual.parameter)
    multipliers = [*dual.dual_solutions(), {}]
    changes, width = dual.certificate.changes(result._positions or ()), len(model.variables)
    points = bensolve.sparse_table_text(changes, width, as_changes=True)
    files = bensolve.pair_files(upper, lower, "sol") | {
        "_pre_img_p.sol": points + bensolve.sparse_table_text(dual.rays(), width),
        "_pre_img_d.sol": bensolve.sparse_table_text(multipliers, len(model.rows) + size),
        "_c.sol": bensolve.table_text([dual.parameter]),
        ".log": _log(result, model, dual),
    }
    if model.cone:
        files |= bensolve.pair_files(*dual.cones(), "cone")
    if size == 3:
        # Each direction leaves some unbounded facet, so it goes along the sum of their normals.
        sizes = [max(map(abs, facet.normal)) for facet in dual.facets]
        unbounded = sorted({k for on in dual.incidence[len(dual.points) :] for k in on[:-1]})
        outwards = [
            sum((Fraction(dual.facets[k].normal[i], sizes[k]) for k in unbounded), ZERO) for i in range(3)
        ]
        files["_p.off"], files["_p.inst"] = bensolve.graphics(upper, lower, outwards, f"{name}_p.off")
        files["_d.off"], files["_d.inst"] = bensolve.graphics(
            lower, upper, lower.members[-1][1:], f"{name}_d.off"
        )
    return files


def _log(result: Frontier, model: Model, dual: DualImages) -> str:
    problem = {
        "problem file": ascii(model.source or "")[1:-1],
        "problem rows": len(model.rows),
        "problem columns": len(model.variables),
        "matrix non-zeros": sum(len(row.function.linear) for row in model.rows),
        "primal generators": len(dual.cone),
        "dual generators": len(dual.dual_cone),
    }
    options = {"alg_phase2": result.method, "eps_benson_phase2": bensolve.number_text(result.epsilon or ZERO)}
    work = {"CPU time (ms)": f"{1000 * result.seconds:.3f}", "# LPs": result.stats.get("lps", 0)}
    counts = {
        "# primal solution points": len(dual.points),
        "# primal solution directions": len(dual.directions),
        "# dual solution points": len(dual.facets),
        "# dual solution directions": 1,
    }
    headings = "Problem parameters", "Options", "Computational results", "Solution properties"
    return bensolve.log_text(
        "exactlmp, in Bensolve's layout", dict(zip(headings, (problem, options, work, counts)))
    )


def save_for_cdd(result: Projection, ine: _Path | None, ext: _Path | None) -> Projection:
    """The result, with a note if it is unfinished, since the files would pass for the whole image."""
    if result.status == "limit" and (ine, ext) != (None, None):
        return amended(result, notes=(*result.notes, "no .ine or .ext is written: the search was stopped"))
    names, files = result.coordinates, {}
    if ine is not None:
        equations, facets = (
            [[-f.rhs, *f.normal] for f in part or ()] for part in (result.equations, result.facets)
        )
        nothing = [[-ONE, *[ZERO] * len(names)]] if result.vertices is None else []
        # cdd reads no file without a row, so the whole space has 1 >= 0.
        everything = [] if equations or facets or nothing else [[ONE, *[ZERO] * len(names)]]
        files[ine] = cdd_text("H", names, equations, facets + nothing + everything)
    if ext is not None:
        directions = result.directions or []
        listed = set(map(tuple, directions))
        opposite = [[-entry for entry in d] for d in directions]
        lines = [[ZERO, *d] for d, other in zip(directions, opposite) if tuple(other) in listed and d > other]
        rays = [[ZERO, *d] for d, other in zip(directions, opposite) if tuple(other) not in listed]
        files[ext] = cdd_text("V", names, lines, [*([ONE, *y] for y in result.vertices or ()), *rays])
    _save(files)
    return result


def _save(files: Mapping[str, str] | Mapping[_Path, str]) -> None:
    for path, text in files.items():
        write_atomically(path, text.encode(errors="surrogateescape"))
