import pytest

from orderpoint.settings.machine import usable_cores, usable_memory

VERSION_1 = "4:memory:/docker/a\n2:cpu,cpuacct:/docker/a\n0::/\n"


def machine(root, membership, files):
    for name, text in {"proc/self/cgroup": membership, **{f"sys/fs/cgroup/{n}": t for n, t in files.items()}}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return usable_cores(root), usable_memory(root)


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/\n", {"cpu.max": "50000 100000\n", "memory.max": "268435456\n"}),
        ("0::/pod/app\n", {"pod/app/memory.max": "max\n", "pod/memory.max": "268435456\n", "pod/cpu.max": "1000 1000"}),
        (
            VERSION_1,
            {
                "cpu/cpu.cfs_quota_us": "9000",
                "cpu/cpu.cfs_period_us": "10000",
                "memory/memory.limit_in_bytes": "268435456",
            },
        ),
    ],
    ids=["version 2", "on a parent", "version 1"],
)
def test_a_containers_limits_bind(tmp_path, membership, files):
    assert machine(tmp_path, membership, files) == (1, 2**28)


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/\n", {"cpu.max": "max 100000\n", "memory.max": "max\n"}),
        (
            VERSION_1,
            {
                "cpu/cpu.cfs_quota_us": "-1",
                "cpu/cpu.cfs_period_us": "10000",
                "memory/memory.limit_in_bytes": str(2**63),
            },
        ),
    ],
    ids=["version 2", "version 1"],
)
def test_with_no_limit_the_whole_machine_counts(tmp_path, membership, files):
    without_cgroups = usable_cores(tmp_path), usable_memory(tmp_path)
    assert machine(tmp_path, membership, files) == without_cgroups
