"""Rows under a header that are no data: totals, the header again, and notes."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import islice

from planner.files.grid import Row, Value, text_of
from planner.files.values.numbers import MARKS, is_number, reading
from planner.files.values.periods import looks_like_period
from planner.files.values.words import is_error, squash, word_set, words
from planner.wording import say

_TOTALS = word_set(
    "total totals totaux totales subtotal sum somme suma summe gesamt gesamtsumme zwischensumme insgesamt"
    " gesamtergebnis ergebnis gesamtzeit takt taktzeit"
    " totale totaal razem celkem toplam итого 合计 合計"
)
_FILLERS = word_set(
    "grand sub sous general overall time times work content manual cycle temps tiempo s sec min"
)
_ZEROS = ("", "0", "0.0", "0.00", "0,00", "-", Decimal(0))
_LONGEST_FOOT = 20
_NOTE = re.compile(r"(?:#|\*+|//)\s*[^\W\d]|\(\d+ \w+\)$|(?:page|seite|p[aá]gina) \d+\b", re.IGNORECASE)


@lru_cache(maxsize=4096)
def total_of(value: Value) -> str | None:
    """What a label is the total of: "" for `Grand total`, "a" for `Total A`, None if it is no total."""
    if not isinstance(value, str) or value.startswith('"'):
        return None
    said = words(value)
    if value in ("Σ", "∑") or _TOTALS.intersection(said):
        return "".join(word for word in said if word not in _TOTALS | _FILLERS and word != "σ")
    return None


def asides(
    rows: Sequence[Row],
    numbers: Sequence[int],
    header: Row,
    keys: Sequence[int],
    is_code: Callable[[str], bool],
    defines_codes: bool,
) -> Iterator[tuple[int, str]]:
    """The index of each such row, and what it is. `keys` are the columns that tell rows apart.

    Where a table `defines_codes`, its first key may well be a new one such as `Total check`.
    """
    seen = {row[key] for key in keys for row in rows if key < len(row)}
    doubtful = {value for value in seen if total_of(value) is not None and not is_code(text_of(value))}
    codes = {squash(text_of(value)) for value in seen} if doubtful else set()
    labels = {value for value in doubtful if total_of(value) == "" or total_of(value) in codes}
    # A code page without Σ saves it as a question mark.
    doubtful |= {"?"} & seen if not is_code("?") else set()
    watched = doubtful | {""} | {header[key] for key in keys}
    end = next((k for k in reversed(range(len(rows))) if len(rows[k]) - rows[k].count("") > 1), -1)
    foot = _foot(rows, keys, is_code)
    # Most large tables have every key in every row, and so no such rows before their foot.
    plain = len(keys) > 1 and watched.isdisjoint(seen) and min(map(len, rows), default=0) > max(keys)
    for index, row in islice(enumerate(rows), foot if plain else 0, None):
        filled = len(row) - row.count("")
        own = [row[key] if key < len(row) else "" for key in keys]
        if index >= foot:
            yield index, say("totals") if index == foot else say("under the totals")
            continue
        if filled > 1 and watched.isdisjoint(own):
            continue
        unnamed = own.count("") == len(own)
        lacking = own[0] == "" if defines_codes else "" in own
        doubted = not doubtful.isdisjoint(own)
        if row[: len(header)] == header[: len(row)] and len(header) - header.count("") > 1:
            yield index, say("the header again")
        elif not labels.isdisjoint(own) or (doubted and lacking) or (lacking and _is_labelled(row, own)):
            yield index, say("totals")
        elif (unnamed or doubted) and end - 2 <= index <= end + 2 and _adds_up(rows[:index], row, doubted):
            yield index, say("the sum of the rows above")
        elif unnamed and all(value in _ZEROS for value in row):
            yield index, say("only zeros")
        elif filled == 1:
            apart = index > end >= 0 and numbers[index] - numbers[end] > index - end
            if _is_note(next(value for value in row if value != ""), index > end, apart, is_code):
                yield index, say("a note")


def _foot(rows: Sequence[Row], keys: Sequence[int], is_code: Callable[[str], bool]) -> int:
    """Where the figures end with their total, what follows is remarks and signatures."""
    for index in reversed(range(max(1, len(rows) - _LONGEST_FOOT), len(rows))):
        row = rows[index]
        if any(is_code(text_of(row[key])) for key in keys if key < len(row)):
            break
        if any(total_of(value) == "" for value in row) and _adds_up(rows[:index], row, True):
            return index
        if any(row[key] != "" for key in keys if key < len(row)) and any(map(is_number, row)):
            break
    return len(rows)


def _is_labelled(row: Row, own: list[Value]) -> bool:
    """`Total` in a column that is no key, or `Total January` there while every key is empty."""
    named = own.count("") < len(own)
    totals = (total_of(value) for value in row if value not in own)
    return any(total == "" or (total and not named) for total in totals)


def _adds_up(above: Sequence[Row], row: Row, labelled: bool) -> bool:
    """With no label to hint at it, every value of the row has to be its column's sum."""

    def amount(value: Value, mark: str) -> Decimal:
        number = reading(value, mark) if isinstance(value, str) else value
        return number if isinstance(number, Decimal) else Decimal(0)

    def is_sum(column: int, mark: str) -> bool:
        counts = Counter(other[column] for other in above if column < len(other))
        total = sum(amount(value, mark) * count for value, count in counts.items())
        return bool(total) and abs(total - amount(row[column], mark)) < Decimal("0.001")

    sums = (any(is_sum(column, mark) for mark in MARKS) for column, value in enumerate(row) if value != "")
    return len(above) > 1 and (any(sums) if labelled else all(sums))


def _is_note(value: Value, last: bool, apart: bool, is_code: Callable[[str], bool]) -> bool:
    if not isinstance(value, str) or value.startswith('"') or is_error(value):
        return False
    if is_code(value) or is_number(value) or looks_like_period(value):
        return False
    wordy = len(value.split()) > 3 or ": " in value
    return bool(_NOTE.match(value)) or (last and wordy) or (apart and (" " in value or value.isalpha()))
