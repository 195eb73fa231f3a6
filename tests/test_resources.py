"""Counting cores. The files are laid out as the kernel's manuals of cgroup v1 and v2 describe."""

import os
import sys

import pytest

from selector import resources

V1 = "4:memory:/docker/abc\n3:cpuset:/\n2:cpu,cpuacct:/docker/abc\n0::/\n"


def v1(quota_us, folder="cpu"):
    return {
        f"{folder}/cpu.cfs_quota_us": f"{quota_us}\n",
        f"{folder}/cpu.cfs_period_us": "100000\n",
    }


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has control groups")
@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        pytest.param("0::/\n", {"cpu.max": "200000 100000\n"}, 2, id="v2"),
        pytest.param("0::/\n", {"cpu.max": "max 100000\n"}, 64, id="v2, no quota"),
        pytest.param("0::/\n", {"cpu.max": "125000 50000\n"}, 3, id="2.5 cores"),
        pytest.param("0::/\n", {"cpu.max": "10000 100000\n"}, 1, id="a tenth of a core"),
        pytest.param("0::/\n", {"cpu.max": "9900000 100000\n"}, 64, id="more than there are"),
        pytest.param(
            "0::/pods/one\n",
            {"pods/cpu.max": "300000 100000\n", "pods/one/cpu.max": "800000 100000\n"},
            3,
            id="a tighter quota above",
        ),
        pytest.param("0::/mine\n", {"other/cpu.max": "100000 100000\n"}, 64, id="another's quota"),
        pytest.param(V1, v1(400000), 4, id="v1, seen from the container"),
        pytest.param(V1, v1(-1) | v1(400000, "cpu/docker/abc"), 4, id="v1, seen from the host"),
        pytest.param(V1, v1(-1), 64, id="v1, no quota"),
        pytest.param("0::/\n", {"cpu.max": ""}, 64, id="an empty file"),
        pytest.param(None, {}, 64, id="no control groups"),
    ],
)
def test_a_cpu_quota_limits_the_cores(groups, files, cores, tmp_path, monkeypatch):
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (texts | ({"proc/self/cgroup": groups} if groups else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(resources, "_ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)))
    assert resources.core_count() == cores
