import pytest

from orderpoint.service.api import downloads
from orderpoint.service.api.app import create_app
from orderpoint.service.api.downloads import LARGE_AT_ONCE, SMALL_ROWS, download
from orderpoint.service.api.problems import ProblemError
from orderpoint.settings.environment import Settings


def test_only_large_downloads_wait_and_every_ending_frees_a_place(monkeypatch):
    def failing():
        raise ValueError
        yield

    def large():
        return download(iter([b"a", b"b"]), SMALL_ROWS + 1)

    monkeypatch.setattr(downloads, "_FURTHER_WAIT_SECONDS", 0)
    with create_app(Settings(redis_url="unix:///nowhere", transfer_timeout_seconds=0)).app_context():
        with pytest.raises(ValueError):
            download(failing(), SMALL_ROWS + 1)
        held = [large() for _ in range(LARGE_AT_ONCE)]
        assert list(download(iter([b"small"]), SMALL_ROWS)) == [b"small"]
        with pytest.raises(ProblemError, match="Too many large downloads"):
            large()
        for body in held:
            body.close()
        after = large()
        assert list(after) == [b"a", b"b"]
        after.close()
