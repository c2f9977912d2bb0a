"""The public holidays of a plant's region by name, with those that it could choose too."""

from dataclasses import dataclass
from datetime import date, timedelta

from planner.domain.holidays import Holiday, holidays_between, subdivisions_of
from planner.domain.plant import Plant


@dataclass(frozen=True)
class HolidayYear:
    """The `subdivisions` are of a country that is named without one."""

    region: str
    first: date
    last: date
    holidays: list[Holiday]
    subdivisions: list[str]


def holiday_year(plant: Plant, first: date | None = None, language: str = "en") -> HolidayYear:
    """From today, unless another date is given. School holidays are listed only where they are chosen."""
    first = first or plant.today()
    region, last = plant.on(first).holidays, first + timedelta(days=364)
    found = holidays_between(region, first, last, language)
    listed = [one for one in found if one.chosen or one.category != "school"]
    return HolidayYear(region, first, last, listed, subdivisions_of(region))
