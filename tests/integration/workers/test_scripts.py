"""Loading the Lua scripts."""

import shutil
from importlib.resources import files

from orderpoint.workers.store import connection
from tests.integration.workers.conftest import Workshop
from tests.integration.workers.staged_kind import STAGED


def test_files_that_macos_leaves_among_the_scripts_are_passed_over(shop, redis_server, tmp_path, monkeypatch):
    scripts = shutil.copytree(files(connection.__package__) / "scripts", tmp_path / "scripts")
    for name in (".DS_Store", "._claim.lua"):
        (scripts / name).write_bytes(b"\0\0\0\1Bud1\xff\xfe")
    monkeypatch.setattr(connection, "files", lambda package: tmp_path)

    restarted = Workshop(redis_server)
    job = restarted.create()
    restarted.run_all()
    assert (restarted.now(job).kind, restarted.now(job).status) == (STAGED.name, "succeeded")
