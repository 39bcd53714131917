"""What the embedded server keeps when the machine fails it."""

import re
import shutil
from pathlib import Path

from tests.conftest import need
from tests.items import EXAMPLE_1
from tests.running import Service, eventually, free_port, run_command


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


def test_a_power_cut_is_mended_and_deeper_damage_has_a_way_back():
    with Service(worker_processes=1) as serve:
        first, second = (serve.finished(serve.post("/v1/policies", json=EXAMPLE_1).json()) for _ in range(2))
        serve.stop()
        [journal] = serve.folder.glob("orderpoint-data/store/appendonlydir/*.incr.aof")
        sound = journal.read_bytes()

        after_the_cut = sound + b"*1\r\n$5\r\nMULTI\r\n*3\r\n$3\r\nSE" + bytes(3 << 20)
        journal.write_bytes(after_the_cut)
        assert serve.start().get(second["links"]["self"]).json() == second
        [mended] = serve.events("mended an append-only file that ended in zeros")
        assert Path(mended["copy"]).read_bytes() == after_the_cut
        serve.stop()

        start = sound.rindex(b"\r\n*", 0, sound.index(second["id"].encode()))
        damaged = sound[:start] + bytes(200) + sound[start + 200 :]
        journal.write_bytes(damaged)
        refused = run_command("serve", "--port", free_port(), cwd=serve.folder)
        assert (refused.returncode, journal.read_bytes()) == (1, damaged)
        repaired = run_command(*refused.stderr.partition("with: orderpoint ")[2].split(), cwd=serve.folder)
        assert Path(repaired.stdout.split()[-1]).read_bytes() == damaged
        assert serve.start().get(first["links"]["self"]).json() == first
        assert serve.get(second["links"]["self"]).status_code == 404
