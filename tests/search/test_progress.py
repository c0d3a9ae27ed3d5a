import numpy as np
import pytest

from pymoo_lazyss import LazyssWarning, compare, select
from pymoo_lazyss.kernels.team import heartbeat
from pymoo_lazyss.problems import sample_front
from pymoo_lazyss.search.progress import Progress, projected_seconds

F = sample_front("dtlz2", 50, 3)


def test_a_bar_appears_on_request_only(capsys):
    select(F, 7)
    assert capsys.readouterr().err == ""
    select(F, 7, progress=True)
    assert "7/7" in capsys.readouterr().err


def test_the_projection_follows_growth():
    steps = np.arange(1, 21.0)
    assert projected_seconds(list(steps**4 / 1e4), 100) == pytest.approx(1e4, rel=0.01)
    assert projected_seconds([60 + step / 1e3 for step in steps], 100) == 0


def test_a_long_job_names_the_approximation(monkeypatch):
    monkeypatch.setattr("pymoo_lazyss.search.progress.projected_seconds", lambda *_: 1e4)
    with pytest.warns(LazyssWarning, match="hv-approx") as caught:
        select(F, 9)
    assert len(caught) == 1


def test_a_long_igd_job_names_sampling(monkeypatch):
    monkeypatch.setattr("pymoo_lazyss.indicators.igd.indicator._LONG_IGD_PRODUCTS", 1000)
    with pytest.warns(LazyssWarning, match="ref_set="):
        select(sample_front("dtlz2", 50, 5), 3, "igd")


def test_scores_values_and_certificates_have_their_bar_and_warning(monkeypatch, capsys):
    whole, some = select(F, 50, progress=True), select(F, 9, progress=True)
    many = sample_front("dtlz2", 50, 6)  # moocore scores fewer objectives at once
    monkeypatch.setattr("pymoo_lazyss.search.progress.projected_seconds", lambda *_: 100.0)
    for label, work in (
        ("measuring hv", lambda: whole.value),
        ("certificate", some.certificate),
        ("scoring by hv", lambda: compare(many[:9], many, indicators="igd+", progress=True)),
    ):
        with pytest.warns(LazyssWarning, match=f"{label}: .* some 100 s"):
            work()
        assert label in capsys.readouterr().err


def test_one_endless_step_warns_while_it_runs(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr("time.perf_counter", lambda: clock[0])
    with Progress(9, False, "job", "Stop it", patience=30):
        clock[0] = 15
        heartbeat.get()()
        clock[0] = 25
        with pytest.warns(LazyssWarning, match="0 of 9 steps took 25 s"):
            heartbeat.get()()
