"""JSON, precedence graphs, encodings and options."""

from decimal import Decimal

import click
import pytest
from click.testing import CliRunner

from planner.cli.read_options import read_options
from planner.files.json_document import parse_json
from planner.files.kinds.catalogue import KIND_BY_NAME
from planner.files.lines import read_line
from planner.files.options import ReadOptions
from planner.files.source import Source
from planner.schemas.base import load
from planner.schemas.reading import CHOICES, ReadOptionsSchema, TableReportSchema
from tests.files.samples import fixture, line, read, refusal
from tests.reference import reference, reference_plant


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_json_is_read_exactly_in_any_usual_encoding(encoding):
    assert parse_json('{"é": [0.1, 2, "[[["]}'.encode(encoding)) == {"é": [Decimal("0.1"), 2, "[[["]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"a": [{"b": 1, "b": 2}]}', "a[0].b: is given more than once"),
        ('{"a": [1, NaN]}', "a[1]: must be a finite number, not NaN"),
        ('{"a": -Infinity}', "a: must be a finite number"),
        ('{"a": 1e999999999999999999999}', "a: the number 1e999"),
        ('{"a": ' + "9" * 5000 + "}", "is past every limit"),
        ("[" * 33 + "]" * 33, "past the limit of 32 levels"),
        ("[" * 500_000, "past the limit of 32 levels"),
        ('{\n"a": 1,\n}', "line 3, column 1: not valid JSON"),
        ("// note\n{}", "JSON has no comments"),
        ("", "ends too early"),
    ],
    ids=lambda value: value[:20],
)
def test_doubtful_json_is_refused_by_place(text, message):
    assert message in refusal(text.encode(), by=parse_json)


def test_json_may_nest_to_the_limit():
    assert str(parse_json(b"[" * 32 + b"]" * 32)) == "[" * 32 + "]" * 32


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Contrôle étanchéité", "cp1252"),
        ("Prüfen, Öl füllen", "cp850"),
        ("Contrôle étanchéité", "mac_roman"),
        ("Сборка корпуса насоса", "cp1251"),
        ("ポンプの組み立て", "cp932"),
    ],
)
def test_a_legacy_code_page_is_inferred_and_said(name, encoding):
    found = line(f"station;name;manual_s\n1;{name};5".encode(encoding))
    assert found.line.stations[0].name == name
    assert "set the option encoding" in found.report.warnings[0]


def test_a_stray_windows_letter_does_not_garble_the_rest_of_a_utf_8_file():
    content = "station;name;manual_s\n1;Contrôle ".encode() + "fixé".encode("cp1252") + b";5"
    assert line(content).line.stations[0].name == "Contrôle fixé"


def test_bytes_that_are_both_korean_and_chinese_are_not_guessed():
    content = "station;name;manual_s\n1;펌프 조립;5".encode("cp949")
    assert "could say '펌프 조립' (cp949) or" in refusal(content, by=line)


def test_a_stated_encoding_is_used():
    content = "station;name;manual_s\n1;Montaż;5".encode("cp1250")
    assert line(content, encoding="cp1250").line.stations[0].name == "Montaż"
    assert "no known encoding" in refusal(content, by=line, encoding="rot13")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3\n5\n6\n1,2\n-1,-1", "line 4: '1,2' is an arc, but the time of task 3 of 3 is due"),
        ("3\n5\n6", "announces 3 tasks but ends after 2 times"),
        ("2\n5\n6\n1,3\n-1,-1", "line 4: the arc 1,3 names unknown station '3'"),
        ("2\n5\n6\n1,2\n2,1\n-1,-1", "precedence cycle: 1 → 2 → 1"),
        ("2\n5\n-6\n-1,-1", "line 3: manual_s: must not be negative"),
        ("1001\n5\n", "the limit is 1,000"),
        ("<number of tasks>\n2\n<task times>\n1 5\n1 6\n<end>", "line 5: task 1 is repeated"),
    ],
)
def test_a_faulty_graph_is_refused_by_line(text, message):
    assert message in refusal(text, by=line)


def test_a_graph_that_may_be_cut_short_warns():
    assert "no end mark" in line("2\n5\n6\n1,2\n").report.warnings[0]


def test_every_reference_graph_is_read():
    paths = sorted(reference("graphs").iterdir())
    for path in paths:
        found = read_line(Source.from_path(path))
        announced = next(word for word in path.read_bytes().split() if word.isdigit())
        assert (len(found.line.stations), found.report.warnings) == (int(announced), ())
    assert len(paths) >= 28


def test_arcs_in_the_remarks_of_a_reference_graph_are_left_out():
    stations = read_line(Source.from_path(reference("graphs", "ARC111.IN2"))).line.stations
    assert not {"43", "72", "75"} & set(stations[90].after)


def test_reference_plants_are_read_with_their_forecasts():
    for folder in sorted(reference("plants").iterdir()):
        forecast = (folder / "forecast.csv").read_bytes()
        reading = read(forecast, (folder / "plant.json").read_bytes(), plant=None)
        assert reading.plant == reference_plant(folder.name)
        assert len(reading.rows) == len(forecast.splitlines()) - 1


def test_a_form_and_the_command_line_give_the_same_options():
    expected = ReadOptions(date_order="dmy", columns={"quantity": "Menge, netto", "ignore": "a\nb"})
    form = {"date_order": "dmy", "sheet": "", "columns": "quantity=Menge, netto; ignore=a; ignore=b"}
    assert ReadOptions.from_mapping(load(ReadOptionsSchema(), form)) == expected
    given = []
    command = click.command()(read_options(lambda options: given.append(options)))
    CliRunner().invoke(
        command,
        ["--date-order", "DMY", "--columns", "quantity=Menge, netto", "--columns", "ignore=a;ignore=b"],
    )
    assert given == [expected]


def test_the_table_option_offers_every_kind():
    assert set(CHOICES["table"]) == set(KIND_BY_NAME)


def test_a_report_dumps_as_json():
    dumped = TableReportSchema().dump(read(fixture("study.xls")).reports[0])
    assert (dumped["kind"], dumped["header_row"], dumped["columns"]["manual_s"]) == (
        "stations",
        3,
        "Time (s)",
    )
    assert {"why": "totals", "count": 1, "rows": [7]} in dumped["skipped"]
