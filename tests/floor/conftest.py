import pytest

from tests.floor.leader import Leader
from tests.history.conftest import clock, empty_site  # noqa: F401


@pytest.fixture
def leader(empty_site):  # noqa: F811
    return Leader(empty_site)
