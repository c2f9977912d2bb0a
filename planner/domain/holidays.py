"""Public holidays, by a country's code with an optional subdivision, as in FR or DE-BY."""

from collections.abc import Iterator
from datetime import date
from functools import cache

from planner.domain.errors import Problem, unknown


@cache
def holidays_in(region: str, year: int) -> frozenset[date]:
    # Imported here, so that a plant which names no region starts without it.
    from holidays import country_holidays

    country, _, subdivision = region.partition("-")
    return frozenset(country_holidays(country, subdivision or None, years=year))


@cache
def _is_known(region: str) -> bool:
    from holidays.registry import COUNTRIES

    country, dash, subdivision = region.partition("-")
    if not any(country in entry[1:] for entry in COUNTRIES.values()) or (dash and not subdivision):
        return False
    try:
        holidays_in(region, 2000)
    except NotImplementedError:
        return False
    return True


def check_region(region: str | None) -> Iterator[Problem]:
    if region and not _is_known(region):
        from holidays import list_supported_countries

        countries = list_supported_countries(include_aliases=False)
        known = [*countries, *(f"{code}-{part}" for code, parts in countries.items() for part in parts)]
        yield Problem("holidays", unknown("region", region, known))
