import pytest

from tests.history.conftest import clock, empty_site  # noqa: F401
from tests.orders.book import Book


@pytest.fixture
def book(empty_site):  # noqa: F811
    return Book(empty_site)
