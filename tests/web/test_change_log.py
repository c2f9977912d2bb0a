from planner.services.access.tokens import create_token
from planner.store.changes import log_change
from tests import small_plant


def test_the_log_is_told_in_the_reader_s_language(db, admin):
    small_plant.store(db)
    small_plant.update(db, operators=[{"code": "op12", "home": "A", "shift": "day"}])
    assert admin.open("/access").rows("Change log")[0].endswith("test update plant Operators: 1 added (op12)")
    german = admin.open("/access", language="de").text
    assert "op12" in german and "1 added" not in german


def test_the_program_s_own_actors_are_translated_and_a_user_s_name_is_not(db, admin):
    built_in = ("scheduler", "first admin", "upgrade", "command line")
    with db.write() as connection:
        for actor in (*built_in, "pat (command line)"):
            log_change(connection, actor, "plan", "")
    create_token(db, "test", "first admin", "admin")
    text = admin.open("/access", language="de").text
    assert [name for name in built_in if name in text] == []
    assert "pat (Kommandozeile)" in text and "the admin" in text
