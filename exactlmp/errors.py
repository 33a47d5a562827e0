"""The exceptions that reach users."""

from __future__ import annotations


class ModelError(ValueError):
    """The input is malformed, or asks for something out of the product's reach."""

    def __init__(self, cause: str, line: int | None = None, source: str | None = None) -> None:
        super().__init__(cause, line, source)
        self.cause = cause
        self.line = line
        self.source = source

    def __str__(self) -> str:
        place = [part for part in (self.source, self.line and f"line {self.line}") if part]
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class MissingPackageError(ImportError):
    """An optional package is needed and not installed."""

    @classmethod
    def of(cls, package: str, purpose: str) -> MissingPackageError:
        return cls(f"{purpose} needs {package}; install it with: python -m pip install {package}")


class InternalError(RuntimeError):
    """The solver made a proof that the checker rejects. No answer is given in that case."""
