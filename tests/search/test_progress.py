import numpy as np
import pytest

from pymoo_lazyss import LazyssWarning, select
from pymoo_lazyss.problems import sample_front
from pymoo_lazyss.search.progress import projected_seconds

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
