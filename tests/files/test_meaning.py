"""Nothing that can change what a row means is dropped in silence."""

from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.domain.errors import InputError
from planner.domain.roster import Absence
from planner.files.kinds.catalogue import KIND_BY_NAME
from tests.files.samples import PLANT, demand, line, read, refusal, said, workbook

DAY = date(2027, 2, 2)


def absences(*contents, **options):
    return list(read(*contents, **options).plant.absences[len(PLANT.absences) :])


@pytest.mark.parametrize(
    ("header", "there", "away"),
    [
        ("status", "Present", "Absent"),
        ("AttendanceStatus", "P", "A"),
        ("Anwesenheit", "anwesend", "krank"),
        ("type", "present", "Sick leave"),
        ("present", "yes", "no"),
        ("is_absent", "0", "1"),
        ("approved", "N", "Y"),
        ("leave status", "Rejected", "Approved"),
        ("cancelled", "x", ""),
    ],
)
def test_an_attendance_sheet_gives_only_those_who_are_away(header, there, away):
    table = f"day,staff no,{header}\n{DAY},op1,{there}\n{DAY},op2,{away}"
    assert absences(table) == [Absence("op2", DAY, DAY)]
    assert f"row 2 ({header} is '{there}')" in said(read(table))


ORDERS = "part,due,state,qty\nX,2027-02-02,{},70\nX,2027-02-02,Delivered,30\nX,2027-02-03,canceled,40"


def test_finished_and_cancelled_orders_are_no_demand_and_clear_what_was_stored():
    assert [(row.date.day, row.quantity) for row in read(ORDERS.format("Released")).rows] == [(2, 70), (3, 0)]


def test_a_status_that_is_not_known_is_asked_about_with_its_values():
    table = ORDERS.format("On hold")
    assert "holds 'On hold', which may or may not count; its other values are 'Delivered'" in refusal(table)
    assert demand(table, keep={"state": "on hold"}) == {("2027-02-02", "X"): 70}
    assert demand(table, skip={"state": "on hold"}) == {}
    assert sum(demand(table, columns={"ignore": "state"}).values()) == 140


def test_a_group_keeps_its_name_when_its_first_row_is_left_out():
    table = "item,date,status,qty\nX,2027-02-02,closed,1\n,2027-02-03,open,2\n,2027-02-04,open,3"
    assert demand(table) == {("2027-02-03", "X"): 2, ("2027-02-04", "X"): 3}


@pytest.mark.parametrize(("header", "lowest"), [("level", "0"), ("certified", "no"), ("status", "expired")])
def test_someone_at_level_zero_is_not_qualified(header, lowest):
    other = {"level": "2", "certified": "yes", "status": "valid"}[header]
    table = f"worker,cell,station,{header}\nop1,A,P1,{other}\nop1,A,P2,{lowest}\nop2,A,P1,{lowest}"
    one, two = read(table).plant.operators
    assert (one.skill("A"), two.skill("A")) == (("P1",), ())


def test_skills_by_machine_and_grade_are_those_of_the_named_cell():
    table = "worker_id,machine_type,skill_level\nop2,P2,{}"
    assert read(table.format("Expert"), cell="A").plant.operators[1].skill("A") == ("P2",)
    assert '--values "Trainee=yes"' in refusal(table.format("Trainee"))
    assert read(table.format("Trainee"), values={"trainee": "no"}).plant.operators[1].skill("A") == ()


@pytest.mark.parametrize(
    "table",
    [
        "employee,from,to\nop2,2027-02-02 09:30,2027-02-02 11:00",
        "employee,from,to\nop2,46420.395833,46420.458333",
        "employee,date,start,end\nop2,2027-02-02,9:30,11:00",
        "employee,date,from,to\nop2,2027-02-02,9:30 am,11:00 am",
        "employee,start date,start time,end date,end time\nop2,2027-02-02,09:30,2027-02-02,11:00",
        workbook(["employee", "from", "to"], ["op2", datetime(2027, 2, 2, 9, 30), datetime(2027, 2, 2, 11)]),
    ],
    ids=range(6),
)
def test_hours_of_leave_stay_hours(table):
    assert absences(table) == [Absence("op2", DAY, DAY, 570, 660)]


def test_leave_from_one_moment_to_another_is_whole_in_between():
    days = [DAY.replace(day=day) for day in (2, 3, 4)]
    assert absences("employee,from,to\nop2,2027-02-02 12:00,2027-02-04 08:00") == [
        Absence("op2", days[0], days[0], 720),
        Absence("op2", days[1], days[1]),
        Absence("op2", days[2], days[2], None, 480),
    ]
    whole = "employee,from,to\nop2,2027-02-02 00:00,2027-02-04 23:59"
    assert absences(whole) == [Absence("op2", days[0], days[2])]


def test_the_small_hours_belong_to_the_night_that_began_the_day_before():
    night = "shift,start,end\nnight,22:00,06:00", "operator,home,shift\nop2,A,night"
    leave = "employee,from,to\nop2,2027-02-03 02:00,2027-02-03 04:00"
    assert absences(*night, leave) == [Absence("op2", DAY, DAY, 120, 240)]


@pytest.mark.parametrize(
    ("table", "question"),
    [
        ("cell,station,run time (s),Internal set-up\nA,P1,8,15", "set-up): holds '15': set-up time"),
        ("date,cell,qty,blocked\n2027-02-02,A,1,yes\n2027-02-03,A,1,no", "(blocked): holds 'yes', 'no'"),
        ("date,cell,qty,revised\n2027-02-02,A,1,2027-02-09", "(revised): holds '2027-02-09': dates"),
        ("cell,efficiency,valid until\nA,0.8,2027-06-01", "(valid until): holds '2027-06-01'"),
        ("shift,start,end,line\nlate,14:00,22:00,B", "(line): holds 'B': a row may hold only for its cell"),
        ("shift,start,end,lunch\nlate,14:00,22:00,30", "the length of a break"),
        ("closed,shift\n2027-02-02,early", "a row may hold only for its shift"),
        ("employee,date,hours\nop1,2027-02-02,2", "(hours): holds '2': parts of a day"),
        ("employee,date,clock in\nop1,2027-02-02,05:58", "time at work"),
        ("employee,date,overtime\nop1,2027-02-02,8", "no time away"),
        ("employee,from,to,status\nop1,2027-02-02,2027-02-02,Pending", "holds 'Pending'"),
        ("operator,home,level\nop1,A,0", "may not be qualified"),
    ],
)
def test_a_column_that_could_change_a_row_is_asked_about_and_can_be_ignored(table, question):
    message = refusal(table)
    assert question in message
    read(table, columns={"ignore": message.rpartition('"ignore=')[2].removesuffix('")')})


def test_set_up_time_does_not_bear_on_a_ladder():
    assert "columns not used: 'setup'" in line("station,time (s),setup\n1,5,600").report.warnings


def test_a_date_under_a_header_of_months_is_its_month():
    table = "plan_month,item_id,fcst_qty\n2027-03-01,X,460"
    assert list(demand(table).values()) == [20] * 23
    assert demand(table, columns={"date": "plan_month"}) == demand(table)


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (2, 0, 1, 3)])
def test_an_order_with_no_date_does_not_take_the_one_above(order):
    rows = [("order", "item", "due", "qty"), *((f"W{n}", "X", "" if n % 2 else DAY, 5) for n in range(5))]
    table = "\n".join(",".join(str(row[k]) for k in order) for row in rows)
    assert "row 3" in refusal(table) and '--skip "due=(blank)"' in refusal(table)
    assert demand(table, skip={"due": "(blank)"}) == {("2027-02-02", "X"): 15}


def test_a_unit_in_another_script_is_read_or_asked_about():
    columns = {"station": "工序", "manual_s": "column B"}
    assert line("工序,时间(分)\n1,3", columns=columns).line.stations[0].manual_ms == 180_000
    assert "a unit that is not known" in refusal("工序,เวลา(นาท)\n1,3", by=line, columns=columns)


def test_machine_numbers_are_not_taken_for_seconds():
    table = "Task,Machine,Time (s)\nSaw,310,12\nFile,44,18"
    assert "times or the machines' numbers" in refusal(table, by=line)
    assert line(table, columns={"machine_s": "Machine"}).line.stations[0].machine_ms == 310_000
    assert line("Task,Manual (s),Machine\nSaw,12,30").line.stations[0].machine_ms == 30_000


TABLES = {
    "date,product,quantity": ["2027-02-01,X,5", "2027-02-02,X,6", "2027-02-03,00123,7"],
    "cell,2027-02-01,2027-02-02": ["A,1,2", "B,3,4"],
    "employee,from,to": ["op1,2027-02-01,2027-02-02", "op2,2027-02-03,2027-02-03"],
    "cell,station,manual_s": ["C,S1,5", "C,S2,6", "C,S3,8"],
    "operator,home,shift": ["op7,A,early", "op8,B,weekend"],
    "operator,cell,station": ["op1,A,P1", "op1,A,P2"],
    "shift,start,end": ["late,14:00,18:00", "eve,18:00,22:00"],
    "closed date": ["2027-03-01", "2027-03-02"],
    "cell,efficiency": ["A,0.5", "B,0.6"],
}
HEADERS = "status,state,remark,flag,active,cancelled,date,valid to,time,cell,line,shift,level,type,zzz,qty"
VALUES = (
    "open closed,Present Absent,yes no,1 0,A B,early weekend,2027-02-08 2027-02-09,09:00 11:00,4 9,red blue"
)
OUT = {"closed", "Present", "yes", "no", "1", "0"}


@pytest.mark.slow
@settings(max_examples=400)
@given(
    st.sampled_from(list(TABLES)),
    st.sampled_from(HEADERS.split(",")),
    st.sampled_from(VALUES.split(",")).flatmap(
        lambda pair: st.lists(st.sampled_from(pair.split()), min_size=3, max_size=3)
    ),
    st.booleans(),
)
def test_any_added_column_is_reported_or_read_as_documented_or_refused_by_name(
    headers, header, values, first
):
    if header in headers.split(","):
        return
    rows = TABLES[headers]
    pairs = zip([headers, *rows], [header, *values], strict=False)
    before = read("\n".join([headers, *rows]))
    try:
        after = read("\n".join(",".join(pair[::-1] if first else pair) for pair in pairs))
    except InputError as error:
        assert header in str(error)
        return
    (report,) = after.reports
    taken = next((field for field, text in report.columns.items() if text == header), None)
    if taken is None:
        assert (after.plant, after.rows) == (before.plant, before.rows)
        assert f"columns not used: {header!r}" in report.warnings
    elif taken == "rows chosen by":
        left = {number for skipped in report.skipped for number in skipped.rows}
        assert {values[number - 2] for number in left} <= OUT
        alone = read("\n".join([headers, *(row for number, row in enumerate(rows, 2) if number not in left)]))
        assert [row for row in after.rows if row.quantity] == alone.rows
        assert after.plant == alone.plant or report.kind == "skills"
    else:
        assert taken in (*KIND_BY_NAME[report.kind].fields, "measure", "skills by cell", "product times")
