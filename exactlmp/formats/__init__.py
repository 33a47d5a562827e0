"""Model files in and out. Each reader is imported when it is first needed."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from ..building.builder import ModelBuilder
from ..errors import ModelError
from ..model import Model
from .atomic import write_atomically
from .detect import FORMATS, extension_of, likely_formats, refuse_binary_nl
from .files import plain_text, read_text, source_name
from .nl.names import NameFile, name_files

__all__ = ["FORMATS", "lmp_text", "parse", "read", "snap_would_help", "write_atomically"]


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    snap: bool = False,
    needs_objective: bool = True,
) -> Model:
    """Read a model file, gzipped or not; "-" is standard input.

    `format` is one of FORMATS; by default the content and the extension decide. `snap` replaces
    numbers within floating-point noise of a simpler one. With `needs_objective=False`, as for a projection
    onto variables, a file that has none gets the objective 0. Every failure is a ModelError.
    """
    return ModelText.at(path, format).model(snap, needs_objective)


def parse(text: str, format: str | None = None, *, source: str | None = None, snap: bool = False) -> Model:
    """Read a model from text. `source` names it in messages, and its extension hints at the format."""
    return ModelText.of(text, format, source).model(snap)


class ModelText(NamedTuple):
    """All that a model is read from, so that a process without its files can do that."""

    text: str
    source: str | None
    # The likeliest first.
    formats: list[str]
    beside: dict[str, NameFile]

    @classmethod
    def of(cls, text: str, format: str | None, source: str | None) -> ModelText:
        with placed(source):
            refuse_binary_nl(text)
            text = plain_text(text)
            return cls(text, source, likely_formats(text, format, source), {})

    @classmethod
    def at(cls, path: str | os.PathLike[str], format: str | None) -> ModelText:
        found = cls.of(read_text(path), format, source := source_name(path))
        with placed(source):
            has_names = found.formats == ["nl"] and os.fspath(path) != "-"
            return found._replace(beside=name_files(source)) if has_names else found

    def model(self, snap: bool, needs_objective: bool = True) -> Model:
        from .exports import recognise_product

        with placed(self.source):
            builder = _read(*self)
            if needs_objective and builder.lacks_objective:
                raise builder.lacks_objective
            model = replace(builder.model(), source=self.source)
            if snap:
                from .snapping import snapped

                model = snapped(model)
            return recognise_product(model)


@contextmanager
def placed(source: str | None) -> Iterator[None]:
    """Say in which file a refusal arose."""
    try:
        yield
    except ModelError as error:
        raise ModelError(error.cause, error.line, source) from None
    except MemoryError:
        raise ModelError("the model is too large for the memory at hand", None, source) from None


def lmp_text(model: Model) -> str:
    """The model as an .lmp file."""
    from .writer import model_text

    return model_text(model)


def snap_would_help(model: Model) -> bool:
    """Whether the objective is a product of two affine functions only once its numbers are snapped."""
    from .exports import recognise_product
    from .snapping import snapped

    def factors(candidate: Model) -> bool:
        return recognise_product(candidate).objectives != candidate.objectives

    return not factors(model) and factors(snapped(model))


def _read(text: str, source: str | None, formats: list[str], beside: dict[str, NameFile]) -> ModelBuilder:
    if formats == ["nl"]:
        from .nl.reader import NlFile

        return NlFile(text, beside).builder
    if formats == ["ine"]:
        from .cdd import read_cdd

        return read_cdd(text)
    if formats == ["vlp"]:
        from .vlp import read_vlp

        return read_vlp(text)
    if formats in (["mps"], ["mop"]):
        from .mps import read_mps

        return read_mps(text, every_objective=formats == ["mop"])
    from .dialects import read_lp_text

    return read_lp_text(text, formats, extension_of(source))
