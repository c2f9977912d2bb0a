"""One line of stations, for balancing with no database."""

import csv
from dataclasses import dataclass
from decimal import Decimal

from planner.domain.errors import InputError
from planner.domain.line import Line, Station
from planner.domain.units import to_ms
from planner.files.decoding import decode
from planner.files.graphs import is_graph, read_graph
from planner.files.options import NO_OPTIONS, ReadOptions
from planner.files.report import TableReport
from planner.files.source import Source


@dataclass(frozen=True)
class ReadLine:
    line: Line
    report: TableReport


def read_line(source: Source, options: ReadOptions = NO_OPTIONS) -> ReadLine:
    try:
        text = decode(source.content, options.encoding).text
        if is_graph(text):
            stations, report = read_graph(source.name, text, options)
            return ReadLine(Line(stations), report)
        stations = tuple(
            Station(
                row["station"],
                to_ms(Decimal(row["manual_s"])),
                to_ms(Decimal(row.get("machine_s") or 0)),
                row.get("name", ""),
                tuple(row.get("after", "").split()),
            )
            for row in csv.DictReader(text.splitlines())
        )
        return ReadLine(Line(stations), TableReport(source.name, "stations", rows_read=len(stations)))
    except InputError as error:
        raise error.within(source.name) from None
