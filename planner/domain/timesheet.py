"""Each person's work from date to date, held against the plant's limits on working time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from math import floor
from typing import NamedTuple

from planner.domain.calendar import horizon
from planner.domain.plant import Plant
from planner.domain.presence import Presence, presence_on
from planner.domain.running import overtime_of
from planner.domain.working_time import LimitBreach, Rule
from planner.wording import Sentence

_DAY = timedelta(days=1)
_MINUTE = timedelta(minutes=1)

OvertimeMinutes = Mapping[date, Mapping[str, int]]
"""By date and operator, for how long they stay on after their own shift."""


class Work(NamedTuple):
    """Someone's date. `minutes` leave out breaks and absences. Spare people are at work too."""

    start: datetime
    end: datetime
    minutes: int

    @classmethod
    def of(cls, there: Presence) -> "Work | None":
        return cls(there.spans[0].start, there.spans[-1].end, there.net_ms // 60_000) if there.spans else None

    def longer(self, minutes: int) -> "Work":
        return Work(self.start, self.end + minutes * _MINUTE, self.minutes + minutes)


class Stayers(NamedTuple):
    """Of a cell's overtime. `lacking` has those who would break a limit, with the moment at which each would.

    The `forced` rules are those that nobody in reach can keep, so that the entry itself breaks them.
    """

    cell: str
    shift: str
    lacking: Mapping[str, Mapping[Rule, datetime]]
    forced: frozenset[Rule]

    @property
    def leaving(self) -> dict[str, tuple[datetime, Rule]]:
        """Those who go home before it ends: when, and for which rule."""
        kept = (
            (code, [(at, r) for r, at in own.items() if r not in self.forced])
            for code, own in self.lacking.items()
        )
        return {code: min(own) for code, own in kept if own}


class Timesheet:
    """From the roster, and from the `overtime` that plans have given people.

    `rosters` is where it keeps each date's shifts. Timesheets of one plant can share it.
    """

    def __init__(
        self,
        plant: Plant,
        overtime: Mapping[date, Mapping[str, int]] = {},
        rosters: dict[date, dict[str, Work]] | None = None,
    ) -> None:
        self.plant, self.overtime = plant, overtime
        self._rosters = {} if rosters is None else rosters

    def with_overtime(self, day: date, minutes: Mapping[str, int]) -> "Timesheet":
        return Timesheet(self.plant, {**self.overtime, day: minutes}, self._rosters)

    def roster(self, day: date) -> dict[str, Work]:
        if day not in self._rosters:
            people = presence_on(self.plant, day)
            alike = {id(there): there for there in people.values()}
            works = {key: Work.of(there) for key, there in alike.items()}
            self._rosters[day] = {code: own for code, there in people.items() if (own := works[id(there)])}
        return self._rosters[day]

    def work(self, code: str, day: date) -> Work | None:
        own, more = self.roster(day).get(code), self.overtime.get(day, {}).get(code)
        return own.longer(more) if own and more else own

    def next_work(self, code: str, day: date) -> Work | None:
        """As far ahead as any rest reaches."""
        return self.work(code, day + _DAY) or self.work(code, day + 2 * _DAY)

    def minutes(self, code: str, dates: Iterable[date]) -> int:
        return sum(own.minutes for day in dates if (own := self.work(code, day)))

    def exceeded(self, code: str, day: date) -> Iterator[LimitBreach]:
        """The limits that someone is beyond on this date, given the dates before it."""
        if (own := self.work(code, day)) is None:
            return
        limits = self.plant.on(day).working_time
        if before := self.work(code, day - _DAY) or self.work(code, day - 2 * _DAY):
            rest = max(0, (own.start - before.end) // _MINUTE)
            if rest < 60 * limits.least_rest:
                yield LimitBreach(code, "rest_hours", day, _hours(rest), limits.rest_hours)
        if limits.day_hours and own.minutes > 60 * limits.day_hours:
            yield LimitBreach(code, "day_hours", day, _hours(own.minutes), limits.day_hours)
        if limits.week_hours:
            so_far = self.minutes(code, week_of(day)[: day.weekday() + 1])
            if so_far > 60 * limits.week_hours:
                yield LimitBreach(code, "week_hours", day, _hours(so_far), limits.week_hours)
        if (most := limits.days_in_a_row) and all(
            self.work(code, day - n * _DAY) for n in range(1, most + 1)
        ):
            yield LimitBreach(code, "days_in_a_row", day, None, Decimal(most))

    def breaches(self, day: date) -> list[LimitBreach]:
        """Those that a date's plan has to answer for.

        They are its own, and the later ones to which its shift changes and its overtime lead.
        """
        changed, staying = self.plant.on(day).changes_by_date.get(day, {}), self.overtime.get(day, {})
        found = []
        for code in self.roster(day):
            found += (own := list(self.exceeded(code, day)))
            if code in changed or staying.get(code):
                told = {one.rule for one in own} - {"rest_hours"}
                told |= set() if code in changed else {"days_in_a_row"}
                found += (one for one in self._leads_to(code, day) if one.rule not in told)
        return found

    def _leads_to(self, code: str, day: date) -> Iterable[LimitBreach]:
        """The first later breach of each rule in which this date's work counts."""
        limits, first, is_next, unbroken = (
            self.plant.on(day).working_time,
            dict[Rule, LimitBreach](),
            True,
            True,
        )
        for ahead in range(1, limits.days_around + 1):
            works = bool(self.work(code, later := day + ahead * _DAY))
            unbroken = unbroken and works
            counts = {
                "rest_hours": is_next,
                "week_hours": day.weekday() + ahead < 7,
                "days_in_a_row": unbroken and ahead <= (limits.days_in_a_row or 0),
            }
            for one in (one for one in self.exceeded(code, later) if counts.get(one.rule)):
                first.setdefault(one.rule, one)
            is_next = is_next and not works
        return first.values()

    def allows(self, code: str, more: Mapping[date, Work]) -> bool:
        """Whether someone can work these shifts too, with no new breach and with the usual rest."""
        around = self.plant.on(min(more)).working_time.days_around
        dates = [min(more) + n * _DAY for n in range(-around, (max(more) - min(more)).days + around + 1)]
        own = {day: more.get(day) or self.roster(day).get(code) for day in dates}
        sheet = Timesheet(
            self.plant, self.overtime, {day: {code: one} if one else {} for day, one in own.items()}
        )
        return all(set(sheet.exceeded(code, day)) <= set(self.exceeded(code, day)) for day in dates[around:])

    def latest_ends(self, code: str, day: date, own: Work) -> dict[Rule, datetime]:
        """By each limit that is set, until when someone may stay on after this work."""
        limits, left = self.plant.on(day).working_time, dict[Rule, Decimal]()
        if limits.rest_hours and (after := self.next_work(code, day)):
            left["rest_hours"] = (after.start - own.end) // _MINUTE - 60 * limits.rest_hours
        if limits.day_hours:
            left["day_hours"] = 60 * limits.day_hours - own.minutes
        if limits.week_hours:
            others = self.minutes(code, (one for one in week_of(day) if one != day))
            left["week_hours"] = 60 * limits.week_hours - own.minutes - others
        return {rule: own.end + max(0, floor(minutes)) * _MINUTE for rule, minutes in left.items()}

    def stayers(self, day: date) -> list[Stayers]:
        """For each overtime of the date that someone in reach cannot see through."""
        plant = self.plant.on(day)
        if not plant.working_time or not (windows := overtime_of(plant, day)):
            return []
        people, presence, found = plant.as_on(day).operator_by_code, presence_on(plant, day), []
        for (cell, shift), window in windows.items():
            broken: dict[str, dict[Rule, datetime]] = {}
            for code, there in presence.items():
                person, end = people[code], there.stays_until(window)
                if person.skill(cell) and person.home in (cell, *plant.walks[cell]) and end > window.start:
                    ends = self.latest_ends(code, day, self.roster(day)[code])
                    broken[code] = {rule: at for rule, at in ends.items() if at < end}
            if lacking := {code: own for code, own in broken.items() if own}:
                found.append(Stayers(cell, shift, lacking, _forced([set(own) for own in broken.values()])))
        return found


def _forced(broken: list[set[Rule]]) -> frozenset[Rule]:
    """The rules that everyone would break. If each would break yet another, it is all of those too."""
    by_all = set.intersection(*broken)
    return frozenset(by_all if by_all in broken else set.union(*broken))


def _hours(minutes: int) -> Decimal:
    return round(Decimal(minutes) / 60, 2).normalize() + 0


def week_of(day: date) -> list[date]:
    return [day + (offset - day.weekday()) * _DAY for offset in range(7)]


def overtime_dates_before(plant: Plant, day: date) -> list[date]:
    """The earlier dates whose overtime counts towards this one's rest or its week."""
    back = max(2, day.weekday() * bool(plant.on(day).working_time.week_hours))
    entered = {one.date for one in plant.overtime if one.minutes} if plant.on(day).operators else set()
    return [one for one in horizon(day - back * _DAY, back) if one in entered] if entered else []


def breaches_in_words(plant: Plant, breaches: Iterable[LimitBreach]) -> Iterator[Sentence]:
    """One sentence for all who break a rule alike."""
    alike = defaultdict(list)
    for one in breaches:
        person = plant.on(one.date).operator_by_code.get(one.operator)
        alike[one._replace(operator="")].append(person.label if person else one.operator)
    for one, names in alike.items():
        figures = {
            name: str(own) for name, own in (("hours", one.hours), ("limit", one.limit)) if own is not None
        }
        code = f"breach_of_{one.rule}" if one.binds else "short_rest"
        yield Sentence(code, operators=names, count=len(names), date=str(one.date), **figures)
