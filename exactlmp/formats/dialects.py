"""Choose among the ways to read LP-like text, and say so wherever a second way is plausible."""

from __future__ import annotations

import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from ..building.builder import MAX_NOTES_OF_A_KIND, ModelBuilder
from ..building.refusals import quoted
from ..errors import ModelError
from . import glued
from .lp import read_lp
from .refusals import GrammarError
from .signatures import Writer, lp_writer
from .slips import FunctionError, check_names
from .spaced import SPACED_WRITERS, names_outside_objectives, read_spaced
from .statements import Reading

# Gurobi writes such names, but does not read them.
_UNREADABLE = re.compile(r"^[-+<>=\[]|\^2$|\\")
# These write names that the general rules would take for something else, in silence.
_KEEP_ANY_NAME = (Writer.GUROBI, Writer.SCIP)
_RENAME = "rename it, or put it in double quotes in an .lmp file"


def read_lp_text(text: str, grammars: list[str], extension: str) -> ModelBuilder:
    """`grammars` holds "lp", "lmp" or both, the likelier first."""
    choice = _Choice(text, grammars, extension)
    if choice.writer is not None and choice.writer in SPACED_WRITERS and "lp" in grammars:
        return choice.signed(choice.writer).builder
    return choice.unsigned().builder


def _further(first: ModelError, second: ModelError) -> ModelError:
    """The grammar that got further is more likely the one that was meant."""
    return second if (second.line or 0) > (first.line or 0) else first


class _Choice:
    def __init__(self, text: str, grammars: list[str], extension: str) -> None:
        self.writer = lp_writer(text)
        self._text = text
        self._grammars = grammars
        self._extension = extension

    def signed(self, writer: Writer) -> Reading:
        """By the rules of the writer, unless somebody has typed into its file."""
        try:
            reading, unsure = read_spaced(self._text, writer)
        except ModelError as error:
            return self._edited(writer, error)
        tool, variables = writer.value, reading.builder.columns
        doubtful = {name: None for name in unsure if self._may_be_typed(name, reading)}
        counts = Counter(reading.cursor.items) if doubtful else Counter()
        if typed := next((name for name in doubtful if self._is_typed(name, counts[name], reading)), None):
            with suppress(ModelError):
                other = self._general()
                if other.builder.columns.keys() != variables.keys():
                    other.builder.note(
                        f"{quoted(typed)} is read as typed, although {tool} would mean a name by it"
                    )
                    return other
        for name in doubtful:
            reading.builder.note(
                f"{quoted(name)} is read as the name of a variable, as {tool} means it; "
                "if it is a constant or arithmetic, remove the comments that open the file",
                kind="names like arithmetic",
            )
        check_names(reading, [name for name in unsure if name not in doubtful], meant_as_lmp=False)
        return reading

    def unsigned(self) -> Reading:
        """By the rules of CPLEX or of .lmp, unless they make no sense of words that are used as names."""
        words = glued.possible_names(self._text)
        try:
            reading = self._general()
        except ModelError as error:
            repeated = [word for word in words if word.is_repeated or word.is_likely_name]
            if isinstance(error, GrammarError) and repeated and (spaced := self._as_names(repeated[0].word)):
                return spaced
            if isinstance(error, GrammarError) and (culprit := self._on_line(words, error.line)):
                cause = f"{error.cause}; if {quoted(culprit)} is a name, {_RENAME}"
                raise GrammarError(cause, error.line) from None
            raise
        words = [word for word in words if word.word not in reading.builder.columns]
        is_likely = words and words[0].is_likely_name and self._extension != "lmp"
        if is_likely and (spaced := self._as_names(words[0].word)):
            return spaced
        if words:
            reading.builder.note(
                f"{self._placed(words[0].word)} is read as arithmetic, as is any such word; "
                f"if it is a name, {_RENAME}"
            )
        return reading

    def _edited(self, writer: Writer, spaced_error: ModelError) -> Reading:
        try:
            reading = self.unsigned()
        except ModelError as error:
            # These two write names that even their own rules cannot read, and only that error says which.
            writes_any_name = writer in (Writer.SCIP, Writer.HIGHS)
            if writes_any_name and self._extension != "lmp" and isinstance(error, GrammarError):
                raise _further(spaced_error, error) from None
            raise _further(error, spaced_error) from None
        if writer in _KEEP_ANY_NAME and reading.cursor.has_end:
            edit = f"line {spaced_error.line} is not as {writer.value} writes it"
            self._account_for_names(reading, names_outside_objectives(self._text, writer), edit)
        return reading

    def _account_for_names(self, typed: Reading, written: set[str] | None, edit: str) -> None:
        """Refuse to take the writer's own names apart. `written` has them, if they are known."""
        variables, edit = typed.builder.columns.keys(), f"{edit}, so the file is read as typed text, in which"
        for word, _, is_likely_name in glued.possible_names(self._text):
            if word not in variables and (is_likely_name or word in (written or ())):
                raise ModelError(
                    f"{edit} its variable {quoted(word)} would be arithmetic; {_RENAME}",
                    glued.line_of(word, self._text),
                )
        if self._extension != "lmp" or written is None or written - variables:
            typed.builder.note(f"{edit} a name holds no operator and starts with no digit")

    def _may_be_typed(self, name: str, reading: Reading) -> bool:
        if not glued.identifiers(name):
            return any(map(str.isdigit, name))
        if self.writer is Writer.GUROBI and _UNREADABLE.search(name):
            return True
        is_term = self.writer is Writer.PULP and name[0].isdigit() and glued.identifiers(name)[0][0] != "_"
        return is_term or glued.is_arithmetic_on(name, reading.builder.columns)

    def _is_typed(self, name: str, count: int, reading: Reading) -> bool:
        """PuLP's signature is weak. Gurobi's gives way only to `-x` or a product; the rest to a lone word."""
        if self.writer is not Writer.PULP:
            is_product = self._extension == "lmp" or "*" in name or "^" in name
            if self.writer is Writer.GUROBI:
                return bool(_UNREADABLE.search(name)) or (count == 1 and is_product)
            return count == 1
        if not glued.identifiers(name):
            return count == 1
        return glued.is_algebra(name) or glued.is_arithmetic_on(name, reading.builder.columns)

    def _as_names(self, word: str) -> Reading | None:
        if "lp" not in self._grammars:
            return None
        try:
            reading, _ = read_spaced(self._text, None)
        except ModelError:
            return None
        variables = reading.builder.columns
        if word not in variables or any(glued.is_arithmetic_on(name, variables) for name in variables):
            return None
        reading.builder.note(
            f"{self._placed(word)} is read as one name, as is any such word; "
            "if it is arithmetic, put spaces around its signs and after its numbers"
        )
        check_names(reading, variables, meant_as_lmp=False)
        return reading

    def _general(self) -> Reading:
        """Only a fault of grammar sends the text on to the second grammar."""
        first = self._grammars[0]
        try:
            return self._in_grammar(first)
        except GrammarError as error:
            if len(self._grammars) == 1:
                raise
            second = self._grammars[1]
            try:
                reading = self._in_grammar(second)
            except ModelError as other:
                is_call = isinstance(other, FunctionError) and other.line == error.line
                further = other if is_call else _further(error, other)
                raise (error if isinstance(error, FunctionError) else further) from None
            if self._extension == first:
                reading.builder.note(
                    f"read as .{second}, because it is not valid .{first} (line {error.line})"
                )
            return reading

    def _slashed_names(self, reading: Reading) -> Reading:
        """`flow/day` is a quotient in .lmp and a name in .lp, which is likely if no piece stands alone."""
        quotients = glued.quotients(self._text)
        lone = next((word for word in quotients if word.is_likely_name), None)
        if not quotients or (self._extension == "lmp" and lone is None):
            return reading
        word = (lone or quotients[0]).word
        try:
            other = read_lp(self._text, self.writer, lmp=False)
        except ModelError:
            if self._grammars[0] != "lp":
                return reading
            other = None
        if other and lone and lone.is_repeated and self._extension != "lmp":
            check_names(other, other.builder.columns, meant_as_lmp=False)
            other.builder.note(f"{self._placed(word)} is read as one name; if it divides, the format is lmp")
            return other
        reading.builder.note(
            f"{self._placed(word)} is read as a division; if / is part of a name, the format is lp"
        )
        return reading

    def _in_grammar(self, grammar: str) -> Reading:
        reading = read_lp(self._text, self.writer, lmp=grammar == "lmp")
        builder, is_guess = reading.builder, len(self._grammars) > 1
        if grammar == "lp":
            check_names(reading, builder.columns, meant_as_lmp=self._grammars[0] == "lmp")
        elif reading.has_huge_limit and is_guess and self._extension != "lmp":
            builder.note("a limit of 1e20 or more is taken as written; in the format lp it would be infinite")
        # A solver's numbers are numbers.
        if not (self.writer and self.writer.is_certain):
            numbers = glued.exponents_like_variables(self._text, builder.columns)
            for numeral, name, line in islice(numbers, MAX_NOTES_OF_A_KIND):
                builder.note(
                    f"{quoted(numeral)} on line {line} is read as a number with an exponent; "
                    f"if the variable {quoted(name)} is meant, put a space before it"
                )
        return self._slashed_names(reading) if grammar == "lmp" and is_guess else reading

    def _placed(self, word: str) -> str:
        return f"{quoted(word)} on line {glued.line_of(word, self._text)}"

    def _on_line(self, words: list[glued.Glued], line: int | None) -> str | None:
        present = set(self._text.split("\n")[line - 1].split()) if words and line else set()
        return next((word.word for word in words if word.word in present), None)
