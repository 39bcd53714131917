import re
from dataclasses import fields
from pathlib import Path

import pytest

from orderpoint.settings.environment import Settings, SettingsError, load_settings


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("MAX_ROWS", "lots"),
        ("WORKER_PROCESSES", "0"),
        ("LOG_FORMAT", "xml"),
        ("CORS_ORIGINS", "*"),
        ("API_KEYS", "hunter2"),
        ("API_KEYS", "a:hunter2,b:hunter2"),
        ("REDIS_URL", "http://:hunter2@localhost"),
        ("API_KEYZ", "a:hunter2"),
    ],
)
def test_a_bad_setting_is_named_and_no_secret_is_repeated(name, value):
    with pytest.raises(SettingsError, match=f"ORDERPOINT_{name}") as refused:
        load_settings({f"ORDERPOINT_{name}": value})
    assert "hunter2" not in str(refused.value)


def test_a_name_may_have_several_secrets():
    settings = load_settings({"ORDERPOINT_API_KEYS": "erp:old, erp:n:ew", "ORDERPOINT_PORT": "tcp://10.0.0.1:80"})
    assert settings.api_keys == (("erp", "old"), ("erp", "n:ew"))
    assert "n:ew" not in repr(settings)


def test_the_operations_page_has_every_setting():
    page = (Path(__file__).parents[3] / "docs/operations.md").read_text()
    assert re.findall(r"(?m)^\| `ORDERPOINT_(\w+)` \|", page) == [setting.name.upper() for setting in fields(Settings)]
