"""The .col and .row files beside an .nl file, which name its variables, and its rows and objectives."""

from __future__ import annotations

import os
from typing import NamedTuple

from ...errors import ModelError
from ..files import plain_text, read_text


class NameFile(NamedTuple):
    path: str
    names: list[str]

    def fitting(self, counts: tuple[int, ...], what: str) -> list[str]:
        if (count := len(self.names)) not in counts:
            raise ModelError(f"{self.path} has {count} names, for {what}; it may belong to another model")
        if "" in self.names:
            raise ModelError(f"{self.path} has no name on its line {self.names.index('') + 1}")
        return self.names


def name_files(path: str) -> dict[str, NameFile]:
    """Those that exist, by extension."""
    stub, found = path.removesuffix(".gz"), {}
    stub = stub[:-3] if stub.lower().endswith(".nl") else stub
    for extension in ("col", "row"):
        if name := next(filter(os.path.isfile, (f"{stub}.{extension}", f"{stub}.{extension}.gz")), None):
            try:
                text = plain_text(read_text(name)).rstrip()
            except ModelError as error:
                raise ModelError(f"{name}: {error.cause}") from None
            found[extension] = NameFile(name, [line.strip() for line in text.split("\n")] if text else [])
    return found
