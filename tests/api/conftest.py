import pytest

from planner.domain.access import ROLES
from planner.jobs.runner import run_pending
from planner.server.factory import create_app
from planner.services.access.tokens import create_token
from planner.services.running.runtime import Runtime
from planner.services.settings import Settings


class Api:
    """Calls under /api/v1, as an admin unless another role is named."""

    def __init__(self, db, app=None):
        self.db = db
        self.app = app or create_app(db, Settings())
        self.app.extensions["planner"] = Runtime(db, Settings())
        self.tokens = {role: create_token(db, "test", f"the {role}", role)[1] for role in ROLES}

    def __call__(self, method, path, json=None, role="admin", headers=None, **options):
        sent = {"Authorization": f"Bearer {self.tokens[role]}"} if role else {}
        url = path if path.startswith("/") else f"/api/v1/{path}"
        return self.app.test_client().open(
            url, method=method, json=json, headers=sent | (headers or {}), **options
        )

    def get(self, path):
        response = self("GET", path)
        assert response.status_code == 200, response.text
        return response.json

    def finish(self, accepted):
        assert accepted.status_code == 202, accepted.text
        run_pending(self.db, Settings())
        return self.get(accepted.headers["Location"])


@pytest.fixture
def empty_api(empty_db, built_app):
    return Api(empty_db, built_app)


@pytest.fixture
def api(small_db, built_app):
    return Api(small_db, built_app)
