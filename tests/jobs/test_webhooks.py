"""Requests go only to receivers on loopback that the test has started. The guard is tested without any."""

import socket
from datetime import timedelta

import pytest
from standardwebhooks import Webhook

from benchmarks.rig.receiver import Receiver
from benchmarks.rig.service import wait_for
from planner.domain.errors import InputError
from planner.jobs.deliveries import BACK_OFF_S, deliver_due
from planner.jobs.sending import send
from planner.services.webhooks.subscriptions import add_webhook, retry_webhook
from planner.services.webhooks.targets import parse_target
from planner.store.paging import EVERYTHING
from planner.store.tables.columns import now
from planner.store.webhooks import next_due, page_of_deliveries
from tests.api.conftest import Api
from tests.authority import server_tls
from tests.small_plant import demand, plan

SECRET = "whsec_c2VjcmV0"
DAY = timedelta(days=1)


@pytest.fixture
def receiver():
    with Receiver() as started:
        yield started


@pytest.fixture
def later(monkeypatch):
    ahead = [0]
    monkeypatch.setattr("planner.jobs.deliveries.now", lambda: now() + timedelta(seconds=sum(ahead)))
    return ahead.append


def last_delivery(db):
    with db.read() as connection:
        return page_of_deliveries(connection, 1, EVERYTHING).items[0]


def test_events_arrive_signed_and_only_of_the_types_asked_for(small_db, receiver):
    hook = add_webhook(small_db, "test", receiver.url, ["plan.stale", "plan.shortfall"])
    plan(small_db, publish=True)
    demand(small_db, A=500)
    plan(small_db)
    assert [deliver_due(small_db, 30), deliver_due(small_db, 30)] == [2, 0]
    stale, short = (Webhook(hook.secret).verify(body, headers) for headers, body in receiver.received)
    assert (stale["type"], stale["data"]) == ("plan.stale", {"date": "2100-01-04", "revision": 1})
    assert (short["type"], short["data"]["cells"][0]["shortfall"]) == ("plan.shortfall", 50)


def test_a_failure_is_retried_with_back_off_under_the_same_id(small_db, receiver, later):
    add_webhook(small_db, "test", receiver.url)
    plan(small_db, publish=True)
    receiver.answers += [500, 307]
    arrived = []
    for seconds in (0, 0, 5, 0, 10, 20):
        later(seconds)
        arrived.append(deliver_due(small_db, 30))
        if len(arrived) == 3:
            assert last_delivery(small_db)["last_error"] == "answered 307, and redirects are not followed"
    assert (arrived, len(receiver.received)) == ([0, 0, 0, 0, 0, 1], 3)
    assert len({headers["webhook-id"] for headers, _ in receiver.received}) == 1


def test_a_dead_webhook_holds_up_no_other_and_can_be_retried_after_it_is_given_up(small_db, receiver, later):
    with Receiver() as dead:
        dead.answers += [503] * (len(BACK_OFF_S) + 1)
        add_webhook(small_db, "test", dead.url)
        add_webhook(small_db, "test", receiver.url)
        plan(small_db, publish=True)
        assert deliver_due(small_db, 30) == 1
        for seconds in BACK_OFF_S:
            later(seconds)
            deliver_due(small_db, 30)
        assert last_delivery(small_db)["state"] == "failed"
        assert (retry_webhook(small_db, "test", 1), deliver_due(small_db, 30)) == (1, 1)


def test_a_receiver_that_does_not_answer_is_cut_off(monkeypatch):
    monkeypatch.setattr("planner.jobs.sending.TIMEOUT_S", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as mute:
        failure = send(f"http://127.0.0.1:{mute.getsockname()[1]}/", SECRET, "evt_1", b"{}")
    assert failure.cause == "did not answer within 0.1 s"


def test_interim_answers_are_read_past(receiver):
    receiver.answers += [100, 102, 103, 204, 102, 500]
    assert send(receiver.url, SECRET, "evt_1", b"{}") is None
    assert send(receiver.url, SECRET, "evt_1", b"{}").cause == "answered 500"


def test_410_disables_the_webhook_until_a_retry_sends_all_that_it_missed(small_db, receiver, later):
    add_webhook(small_db, "test", receiver.url)
    plan(small_db, publish=True)
    demand(small_db, A=100)
    receiver.answers.append(410)
    deliver_due(small_db, 30)
    plan(small_db, publish=True)
    later(10 * 86400)
    assert (deliver_due(small_db, 30), len(receiver.received)) == (0, 1)
    assert "disabled since it answered 410" in last_delivery(small_db)["last_error"]
    api = Api(small_db)
    assert api.get("webhooks/1")["disabled_at"]
    assert (retry_webhook(small_db, "test", 1), deliver_due(small_db, 30)) == (3, 3)
    assert api.get("webhooks/1")["disabled_at"] is None
    demand(small_db, A=200)
    assert deliver_due(small_db, 30) == 1


@pytest.mark.parametrize("url", ["sqlite"], indirect=True)
@pytest.mark.parametrize(
    ("status", "headers", "pause_s"),
    [
        (429, {"Retry-After": "600"}, 600),
        (503, {"Retry-After": "Mon, 04 Jan 2021 06:10:00 GMT", "Date": "Mon, 04 Jan 2021 06:00:00 GMT"}, 600),
        (429, {"Retry-After": "9" * 400}, 86400),
        (429, {"Retry-After": "soon"}, 5),
        (502, {}, 5),
    ],
)
def test_a_receiver_that_asks_for_a_pause_is_sent_nothing_during_it(
    small_db, receiver, later, status, headers, pause_s
):
    add_webhook(small_db, "test", receiver.url)
    plan(small_db, publish=True)
    demand(small_db, A=100)
    receiver.answers, receiver.headers = [status], headers
    arrived = []
    for seconds in (0, pause_s - 4, 4):
        later(seconds)
        arrived.append(deliver_due(small_db, 30))
    assert arrived == [0, 0, 2]


def test_a_receiver_slower_than_the_lease_gets_the_event_once(small_db, receiver, monkeypatch):
    """The clock moves only by hand, so that no pause of the machine ends the lease."""

    def is_due():
        with small_db.read() as connection:
            return next_due(connection, clock[0], set()) is not None

    def slowly(*request):
        for _ in range(2):
            clock[0] += DAY
            wait_for(lambda: not is_due())
            assert deliver_due(small_db, 30) == 0
        return send(*request)

    add_webhook(small_db, "test", receiver.url)
    plan(small_db, publish=True)
    clock = [now()]
    monkeypatch.setattr("planner.jobs.deliveries.now", lambda: clock[0])
    monkeypatch.setattr("planner.jobs.deliveries.send", slowly)
    assert (deliver_due(small_db, 0.2), len(receiver.received)) == (1, 1)


@pytest.fixture
def secure(tmp_path):
    with Receiver(tls=server_tls(tmp_path)) as started:
        yield started


def test_https_needs_a_trusted_authority_and_the_right_name(secure, tmp_path, monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    cause = send(secure.url, SECRET, "evt_1", b"{}").cause
    assert "unable to get local issuer" in cause and "point SSL_CERT_FILE at" in cause
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "missing.pem"))
    assert "SSL_CERT_FILE cannot be read" in send(secure.url, SECRET, "evt_1", b"{}").cause
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
    assert send(secure.url, SECRET, "evt_1", b"{}") is None
    found = socket.getaddrinfo("127.0.0.1", secure.server_port, type=socket.SOCK_STREAM)
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: found)
    assert "Hostname mismatch" in send("https://other.example/", SECRET, "evt_1", b"{}").cause


@pytest.mark.parametrize(
    "url",
    [
        "ftp://mes.example/hook",
        "file:///hook",
        "http:///hook",
        "http://user:password@mes.example/",
        "http://mes.example/a\r\nHost: other",
        "http://mes.example:99999/",
        "http://169.254.7.7/",
        "http://2851997447/",
        "http://0xa9.0xfe.7.7/",
        "http://[fe80::7%25eth0]/",
        "http://[::ffff:169.254.7.7]/",
        "http://[64:ff9b::a9fe:707]/",
        "http://0.0.0.0/",
    ],
)
def test_a_url_that_is_not_plain_http_or_is_link_local_is_refused(url):
    with pytest.raises(InputError, match=r"^url: "):
        parse_target(url)


def test_a_name_that_resolves_to_link_local_is_refused_before_any_connection(monkeypatch):
    found = [(socket.AF_INET, socket.SOCK_STREAM, 6, "", (host, 80)) for host in ("127.0.0.1", "169.254.7.7")]
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: found)
    monkeypatch.setattr(socket, "create_connection", lambda *_: pytest.fail("it tried to connect"))
    assert "link-local" in send("http://mes.example/hook", SECRET, "evt_1", b"{}").cause
