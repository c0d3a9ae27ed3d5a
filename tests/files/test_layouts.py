"""Layout is judged on the objectives, alike at any size, and each doubt has its remedy."""

import csv
import io

import numpy as np
import pytest

from pymoo_lazyss import GuessWarning, ReadError
from pymoo_lazyss.notices import gathered

OBJECTIVES = ["cost", "mass"]
UNUSED = {
    "Pos": lambda row: f"{row // 3 + 1}.{row % 3 + 1}",
    "share": lambda row: f"0,{row + 1}",
    "budget": lambda row: f"{row + 1},250",
    "price": lambda row: f"{row} {'€$'[row % 2]}",
    "grant": lambda row: row if row % 3 else "",
    "pooling": lambda row: ("max", "mean", "min")[row % 3],
    "day": lambda row: f"{row % 28 + 1}.3.2026",
    "remark": lambda row: ("", "see: annex, p. 3", 'the "safe" one')[row % 3],
}


def laid_out(rng):
    """Objectives, a text that has them among other columns and rows, and its decimal mark."""

    def choose(*options):
        return options[rng.integers(len(options))]

    n, separator, mark = choose(4, 7, 12, 130), choose(*",;\t|"), choose(*".,")
    places = choose(0, 2, 3), choose(0, 1, 3)
    group = choose("", "", {".": ",", ",": "."}[mark])
    if places == (0, 0) and (group == ",") == (separator == ";"):
        group = ""  # else the text is just what a program writes for three decimals
    F = np.column_stack([rng.uniform(1, choose(9, 900, 90_000), n).round(p) for p in places])
    if choose(0, 0, 1):
        F[rng.integers(1, n - 1), 0] = np.nan
    missing = choose("", "NaN", "-nan(ind)", "-1.#IND", "n/a")
    unused = list(rng.choice(list(UNUSED), choose(0, 1, 3), replace=False))
    header = ["name", *rng.permutation([*OBJECTIVES, *unused]).tolist()]

    def line(name, values, row=None):
        cells = {key: "" if row is None else UNUSED[key](row) for key in unused}
        for key, value, p in zip(OBJECTIVES, values, places, strict=True):
            text = f"{value:,.{p}f}".translate({ord(","): group, ord("."): mark})
            cells[key] = missing if np.isnan(value) else text
        return [name, *(cells[key] for key in header[1:])]

    label, n_grouped = choose("D{}", "Option {}: gas", "{}"), choose(n, n, 4)
    rows = [*choose([], [["Project", "Alpha", "2026"], []], [["Results"]]), header]
    for start in range(0, n, n_grouped):
        for row in range(start, min(n, start + n_grouped)):
            is_bare = row in (0, n - 1) and choose(0, 1)
            rows.append(line(label.format(row), F[row], None if is_bare else row))
        if n_grouped < n and len(part := F[start : start + n_grouped]) > 2:
            rows.append(line("Subtotal", np.nansum(part, axis=0)))
    rows += choose([], [line("Total", np.nansum(F, axis=0))], [[], line("Max", np.nanmax(F, 0))])
    rows += choose([], [], [[], ["Source: own tests, 2024"]], [["* estimated"]])
    csv.writer(stream := io.StringIO(), delimiter=separator).writerows(rows)
    return F, stream.getvalue(), mark


def outcome(read, text, **options):
    with gathered() as notices:
        try:
            F = read(text, OBJECTIVES, **options).F
        except ReadError as error:
            return None, [str(error)]
    return F, list(map(str, notices))


@pytest.mark.parametrize("seed", range(4))
def test_a_table_reads_back_or_a_message_names_what_settles_it(read, seed, monkeypatch):
    rng, n_silent = np.random.default_rng(seed), 0
    for _ in range(75):
        F, text, mark = laid_out(rng)
        found, said = outcome(read, text)
        with monkeypatch.context() as large:
            large.setattr("pymoo_lazyss.files.formats.regular_text._takes_arrow", lambda _: True)
            np.testing.assert_equal(outcome(read, text), (found, said), text)
        n_silent += not said
        if any("decimal=" in message for message in said):
            found, said = outcome(read, text, decimal=mark)
        # A last design with max pooling looks like a statistic.
        assert not said or ("pooling" in text and "named like a statistic" in said[0]), text
        np.testing.assert_array_equal(found, F, text)
    assert n_silent > 55


def test_an_unused_column_is_only_a_hint(read):
    with pytest.warns(GuessWarning):
        assert read("Pos;a;b\n1.1;1,250;9,125\n", "a,b").F.tolist() == [[1.25, 9.125]]
    with pytest.warns(GuessWarning):
        assert read("share;a;b\n0,5;1.250;850\n", "a,b").F.tolist() == [[1250, 850]]


def test_a_pair_of_numbers_does_not_settle_the_mark(read):
    with pytest.warns(GuessWarning):
        read("layers\ta\tb\n64,32\t1,250\t7\n", "a,b")


def test_one_clear_cell_settles_the_mark_wherever_it_is(read):
    rows = ["1,250\t2,500"] * 1000
    rows[777] = "1,25\t2,500"
    assert read("\n".join(rows)).F[0].tolist() == [1.25, 2.5]
    assert read("1,234E+05\t2,500E-01\n").F.tolist() == [[123_400, 0.25]]


def test_a_total_is_found_in_the_middle_of_a_long_table(read):
    rows = [f"D{row},{row},2" for row in range(12_000)]
    rows.insert(6000, f"Subtotal,{sum(range(6000))},12000")
    assert read("name,a,b\n" + "\n".join(rows)).F[:, 0].tolist() == list(range(12_000))


def test_a_mean_of_ids_is_no_fraction_in_them(read):
    assert len(read("name,id,a,b\nA,1,1.5,9\nB,2,2.5,4\nMean,1.5,2,6.5\n")) == 2


def test_a_design_named_like_a_statistic_counts_in_the_total(read):
    assert len(read("name,a,b\nA,1.5,9\nMax,2.5,4\nC,8,2\nTotal,12,15\n")) == 3


def test_a_header_may_leave_any_column_unnamed(read):
    assert read("a,b,\n1.5,2.5,0\n2.5,1.5,1\n", "a,b").F.tolist() == [[1.5, 2.5], [2.5, 1.5]]


def test_only_comments_are_no_table(read):
    with pytest.raises(ReadError, match="no rows"):
        read("# Members at the end\n# objectives = 2, limits = 1, genes = 4, rank\n")
