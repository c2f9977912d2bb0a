"""Files in; the plant and the forecast that they amount to out."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from planner.domain.demand import ForecastRow, check_row, overlay
from planner.domain.errors import InputError, refuse
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.domain.update import apply_updates
from planner.files.decoding import decode
from planner.files.json_document import parse_json
from planner.files.options import NO_OPTIONS, ReadOptions
from planner.files.report import TableReport
from planner.files.source import Source
from planner.schemas.base import load
from planner.schemas.forecast import ForecastSchema
from planner.schemas.plant import PlantSchema


@dataclass(frozen=True)
class Reading:
    plant: Plant | None
    rows: list[ForecastRow]
    reports: tuple[TableReport, ...]


def read_sources(
    sources: Sequence[Source],
    current: Plant | None,
    options: ReadOptions = NO_OPTIONS,
    *,
    prune: bool = False,
    progress: Progress = silent,
) -> Reading:
    updates, reports = [], []
    rows: list[ForecastRow] = []
    for source in sources:
        text = decode(source.content).text
        found = None
        if not text.lstrip().startswith("{"):
            found = [
                ForecastRow(
                    date.fromisoformat(row["date"]),
                    "cell" if "cell" in row else "product",
                    row.get("cell") or row["product"],
                    Decimal(row["quantity"]),
                    row.get("shift") or None,
                )
                for row in csv.DictReader(text.splitlines())
            ]
        elif "rows" in (document := parse_json(source.content)):
            found = load(ForecastSchema(), document)["rows"]
        else:
            updates.append(load(PlantSchema(), document))
        rows = overlay(rows, found or ())
        reports.append(TableReport(source.name, "plant" if found is None else "forecast"))
    plant = apply_updates(current, *updates, prune=prune) if updates else None
    if (known := plant or current) is None:
        raise InputError.at("", "no plant is stored yet")
    refuse(problem for row in rows for problem in check_row(known, row))
    return Reading(plant, rows, tuple(reports))
