"""The reason of an absence, from the words that leave systems use for it."""

from planner.domain.roster import AbsenceReason
from planner.files.grid import Value, text_of
from planner.files.tables.columns import further_column
from planner.files.tables.table import Table
from planner.files.values.words import NOTHING, fold, words
from planner.wording import say_count

_HEADERS = (
    "reason, absence reason, reason for absence, absence type, leave type, type of leave, type, motif,"
    " grund, abwesenheitsgrund, abwesenheitsart, art, motivo, tipo"
)
# By the start of a word. Sickness comes first, since "sick leave" is no leave.
_STEMS: dict[AbsenceReason, tuple[str, ...]] = {
    "sick": ("sick", "ill", "medic", "krank", "malad", "enferm", "incapac"),
    "training": ("train", "course", "schulung", "fortbild", "weiterbild", "formaci", "formation", "curso"),
    "leave": ("leave", "holiday", "vacation", "annual", "pto", "urlaub", "erholung", "conge", "vacacion"),
    "other": ("other", "sonstig", "autre", "otro"),
}


def read_reasons(table: Table) -> list[AbsenceReason | None]:
    """No text is refused or quoted, since it may be medical, and viewers see how a file was read."""
    if (heading := further_column(table, "reason", _HEADERS)) is None:
        return [None] * len(table)
    values = table.raw(heading)
    named = {value: _named(text_of(table.meant(value))) for value in set(values) if _is_given(value)}
    if count := sum(named.get(value, "") is None for value in values):
        table.warnings.append(
            say_count(
                "{count:n} reason is none of leave, sick and training, and is stored as other",
                "{count:n} reasons are none of leave, sick and training, and are stored as other",
                count=count,
            )
        )
    return [named[value] or "other" if value in named else None for value in values]


def _is_given(value: Value) -> bool:
    return value != "" and fold(text_of(value)) not in NOTHING


def _named(text: str) -> AbsenceReason | None:
    said = words(text)
    return next((name for name, stems in _STEMS.items() if any(w.startswith(stems) for w in said)), None)
