from urllib.parse import quote

import pytest

pytestmark = pytest.mark.parametrize("url", ["sqlite"], indirect=True)


def put(api, path, body):
    answer = api("PUT", path, body)
    assert api.finish(answer)["state"] == "done" if answer.status_code == 202 else answer.status_code == 200


@pytest.mark.parametrize("code", ["/A", "A/", "/", "A//B", "A/order", "A/balances", "A%2FB", "é/ü?#"])
def test_any_cell_code_is_reachable(api, code):
    path, cell = f"cells/{quote(code, safe='')}", api.get("cells/A")
    put(api, path, cell | {"code": code, "order": cell["order"][::-1]})
    assert api.get(path)["code"] == code
    assert api.get(f"{path}/order") == {"order": cell["order"][::-1]}
    assert api("DELETE", path).status_code == 204
    assert (api("GET", path).status_code, api.get("cells/A")) == (404, cell)


@pytest.mark.parametrize("code", ["/op1", "op1/days/2100-01-04"])
def test_so_is_an_operators(api, code):
    path = f"operators/{quote(code, safe='')}"
    put(api, path, api.get("operators/op1") | {"code": code})
    assert api.get(path)["code"] == code


def test_a_plain_slash_reads_as_it_did(api):
    for code in ("A/1", "A/order"):
        put(api, f"cells/{quote(code, safe='')}", api.get("cells/A") | {"code": code})
    assert api.get("cells/A/1")["code"] == "A/1"
    assert list(api.get("cells/A/1/order")) == list(api.get("cells/A/order")) == ["order"]
