"""The project's own polyhedra, held against cdd's."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactlmp
from exactlmp.families import shao_ehrgott
from exactlmp.polyhedra import cdd_enumeration, enumeration
from exactlmp.polyhedra.cdd_enumeration import CddEnumeration
from exactlmp.polyhedra.double_description import DoubleDescription
from exactlmp.run.control import Control
from tests.support import strategies


def filled(kind, size, rows):
    cone = kind(size, Control())
    for row in rows:
        cone.add(tuple(row))
    return cone


@given(st.integers(2, 5).flatmap(lambda size: st.lists(strategies.vectors(size), min_size=1, max_size=12)))
def test_the_double_description_finds_cdds_rays_and_lines(rows):
    own, theirs = (filled(kind, len(rows[0]), rows) for kind in (DoubleDescription, CddEnumeration))
    assert len(own.lines()) == len(theirs.lines())
    assert sorted(map(sorted, own.incidence().values())) == sorted(map(sorted, theirs.incidence().values()))
    if not own.lines():
        assert own.incidence() == theirs.incidence()


@pytest.mark.parametrize("scale", [1, 10**40])
def test_the_floating_point_sieve_changes_nothing(scale, monkeypatch):
    monkeypatch.setattr(cdd_enumeration, "MOST_WORK", 10**9)
    random = Random(scale)
    rows = [
        [scale * random.randint(-2, 2) + random.randint(0, 1) for _ in range(5)] + [5 * scale]
        for _ in range(24)
    ]
    own = filled(DoubleDescription, 6, rows)
    assert len(own.incidence()) > 60
    assert own.incidence() == filled(CddEnumeration, 6, rows).incidence()


def test_pure_runs_on_cdd_and_also_without_it(monkeypatch):
    model = shao_ehrgott(3, 8, 6, seed=2)
    with_cdd = exactlmp.solve(model, pure=True)
    monkeypatch.setattr(enumeration, "find_spec", lambda name: None)
    without = exactlmp.solve(model, pure=True)
    assert with_cdd.stats["cdd_calls"] > 0
    assert "cdd_calls" not in without.stats
    assert with_cdd.value == without.value == exactlmp.solve(model).value


def test_a_large_pure_enumeration_passes_from_cdd_to_the_projects_own(monkeypatch):
    model = shao_ehrgott(3, 10, 8, seed=2)
    monkeypatch.setattr(cdd_enumeration, "MOST_WORK", 100)
    for method in ("primal", "dual"):
        assert (
            exactlmp.frontier(model, method=method, pure=True).vertices == exactlmp.frontier(model).vertices
        )
        assert exactlmp.solve(model, method=method, pure=True).value == exactlmp.solve(model).value
