"""What the embedded server keeps when the machine fails it."""

import re
import shutil

from tests.conftest import need
from tests.items import EXAMPLE_1
from tests.running import Service, eventually


def test_an_accepted_job_is_flushed_to_the_disk(tmp_path):
    """A kill cannot show this, since the kernel keeps what was written. So the system calls are watched."""
    need(shutil.which("strace"), "strace")
    trace, serve = tmp_path / "trace", Service(worker_processes=1)
    serve.command[:0] = ["strace", "-D", "-f", "--seccomp-bpf", "-y", "-e", "trace=fsync,fdatasync", "-o", trace]
    with serve:
        job = serve.post("/v1/policies", json=EXAMPLE_1).json()
        before = len(trace.read_text())
        [journal] = serve.folder.glob("orderpoint-data/store/appendonlydir/*.incr.aof")
        assert job["id"].encode() in journal.read_bytes()
        flush = re.compile(rf"sync\(\d+<[^>]*{re.escape(journal.name)}>")
        assert eventually(lambda: flush.search(trace.read_text(), before), 8, "a flush")
