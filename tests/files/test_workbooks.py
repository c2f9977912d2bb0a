import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest

from planner.domain import limits
from planner.domain.errors import TooLargeError
from planner.files.source import Source
from tests.files.samples import demand, fixture, read, refusal, said, workbook

FORECAST = [["date", "cell", "quantity"], [date(2027, 1, 4), "A", 5]]
WIDE = [["cell", date(2027, 1, 4), date(2027, 1, 5)], ["A", 5, 77]]
SHEET = "xl/worksheets/sheet1.xml"


def edited(content, part, old, new):
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as book,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        assert old in book.read(part)
        for name in book.namelist():
            copy.writestr(name, book.read(name).replace(old, new) if name == part else book.read(name))
    return packed.getvalue()


def stating(content, part, size):
    """The same archive, with another unpacked size in its directory."""
    entry = content.rindex(part.encode()) - 46
    return content[: entry + 24] + size.to_bytes(4, "little") + content[entry + 28 :]


@pytest.mark.parametrize("name", ["study.xls", "study.ods"])
def test_old_and_open_formats_are_read(name):
    reading = read(fixture(name))
    assert [
        (s.code, s.name, s.manual_ms, s.machine_ms, s.after) for s in reading.plant.cells[0].stations[2:]
    ] == [
        ("4", "Ébavurage", 12_500, 0, ()),
        ("6", "Press", 90_000, 20_000, ()),
        ("7", "Pack", 8000, 0, ("4", "6")),
    ]
    assert [(row.item, row.quantity) for row in reading.rows] == [("00123", 1200), ("00123", Decimal("7.5"))]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (fixture("error.xls"), "holds the spreadsheet error #N/A"),
        (
            edited(workbook(*WIDE), SHEET, b'"C2"><v>77', b'"C2" t="e"><v>#REF!'),
            "holds the spreadsheet error #REF!",
        ),
        (
            edited(workbook(*WIDE), SHEET, b"<v>77</v>", b"<f>B2*2</f><v/>"),
            "is a formula saved without its result",
        ),
        (
            edited(
                fixture("study.ods"),
                "content.xml",
                b'office:value-type="float" office:value="7.5"><text:p>7.5',
                b'office:value-type="string" office:string-value=""'
                b' calcext:value-type="error"><text:p>#DIV/0!',
            ),
            "holds the spreadsheet error #DIV/0!",
        ),
    ],
    ids=["xls", "xlsx", "formula", "ods"],
)
def test_an_error_is_not_taken_for_a_blank(content, cause):
    assert f"row 2, column C (2027-01-05): {cause}" in refusal(content)


def test_places_count_from_the_corner_of_the_sheet():
    content = workbook([], [], [None, *FORECAST[0]], [None, date(2027, 1, 4), "A", True])
    assert "file1: sheet 'Sheet1', row 4, column D (quantity): must be a number, not 'True'" in refusal(
        content
    )


def test_notes_and_hidden_sheets_are_passed_over_and_reported():
    content = workbook(
        Notes=[["Date", date(2027, 1, 1)], ["Version", 2]], New=FORECAST, Old=WIDE, hidden=["Old"]
    )
    assert demand(content) == {("2027-01-04", "A"): 5}
    assert "sheet 'Old': skipped\n  Warning: the sheet was not read: hidden" in said(read(content))


def test_a_sheet_meant_for_import_is_not_passed_over():
    content = workbook(Forecast=FORECAST, Absences=[["who", "when"], ["op1", date(2027, 1, 4)]])
    assert "sheet 'Absences', row 1: the table is not recognised" in refusal(content)


def test_two_versions_of_a_forecast_are_not_added_up():
    content = workbook(First=FORECAST, Second=WIDE)
    assert "is on an earlier sheet too: say which to read with the option sheet" in refusal(content)
    assert demand(content, sheet="second") == demand(content, sheet="2") != demand(content, sheet="First")
    assert "its sheets are 'First', 'Second'" in refusal(content, sheet="Third")


def test_a_sheet_named_after_a_cell_holds_its_stations():
    plant = read(workbook(B=[["station", "manual_s"], ["Q1", 9]])).plant
    assert plant.cells[1].stations[0].manual_ms == 9000


def test_a_merged_code_covers_its_rows_but_a_merged_quantity_counts_once():
    rows = [*FORECAST, [date(2027, 1, 5), None, 6]]
    assert demand(workbook(*rows, merged=["B2:B3"])) == {("2027-01-04", "A"): 5, ("2027-01-05", "A"): 6}
    assert demand(workbook(WIDE[0], ["A", 5], ["B", None, 1], merged=["B2:B3"])) == {
        ("2027-01-04", "A"): 5,
        ("2027-01-05", "B"): 1,
    }


@pytest.mark.parametrize(
    "content",
    [
        edited(workbook(*WIDE), SHEET, b'r="C2"', b'r="XFD1048576"'),
        edited(
            fixture("study.ods"),
            "content.xml",
            b'1048000"><table:table-cell',
            b'1048000"><table:table-cell office:value-type="float" office:value="1"',
        ),
        stating(workbook(*WIDE), SHEET, limits.UNPACKED_BYTES + 1),
    ],
    ids=["a far-away cell", "repeated rows", "a large part"],
)
def test_a_small_workbook_that_claims_a_huge_sheet_is_refused(content):
    assert "the limit" in refusal(content)


@pytest.mark.parametrize(
    "content",
    [workbook(*WIDE)[:2000], fixture("study.xls")[:1500], stating(workbook(*WIDE), SHEET, 100)],
    ids=["cut xlsx", "cut xls", "a false size"],
)
def test_a_damaged_workbook_is_refused(content):
    assert "file1: is damaged" in refusal(content)


def test_a_file_is_measured_before_it_is_read(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(TooLargeError, match="50 MB"):
        Source.from_path(tmp_path / "big.csv")
    assert "none.csv: cannot be read" in refusal(tmp_path / "none.csv", by=Source.from_path)
