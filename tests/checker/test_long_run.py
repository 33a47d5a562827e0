"""The script behind the long run still works, and notices a checker that believes everything."""

import pytest

from exactlmp import checker
from scripts import long_run
from tests.checker.stored import VALID


@pytest.mark.parametrize("kind", long_run.KINDS)
def test_a_short_piece_of_each_kind(kind):
    piece = long_run.Piece(kind, 0)
    piece.run(models=2, changes=20)
    assert piece.counts["changed"] > piece.counts["accepted"]


def test_a_credulous_checker_fails_the_run(monkeypatch):
    def claims_five(certificate, _):
        return certificate | {"claim": certificate["claim"] | {"lower": "5", "upper": "5"}}

    piece, least_is_four = long_run.Piece("stored", 0), VALID["worked.cert.json"]
    piece.change(least_is_four, claims_five)
    monkeypatch.setattr(checker, "verify", lambda *_: "believed")
    with pytest.raises(AssertionError):
        piece.change(least_is_four, claims_five)
