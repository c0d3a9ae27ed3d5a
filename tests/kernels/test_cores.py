import pytest

from pymoo_lazyss.kernels import cores


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"cpu.max": "max 100000"}, 16),
        ({"cpu.max": "250000 100000"}, 3),
        ({"jobs/cpu.max": "50000 100000", "jobs/7/cpu.max": "max 100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"}, 4),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 16),
    ],
)
def test_threads_follow_the_quota_and_the_environment(files, expected, tmp_path, monkeypatch):
    for name, text in {**files, "own": "0::/jobs/7"}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(cores, "_CGROUPS", tmp_path)
    monkeypatch.setattr(cores, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(16), raising=False)
    for omp, numba, most in (("", "x", 16), ("2,1", "", 2), ("8", "3", 3)):
        monkeypatch.setenv("OMP_NUM_THREADS", omp)
        monkeypatch.setenv("NUMBA_NUM_THREADS", numba)
        assert [cores.thread_count(n) for n in (None, -1, 7)] == [min(most, expected), expected, 7]
