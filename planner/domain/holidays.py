"""Public holidays: of a country or one of its subdivisions, and of any further categories.

They are named as in FR, DE-BY or DE-BY+catholic. CN+working_weekends also works the official weekends.
"""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from planner.domain.errors import Problem, unknown
from planner.wording import say

WORKING_WEEKENDS = "working_weekends"


class Holiday(NamedTuple):
    """It is `chosen` if the plant closes on it or, for a working weekend, opens."""

    date: date
    name: str
    category: str
    chosen: bool


def _calendar(region: str, **options: Any) -> Any:
    # Imported here, so that a plant which names no region starts without it.
    from holidays import country_holidays

    country, _, subdivision = region.partition("+")[0].partition("-")
    return country_holidays(country, subdivision or None, **options)


@cache
def _chosen(region: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys([_calendar(region).default_category, *region.split("+")[1:]]))


@cache
def categories_of(region: str) -> tuple[str, ...]:
    """Those that can be chosen, the one that always holds first."""
    own = _calendar(region, years=range(2015, 2026))
    more = [*own.supported_categories, *[WORKING_WEEKENDS] * bool(own.weekend_workdays)]
    return tuple(dict.fromkeys([own.default_category, *more]))


@cache
def _named(region: str, year: int, category: str, language: str = "en") -> Mapping[date, str]:
    """Where the reader's language has no names, the country's own are given."""
    if category == WORKING_WEEKENDS:
        worked = _calendar(region, years=(year - 1, year, year + 1)).weekend_workdays
        return {day: "" for day in worked if day.year == year}
    own = _calendar(region)
    offered = (code for code in own.supported_languages if code.partition("_")[0] == language)
    return dict(
        _calendar(region, years=year, categories=category, language=next(offered, own.default_language))
    )


@cache
def holidays_in(region: str, year: int) -> frozenset[date]:
    closing = (category for category in _chosen(region) if category != WORKING_WEEKENDS)
    return frozenset(day for category in closing for day in _named(region, year, category))


@cache
def weekends_worked(region: str, year: int) -> frozenset[date]:
    """The Saturdays and Sundays that are worked in place of a day off, if the plant follows those."""
    return frozenset(_named(region, year, WORKING_WEEKENDS) if WORKING_WEEKENDS in region.split("+") else ())


def holiday_name(region: str, day: date, language: str) -> str:
    """Empty on any other day."""
    if day not in holidays_in(region, day.year):
        return ""
    return next(
        filter(None, (_named(region, day.year, one, language).get(day) for one in _chosen(region))), ""
    )


def holidays_between(region: str, first: date, last: date, language: str = "en") -> list[Holiday]:
    """Of every category, each date once. A chosen category goes first, and then the one with fewest dates."""
    if not region:
        return []

    def rank(category: str) -> tuple[bool, int]:
        return (False, 0) if category in chosen else (True, len(_named(region, first.year, category)))

    chosen, found = _chosen(region), dict[date, Holiday]()
    for category in sorted(categories_of(region), key=rank):
        for year in range(first.year, last.year + 1):
            for day, name in _named(region, year, category, language).items():
                found.setdefault(day, Holiday(day, name, category, category in chosen))
    return sorted(one for one in found.values() if first <= one.date <= last)


def subdivisions_of(region: str) -> list[str]:
    """Of a country that is named without one. They may have more holidays than it has."""
    country = region.partition("+")[0]
    return (
        []
        if not region or "-" in country
        else [f"{country}-{one}" for one in _calendar(country).subdivisions]
    )


def region_code(typed: str) -> str:
    """DE-BY for de-by, de_by or DE BY. A subdivision keeps its own spelling, as in DE-Augsburg."""
    place, *categories = (part.strip() for part in typed.split("+"))
    country, *parts = re.split(r"[\s_-]+", place.upper(), maxsplit=1)
    if parts and _is_known(country):
        known = _calendar(country)
        spelt = {code.upper(): code for code in (*known.subdivisions_aliases, *known.subdivisions)}
        parts = [spelt.get(parts[0], parts[0])]
    return "+".join(
        ["-".join((country, *parts)), *(re.sub(r"[\s-]+", "_", one.lower()) for one in categories)]
    )


@cache
def _is_known(place: str) -> bool:
    from holidays.registry import COUNTRIES

    country, dash, subdivision = place.partition("-")
    if not any(country in entry[1:] for entry in COUNTRIES.values()) or (dash and not subdivision):
        return False
    try:
        _calendar(place, years=2000)
    except NotImplementedError:
        return False
    return True


def check_region(region: str | None) -> Iterator[Problem]:
    place, *categories = (region or "").split("+")
    if region and not _is_known(place):
        from holidays import list_supported_countries

        countries = list_supported_countries(include_aliases=False)
        known = [*countries, *(f"{code}-{part}" for code, parts in countries.items() for part in parts)]
        yield Problem("holidays", unknown("region", place, known))
        return
    for category in (one for one in categories if one not in categories_of(place)):
        cause = say(
            "{region} has no category {category!r}, only {known:list}",
            region=place,
            category=category[:40],
            known=list(categories_of(place)),
        )
        yield Problem("holidays", cause)
