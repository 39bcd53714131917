"""What a planner does on the pages."""

from playwright.sync_api import expect

MARKUP = '<img src=x onerror="alert(1)"><b>bold</b>'


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def field(page, label):
    return page.get_by_label(label, exact=True).locator("visible=true")


def fill(page, entries):
    for label, text in entries.items():
        field(page, label).fill(text)


def choose(page, files):
    """`files` has each one's text by its name."""
    chosen = [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in files.items()]
    page.locator("input[type=file]").set_input_files(chosen)
    for name in files:
        expect(page.get_by_role("region", name=name, exact=True)).to_be_visible()


def results(page):
    return page.get_by_role("region", name="Results", exact=True)


def shown_job(page, service):
    """The job whose page is open, once its rows are."""
    expect(results(page)).to_be_visible()
    return service.get("/v1/" + page.url.partition("#/")[2].partition("?")[0]).json()


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value.path().read_bytes()


def assert_text_stayed_text(page):
    expect(page.get_by_text(MARKUP).first).to_be_visible()
    assert page.locator("img[src=x], b").count() == 0
