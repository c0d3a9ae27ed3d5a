"""Tables as people keep them."""

import csv
import datetime
import gzip
import io
import json
import pickle
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import xlwt

from pymoo_lazyss import LazyssWarning, ReadError, select

NAMES = ["name", "cost", "mass", "loss"]
pytestmark = pytest.mark.filterwarnings("ignore:using cost")


def as_xlsx(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def as_xls(rows):
    page = (book := xlwt.Workbook()).add_sheet("data")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            page.write(r, c, value)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def as_ods(rows):
    frame = pd.DataFrame([dict(enumerate(row)) for row in rows])  # rows differ in length
    frame.to_excel(buffer := io.BytesIO(), engine="odf", header=False, index=False)
    return buffer.getvalue()


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as bundle:
        for name, data in members.items():
            bundle.writestr(name, data)
    return buffer.getvalue()


def styled(rng):
    """A clean table of objectives, and a file of it in a random form and style."""

    def choose(*options):
        return options[rng.integers(len(options))]

    n = rng.integers(4, 12)
    F = np.c_[
        rng.integers(-900, 2_000_000, n),
        rng.integers(1, 9999, n) / 100,
        rng.integers(1, 99, n) / 100,
    ]
    F = F[F[:, 0].argsort()] if choose(0, 1) else F
    mark, group = choose(
        (".", ""), (".", ","), (",", ""), (",", "."), (",", "\u202f"), (".", "'"), (",", " ")
    )
    money = choose("{}", "{}", "${}", "{} €", "USD {}", "{}CHF", "£ {}")
    digits, percent, form = (
        choose(0, 2),
        choose("", "%", " %"),
        choose("text", "text", "text", "book", "json"),
    )

    def text(value, places):
        return f"{value:,.{places}f}".translate({ord(","): group, ord("."): mark})

    def cells(label, cost, mass, loss):
        if form != "text" and choose(0, 1):
            return [label, cost, mass, loss]
        share = text(loss * 100, 0) + percent if percent else text(loss, 2)
        return [label, money.format(text(cost, digits)), text(mass, 2), share]

    label = choose("D{}", "Design {}", "#{}")
    rows = [cells(label.format(i), *values) for i, values in enumerate(F.tolist())]
    if choose(0, 0, 1):
        rows[-1][1], F[-1, 0] = (
            choose("-", "#DIV/0!", "#N/A", "", "\u2013", "#WERT!", "n.a."),
            np.nan,
        )
    if form == "json":
        frame = pd.DataFrame(rows, columns=NAMES)
        orient = choose("records", "columns", "index", "split", "table", "lines")
        lines = orient == "lines"
        return F, frame.to_json(orient="records" if lines else orient, lines=lines).encode(), rows
    head = choose(
        [NAMES],
        [NAMES, ["", "EUR", "kg", "%"]],
        [NAMES, ["Unit", "[k€/a]", "(t)", "-"]],
        [["name", "cost", "Physical", ""], ["", "", "mass", "loss"]],
        [["", "Money", "Physical", "Physical"], NAMES],
        [["Beam study 2026"], [], ["", "", "Physical", ""], NAMES, ["", "$", "kg", "W"]],
    )
    statistics = choose(
        {}, {"Total": np.nansum}, {"Min": np.nanmin, "Max:": np.nanmax, "Mean": np.nanmean}
    )
    foot = [[]] * choose(0, 1) + [
        cells(word, *of(F, axis=0).tolist()) for word, of in statistics.items()
    ]
    foot += choose(
        [], [[], ["Source: series 12"]], [["* estimated, see page 3"]], [["Note", "", "x"]]
    )
    rows = [*head, *rows, *foot]
    if form == "book":
        return F, choose(as_xlsx, as_xls, as_ods)(rows), rows
    csv.writer(stream := io.StringIO(), delimiter=choose(*",;\t|")).writerows(rows)
    data = stream.getvalue().encode(choose("utf-8", "utf-8-sig", "utf-16"))
    return (
        F,
        choose(data, data, gzip.compress(data), zipped({"d/t.csv": data, "__MACOSX/._t": "x"})),
        rows,
    )


@pytest.mark.parametrize("by_arrow", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_a_table_in_any_style_reads_as_the_clean_one(read, seed, by_arrow, monkeypatch):
    monkeypatch.setattr("pymoo_lazyss.files.formats.regular_text._takes_arrow", lambda _: by_arrow)
    rng, n_refused = np.random.default_rng([seed, by_arrow]), 0
    for _ in range(80):
        F, data, rows = styled(rng)
        try:
            table = read(data)
        except ReadError as error:
            assert "decimal=" in str(error), rows
            n_refused += 1
            continue
        assert table.objective_names == tuple(NAMES[1:]), rows
        np.testing.assert_array_equal(table.F, F, str(rows))
    assert n_refused < 8


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("($1,200.50)", -1200.5),
        ("-$5", -5),
        ("$-5", -5),
        ("1200.5-", -1200.5),
        ("₹12,34,567.5", 1234567.5),
        ("R$ 7", 7),
        ("\u22121.5e1%", -0.15),
        ("1.5D+02", 150),
        ("7‰", 0.007),
        ("\uff11\uff0e\uff15", 1.5),
    ],
)
def test_styles_of_a_number(read, cell, value):
    assert read(f"a\tb\n{cell}\t0.5\n").F.tolist() == [[value, 0.5]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a;b\n850;95\n2.400;55\n15.000;12\n", "decimal="),
        ("a;b\n850;95\n2,400;55\n", "decimal="),
        ("a\tb\n1.850 €\t95\n", "decimal="),
        ("a,b\n$5,1\n€4,2\n", "mixes \\$ and €"),
        ("a,b\n5%,1\n12,2\n", "mixes % and bare"),
        ("name,a,b\nA,1.5,2\nB,2.5,1\nC,3.5", "line 4 has 2 columns"),
        ("a,b\n(1),(2)\n1.5,2\n2.5,x\n", "line 4"),
    ],
)
def test_doubtful_numbers_are_refused(read, text, words):
    with pytest.raises(ReadError, match=words):
        read(text)


def test_points_between_semicolons_are_a_stated_guess(read):
    with pytest.warns(LazyssWarning, match="read as a decimal mark"):
        assert read("a;b\n1.850;95\n").F.tolist() == [[1.85, 95]]
    assert read("a;b\n850;95\n15.000;12\n", decimal=",").F[:, 0].tolist() == [850, 15000]


ROWS = "name,a,b\nA,1.5,9\nB,2.5,4\nC,8,2\n"


@pytest.mark.parametrize("last", ["Max,8,9", ",12,15", "Best,1.5,2", "Std,3.5,3.6"])
def test_a_statistic_is_told_by_its_values(read, last):
    assert len(read(f"{ROWS}{last}\n")) == 3


def test_a_sum_under_an_unknown_name_may_have_been_meant(read):
    with pytest.warns(LazyssWarning, match="'Yhteensä', is the sum"):
        assert len(read(f"{ROWS}Yhteensä,12,15\n")) == 3


@pytest.mark.parametrize("row", ["Max,3,3", "mean,1,1", "Best,1.5,9.0"])
def test_a_design_may_be_named_like_a_statistic(read, row):
    assert len(read(f"{ROWS}{row}\nD,9,1\n")) == 5
    with pytest.warns(LazyssWarning, match="kept as a solution"):
        assert len(read(f"{ROWS}{row}\n")) == 4


@pytest.mark.parametrize("header", ["a,b\n", ""])
@pytest.mark.parametrize("last", ["1.5,2", "8,9", "12,15.5", "4,5.17", "1.5,2\n8,9\n4,5.17"])
def test_a_statistic_without_a_label_is_kept_with_a_warning(read, header, last):
    rows = f"{header}1.5,9\n2.5,4.5\n8,2\n"
    with pytest.warns(LazyssWarning, match="like the minimum, maximum, sum or mean"):
        assert len(read(f"{rows}{last}\n")) == 3 + len(last.split())
    assert len(read(f"{rows}1,1\n1,1\n")) == 5  # a run that has converged


def test_other_rows_of_statistics(read):
    assert len(read(f"{ROWS}Subtotal,12,15\nD,1,1\nE,2,0\nSubtotal,3,1\nTotal,15,16\n")) == 5
    with pytest.warns(LazyssWarning, match="'Total' is named like.*left out"):
        assert len(read(f"{ROWS}Total,1,1\n")) == 3
    with pytest.warns(LazyssWarning, match="totals or other statistics"):
        assert select(pd.read_csv(io.StringIO(f"{ROWS}Min,1.5,2\n")), 9).indices.tolist() == [
            0,
            1,
            2,
        ]
    assert "line 5: totals" in repr(select(read(f"{ROWS}Min,1.5,2\n"), 2))


def test_headers(read):
    assert read("design,2025,2026\nA,0.3,4.1\n").objective_names == ("2025", "2026")
    with pytest.warns(LazyssWarning, match="holds years.*header="):
        assert read("Werk,2025,2026\nA,0.3,4.1\n").objective_names == ("2025", "2026")
    groups = as_xlsx(
        [["name", "cost", None, "mass", None], [None, *["mean", "std"] * 2], ["A", 1, 2, 3, 4]]
    )
    assert read(groups).objective_names == ("cost mean", "cost std", "mass mean", "mass std")
    assert read("| a | b |\n|---|---|\n| 1.5 | 2 |\n").F.tolist() == [[1.5, 2]]
    assert read("name,m,t\n,kg,s\nA,1.5,2\n").objective_names == ("m", "t")
    assert read("# Parameter settings:\n# Pareto: 0\n54\t64\n55\t63\n").F.shape == (2, 2)
    assert len(read("name,a,b\n#1,1.5,9\n#B,2,2\nC,8,2\n")) == 2


def test_typed_cells_stay_as_they_are(read, tmp_path):
    day = datetime.datetime(2026, 3, 4)
    table = read(as_xlsx([["f1", "f2", "day"], [1.234, "9,5", day], [12, "1,5", day]]))
    assert table.F.tolist() == [[1.234, 9.5], [12, 1.5]]
    for name in ("out.xlsx", "out.npz"):
        select(table, 2).save(tmp_path / name)
        assert select(tmp_path / name, 2).day.tolist() == [day, day]


def test_formulas_without_values(read):
    rows = [NAMES, ["A", "=2*3", 1.5, 2], ["B", "=2*4", 0.5, 3]]
    with pytest.raises(ReadError, match="formulas in 'cost' were never computed"):
        read(as_xlsx(rows))
    assert len(read(as_xlsx(rows), "mass,loss")) == 2
    assert (
        len(read(as_xlsx([["name", "a", "b"], ["A", 1, 2], ["B", 2, 1], ["Total", "=SUM(B2:B3)"]])))
        == 2
    )


@pytest.mark.parametrize(
    "value",
    [
        [[1.5, 2], [3, 1]],
        {"F": [[1.5, 2], [3, 1]], "X": [[0], [1]], "seed": 1},
        {"a": [1.5, 3], "b": [2, 1]},
        {
            "study": "x",
            "results": [{"f": [1.5, 2], "params": {"n": 1}}, {"f": [3, 1], "params": {"n": 2}}],
        },
        {"A": {"a": 1.5, "b": 2, "kind": "u"}, "B": {"a": 3, "b": 1, "kind": "v"}},
    ],
)
def test_shapes_of_json(read, value):
    assert read(json.dumps(value, indent=1)).F.tolist() == [[1.5, 2], [3, 1]]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (pickle.dumps([[1, 2]]), "pickle"),
        (b"%PDF-1.7\n1 0 obj\n2 3\n", "PDF"),
        (b"\x89HDF\r\n\x1a\n", "HDF5"),
        (b"ARROW1\0\0", "Feather"),
        (b"BZh91AY&SY", "bzip2"),
        ("<html><table><tr><td>1 2</td></tr>".encode("utf-16"), "HTML"),
        (b'<?xml version="1.0"?>\n<a>1 2</a>', "XML"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "Word"),
        (zipped({"a.csv": ROWS, "b.csv": ROWS}), r"\['a.csv', 'b.csv'\] with sheet="),
        (b'[{"a": 1, "b": 2}, {"a"', "not valid JSON, or is truncated"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_refused_by_name(read, content, words):
    with pytest.raises(ReadError, match=words):
        read(content)


def test_a_missing_extra_gives_its_command(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ReadError, match=r'pip install ".\[sheets\]"'):
        read(as_xls([[1, 2]]))


def test_each_format_keeps_to_the_size_limits(read, monkeypatch):
    monkeypatch.setattr("pymoo_lazyss.files.size_limits.ANY_RATIO_BYTES", 1 << 20)
    scipy.io.savemat(matrix := io.BytesIO(), {"F": np.zeros((200_000, 2))}, do_compression=True)
    with zipfile.ZipFile(io.BytesIO(as_ods([[1.5, 2]]))) as bundle:
        parts = {name: bundle.read(name) for name in bundle.namelist()}
    repeat = b'<table:table-row table:number-rows-repeated="999999999"'
    parts["content.xml"] = parts["content.xml"].replace(b"<table:table-row", repeat)
    for content in (
        matrix.getvalue(),
        zipped(parts),
        zipped({"t.csv": "1,2\n" * 400_000}),
        gzip.compress(json.dumps([{"a": 1}] * 3000 + [{f"c{i}": 1 for i in range(200)}]).encode()),
        json.dumps([list(range(10_001))]),
    ):
        with pytest.raises(ReadError, match="limit"):
            read(content)
