"""Narrow terminals, and those that cannot show every character."""

import errno
import os
import subprocess
import sys
from contextlib import closing

import pytest
from rich.console import Console, ConsoleDimensions

from planner.services.running.demo import load_example
from planner.services.scenarios.outlook import look_ahead
from planner.store.database import open_database
from tests.small_plant import MONDAY


def words(text):
    return {word for word in text.split() if not word.startswith("─")}


@pytest.mark.slow
@pytest.mark.parametrize(
    "command", ["show --days 7", "outlook --days 7 --trainings 0 --time-limit 3", "revisions"]
)
def test_80_columns_break_no_word_or_number(planner, monkeypatch, command):
    monkeypatch.setattr("planner.services.running.demo._LEVELLING_S", 0.1)
    with closing(open_database()) as db:
        load_example(db, MONDAY)

    # A search that its limit cuts short need not end the same twice.
    found = []

    def once(*arguments, **options):
        found[:] = found or [look_ahead(*arguments, **options)]
        return found[0]

    monkeypatch.setattr("planner.cli.horizon.outlook.look_ahead", once)

    def shown(width):
        monkeypatch.setattr(Console, "size", property(lambda _: ConsoleDimensions(width, 25)))
        return planner(*command.split(), "--date", MONDAY)

    narrow, wide = shown(80), shown(1000)
    assert words(narrow) <= words(wide)


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize(("encoding", "span"), [("ascii", "06:00-14:00"), ("cp1252", "06:00–14:00")])
def test_a_legacy_encoding_gets_stand_ins(loaded, encoding, span):
    loaded("plan", "--date", MONDAY)
    shown = subprocess.check_output(
        [sys.executable, "-m", "planner", "show", "--date", str(MONDAY), "--operator", "op2"],
        env=os.environ | {"PYTHONIOENCODING": encoding},
    ).decode(encoding)
    assert span in shown and " > P" in shown and "?" not in shown


def test_a_full_disk_is_reported_without_a_traceback(loaded, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("planner.cli.tokens.print_json", full)
    assert "No space left" in loaded("token", "list", "--json", exits=1)
