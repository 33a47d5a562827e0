import pytest

import exactlmp
from exactlmp.families import mixed_signs, shao_ehrgott, thuy_quadratic
from exactlmp.product.methods.tree import rounds
from exactlmp.run.counters import Counters


@pytest.mark.parametrize(
    ("model", "method"),
    [
        (shao_ehrgott(5, 12, 8, 1), "tree"),
        (mixed_signs(3, 5, 4, 1), "auto"),
        (thuy_quadratic(2, 4, 4, 1), "auto"),
    ],
)
def test_counters_steer_nothing(model, method, monkeypatch):
    monkeypatch.setattr(rounds, "_BUDGET", 200)
    counted = exactlmp.solve(model, method=method)
    monkeypatch.setattr(Counters, "add", lambda counters, name, amount=1: None)
    uncounted = exactlmp.solve(model, method=method)
    assert set(counted.stats) > set(uncounted.stats) == {"search_ms", "check_ms"}
    assert uncounted.certificate == counted.certificate
