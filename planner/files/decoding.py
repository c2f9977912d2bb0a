"""Bytes to text, whatever Windows, a Mac or an ERP saved them as."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from planner.domain.errors import InputError
from planner.files.options import option
from planner.wording import say

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("cp1252", "cp850", "mac_roman")
_OTHERS = ("cp1250", "cp1251", "cp932", "gb18030", "big5", "cp949", "cp1253", "cp1254", "cp1255", "cp1256")
_USUAL = frozenset("àâäáãåæçéèêëíîïñóôöõøœúùûüßÀÂÄÁÅÇÉÈÊÍÎÑÓÔÖØÚÜ°ºª€£§µ²×–—’‘“”«»…¿¡\xa0")
_NOT_TEXT = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_NOT_ASCII = re.compile("[^\x00-\x7f]")
_STRAY = re.compile("[\udc80-\udcff]")
_CYRILLIC = re.compile("[А-ЯЁІЇЄ]?[а-яёіїє]*|[А-ЯЁІЇЄ]+")
_HANGUL = re.compile("[ -\x7f가-힣]+")
_HAN = re.compile("(?=.*[一-鿿]{2})[ -\x7f一-鿿]+")
_SAMPLE = 4096
_ENOUGH_LETTERS = 20


class Decoded(NamedTuple):
    """`inferred` is true of a legacy code page: nothing in a file marks which one it is."""

    text: str
    encoding: str
    inferred: bool = False

    @property
    def warnings(self) -> tuple[str, ...]:
        if not self.inferred:
            return ()
        start = first.start() if (first := _NOT_ASCII.search(self.text)) else 0
        word = re.search(r"\w*[^\x00-\x7f]\w*", self.text[max(0, start - 20) : start + 20])
        return (
            say(
                "the file is not valid Unicode and was read as {encoding}; if {word!r} is not what it"
                " says, set {option}",
                encoding=self.encoding,
                word=word[0] if word else "",
                option=option("encoding"),
            ),
        )


def decode(content: bytes, encoding: str | None = None, expected: Iterable[str] = ()) -> Decoded:
    """A byte-order mark outranks `encoding`, which is given for all the files of an import.

    `expected` are words that the user says are in the file: they tell which code page it is.
    """
    named = next((name for mark, name in _MARKS if content.startswith(mark)), encoding or _wide(content))
    inferred = False
    try:
        text = content.decode(named or "utf-8")
    except UnicodeError as error:
        if named:
            cause = say("is not valid {encoding}: see {option}", encoding=named, option=option("encoding"))
            if isinstance(error, UnicodeDecodeError):
                cause = say(
                    "is not valid {encoding} at byte {byte:n}: see {option}",
                    encoding=named,
                    byte=error.start,
                    option=option("encoding"),
                )
            raise InputError.at("", cause) from None
        text, named = _patched(content) or _legacy(content, expected)
        inferred = True
    except (LookupError, ValueError):
        raise InputError.at(
            "", say("{option} names no known encoding: {named!r}", option=option("encoding"), named=named)
        ) from None
    # DOS ends a file with Ctrl-Z, and some exports pad the last block with zeros.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    _check_text(text[:_SAMPLE].partition("\x1a")[0])
    return Decoded(text, named or "utf-8", inferred)


def _check_text(sample: str) -> None:
    """A few control characters are slips in a text; many are the sign of a binary file."""
    if not (found := list(_NOT_TEXT.finditer(sample))):
        return
    if len(found) > max(2, len(sample) // 100) or not re.search("[\r\n]", sample):
        raise InputError.at("", say("is neither text nor a workbook (xlsx, xls or ods)"))
    row = len(re.findall(r"\r\n|\r|\n", re.sub(r'"[^"]*"', "", sample[: found[0].start()]))) + 1
    raise InputError.at(
        say("row {row}", row=row),
        say("holds the control character {code}: take it out", code=f"U+{ord(found[0][0]):04X}"),
    )


def _wide(content: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark: digits and separators leave zero bytes in fixed places."""
    sample = content[:_SAMPLE].rstrip(b"\x00")
    if b"\x00" not in sample:
        return None
    zeros = tuple(2 * part.count(0) > len(part) for part in (sample[k::4] for k in range(4)))
    return {
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
        (False, True, False, True): "utf-16-le",
        (False, True, False, False): "utf-16-le",
        (True, False, True, False): "utf-16-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]))


def _patched(content: bytes) -> tuple[str, str] | None:
    """UTF-8 into which a few letters were pasted from a Windows file."""
    text = content.decode(errors="surrogateescape")
    found = _NOT_ASCII.findall(text, 0, 1_000_000)
    sound = [char for char in found if not _STRAY.match(char)]
    strays = len(found) - len(sound)
    if not sound or len(sound) < (strays if _USUAL.issuperset(sound) else 4 * strays):
        return None
    letters = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
    return text.translate(letters), "utf-8 mixed with cp1252"


def _legacy(content: bytes, expected: Iterable[str]) -> tuple[str, str]:
    name = _page_that_spells(content, expected) or _code_page(content)
    return content.decode(name, errors="replace"), name


def _page_that_spells(content: bytes, expected: Iterable[str]) -> str | None:
    words = [word.casefold() for text in expected for word in text.split() if not word.isascii()]

    def spells(name: str) -> bool:
        text = content[: 16 * _SAMPLE].decode(name, errors="replace").casefold()
        return all(word in text for word in words)

    pages = [name for name in (*_WESTERN, *_OTHERS) if words and spells(name)]
    # Several pages share most accents, so the rest of the file chooses among them.
    return None if len(pages) != 1 else pages[0]


def _code_page(content: bytes) -> str:
    """A few words are too little for statistics, so the commonest pages are tried by spelling first."""
    words = b" ".join(dict.fromkeys(_accented_words(content)))
    for name in _WESTERN:
        if _reads_well(words.decode(name, errors="replace")):
            return name
    if all(map(_CYRILLIC.fullmatch, words.decode("cp1251", errors="replace").split())):
        return "cp1251"
    korean, chinese = (words.decode(name, errors="replace") for name in ("cp949", "gb2312"))
    if "\ufffd" not in chinese and _HANGUL.fullmatch(korean):
        # The bytes of all Korean text are Chinese text too. Only many letters tell the two apart.
        if len(set(korean)) >= _ENOUGH_LETTERS:
            return "cp949"
        raise InputError.at(
            "",
            say(
                "is not Unicode, and could say {korean!r} (cp949) or {chinese!r} (gb18030): set {option}",
                korean=korean[:20],
                chinese=chinese[:20],
                option=option("encoding"),
            ),
        )
    if _HAN.fullmatch(chinese):
        return "gb18030"
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=[*_WESTERN, *_OTHERS]).best()
    return best.encoding if best else _WESTERN[0]


def _accented_words(content: bytes) -> list[bytes]:
    start = first.start() if (first := re.search(rb"[\x80-\xff]", content)) else 0
    words = re.findall(rb"[\x40-\xff]+", content[max(0, start - 40) : start + 200_000])
    return [word for word in words if not word.isascii()][:2000]


def _reads_well(text: str) -> bool:
    if not all(char.isascii() or char in _USUAL for char in text) or re.search(r"[^\x00-\x7f]{4}", text):
        return False
    # The Polish ending -ść comes out as -œæ.
    if re.search(r"[a-zA-Z][¿¡£]|£[a-zA-Z]|œæ", text):
        return False
    # Another page's accents come out as capitals or punctuation in the middle of a word.
    inside = re.findall(r"(?<=[a-z])[^\x00-\x7f’\xa0–×](?=[a-z])", text)
    return all(unicodedata.category(char) == "Ll" for char in inside)
