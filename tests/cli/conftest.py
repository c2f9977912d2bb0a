import json
import shutil

import pytest
from click.testing import CliRunner

from planner.cli import main
from tests import small_plant


@pytest.fixture
def planner(tmp_path, monkeypatch):
    """Runs a command in an empty folder with its own database, and checks its exit code."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PLANNER_DATABASE_URL", f"sqlite:///{tmp_path}/planner.db")

    def run(*arguments, exits=0):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == exits, result.output
        if exits:
            assert result.stdout == ""
            return result.stderr
        return json.loads(result.stdout) if "--json" in arguments else result.stdout

    return run


@pytest.fixture
def loaded(planner, tmp_path, migrated_file):
    shutil.copy(migrated_file, tmp_path / "planner.db")
    (tmp_path / "plant.json").write_text(json.dumps(small_plant.document()))
    day = small_plant.MONDAY
    (tmp_path / "demand.csv").write_text(f"date,cell,quantity\n{day},A,450\n{day},B,450\n")
    planner("import", "demand.csv", "plant.json")
    return planner
