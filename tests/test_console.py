"""Reports print on a console that is not UTF-8."""

import io
import sys

import pytest

from pymoo_lazyss import UnboundedArchive, compare, compare_over_time, compare_runs, select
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
    (archive := UnboundedArchive(names=[NAME, "Größe"])).add(front := sample_front("dtlz2", 9, 2))
    runs = {name: [front + 0.01 * seed for seed in range(3)] for name in (NAME, "other")}
    reports = [archive, select(archive, 2), compare_runs(runs, 3), compare(run, 3)]
    reports.append(compare_over_time(run, 3))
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
