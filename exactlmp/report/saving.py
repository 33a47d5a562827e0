"""The report, from Python."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from ..errors import ModelError
from ..formats.atomic import is_same_file, write_atomically
from ..model import Model
from ..results import Answer, Verdict
from .figure import require_plotly
from .page import page
from .sources import FilePath, verified


def save_report(
    certificate: Answer | Mapping[str, Any] | FilePath,
    path: FilePath,
    *,
    model: Model | FilePath | None = None,
    relax: bool = False,
    format: str | None = None,
) -> None:
    """Verify a result's certificate, or one given as a JSON object or a path, and write its HTML page.

    With `model`, a Model or a file in this `format`, it must be about that model; with `relax`, about the
    model without its integrality. Otherwise it raises ModelError and writes nothing. This needs plotly.
    """
    require_plotly("exactlmp.save_report")
    for given in (certificate, model.source if isinstance(model, Model) else model):
        if isinstance(given, str | os.PathLike) and is_same_file(path, given):
            raise ModelError(f"cannot write: that would replace {given}", source=os.fsdecode(path))
    sources = verified(certificate, model, relax, format)
    if isinstance(sources, Verdict):
        raise ModelError(f"the certificate is rejected: {sources.reason}")
    write_atomically(path, page(sources).encode())
