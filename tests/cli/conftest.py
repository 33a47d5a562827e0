import pytest

import exactlmp
from tests.cli.support import MODEL


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The current folder, with a model, its certificate and a false one."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.lmp").write_text(MODEL)
    exactlmp.solve(exactlmp.read("model.lmp")).save_certificate("true.json")
    (tmp_path / "false.json").write_text((tmp_path / "true.json").read_text().replace('"8/3"', '"3"'))
    return tmp_path
