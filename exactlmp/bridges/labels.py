"""The labels of pandas objects: they name what they stand for, and decide which entries belong together."""

from __future__ import annotations

import sys
from collections.abc import Collection, Hashable, Sequence
from numbers import Integral
from typing import Any

from ..building.refusals import quoted
from ..errors import ModelError


class LabelAxis:
    """The variables, the objectives, or the rows of one matrix, as the arguments label them.

    The first labels that are met set the order, which arrays without labels are taken to follow. pandas'
    own 0, 1, 2, ... count as labels only beside other whole numbers.
    """

    def __init__(self, what: str, leader: str, names: Sequence[str] | None = None) -> None:
        """`leader` is the argument whose order holds, and `names` are the caller's own."""
        self._what, self._leader, self._names = what, leader, names
        self._labels: list[Hashable] | None = None
        self._source = ""
        self.notes: list[str] = []

    def order(self, place: str, index: Sequence[Hashable]) -> list[int]:
        """Where in the index each entry of the axis is."""
        labels, known = list(index), self._labels
        if known is None or (_is_default(known) and not _are_whole(labels)):
            known = self._labels = self._in_order_of_names(place, labels)
            self._source = place
        if labels == known or (_is_default(labels) and not _are_whole(known)):
            return list(range(len(labels)))
        if cause := _difference(place, labels, self._source, known):
            raise ModelError(f"the labels of the {self._what} disagree: {cause}")
        if not self._source.startswith(self._leader) and list(map(name_of, known)) != self._names:
            raise ModelError(
                f"{self._source} and {place} have the {self._what} in different orders, and {self._leader} "
                "has no labels to say which it follows"
            )
        positions = {label: k for k, label in enumerate(labels)}
        return [positions[label] for label in known]

    def names(self, size: int, prefix: str) -> list[str]:
        """The caller's names, or else the labels, or else the prefix with 1, 2, ..."""
        names = self._names
        if names is None and self._labels is not None and not _is_default(self._labels):
            names = list(map(name_of, self._labels))
            if not all(names) or len(set(names)) < len(names):
                self.notes.append(
                    f"labels of {self._source} are repeated or empty, so the {self._what} are called "
                    f"{prefix}1, {prefix}2, ..."
                )
                names = None
        if names is not None and len(names) != size:
            raise ModelError(f"expected {size} entries for the {self._what}, but there are {len(names)}")
        return list(names or (f"{prefix}{k + 1}" for k in range(size)))

    def originals(self, names: Sequence[str]) -> list[tuple[str, Hashable]]:
        """The names that stand for a label of another type, such as a number or a date, each with it."""
        pairs = zip(names, self._labels or ())
        return [(name, label) for name, label in pairs if name != label and name == name_of(label)]

    def _in_order_of_names(self, place: str, labels: list[Hashable]) -> list[Hashable]:
        """Names that are the labels choose their order. Others rename them one by one."""
        if self._names is None:
            return labels
        by_name = {name_of(label): label for label in labels}
        if len(by_name) == len(labels) and sorted(by_name) == sorted(self._names):
            return [by_name[name] for name in self._names]
        for name, label in zip(self._names, labels):
            if name in by_name and name != name_of(label) and not _is_default(labels):
                raise ModelError(
                    f"the name {quoted(name)} would go to the entry {quoted(name_of(label))} of {place}, "
                    "which has that label elsewhere"
                )
        return labels


def name_of(label: Hashable) -> str:
    return ",".join(map(str, label)) if isinstance(label, tuple) else str(label)


def is_series(value: object) -> bool:
    """Nothing is a pandas object unless pandas is loaded, so it is never imported here."""
    return isinstance(value, getattr(sys.modules.get("pandas"), "Series", ()))


def is_frame(value: object) -> bool:
    return isinstance(value, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def aligned_vector(place: str, given: Any, axis: LabelAxis) -> Any:
    """A Series, or a DataFrame of one column or row, in the order of the axis. Anything else as it is."""
    if is_frame(given) and 1 in given.shape:
        given = given.iloc[:, 0] if given.shape[1] == 1 else given.iloc[0]
    return given.iloc[axis.order(place, given.index)] if is_series(given) else given


def aligned_matrix(place: str, given: Any, rows: LabelAxis, columns: LabelAxis | None) -> Any:
    """A DataFrame, or one or more Series as rows, in the order of the axes. Anything else as it is."""
    if is_series(given) and not any(
        isinstance(entry, Collection) and not isinstance(entry, str) for entry in given
    ):
        given = [given]
    if is_frame(given):
        if columns is not None:
            given = given.iloc[:, columns.order(place, given.columns)]
        given = given.iloc[rows.order(place, given.index)]
        if given.dtypes.nunique() < 2:
            return given
        # Column by column, since a common type would round whole numbers and lengthen a float32.
        cells = (column.astype(int) if column.dtype == bool else column for _, column in given.items())
        return list(zip(*(column.to_numpy() for column in cells)))
    if columns is None or not isinstance(given, list | tuple) or not any(map(is_series, given)):
        return given
    lines = [aligned_vector(f"{place}[{i}]", line, columns) for i, line in enumerate(given)]
    if all(is_series(line) and isinstance(line.name, str) for line in given):
        return [lines[i] for i in rows.order(place, [line.name for line in given])]
    return lines


def aligned_square(place: str, given: Any, axis: LabelAxis) -> Any:
    """The same for a matrix with one axis on both sides. Labels on one side hold for the other too."""
    if isinstance(given, list | tuple) and given and all(map(is_series, given)):
        given = sys.modules["pandas"].DataFrame(list(given))
    if is_frame(given) and given.shape[0] == given.shape[1]:
        labelled = [side for side in given.axes if not _is_default(list(side))]
        if len(labelled) == 1 and not _are_whole(list(labelled[0])):
            given = given.set_axis(labelled[0], axis=0).set_axis(labelled[0], axis=1)
    return aligned_matrix(place, given, axis, axis)


def _are_whole(labels: list[Hashable]) -> bool:
    return all(isinstance(label, Integral) for label in labels)


def _is_default(labels: list[Hashable]) -> bool:
    return _are_whole(labels) and labels == list(range(len(labels)))


def _difference(place: str, labels: list[Hashable], source: str, known: list[Hashable]) -> str | None:
    """Why the labels are not a reordering of those known, if they are not."""
    for one, its, other, others in ((source, known, place, set(labels)), (place, labels, source, set(known))):
        if missing := [label for label in its if label not in others]:
            shown = quoted(missing[0]) if isinstance(missing[0], str) else name_of(missing[0])
            return f"{one} has {shown}, and {other} has not"
    if not len(labels) == len(known) == len(set(known)):
        return f"some are repeated, so {place} cannot be matched with {source}"
    return None
