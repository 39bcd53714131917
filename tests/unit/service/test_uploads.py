import io

import pytest

from orderpoint.messages.errors import InputError
from orderpoint.service.api.app import create_app
from orderpoint.service.api.uploads import receive
from orderpoint.settings.environment import Settings

LIMIT = 600_000
# Longer than a block, and full of what a boundary starts with.
HISTORY = b"sku\r\n--\r\n" * 60_000


@pytest.fixture(scope="module")
def received():
    app = create_app(Settings(redis_url="unix:///nowhere", max_upload_bytes=LIMIT))

    def send(**form):
        data = {
            name: (io.BytesIO(part[0]), part[1]) if isinstance(part, tuple) else part for name, part in form.items()
        }
        request = app.test_request_context(
            "/?period=week", method="POST", data=data, content_type="multipart/form-data"
        )
        with request, receive("history", "items") as upload:
            return {name: file.read() for name, file in upload.files.items()}, upload.parameters, upload.digest

    return send


def test_a_form_gives_its_files_whole_and_its_fields_as_parameters(received):
    files, parameters, _ = received(history=(HISTORY, "a.csv"), items=(HISTORY[::-1], "b.csv"), name="Köln")
    assert files == {"history": HISTORY, "items": HISTORY[::-1]}
    assert parameters == [("period", "week"), ("name", "Köln")]


def test_the_digest_tells_which_file_holds_what(received):
    pairs = [(b"a", b"b"), (b"b", b"a"), (b"ab", b""), (b"a", b"c")]
    assert len({received(history=(history, "h"), items=(items, "i"))[2] for history, items in pairs}) == len(pairs)


def test_a_file_picker_that_was_left_alone_is_no_file(received):
    assert received(history=(b"a", "a.csv"), items=(b"", ""))[0] == {"history": b"a"}


@pytest.mark.parametrize(
    ("form", "said"),
    [
        ({"items": (b"a", "a.csv")}, "in the field named history"),
        ({"history": (b"a", "a.csv"), "item": (b"a", "b.csv")}, "has a file named item."),
        ({"history": (b"a", "a.csv"), "items": (bytes(LIMIT + 1), "b.csv")}, "more than 600,000 bytes"),
        ({"history": "a" * 1_100_000}, "send a file with a file name"),
    ],
)
def test_a_wrong_form_is_refused_with_its_cause(received, form, said):
    with pytest.raises(InputError, match=said):
        received(**form)
