"""A stored description holds for the content that was saved, and is a hint for any other."""

import errno
import itertools
import json
import os
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet
import pytest

from pymoo_lazyss import MismatchWarning, read_solutions, select

FRAME = pd.DataFrame({"name": list("ABC"), "cost": [1.125, 2.375, 8.625], "life": [20, 45, 90]})
ROWS = FRAME[["cost", "life"]].to_numpy().tolist()
TABLE, BESIDE = Path("best.csv"), Path("best.csv.lazyss.json")


@pytest.fixture(autouse=True)
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    select(FRAME, 3, maximize="life").save(TABLE)


def without_digest(path):
    """As the first descriptions were."""
    description = json.loads(path.read_text())
    del description["digest"]
    path.write_text(json.dumps(description))


def in_german(text):
    return text.replace(",", ";").replace(".", ",")


EDITS = {
    "other decimal mark": in_german,
    "total": lambda text: text + "Total,12.125,155\n",
    "title": lambda text: "Best designs\n\n" + text,
    "new column": lambda text: "".join(
        f"{n if n else 'mass'},{line}\n" for n, line in enumerate(text.splitlines())
    ),
}


@pytest.mark.parametrize("edit", EDITS)
def test_an_edited_table_is_judged_afresh_and_keeps_its_directions(edit):
    TABLE.write_text(EDITS[edit](TABLE.read_text()))
    with pytest.warns(MismatchWarning):
        table = read_solutions(TABLE)
    assert (sorted(table.F.tolist()), table.maximize) == (ROWS, (False, True))
    assert read_solutions(TABLE, "cost,life", maximize="cost").maximize == (True, False)


@pytest.mark.filterwarnings("ignore:the comma")
@pytest.mark.parametrize("edit", ["other decimal mark", "total", "title"])
def test_so_is_one_whose_description_has_no_digest(edit):
    without_digest(BESIDE)
    TABLE.write_text(EDITS[edit](TABLE.read_text()))
    table = read_solutions(TABLE)
    assert (sorted(table.F.tolist()), table.maximize) == (ROWS, (False, True))


def test_a_design_that_is_the_sum_of_the_others_stays():
    without_digest(BESIDE)
    TABLE.write_text(TABLE.read_text() + "D,12.125,155\n")
    assert len(read_solutions(TABLE)) == 4


def test_other_line_ends_are_no_edit():
    TABLE.write_bytes(b"\xef\xbb\xbf" + TABLE.read_bytes().replace(b"\n", b"\r\n"))
    assert read_solutions(TABLE).maximize == (False, True)


@pytest.mark.parametrize("path", [TABLE, BESIDE])
def test_half_a_file_is_noticed(path):
    path.write_bytes(path.read_bytes().rstrip()[:-1])
    with pytest.warns(MismatchWarning):
        assert len(read_solutions(TABLE)) == 3


@pytest.mark.parametrize(("n_obj", "has_digest"), [(2, True), (3, True), (3, False)])
def test_another_programs_file_is_not_read_by_it(n_obj, has_digest):
    np.savetxt("in.txt", ROWS)
    select(read_solutions("in.txt", maximize=[False, True]), 2).save("front.txt")
    if not has_digest:
        without_digest(Path("front.txt.lazyss.json"))
    np.savetxt("front.txt", F := np.random.default_rng(0).random((4, n_obj)))
    with pytest.warns(MismatchWarning):
        table = read_solutions("front.txt")
    assert (table.F.tolist(), table.maximize) == (F.tolist(), None)


def test_a_description_inside_a_file_is_tied_to_the_cells():
    for name in ("best.xlsx", "best.parquet"):
        select(FRAME, 3, maximize="life").save(name)
    (book := openpyxl.load_workbook("best.xlsx")).save("copy.xlsx")
    assert read_solutions("copy.xlsx").maximize == (False, True)
    book.worksheets[0].append(["Total", 12.125, 155])
    book.save("best.xlsx")
    pyarrow.parquet.write_table(pyarrow.parquet.read_table("best.parquet")[:2], "best.parquet")
    for name, n_rows in (("best.xlsx", 3), ("best.parquet", 2)):
        with pytest.warns(MismatchWarning):
            assert len(read_solutions(name)) == n_rows


def test_saved_rows_are_never_taken_for_totals():
    TABLE.write_text("name,cost,life\nA,1,2\nTotal,3,6\nB,2,4\nC,7,7\n")
    BESIDE.unlink()
    with pytest.warns(match="named like a statistic"):
        table = read_solutions(TABLE, maximize="life")
    select(table, 3, keep=[0, 2, 1]).save(TABLE)
    assert read_solutions(TABLE).F.tolist() == [[1, 2], [2, 4], [3, 6]]


@pytest.mark.parametrize("had_one", [True, False])
@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_save_that_fails_at_any_step_leaves_the_old_pair(monkeypatch, step, had_one):
    if not had_one:
        BESIDE.unlink()

    def files():
        return {path.name: path.read_bytes() for path in Path().iterdir()}

    old, work = files(), getattr(os, step)
    subset = select(FRAME.assign(cost=[9.5, 5.5, 1.5]), 2, maximize=True)
    for failing in itertools.count():

        def full_disk(*arguments, calls=itertools.count(-failing)):  # noqa: B008
            if next(calls) == 0:
                raise OSError(errno.ENOSPC, "No space left on device")
            return work(*arguments)

        monkeypatch.setattr(os, step, full_disk)
        try:
            subset.save(TABLE)
        except OSError:
            assert files() == old
        else:
            break
    assert failing >= 2
    table = read_solutions(TABLE)
    assert (table.F.tolist(), table.maximize) == (subset.F.tolist(), (True, True))
