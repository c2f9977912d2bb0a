"""Workbooks are read in a process of their own.

A few kilobytes can claim a sheet of billions of cells. The native reader then aborts its whole
process, which must not be the server.
"""

import pickle
import subprocess

from planner import interpreter
from planner.domain.errors import CutShortError, InputError, TooLargeError
from planner.files.grid import Grid
from planner.wording import say

ZIP = b"PK\x03\x04"
OLE = b"\xd0\xcf\x11\xe0"
_SECONDS = 300


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, OLE))


def read_workbook(content: bytes) -> list[Grid]:
    """Every sheet, in order."""
    try:
        done = subprocess.run(
            interpreter.command("planner.files.workbooks.reader"),
            input=content,
            capture_output=True,
            timeout=_SECONDS,
            env={**interpreter.environment(), "RUST_BACKTRACE": "0"},
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise TooLargeError.at(
            "", say("takes longer to read than the limit of {most} s", most=_SECONDS)
        ) from None
    if interpreter.was_stopped(done.returncode, done.stderr):
        raise CutShortError("the workbook reader was stopped")
    if done.returncode == 1:
        # Python's own status: the reader could not start, which is no fault of the file.
        raise RuntimeError(f"the workbook reader failed: {done.stderr.decode(errors='replace')[-2000:]}")
    if done.returncode:
        raise TooLargeError.at(
            "",
            say("is past the memory limit for a workbook of its size: delete any cell far from its tables"),
        )
    result: list[Grid] | InputError = pickle.loads(done.stdout)
    if isinstance(result, InputError):
        raise result
    return result
