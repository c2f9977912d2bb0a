from tests.history.conftest import clock, empty_site, site

__all__ = ["clock", "empty_site", "site"]
