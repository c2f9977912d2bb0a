from tests import small_plant


def test_the_log_is_told_in_the_reader_s_language(db, admin):
    small_plant.store(db)
    small_plant.update(db, operators=[{"code": "op12", "home": "A", "shift": "day"}])
    assert admin.open("/access").rows("Change log")[0].endswith("test update plant Operators: 1 added (op12)")
    german = admin.open("/access", language="de").text
    assert "op12" in german and "1 added" not in german
