"""Asking about the columns that no reader has used, where they raise a doubt."""

from planner.files.grid import text_of
from planner.files.headers.advice import called
from planner.files.headers.phrases import words_of
from planner.files.meaning.choosing import MOST_VALUES, REMARKS, ask, listed, values_of
from planner.files.meaning.doubts import CHOOSE_ROWS, RULES, Known, Unread
from planner.files.options import setting
from planner.files.tables.table import Table
from planner.files.values.words import NOTHING, fold
from planner.wording import say

_SAMPLE = 200


def ask_about_the_rest(table: Table, known: Known) -> None:
    for heading in table.others[:200] if not table.is_foreign else ():
        words = frozenset(words_of(heading.text))
        if heading.index in table.settled or heading in table.ticks or words & REMARKS:
            continue
        distinct = list(dict.fromkeys(table.raw(heading)))[:_SAMPLE]
        values = [value for value in distinct if value != "" and fold(text_of(value)) not in NOTHING]
        column = Unread(table, heading, known, words, values)
        for rule in RULES if values else ():
            if doubt := rule(column):
                every = values_of(table, heading)
                what = say("holds {values}: {doubt}", values=listed(every), doubt=doubt)
                if rule in CHOOSE_ROWS and len(every) <= MOST_VALUES:
                    ask(table, heading, dict.fromkeys(every), what)
                else:
                    ignore = setting("columns", f"ignore={called(heading, table.header)}")
                    table.fail(
                        None,
                        heading,
                        what + ". " + say("To read the rows without it, use {setting}", setting=ignore),
                    )
                break
