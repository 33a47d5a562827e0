"""Words that are one name to Gurobi and arithmetic to CPLEX, such as `plant-1`, `2030_coal` and `2e1`.

A name occurs again and again in one spelling, and its pieces nowhere else. Arithmetic does the opposite.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

# A longer word is a whole sum without spaces.
_LONGEST_NAME = 100

_DECIMAL = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)"
_NUMERAL = rf"{_DECIMAL}(?:[eE][+-]?[0-9]++)?+"
_PIECE = re.compile(rf"{_NUMERAL}|([^\W\d][\w.]*+)")
_QUOTED_OR_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*+"|\\.*')
_WORD = re.compile(r"[^\s<>=*^:]++(?:\s*+:)?")
_INDEX = re.compile(r"(?<=\w)\[[^\[\]]*+\]")
_GLUED_NUMBER = re.compile(rf"{_NUMERAL}([^\W\d]\S*+)")
_INNER_SIGN = re.compile(r"[-+](?<=[\w)].)(?<![0-9.][eE].)\w")
# Terms of algebra, like `2x` and `3x1`, do not match.
_ANY_GLUED_NUMBER = re.compile(r"\s[0-9][0-9.]*+(?![eE][-+]?[0-9]++\b)(?:_|[^\W\d]_?+[0-9]*+\w)")
_TRAILING_SIGN = re.compile(r"[-+](?<=\w.)\s++[-+]\s")
_SPACED_SIGN = re.compile(r"[\w)\]][^\S\n]+[-+][^\S\n]")
_LETTER = re.compile(r"[^\W\d_]_?[0-9]*")
_ENDS_IN_NUMBER = re.compile(r"[-+][0-9.]+$")
# The first word of `coal+2 time`, which ends in the coefficient of the second.
_BEFORE_A_FACTOR = re.compile(r"(?<!\S)(\S*[-+][0-9.]++)(?=[^\S\n]++[\w(]|\s*+\*)")
_LIKE_AN_EXPONENT = re.compile(r"[eE](?:$|[0-9])")
_EXPONENT = re.compile(rf"(?<![\w.]){_DECIMAL}(?:([eE])[+-][0-9]++|([eE][0-9][\w.]*+))")
_BETWEEN_TERMS = re.compile(r"[-+*/^<>=]")
_COEFFICIENT = re.compile(rf"^{_NUMERAL}")
_SLASH = re.compile(r"/(?<=[\w.]/)[^\W\d]")
_NAMES_WITH_SLASHES = re.compile(r"[^\W\d][\w.]*+(?:/[^\W\d][\w.]*+)*+(?:\s*+:)?")
_OPERATOR = re.compile(r"[-+*/^<>=−–×·²³]|^[0-9.(]")


class Glued(NamedTuple):
    word: str
    is_repeated: bool
    # Whether it makes next to no sense as arithmetic.
    is_likely_name: bool


def identifiers(word: str) -> list[str]:
    """The variables that the word holds, if it is arithmetic."""
    return [name for name in _PIECE.findall(word) if name]


def is_algebra(word: str) -> bool:
    """Whether its variables are letters, as in `2x` and `x1-x2`."""
    return all(map(_LETTER.fullmatch, identifiers(word)))


def is_arithmetic_on(name: str, variables: Collection[str]) -> bool:
    """Whether a name, such as `2x` or `x+y`, could as well be an expression in those variables."""
    if not (_OPERATOR.search(name) or name.count("(") != name.count(")")):
        return False
    terms = [term for piece in _BETWEEN_TERMS.split(name) if (term := _COEFFICIENT.sub("", piece))]
    return any(
        parts and all(part in variables for part in parts)
        for parts in (identifiers(name), terms)
        if parts != [name]
    )


def possible_names(text: str) -> list[Glued]:
    """The words that CPLEX's grammar splits, although they are used as names are; the likeliest first."""
    body = _QUOTED_OR_COMMENT.sub(" ", text) if "\\" in text or '"' in text else text
    if not (_may_have_signs(body) or _ANY_GLUED_NUMBER.search(body) or _TRAILING_SIGN.search(body)):
        return []
    words: Counter[str] = Counter()
    for word, count in Counter(_WORD.findall(body)).items():
        if not word.endswith(":"):
            words[_bare(word)] += count
    found = [*_with_signs(words, body), *_with_numbers(words)]
    found += _with_trailing_signs(words, body)
    return sorted(found, key=lambda glued: not glued.is_likely_name)


def quotients(text: str) -> list[Glued]:
    """The words like `flow/day`. One is a likely name if neither side of its slash occurs otherwise."""
    if "/" not in text or not _SLASH.search(body := _QUOTED_OR_COMMENT.sub(" ", text)):
        return []
    words = Counter(word for word in _NAMES_WITH_SLASHES.findall(body) if not word.endswith(":"))
    slashed = [word for word in words if _SLASH.search(word)]
    alone = words.keys() - slashed
    return [Glued(word, words[word] > 1, alone.isdisjoint(word.split("/"))) for word in slashed]


def exponents_like_variables(text: str, variables: Collection[str]) -> Iterator[tuple[str, str, int]]:
    """Each number such as `2e1` whose tail is one of the variables, with that variable and the line."""
    if any(name[:1] in "eE" and _LIKE_AN_EXPONENT.match(name) for name in variables):
        seen = set()
        for number, line in enumerate(_QUOTED_OR_COMMENT.sub(" ", text).split("\n"), 1):
            for match in _EXPONENT.finditer(line):
                if (name := match[1] or match[2]) in variables and match[0] not in seen:
                    seen.add(match[0])
                    yield match[0], name, number


def line_of(word: str, text: str) -> int | None:
    """The first line that holds the word outside a comment."""
    lines = enumerate(text.split("\n"), 1)
    return next((n for n, line in lines if word in line and word in _QUOTED_OR_COMMENT.sub(" ", line)), None)


def _may_have_signs(body: str) -> bool:
    """A quick test: where no sign is set off by spaces, every word with a sign must be repeated."""
    sign = _INNER_SIGN.search(body)
    if not sign or " + " in body or " - " in body:
        return bool(sign)
    rest = _WORD.match(body, sign.start())
    return not rest or rest[0].endswith(":") or body.count(rest[0]) > 1 or bool(_SPACED_SIGN.search(body))


def _bare(word: str) -> str:
    """The word without its sign, and without a parenthesis that belongs to a longer sum."""
    word = word.lstrip("+-")
    surplus = word.count("(") - word.count(")")
    return word.lstrip("(+-") if surplus > 0 else word.rstrip(")") if surplus else word


def _with_signs(words: Counter[str], body: str) -> Iterator[Glued]:
    spaces_its_signs = bool(_SPACED_SIGN.search(body))
    signed = [w for w in words if w[:1] != "(" and _INNER_SIGN.search(_INDEX.sub("", w))]
    repeats = sum(words[word] > 1 for word in signed)
    short = [word for word in signed if len(word) <= _LONGEST_NAME]
    if not short or not (spaces_its_signs or repeats == len(signed)):
        return
    elsewhere = {name for word in words.keys() - short for name in identifiers(word)}
    with_coefficient = {_bare(match[1]) for match in _BEFORE_A_FACTOR.finditer(body)}
    for word in short:
        repeated, numbered = words[word] > 1, bool(_ENDS_IN_NUMBER.search(word))
        unseen = [name not in elsewhere for name in identifiers(word)]
        if not unseen or (numbered and not repeated and ("+" in word or word in with_coefficient)):
            continue
        if is_algebra(word):
            if spaces_its_signs and repeated and 2 * repeats > len(signed) and (any(unseen) or numbered):
                yield Glued(word, True, False)
        elif all(unseen) or (repeated and (any(unseen) or numbered)):
            yield Glued(word, repeated, repeated and numbered and all(unseen))


def _with_trailing_signs(words: Counter[str], body: str) -> Iterator[Glued]:
    """In `Cl- + Na+`, arithmetic would need two signs in a row."""
    starts = (sign.start() for sign in _TRAILING_SIGN.finditer(body))
    ends = (body[max(start - _LONGEST_NAME, 0) : start + 1].split()[-1] for start in starts)
    for word in dict.fromkeys(ends):
        if word in words and identifiers(word):
            yield Glued(word, words[word] > 1, False)


def _with_numbers(words: Counter[str]) -> Iterator[Glued]:
    stems = {word: match[1] for word in words if (match := _GLUED_NUMBER.fullmatch(word))}
    mostly_repeated = 2 * sum(words[word] > 1 for word in stems) >= len(stems)
    if not any(mostly_repeated or stem[0] == "_" for stem in stems.values()):
        return
    elsewhere = {name for word in words.keys() - stems.keys() for name in identifiers(word)}
    unseen = {word for word, stem in stems.items() if not elsewhere.issuperset(identifiers(stem))}
    all_like_names = mostly_repeated and len(unseen) == len(stems)
    for word, stem in stems.items():
        # Nobody writes the coefficient of a variable `_coal` without a space.
        if word in unseen and (stem[0] == "_" or (all_like_names and not is_algebra(word))):
            yield Glued(word, words[word] > 1, stem[0] == "_")
