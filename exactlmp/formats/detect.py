"""Tell the format of a model from its content, and from its extension where the content leaves a choice."""

from __future__ import annotations

import os
import re

from ..errors import ModelError
from .signatures import lp_writer

FORMATS = ("lmp", "lp", "mps", "mop", "vlp", "nl", "ine")

_HEAD = 100_000
_VLP = re.compile(r"^[^\S\n]{0,80}p[^\S\n]+vlp\b", re.I | re.M)
_CDD = re.compile(
    r"^begin\s+(\d+|\*{5})\s+\d+\s+(integer|rational|real)\b|^[HV]-representation$", re.I | re.M
)
_MPS = re.compile(r"(NAME|ROWS|OBJSENSE?|OBJNAME)(\s|$)", re.I)
_NL = re.compile(r"\s*([gb])[0-9]*(?:[ \t][-+.0-9e \t]*)?(?:#.*)?\r*\n[ \t]*[0-9]+[ \t]+[0-9]+[ \t]+[0-9]")
_LP_SOLVE = re.compile(r"/\*|//|(max|min)[a-z]*\s*:[^;\\]*;", re.I)


def likely_formats(text: str, format: str | None, source: str | None) -> list[str]:
    """The formats to try, the likeliest first."""
    if format is not None and format not in FORMATS:
        raise ModelError(f"the format is one of {', '.join(FORMATS)}, not {format!r}")
    if not text or text.isspace():
        raise ModelError("the file is empty")
    lines = (line.strip() for line in text[:_HEAD].split("\n"))
    body = "\n".join(line for line in lines if line and line[0] not in "*\\")
    if _LP_SOLVE.match(body) and ";" in body:
        raise ModelError(
            "this is lp_solve's LP format, which is not supported; convert it with lp_solve's -wfmps",
            text.count("\n", 0, text.find(body.partition("\n")[0])) + 1,
        )
    if format:
        return [format]
    extension = extension_of(source)
    if _NL.match(text):
        return ["nl"]
    if _CDD.search(body) or (extension in ("ine", "ext") and body[:3].lower() not in ("min", "max")):
        return ["ine"]
    if _VLP.search(body):
        return ["vlp"]
    if _MPS.match(body):
        return ["mop" if extension == "mop" else "mps"]
    if extension in ("mps", "mop", "vlp", "nl") and body[:3].lower() not in ("min", "max"):
        return [extension]
    writer = lp_writer(text)
    return ["lp", "lmp"] if extension == "lp" or (writer and writer.is_certain) else ["lmp", "lp"]


def refuse_binary_nl(text: str) -> None:
    if (header := _NL.match(text)) and header[1] == "b":
        raise ModelError("binary .nl files are not supported; AMPL writes text with: write gSTUB;", 1)


def extension_of(source: str | None) -> str:
    return os.path.splitext((source or "").lower().removesuffix(".gz"))[1][1:]
