"""A stations table with one time column for each product."""

import re
from collections.abc import Mapping, Sequence

from planner.files.grid import text_of
from planner.files.headers.headings import Heading, without_time_unit
from planner.files.headers.scoring import is_figure
from planner.files.parts.draft import Draft, Entry
from planner.files.tables.table import Table
from planner.files.tables.times import TIME_HEADERS
from planner.files.values.codes import Codes
from planner.files.values.words import squash, word_set, words
from planner.wording import say

_TIME = r"(?:manual[ _](?:s|time)|manual|time|temps(?: manuel)?|handzeit|zeit|tiempo(?: manual)?|sam|smv)"
_TIMED = re.compile(rf"{_TIME}[ _:.-]+(.+)|(.+?)[ _:-]+{_TIME}", re.IGNORECASE)
_LABELLED = re.compile(
    r"(?:product|model|variant|produit|mod[eè]le|produkt|modell|variante|producto|modelo)[ _:-]+(.+)",
    re.IGNORECASE,
)
# Other times and counts of a time study.
_NO_PRODUCT = word_set(
    "obs observation trial run cycle reading setup set changeover walk walking wait waiting idle total"
    " takt average avg mean min max normal observed rating allowance qty quantity no nr"
)


class ProductColumns:
    """A known product's code heads such a column. A new product's must look like one, or be labelled."""

    def __init__(self, table: Table, draft: Draft) -> None:
        self.table, self.draft = table, draft
        known = Codes("product", [*draft.parts["products"], *draft.announced_products])
        self.codes: dict[Heading, str] = {}
        likely: dict[Heading, str] = {}
        for heading in (heading for heading in table.others if heading.text):
            name = without_time_unit(heading.text)[0]
            timed = _TIMED.fullmatch(name[:200])
            bare = without_time_unit(timed[1] or timed[2])[0].strip("()[] ") if timed else name
            label = _LABELLED.fullmatch(bare)
            spellings = [heading.text, name, bare, *([label[1]] if label else [])]
            if found := next((like for each in spellings if len(like := known.like(each)) == 1), None):
                self.codes[heading] = found[0]
            elif not self._holds_times(heading) or _NO_PRODUCT.intersection(words(bare)):
                continue
            elif label or squash(name).startswith("manuals"):
                self.codes[heading] = spellings[-1]
            elif name != heading.text or timed or self._is_grouped(heading) or self._is_code(bare):
                likely[heading] = bare
        if "manual_s" not in table and len(likely) + len(self.codes) > 1:
            self.codes |= likely
        self.headings = sorted(self.codes, key=lambda heading: heading.index)
        table.use(self.headings, "product times")
        first: dict[str, Heading] = {}
        for heading in self.headings:
            if (code := self.codes[heading]) not in known:
                table.warnings.append(
                    say("{column} was read as the times of a new product {code!r}", column=heading, code=code)
                )
            if first.setdefault(code, heading) != heading:
                table.fail(
                    None,
                    heading,
                    say(
                        "product {code!r} is repeated: it also heads {column}", code=code, column=first[code]
                    ),
                )

    def _holds_times(self, heading: Heading) -> bool:
        return any(map(is_figure, self.table.raw(heading)))

    def _is_code(self, text: str) -> bool:
        in_capitals = text.isupper() and not self.table.heading("station").text.isupper()
        return in_capitals or len(text) <= 3 or any(char.isdigit() for char in text)

    @staticmethod
    def _is_grouped(heading: Heading) -> bool:
        return squash(without_time_unit(text_of(heading.group))[0]) in TIME_HEADERS

    def copy(self, cell: str, listing: Mapping[int, Entry], times: Sequence[Sequence[int | None]]) -> None:
        """Beside the cell's own times, a blank is that time. Without them it is zero: the product skips."""
        has_own = "manual_s" in self.table
        for heading, column in zip(self.headings, times, strict=True):
            given = {entry.values["code"]: column[index] for index, entry in listing.items()}
            code = self.codes[heading]
            if not any(given.values()) and not self._uses(code, cell):
                continue
            if not has_own and None in given.values():
                self.table.warnings.append(
                    say("a blank in {column} was read as zero: the product skips the station", column=heading)
                )
            product = self.draft.edit("products", code, self.table.place(None, heading))
            product.broken |= not self.table.failed.isdisjoint(listing)
            own = product.values["cells"].setdefault(cell, {}).setdefault("manual_ms", {})
            self.draft.mention(("uses", code), cell)
            for station, ms in given.items():
                own[station] = ms or 0
                self.draft.mention(("times",), (code, cell, station))
                if ms is None and has_own:
                    del own[station]
        for index, entry in listing.items():
            if self.headings and "manual_ms" not in entry.values:
                entry.values["manual_ms"] = max(column[index] or 0 for column in times)
                self.table.warnings.append(
                    say("there is no manual_s: each new station's own time is its longest")
                )

    def _uses(self, code: str, cell: str) -> bool:
        product = self.draft.parts["products"].get(code)
        if isinstance(product, Entry):
            return cell in product.values["cells"]
        return product is not None and any(use.cell == cell for use in product.cells)
