"""A small plant, and short ways to hand files to the readers.

Cell A works Monday to Friday and B on Saturday too. 1 and 15 January 2027, both Fridays, are closed.
"""

import io
from datetime import date, datetime, time
from pathlib import Path

import pytest
import xlsxwriter

from planner.domain.errors import InputError
from planner.files.importing import read_sources
from planner.files.lines import read_line
from planner.files.options import ReadOptions
from planner.files.source import Source

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures" / "files"
PLANT = read_sources([Source.from_path(FIXTURES / "plant.json")], None).plant


def fixture(name):
    return (FIXTURES / name).read_bytes()


def source(content, name="file"):
    return Source(name, content.encode() if isinstance(content, str) else content)


def read(*contents, plant=PLANT, prune=False, **options):
    sources = [source(content, f"file{number}") for number, content in enumerate(contents, 1)]
    return read_sources(sources, plant, ReadOptions(**options), prune=prune)


def demand(*contents, **options):
    """The quantities that are not zero, by date and item."""
    rows = read(*contents, **options).rows
    return {(row.date.isoformat(), row.item): row.quantity for row in rows if row.quantity}


def line(content, **options):
    return read_line(source(content), ReadOptions(**options))


def times(content, **options):
    return {station.code: station.manual_ms for station in line(content, **options).line.stations}


def refusal(*contents, by=read, **options):
    with pytest.raises(InputError) as caught:
        by(*contents, **options)
    return str(caught.value)


def said(reading):
    return "\n".join(text for report in reading.reports for text in report.lines())


def workbook(*rows, merged=(), hidden=(), **sheets):
    """An xlsx of one sheet of `rows`, or of named sheets. `merged` are ranges such as "A1:B1"."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        styles = {
            date: book.add_format({"num_format": "dd/mm/yy"}),
            datetime: book.add_format({"num_format": "dd/mm/yy hh:mm"}),
            time: book.add_format({"num_format": "h:mm"}),
        }
        for name, table in (sheets or {"Sheet1": rows}).items():
            page = book.add_worksheet(name)
            for area in merged:
                page.merge_range(area, "")
            for number, row in enumerate(table):
                for column, value in enumerate(row):
                    if value is not None:
                        page.write(number, column, value, styles.get(type(value)))
            if name in hidden:
                page.hide()
    return content.getvalue()
