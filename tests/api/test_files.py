from io import BytesIO

from tests.small_plant import TUESDAY


def test_a_mapping_is_saved_used_listed_and_removed(api):
    def send(cell, query=""):
        return api("POST", f"imports{query}", role="planner", data=f"date,cell,lot\n{TUESDAY},{cell},5")

    assert send("A", "?columns=quantity=lot&save_mapping=lots").status_code == 200
    assert send("B").json["tables"][0]["formats"]["mapping"] == "lots"
    assert api.get("mappings/lots")["options"] == [{"columns": "quantity=lot"}]
    assert api("DELETE", "mappings/lots", role="planner").status_code == 204
    assert (api.get("mappings")["items"], send("B").status_code) == ([], 422)


def test_a_planner_may_import_who_works_when_and_no_more(api):
    assert api("POST", "imports", role="planner", data=f"closed,cell\n{TUESDAY},A").status_code == 200
    assert api("POST", "imports", role="planner", data=f"closed\n{TUESDAY}").status_code == 200
    assert api("POST", "imports", role="planner", data="cell,priority\nA,3").status_code == 403


def test_a_queued_upload_may_have_nul_in_its_name(api):
    form = {"file": (BytesIO(f"date,cell,qty\n{TUESDAY},A,5".encode()), "a\x00b.csv")}
    job = api.finish(api("POST", "imports", data=form, headers={"Prefer": "respond-async"}))
    assert job["result"]["tables"][0]["source"] == "a?b.csv"


def test_counts_come_as_a_table_all_or_nothing(api):
    def send(rows, query=""):
        return api(
            "POST", f"imports{query}", role="planner", data=f"date,cell,made\n2020-01-06,A,400\n{rows}"
        )

    assert "row 3" in send(f"{TUESDAY},A,5").json["errors"][0]["field"]
    assert send("", "?dry_run=true").json["summary"] == ["Counts: 1 read"]
    assert api.get("actuals")["items"] == []
    assert (send("").json["changed"], send("").json["changed"]) == (True, False)
    assert [row["made"] for row in api.get("actuals")["items"]] == [400]
