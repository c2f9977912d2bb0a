"""The zip archive of an xlsx or ods file: its true size, and the errors in its cells."""

import io
import re
import zipfile
from collections.abc import Iterator

from planner.domain import limits
from planner.domain.errors import InputError
from planner.files.grid import too_large
from planner.wording import say

_MOST_PARTS = 10_000
_CHUNK = 1 << 20
_OVERLAP = 200

# Calamine reads an error, and a formula saved without its result, as an empty cell. A blank often means
# "none", so these are rewritten as text, which the column's reader then refuses by name.
_NO_RESULT = rb"</f>\s*+(?:<v\s*+/>|<v></v>)?\s*+</c>"
_SIGNS = re.compile(_NO_RESULT), re.compile(rb't="e"'), re.compile(rb'value-type="error"')
_REWRITES = (
    (re.compile(rb'(<(?:\w+:)?c\s[^<>]*?\bt=)"e"'), rb'\1"str"'),
    (
        re.compile(rb'<c (?![^<>]*t="str")[^<>]*?\b(r="\w+")[^<>]*+>\s*+<f[^<>]*+>[^<]*+' + _NO_RESULT),
        rb'<c \1 t="str"><v>#NOT CALCULATED</v></c>',
    ),
    (
        re.compile(rb'office:value-type="\w+" office:[\w-]+="[^"<]*" calcext:value-type="error"'),
        rb'office:value-type="string"',
    ),
)


def checked_archive(content: bytes) -> tuple[bytes, int]:
    """The workbook to read, and its unpacked size."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = archive.infolist()
    if len(parts) > _MOST_PARTS:
        raise too_large(say("{most:n} parts in a workbook", most=_MOST_PARTS))
    unpacked = sum(part.file_size for part in parts)
    if unpacked > limits.UNPACKED_BYTES:
        raise too_large(say("{most} MB unpacked", most=limits.UNPACKED_BYTES >> 20))
    if not {"xl/workbook.xml", "content.xml"} & {
        name.lower().replace("\\", "/") for name in archive.namelist()
    }:
        raise InputError.at(
            "", say("is a zip archive but no xlsx or ods workbook: unpack it, or save it as xlsx")
        )
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise InputError.at("", say("is packed in a way that no spreadsheet uses"))
    # Every part is read to its stated end, where one that is really longer fails its checksum.
    faulty = [part for part in parts if sum(map(_has_errors, _chunks(archive, part)))]
    return (_repacked(archive, faulty) if faulty else content), unpacked


def _chunks(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    # One byte more than stated, in case the checksum was forged to fit the false size.
    stated = part.file_size
    part.file_size += 1
    with archive.open(part) as stream:
        tail = b""
        while chunk := stream.read(_CHUNK):
            stated -= len(chunk)
            yield tail + chunk
            tail = chunk[-_OVERLAP:]
    part.file_size -= 1
    if stated < 0:
        raise InputError.at("", say("is damaged: it unpacks to more than it states"))


def _has_errors(chunk: bytes) -> bool:
    return any(sign.search(chunk) for sign in _SIGNS)


def _repacked(archive: zipfile.ZipFile, faulty: list[zipfile.ZipInfo]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for part in {part.filename: part for part in archive.infolist()}.values():
            xml = archive.read(part)
            for pattern, replacement in _REWRITES if part in faulty else ():
                xml = pattern.sub(replacement, xml)
            copy.writestr(part.filename, xml)
    return packed.getvalue()
