"""Words as they are compared, and the quotes that keep a text exactly as it is."""

import json
import re
import unicodedata
from functools import cache, lru_cache

from planner.files.grid import Value, shown, text_of
from planner.wording import say


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


@cache
def spellings(headers: str) -> frozenset[str]:
    return frozenset(map(squash, headers.replace("|", ",").split(",")))


YES = word_set("x y yes true oui vrai ja wahr si verdadero ok 1 ✓ ✔ ✅ ● ■ ☑")
NO = word_set("n no false non faux nein falsch falso 0 ○ ☐")
ALL = word_set("all every * tous tout toutes alle todos todas todo")
NONE = word_set("none aucun aucune keine keiner ninguno ninguna")
DASHES = word_set("- -- --- – — −")
NOTHING = DASHES | {"n/a", "null", "/"}
OFF = word_set("off rest free repos frei ruhetag libre descanso") | {"day off", "week off", "weekly off"}
QUOTED = re.compile(r'"(?:[^"\\]|\\.)*+"')
_ERROR = re.compile(r"#(?:N/A|NV|N/D|NOT CALCULATED|[¡¿]?[A-ZÜ/0]{3,12}[!?]|#+)$|Err:\d{3}$")


@lru_cache(maxsize=20_000)
def fold(text: str) -> str:
    """Without case or accents."""
    apart = unicodedata.normalize("NFKD", text[:300]).casefold()
    return "".join(char for char in apart if not unicodedata.combining(char))


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+|[#%]", fold(text.replace("º", "").replace("№", "no")))


def squash(text: str) -> str:
    """Letters and digits alone: `Manual (s)`, `manual_s` and `ManualS` are the same."""
    return "".join(words(text))


def is_error(value: Value) -> bool:
    return isinstance(value, str) and bool(_ERROR.match(value))


def check_not_error(value: Value) -> None:
    if value == "#NOT CALCULATED":
        raise ValueError(
            say("is a formula saved without its result: open the file in a spreadsheet and save it")
        )
    if is_error(value):
        raise ValueError(say("holds the spreadsheet error {value}", value=value))


def quote(text: str) -> str:
    return json.dumps(text, ensure_ascii=not (text.isprintable() and unicodedata.is_normalized("NFC", text)))


def unquote(text: str) -> str | None:
    """What stands between the quotes, or None for text that is not quoted."""
    try:
        return str(json.loads(text)) if QUOTED.fullmatch(text) else None
    except ValueError:
        return None


def parse_text(value: Value) -> str:
    check_not_error(value)
    text = text_of(value)
    return text if (exact := unquote(text)) is None else exact


def parse_flag(value: Value) -> bool:
    word = fold(text_of(value))
    if word not in YES | NO:
        raise ValueError(say("must be yes or no, not {value}", value=shown(value)))
    return word in YES
