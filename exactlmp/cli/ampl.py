"""exactlmp STUB -AMPL: the way in which AMPL, JuMP and Pyomo's `asl` call a solver."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from threading import Event
from time import monotonic
from typing import Any

from .. import __version__
from ..arithmetic.numerals import fraction_text, shorten
from ..arithmetic.readable import number
from ..bridges.calls import OPTIONS, Options, Reply, call, read_options
from ..display import printable
from ..errors import InternalError, ModelError
from ..formats import ModelText, placed, write_atomically
from ..formats.nl.reader import NlFile
from ..formats.snapping import snapped
from ..model import Model
from ..results import describe
from .output import ANSWERED
from .saving import require_writable
from .signals import stop_on_signal

VARIABLE = "exactlmp_options"
_OPTIONS: Options = {
    **OPTIONS,
    "objno": (int, "the number of the objective, from 1 (the default); 0 for none"),
    "outlev": (int, "1 to print the exact answer, or 0"),
    "wantsol": (int, "a number that changes nothing, since the .sol file is always written"),
}
# Callers take all below 200 for an optimum, so a point with no such proof counts as stopped short.
_CODES = {"optimal": 0, "bounded": 1, "infeasible": 200, "unbounded": 300, "limit": 400, "feasible": 410}
_INTERRUPTED, _FAILED = 401, 500
_SETTING = re.compile(r"""([^\s=]+)(?:\s*=\s*|\s+|$)("[^"]*"|'[^']*'|\S*)""")


def list_options() -> int:
    for name, (_, meaning) in _OPTIONS.items():
        print(f"{name:12} {meaning}")
    return ANSWERED


def run(words: Sequence[str]) -> int:
    """Bad input is an error with no .sol file. After that, every outcome is a result code in the file."""
    if words[0] == "-AMPL":
        raise ModelError("the call is: exactlmp STUB -AMPL [OPTION=VALUE ...]")
    stub = words[0].removesuffix(".nl")
    given = _settings(os.environ.get(VARIABLE, "")) | _settings(_joined(w for w in words[1:] if w != "-AMPL"))
    options: dict[str, Any] = {"duals": True} | read_options(given, _OPTIONS)
    objective, is_verbose, _ = options.pop("objno", None), options.pop("outlev", 0), options.pop("wantsol", 0)
    require_writable(f"{stub}.sol", [f"{stub}.nl"])
    if "certificate" in options:
        require_writable(options["certificate"], [f"{stub}.nl", f"{stub}.sol"])
    started = monotonic()
    file, model = _read(f"{stub}.nl", objective, bool(options.get("snap")))
    if options.get("time_limit", 0) > 0:
        options["time_limit"] = max(options["time_limit"] - (monotonic() - started), 0)
    stop, reply = Event(), None
    with stop_on_signal(stop):
        try:
            reply = call(model, file.logarithm, options | {"stop": stop})
        except (ModelError, InternalError) as error:
            code, lines = _FAILED, [f"error: {error}"]
        else:
            code, lines = _INTERRUPTED if reply.interrupted else _CODES[reply.status], _message(reply)
        lines = [printable(line) for line in (f"exactlmp {__version__}: {lines[0]}", *lines[1:])]
        last = f"objno {0 if objective is None else objective - 1} {code}"
        write_atomically(f"{stub}.sol", "\n".join([*lines, "", *_numbers(file, reply), last, ""]).encode())
    print(describe(reply.result) if reply and is_verbose else "\n".join(lines))
    return ANSWERED


def _settings(text: str) -> dict[str, str]:
    """From `key=value` or `key value`. Of a repeated key, the last value holds."""
    pairs = _SETTING.findall(text)
    if key := next((key for key, value in pairs if not value), None):
        raise ModelError(f"the option {shorten(key)!r} has no value")
    return {key.lower(): value[1:-1] if value[0] == value[-1] in "\"'" else value for key, value in pairs}


def _joined(words: Iterable[str]) -> str:
    """One argument `key=value` stays whole, even if the value has spaces."""
    whole = re.compile(r"""^([\w-]+=)([^"'=]+)$""")
    return " ".join(whole.sub(r'\1"\2"', word) for word in words)


def _read(path: str, objective: int | None, snap: bool) -> tuple[NlFile, Model]:
    given = ModelText.at(path, "nl")
    with placed(path):
        file = NlFile(given.text, given.beside, 1 if objective is None else objective)
        count = file.header.objectives
        if objective is not None and not 0 <= objective <= count:
            raise ModelError(f"objno is {objective}, and the number of objectives is {count}")
        if objective is None and count > 1:
            file.builder.note(f"the first of {count} objectives is solved; the option objno chooses another")
        model = replace(file.builder.model(), source=path)
        return file, snapped(model) if snap else model


def _message(reply: Reply) -> list[str]:
    """The .sol file has no other place for a value, a bound or a fraction."""
    parts, exact = [reply.status], reply.result.value
    if reply.value is not None:
        parts.append(f"objective {reply.value!r}")
        if exact is not None:
            text = fraction_text(exact)
            parts.append(f"exact value {text}" if len(text) <= 200 else f"value {number(exact)}")
    if reply.bounds is not None and reply.status != "optimal":
        parts.append("the optimum is in [{!r}, {!r}]".format(*reply.bounds))
    return ["; ".join(parts), *(f"note: {note}" for note in reply.notes)]


def _numbers(file: NlFile, reply: Reply | None) -> list[str]:
    header = file.header
    x = [reply.x[name] for name in file.columns] if reply and reply.x else []
    duals = [reply.duals[name] for name in file.rows] if reply and reply.duals else []
    # A tolerance on the first line of the .nl file is counted as two options, and follows the sizes.
    tolerance = [] if header.tolerance is None else [header.tolerance]
    options = [len(header.options) + 2 * len(tolerance), *header.options]
    sizes = [header.rows, len(duals), header.variables, len(x)]
    return list(map(str, ["Options", *options, *sizes, *tolerance, *duals, *x]))
