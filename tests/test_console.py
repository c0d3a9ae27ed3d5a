"""Reports print on a console that is not UTF-8."""

import io
import sys

import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_lazyss import (
    ArchiveCallback,
    MismatchWarning,
    UnboundedArchive,
    compare,
    compare_over_time,
    compare_runs,
    select,
)
from pymoo_lazyss.cli import main
from pymoo_lazyss.problems import sample_front

NAME = "\N{GREEK CAPITAL LETTER DELTA}p"


def console(monkeypatch, encoding):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))

    def printed():
        stream.flush()
        return stream.buffer.getvalue().decode(encoding)

    return printed


def test_every_report_prints(monkeypatch, run):
    (archive := UnboundedArchive(names=[NAME, "Größe"])).add(sample_front("dtlz2", 9, 2))
    runs = {NAME: [run, run], "other": [run, run]}
    with pytest.warns(MismatchWarning, match="share rows"):
        reports = [archive, select(archive, 2), compare_runs(runs, 3), compare(run, 3)]
    callback = ArchiveCallback(names=[NAME, "b"], history=True)
    minimize(get_problem("zdt1"), NSGA2(6), ("n_gen", 2), seed=1, callback=callback)
    reports.append(compare_over_time(callback, 3))
    printed = console(monkeypatch, "cp1252")
    print(*reports, sep="\n")
    assert r"\u0394p (min), Größe (min)" in printed()
    console(monkeypatch, "utf-8")
    assert list(map(str, reports)) == list(map(repr, reports))


def test_the_command_prints(monkeypatch, tmp_path):
    (path := tmp_path / "t.csv").write_text(f"{NAME},b\n1.5,2.5\n", "utf-8")
    printed = console(monkeypatch, "cp1252")
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["info", str(path)])
    assert r"\u0394p" in printed()
