from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.conftest import need
from tests.end_to_end.dashboard import chromium

EXAMPLES = Path(__file__).parents[3] / "examples"
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def tab():
    """Shared, and with no spinner to draw, since both cost more than most tests do."""
    need(chromium.PATH, "Chromium")
    with chromium.launch() as browser:
        yield browser.new_page(reduced_motion="reduce")


@pytest.fixture
def page(tab):
    """A test fails if its page throws, breaks its Content-Security-Policy, or calls another host."""
    complaints, local = [], ("http://127.0.0.1:", "blob:", "data:")
    watchers = {
        "pageerror": lambda error: complaints.append(error),
        "console": lambda line: "Content Security Policy" in line.text and complaints.append(line.text),
        "request": lambda request: request.url.startswith(local) or complaints.append(request.url),
    }
    for event, watcher in watchers.items():
        tab.on(event, watcher)
    tab.set_viewport_size({"width": 1000, "height": 600})
    yield tab
    tab.evaluate("location.protocol === 'http:' && (localStorage.clear(), sessionStorage.clear())")
    tab.goto("about:blank")
    for event, watcher in watchers.items():
        tab.remove_listener(event, watcher)
    assert complaints == []


@pytest.fixture
def blank(page, service):
    """A page of the service on which to import one module, which is much quicker than loading the dashboard."""
    page.goto(f"{service.url}/healthz")
    return page


@pytest.fixture(scope="session")
def plan(service):
    """The example's."""
    files = {"history": (EXAMPLES / "sales.csv").read_bytes(), "items": (EXAMPLES / "items.csv").read_bytes()}
    return service.finished(service.post("/v1/plans", files=files, params={"name": "Garden"}).json())
