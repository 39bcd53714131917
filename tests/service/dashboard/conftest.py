from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.conftest import need
from tests.service.dashboard import chromium

EXAMPLES = Path(__file__).parents[3] / "examples"
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    need(chromium.PATH, "Chromium")
    with chromium.launch() as launched:
        yield launched


@pytest.fixture
def page(browser):
    """A test fails if its page throws, breaks its Content-Security-Policy, or calls another host."""
    with browser.new_context(viewport={"width": 1280, "height": 860}) as context:
        page, complaints = context.new_page(), []
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("console", lambda line: "Content Security Policy" in line.text and complaints.append(line.text))
        local = ("http://127.0.0.1:", "blob:", "data:")
        page.on("request", lambda request: request.url.startswith(local) or complaints.append(request.url))
        yield page
        assert complaints == []


@pytest.fixture(scope="session")
def plan(service):
    """The example's."""
    files = {"history": (EXAMPLES / "sales.csv").read_bytes(), "items": (EXAMPLES / "items.csv").read_bytes()}
    return service.finished(service.post("/v1/plans", files=files, params={"name": "Garden"}).json())
