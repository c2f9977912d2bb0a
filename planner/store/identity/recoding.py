"""One code in place of another, and taking a person out of text that users have typed."""

import re
import unicodedata
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from typing import Any

from planner.store.codes import MARK, CodeKind, CodeWalker

RENAMED = " → "
"""Between the old and the new code, in the log."""
# A short number or a letter in free text is far more often a row, a column or a count than a person.
_FAINT = re.compile(r"\d{1,4}|\w")
_EDGE = r"[^\W_]"
_WORD = re.compile(r"[^\W\d_]{2,}")
_ALIKE = 0.8


@dataclass(frozen=True)
class Recoding(CodeWalker):
    """To `forget` a person also takes out their `aliases`: their names, and the codes that they once had.

    `others` has all other codes and names.
    """

    kind: CodeKind
    old: str
    new: str
    forget: bool = False
    aliases: frozenset[str] = frozenset()
    others: frozenset[str] = frozenset()

    def code(self, kind: CodeKind, code: str) -> str:
        return self.new if (kind, code) == (self.kind, self.old) else code

    def text(self, field: str, text: str) -> str:
        return self.swept(text) if field.endswith("_by") else text

    def keys(self, kind: CodeKind, by_code: Any) -> Any:
        return {self.code(kind, k): v for k, v in by_code.items()} if isinstance(by_code, dict) else by_code

    def swept(self, text: str) -> str:
        """Free text without the person who is forgotten. It has no structure, so this goes by whole words."""
        if not self.forget:
            return text
        return self._words.sub(lambda found: found["kept"] or self.new, text)

    def may_name(self, text: str) -> bool:
        """Whether it has any word of their names, in any spelling: `mueller_leave.csv` for Müller."""
        words = set(_WORD.findall(_folded(text))) if self.forget and MARK not in text else set()
        return any(
            (len(own) > 3 and own in word) or SequenceMatcher(None, own, word).ratio() >= _ALIKE
            for own in self._own_words
            for word in words
        )

    def in_file_name(self, name: str) -> str:
        """Or in anything else that a file holds, where a part of a name is enough to know them by."""
        swept = self.swept(name)
        return self.new if self.may_name(swept.replace(self.new, " ")) else swept

    @cached_property
    def _own_words(self) -> set[str]:
        return {word for alias in self.aliases for word in _WORD.findall(_folded(alias))} - {"operator"}

    @cached_property
    def _words(self) -> re.Pattern[str]:
        terms = sorted({self.old, *self.aliases}, key=len, reverse=True)
        own = "|".join(map(_spellings, terms))
        inside, folded = re.compile(f"(?<!{_EDGE})(?:{own})(?!{_EDGE})", re.I), set(map(str.casefold, terms))
        # "op1-b" is somebody else, and the new code must not be replaced again.
        longer = [one for one in self.others if one.casefold() not in folded and inside.search(one)]
        kept = "|".join(map(re.escape, sorted([self.new, *longer], key=len, reverse=True)))
        return re.compile(f"(?<!{_EDGE})(?:(?P<kept>{kept})|{own})(?!{_EDGE})", re.I)


def _folded(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


def _spellings(term: str) -> str:
    """As in a file's name or an address too, and with the family name first."""
    if _FAINT.fullmatch(term):
        return rf"(?:^{term}$|(?<=['\"\[]){term}(?=['\"\],])|(?<=operator ){term})"
    words = [re.escape(word) for word in re.split(r"[\s,]+", term) if word] or [re.escape(term)]
    orders = [words, *([words[-1:] + words[:-1], words[1:] + words[:1]] if term[-1].isalpha() else [])]
    return "|".join(dict.fromkeys([re.escape(term), *(r"[\s,._-]+".join(order) for order in orders)]))
