import os
import shutil
from threading import Thread

import pytest
from playwright.sync_api import sync_playwright
from werkzeug.serving import make_server

from planner.services.access import tokens as grants

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_QUIET = "gpu", "quic", "background-networking", "component-update", "sync"


@pytest.fixture(scope="module")
def chromium():
    """By the module, because Playwright holds the thread's event loop for as long as it runs."""
    program = next(filter(None, map(shutil.which, _NAMES)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        flags = ["--no-first-run", *(f"--disable-{feature}" for feature in _QUIET)]
        browser = playwright.chromium.launch(executable_path=program, args=flags)
        yield browser
        browser.close()


@pytest.fixture
def site(app):
    server = make_server("127.0.0.1", 0, app, threaded=True)
    thread = Thread(target=server.serve_forever, args=(0.02,))
    thread.start()
    yield f"http://127.0.0.1:{server.port}"
    server.shutdown()
    thread.join()
    server.server_close()


@pytest.fixture
def complaints():
    return []


@pytest.fixture
def page(chromium, site, db, complaints):
    """Signed in by the first admin link. The test fails on any console error or request to another host."""
    context = chromium.new_context(base_url=site, viewport={"width": 1366, "height": 768})
    context.set_default_timeout(60_000)
    tab = context.new_page()
    tab.on("console", lambda said: said.type in ("error", "warning") and complaints.append(said.text))
    tab.on("pageerror", lambda error: complaints.append(str(error)))
    tab.on("request", lambda sent: sent.url.startswith((site, "data:")) or complaints.append(sent.url))
    tab.goto(f"/sign-in/{grants.first_admin_link(db, 'test')}")
    yield tab
    context.close()
    assert complaints == []
