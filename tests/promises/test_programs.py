"""A program written against a release keeps working. Each folder of fixtures/releases is one release."""

import json
from contextlib import closing
from copy import deepcopy
from pathlib import Path

import click
import pytest

from planner.store.database import open_database
from tests.promises.surface import arguments, breaks, commands, offers, openapi, routes, signatures

RELEASES = sorted((Path(__file__).parents[2] / "fixtures" / "releases").iterdir())
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def recorded(release, what):
    return json.loads((release / f"{what}.json").read_text(encoding="utf-8"))


@each_release
def test_every_route_and_json_field_is_kept(release, tmp_path):
    with closing(open_database(f"sqlite:///{tmp_path}/planner.db")) as db:
        assert list(breaks(offers(routes(recorded(release, "openapi"))), routes(openapi(db)))) == []


@each_release
def test_every_command_and_flag_is_kept(release):
    assert list(breaks(recorded(release, "commands"), commands())) == []


@each_release
def test_every_public_name_and_signature_is_kept(release):
    released = recorded(release, "signatures")
    names = [name for name in released if "." not in name.partition(":")[2]]
    assert list(breaks(released, signatures(names))) == []


@pytest.mark.parametrize(
    ("later", "found"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, []),
        (lambda a=0, b=1: 0, []),
        (lambda a: 0, ["f: b is gone"]),
        (lambda a, b=1, *, c: 0, ["f: c is new and required"]),
        (lambda a, c=2, b=1: 0, ["f: b lost 'position 1'"]),
        (lambda a, b: 0, ["f: b lost 'optional'", "f: b lost 'default 1'"]),
    ],
)
def test_only_an_optional_addition_to_a_signature_passes(later, found):
    def surface(function):
        function.__module__ = "planner.example"
        return {"f": arguments(function)}

    assert list(breaks(offers(surface(lambda a, b=1: 0)), surface(later))) == found


def test_a_changed_flag_is_a_break():
    before = click.Command("c", params=[click.Option(["--json"], is_flag=True), click.Option(["-d"])])
    after = click.Command("c", params=[click.Option(["--json"]), click.Option(["--day"], required=True)])
    found = set(breaks(offers(commands(before)), commands(after)))
    assert found >= {
        "planner: --json lost 'takes 0'",
        "planner: -d is gone",
        "planner: --day is new and required",
    }


def test_a_removed_or_newly_required_json_field_is_a_break():
    before = recorded(RELEASES[0], "openapi")
    after = deepcopy(before)
    schemas = after["components"]["schemas"]
    schemas["Pin"]["properties"]["why"] = {"type": "string"}
    schemas["Pin"]["required"].append("why")
    del schemas["NewToken"]["properties"]["token"]
    assert set(breaks(offers(routes(before)), routes(after))) == {
        "POST /api/v1/pins application/json: why is new and required",
        "POST /api/v1/tokens 201 application/json: token is gone",
    }
