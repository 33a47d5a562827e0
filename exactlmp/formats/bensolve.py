"""The layouts of Bensolve's output files, and of the OFF graphics that it writes for three objectives."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from ..arithmetic.numerals import decimal_text

_DIGITS = 14
# Past these sizes a float would overflow, or lose digits.
_FLOAT_BITS = 1000


class Skeleton(NamedTuple):
    """One of two dual polyhedra. Each member is 1 and a vertex, or 0 and a direction."""

    members: Sequence[Sequence[Fraction]]
    # For each member: those of the other polyhedron that it lies on, and its own neighbours.
    incidence: Sequence[Sequence[int]]
    adjacency: Sequence[Sequence[int]]


def number_text(value: Fraction) -> str:
    top, bottom = value.as_integer_ratio()
    if abs(top.bit_length() - bottom.bit_length()) < _FLOAT_BITS:
        return f"{top / bottom:.{_DIGITS}g}"
    return decimal_text(value, _DIGITS)


def table_text(rows: Iterable[Iterable[Fraction]]) -> str:
    return "".join(" ".join(map(number_text, row)) + "\n" for row in rows)


def sparse_table_text(rows: Iterable[Mapping[int, Fraction]], width: int, as_changes: bool = False) -> str:
    """What a row leaves out is 0, or with `as_changes` is as in the row before."""
    lines, cells = [], ["0"] * width
    for row in rows:
        cells = cells if as_changes else ["0"] * width
        for j, value in row.items():
            cells[j] = number_text(value)
        lines.append(" ".join(cells) + "\n")
    return "".join(lines)


def pair_files(primal: Skeleton, dual: Skeleton, extension: str) -> dict[str, str]:
    """By the ending of their names. `_inc_p` lists primal members, so it has a line for each dual one."""
    files = {}
    for side, own, other in (("p", primal, dual), ("d", dual, primal)):
        files[f"_img_{side}.{extension}"] = table_text(own.members)
        files[f"_adj_{side}.{extension}"] = _lists_text(own.adjacency)
        files[f"_inc_{side}.{extension}"] = _lists_text(other.incidence)
    return files


def log_text(title: str, blocks: Mapping[str, Mapping[str, object]]) -> str:
    lines = [title]
    for heading, entries in blocks.items():
        width = max(map(len, entries)) + 1
        lines += [heading, *(f"  {label + ':':{width}} {value}" for label, value in entries.items())]
    return "\n".join(lines) + "\n"


def graphics(own: Skeleton, other: Skeleton, outwards: Sequence[Fraction], name: str) -> tuple[str, str]:
    """The OFF file of that name, and the INST file that scales it to a cube for Geomview.

    The polyhedron is cut off by a plane with the normal `outwards`, along which each of its directions goes.
    """
    members = own.members
    heights = [sum(map(mul, outwards, member[1:]), Fraction(0)) for member in members]
    finite = [height for height, member in zip(heights, members) if member[0]]
    level = max(finite) + ((max(finite) - min(finite)) / 2 or max(abs(a) for a in outwards))
    # A corner is a vertex (k, k), or the end of the edge from vertex k along direction d, (k, d).
    corners = {(k, k): member[1:] for k, member in enumerate(members) if member[0]}
    for k, _ in list(corners):
        for d in (d for d in own.adjacency[k] if not members[d][0]):
            length = (level - heights[k]) / heights[d]
            corners[k, d] = [y + length * step for y, step in zip(members[k][1:], members[d][1:])]
    place = {corner: position for position, corner in enumerate(corners)}

    faces, rim = [], dict[int, list[int]]()
    for on in map(set, other.incidence):
        if not any(members[k][0] for k in on):
            continue
        cycle = _cycle({k: [n for n in own.adjacency[k] if n in on] for k in on})
        around = [(cycle[i - 2], cycle[i - 1], cycle[i]) for i in range(len(cycle))]
        pairs = [(v, k) for a, k, b in around for v in ((k,) if members[k][0] else (a, b)) if members[v][0]]
        faces.append([place[pair] for pair in pairs])
        ends = [place[v, k] for v, k in pairs if v != k]
        for end, opposite in zip(ends, reversed(ends)):
            rim.setdefault(end, []).append(opposite)
    faces.append(_cycle(rim))

    points = list(corners.values())
    off = f"OFF\n{len(points)} {len(faces)} 0\n#vertices:\n{table_text(points)}#facets:\n"
    off += "".join(f"{len(face)}\t{' '.join(map(str, face))}\n" for face in faces)
    scales = [*(1 / (max(values) - min(values)) for values in zip(*points)), Fraction(1)]
    matrix = table_text([scale * (i == j) for j in range(4)] for i, scale in enumerate(scales))
    return off, f"INST\ngeom < {name}\ntransform {{\n{matrix}}}\n"


def _cycle(neighbours: Mapping[int, Sequence[int]]) -> list[int]:
    """The nodes of a polygon in order."""
    first = min(neighbours)
    order = [first, neighbours[first][0]]
    while len(order) < len(neighbours):
        order.append(next(n for n in neighbours[order[-1]] if n != order[-2]))
    return order


def _lists_text(lists: Iterable[Iterable[int]]) -> str:
    return "".join(" ".join(map(str, entries)) + "\n" for entries in lists)
