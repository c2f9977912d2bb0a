"""CSV and its kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from planner.domain.errors import InputError, TooLargeError
from planner.files.decoding import Decoded
from planner.files.grid import (
    MOST_CELLS,
    MOST_ROWS,
    Grid,
    Value,
    Values,
    clean_text,
    too_large,
    too_many_rows,
)
from planner.files.values.numbers import is_number
from planner.files.values.periods import looks_like_period
from planner.wording import say

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
FORMULA = re.compile(r"'*[=+\-@]")
"""Text that a spreadsheet would run. It is written after an apostrophe, which reading takes off again."""
_SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n"])"?[ ,;\t]*(?=[\r\n])', re.IGNORECASE)
_FILLED_LINE = re.compile(r"\w[^\r\n]*")
_SAMPLE = 200_000


class _TextValues(Values):
    def clean(self, raw: Any) -> Value:
        text = clean_text(raw)
        if text.startswith("'") and FORMULA.match(text):
            return text[1:]
        # ERPs write ="00123" to keep Excel from dropping the zeros.
        return text[2:-1].strip() if text.startswith('="') and text.endswith('"') else text


def read_delimited(decoded: Decoded, separator: str | None, is_header: Callable[[str], bool]) -> Grid:
    """`is_header` tells a known header, which is the surest sign of the right separator."""
    text = decoded.text
    if stated := _SEPARATOR_LINE.match(text):
        mark, text = stated[1], text[stated.end() :]
    elif separator:
        mark = SEPARATORS[separator]
    else:
        fits = {each: _fit(text[:_SAMPLE], each, is_header) for each in SEPARATORS.values() if each != " "}
        mark = max(fits, key=fits.__getitem__)
        mark = " " if not fits[mark][1] and _is_spaced(text[:_SAMPLE]) else mark
    if mark == " ":
        text = re.sub(r"(?m)^ | (?=\r|$)", "", re.sub(r"[ \t]+", " ", text))
    if text.count(mark) > MOST_CELLS:
        raise too_large(say("{most:n} cells", most=MOST_CELLS))
    # Without quotes a line is a row, so too many show before any is read.
    if '"' not in text and any(islice(_FILLED_LINE.finditer(text), MOST_ROWS, None)):
        raise too_many_rows()
    name = next((name for name, known in SEPARATORS.items() if known == mark), repr(mark))
    formats = {"encoding": decoded.encoding, "separator": name}

    def filled(records: str) -> Grid:
        grid = Grid(separator=mark, formats=formats, warnings=decoded.warnings)
        grid.fill(_records(records, mark), _TextValues())
        return grid

    try:
        return filled(text)
    except TooLargeError:
        raise
    except InputError:
        # Padding after a closing quote is no CSV, but can mean only one thing.
        return filled(re.sub(rf'" ++(?=[{re.escape(mark)}\r\n]|$)', '"', text))


def _records(text: str, mark: str) -> Iterator[list[str]]:
    """Strict, because a quote left open would swallow the rows after it."""
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), encoding="utf-8", newline="")
    count = 0
    try:
        for record in csv.reader(lines, delimiter=mark, skipinitialspace=mark != " ", strict=True):
            count += 1
            yield record
    except csv.Error as error:
        cause = say('a quote (") opens a value but does not close it before the next separator')
        if "field limit" in str(error):
            cause = say(
                "a value is longer than {most:n} characters; is a quote left open?",
                most=csv.field_size_limit(),
            )
        raise InputError.at(say("row {row}", row=count + 1), cause) from None


def _is_spaced(sample: str) -> bool:
    """Lines of equally many words, with numbers among them, that are not just dates."""
    lines = [line for line in sample.splitlines()[:100] if line.strip()]
    widths = Counter(len(line.split()) for line in lines)
    width, count = widths.most_common(1)[0] if lines else (0, 0)
    figures = count > 1 and any(map(is_number, lines[-1].split())) and not looks_like_period(lines[-1])
    return width > 1 and figures and 4 * count >= 3 * len(lines)


def _fit(sample: str, mark: str, is_header: Callable[[str], bool]) -> tuple[int, int]:
    """The most known headers in one row, then the most rows of one width."""
    rows: list[list[str]] = []
    try:
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=mark, skipinitialspace=True)
        rows.extend(islice(filter(any, reader), 100))
    except csv.Error:
        pass
    split = [row for row in rows if len(row) > 1]
    headers = max((sum(map(is_header, row[:60])) for row in split), default=0)
    return headers, max(Counter(map(len, split)).values(), default=0)
