"""The forms of people."""

from planner.schemas.plant import OperatorSchema
from planner.services.plant.cell_entries import Skills
from planner.services.plant.entries import Entries
from planner.services.privacy.renaming import rename_operator
from planner.web.editing import offers
from planner.web.editing.choices import AllOrSome, OneOf
from planner.web.editing.description import Field, Form, described
from planner.web.editing.kinds import DATE, percent
from planner.wording import say

_STATIONS = AllOrSome(offers.stations)

OPERATORS = Form(
    name="operators",
    path="/people/person",
    entries=Entries("operators"),
    role="planner",
    remover="admin",
    section="People",
    home="skills.roster",
    rename=rename_operator,
    title=say("People"),
    adding=say("Add a person"),
    heading=lambda code, _: say("Operator {code}", code=code),
    removal=say("Their absences and shift changes go with them. For a leaver, give a last day instead."),
    fields=described(
        OperatorSchema,
        Field("code", say("Code"), say("Such as a staff number."), only="new"),
        Field("name", say("Name"), role="admin"),
        Field(
            "home",
            say("Home cell"),
            say("A new person can work all its stations. A later move changes no skill."),
            OneOf(offers.cells),
            role="admin",
        ),
        Field("shift", say("Shift"), kind=OneOf(offers.of_plant("shifts")), heading=say("When they work")),
        Field(
            "rota",
            say("Rota"),
            say("With a shift as well, they keep that until the rota starts."),
            OneOf(offers.of_plant("rotas")),
        ),
        Field("first", say("First day"), say("For a hire or a temp.")),
        Field("last", say("Last day"), say("For a leaver or a temp. Their history stays.")),
    ),
)

SKILLS = Form(
    name="skills",
    path="/people/person/skill",
    entries=Skills(),
    owner=OPERATORS,
    section="People",
    title=say("Skills"),
    adding=say("Add a cell"),
    heading=lambda code, owner: say("Operator {operator} in cell {cell}", operator=owner, cell=code),
    removal=say("They no longer work in this cell. Its pace, expiry and restrictions go too."),
    fields=described(
        OperatorSchema,
        Field("cell", say("Cell"), only="list"),
        Field(
            "skills",
            say("Can work"),
            say("“All” outranks the others, and covers stations added later."),
            _STATIONS,
        ),
        Field(
            "pace", say("Pace in %"), say("For a trainee, from 10. Blank is full pace."), percent(least=10)
        ),
        Field("skills_until", say("Valid until"), say("The last day on which the skill holds."), DATE),
        Field(
            "restrictions",
            say("Must never work"),
            say("Only admins see this. It outranks any skill."),
            _STATIONS,
            private=True,
        ),
        rest=False,
    ),
)
