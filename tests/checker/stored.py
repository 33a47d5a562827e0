"""The certificates in certificates/, read without the checker."""

import gzip
import json
from pathlib import Path

FOLDER = Path(__file__).parents[2] / "certificates"
EXAMPLES, FALSE = FOLDER / "examples", FOLDER / "false"


def text_of(path):
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return content.decode(errors="surrogateescape")


def entries(name):
    return list(map(json.loads, text_of(FALSE / f"{name}.jsonl").splitlines()))


def verdict(checker, certificate, *share):
    """The statement, or `rejected` and the steps that lead to the reason."""
    try:
        return checker.verify(
            checker.load(certificate) if isinstance(certificate, Path) else certificate, *share
        )
    except checker.Rejected as rejection:
        return f"rejected: {rejection}"


def is_rejected(checker, certificate, why=""):
    said = verdict(checker, certificate)
    return said.startswith("rejected: ") and said.endswith(f": {why}" if why else "")


STATEMENTS = json.loads(text_of(EXAMPLES / "statements.json"))
VALID = {name: json.loads(text_of(EXAMPLES / name)) for name in STATEMENTS}
