"""Public holidays, by a country's code with an optional subdivision, as in FR or DE-BY."""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from functools import cache

from planner.domain.errors import Problem, unknown


@cache
def holidays_in(region: str, year: int) -> frozenset[date]:
    # Imported here, so that a plant which names no region starts without it.
    from holidays import country_holidays

    country, _, subdivision = region.partition("-")
    return frozenset(country_holidays(country, subdivision or None, years=year))


def holiday_name(region: str, day: date, language: str) -> str:
    """Empty on any other day. Where the reader's language has no name for it, the country's own is given."""
    return _names(region, day.year, language).get(day, "") if day in holidays_in(region, day.year) else ""


@cache
def _names(region: str, year: int, language: str) -> Mapping[date, str]:
    from holidays import country_holidays

    country, _, subdivision = region.partition("-")
    own = country_holidays(country)
    offered = (code for code in own.supported_languages if code.partition("_")[0] == language)
    chosen = next(offered, own.default_language)
    return dict(country_holidays(country, subdivision or None, years=year, language=chosen))


def region_code(typed: str) -> str:
    """DE-BY for de-by, de_by or DE BY. A subdivision keeps its own spelling, as in DE-Augsburg."""
    from holidays import country_holidays

    country, *parts = re.split(r"[\s_-]+", typed.strip().upper(), maxsplit=1)
    if parts and _is_known(country):
        known = country_holidays(country)
        spelt = {code.upper(): code for code in (*known.subdivisions_aliases, *known.subdivisions)}
        parts = [spelt.get(parts[0], parts[0])]
    return "-".join((country, *parts))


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
