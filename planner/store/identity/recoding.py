"""One code in place of another, and the names of the fields that hold codes."""

import json
import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

Kind = Literal["cell", "operator"]

_FIELDS: dict[Kind, re.Pattern[str]] = {
    "cell": re.compile(r"(\w+_)?cells?|home|one|other"),
    "operator": re.compile(r"(\w+_)?operators?"),
}
# A short number or a letter in free text is far more often a row, a column or a count than a person.
_FAINT = re.compile(r"\d{1,4}|\w")
_EDGE = r"[^\W_]"


@dataclass(frozen=True)
class Recoding:
    """To `forget` a person also takes out their `aliases`: their names, and the codes that they once had.

    `others` has all other codes and names. `seen` collects the names that are found beside the old code.
    """

    kind: Kind
    old: str
    new: str
    forget: bool = False
    aliases: frozenset[str] = frozenset()
    others: frozenset[str] = frozenset()
    seen: set[str] = field(default_factory=set, compare=False)

    def is_held_by(self, name: str) -> bool:
        """Whether a column, a JSON field or a fact of this name holds such codes."""
        return bool(_FIELDS[self.kind].fullmatch(name))

    @cached_property
    def in_json(self) -> tuple[str, str]:
        """One of these is in the JSON of every plan that holds the code."""
        quoted = json.dumps(self.old)
        return quoted, f"({quoted[1:-1]})"

    def code(self, code: Any) -> Any:
        return self.new if code == self.old else code

    def keys(self, by_code: Any) -> Any:
        return {self.code(k): v for k, v in by_code.items()} if isinstance(by_code, dict) else by_code

    def label(self, text: str) -> str:
        """A sentence calls a person by their code, or as "name (code)"."""
        name = text.removesuffix(f" ({self.old})")
        if self.kind == "cell" or name == text or text in self.others:
            return str(self.code(text))
        self.seen.add(name)
        return self.new if self.forget else f"{name} ({self.new})"

    def swept(self, text: str) -> str:
        """Free text without the person who is forgotten. It has no structure, so this goes by whole words."""
        if not self.forget:
            return text
        return self._words.sub(lambda found: found["kept"] or self.new, text)

    @cached_property
    def _words(self) -> re.Pattern[str]:
        terms = sorted({self.old, *self.aliases}, key=len, reverse=True)
        own = "|".join(map(_spellings, terms))
        inside, folded = re.compile(f"(?<!{_EDGE})(?:{own})(?!{_EDGE})", re.I), set(map(str.casefold, terms))
        # "op1-b" is somebody else, and the new code must not be replaced again.
        longer = [one for one in self.others if one.casefold() not in folded and inside.search(one)]
        kept = "|".join(map(re.escape, sorted([self.new, *longer], key=len, reverse=True)))
        return re.compile(f"(?<!{_EDGE})(?:(?P<kept>{kept})|{own})(?!{_EDGE})", re.I)


def _spellings(term: str) -> str:
    """As in a file's name or an address too, and with the family name first."""
    if _FAINT.fullmatch(term):
        return rf"(?:^{term}$|(?<=['\"\[]){term}(?=['\"\],])|(?<=operator ){term})"
    words = [re.escape(word) for word in re.split(r"[\s,]+", term) if word] or [re.escape(term)]
    orders = [words, *([words[-1:] + words[:-1], words[1:] + words[:1]] if term[-1].isalpha() else [])]
    return "|".join(dict.fromkeys([re.escape(term), *(r"[\s,._-]+".join(order) for order in orders)]))
