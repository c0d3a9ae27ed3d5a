import csv
import io
import json
import subprocess
import sys

import numpy as np
import openpyxl
import pytest

from pymoo_lazyss import UnboundedArchive, __version__, read_solutions, select
from pymoo_lazyss.problems import sample_front

TABLE = 'id,cost,gain,=note\n007,1.50,-1,=1+1\n008,2.0,3e0,"a, b"\n009,9,2,@x\n010,3,4,-2+3\n'
PICK = ["select", "in.csv", "-k", "3", "--objectives", "cost,gain", "--maximize", "gain"]


@pytest.fixture(autouse=True)
def table_file(tmp_path):
    (tmp_path / "in.csv").write_text(TABLE)


def test_rows_come_out_as_they_went_in_but_formulas_stay_text(lazyss):
    out, err = lazyss(*PICK)
    assert out == "id,cost,gain,'=note\n007,1.50,-1,'=1+1\n008,2.0,3e0,\"a, b\"\n010,3,4,'-2+3\n"
    assert "cost (min), gain (max)" in err
    assert "1 dominated" in err


def test_json(lazyss):
    report = json.loads(
        lazyss(*PICK, "-k", "1", "--ref-point", "4,-2", "--json", "--certificate")[0]
    )
    assert (report["indices"], report["value"], report["ref_point"]) == ([1], 10, [4, -2])
    assert report["maximize"] == [False, True]
    assert report["upper_bound"] == pytest.approx(10)


@pytest.mark.parametrize(
    "name", ["csv", "tsv", "txt", "csv.gz", "dat.xz", "xlsx", "parquet", "npz"]
)
def test_each_output_format_reads_back(lazyss, run, name):
    assert lazyss(*PICK, "-o", f"out.{name}")[0] == ""
    table = read_solutions(f"out.{name}", "cost,gain")
    assert table.F.tolist() == [[1.5, -1], [2, 3], [3, 4]]
    assert table["id"].tolist() == ["007", "008", "010"]
    subset = select(run, 4)
    subset.save(f"subset.{name}")
    table = read_solutions(f"subset.{name}")
    assert (table.F.tolist(), table.X.tolist()) == (subset.F.tolist(), subset.X.tolist())


def test_a_workbook_gets_no_formula(lazyss):
    lazyss(*PICK, "-o", "out.xlsx")
    cells = openpyxl.load_workbook("out.xlsx").active["D"][:2]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=note", "s"), ("=1+1", "s")]


def test_decimal_commas_stay(lazyss, tmp_path):
    (tmp_path / "de.csv").write_bytes("Größe;b\r\n-1,50;2\r\n".encode("cp1252"))
    assert lazyss("select", "de.csv", "-k", "1")[0] == "Größe;b\n-1,50;2\n"


def test_several_files_are_matched_by_name(lazyss, tmp_path):
    (tmp_path / "a.csv").write_text("cost,mass\n1,5.5\n")
    (tmp_path / "b.csv").write_text("mass,cost\n9,9\n0.5,4\n")
    rows = list(csv.reader(io.StringIO(lazyss("select", "a.csv", "b.csv", "-k", "2")[0])))
    assert rows == [["cost", "mass", "file"], ["1", "5.5", "a.csv"], ["4", "0.5", "b.csv"]]
    assert (
        "not those of the other source, ['cost', 'mass']"
        in lazyss("select", "a.csv", "run.npz", "-k", "2", status=1)[1]
    )


def test_options_reach_the_library(lazyss, run):
    np.savetxt("front.txt", front := sample_front("dtlz2", 50, 3))
    flags = "--indicator igd+ --ref-set front.txt --no-normalize --keep 3,1 --refine --json"
    report = json.loads(lazyss("select", "run.npz", "-k", "5", *flags.split())[0])
    subset = select(run, 5, "igd+", ref_set=front, normalize=False, keep=[3, 1], refine=True)
    assert (report["indices"], report["value"]) == (subset.indices.tolist(), subset.value)


def test_compare_merge_and_info(lazyss, run, tmp_path):
    saved = json.loads(lazyss("compare", "run.npz", "--json", "--plot", "c.png")[0])
    np.savetxt("pop.txt", run.pop.get("F"))
    np.save("all.npy", run.algorithm.callback.archive.F)
    assert json.loads(lazyss("compare", "pop.txt", "all.npy", "--json")[0]) == saved
    assert (tmp_path / "c.png").read_bytes().startswith(b"\x89PNG")
    assert "population" in lazyss("compare", "run.npz", "--indicator", "hv")[0]
    (tmp_path / "more.txt").write_text("-1 9 9.5\n")
    lazyss("merge", "all.npy", "more.txt", "-o", "merged.npz")
    assert UnboundedArchive.load("merged.npz").run[-2:].tolist() == [0, 1]
    facts = json.loads(lazyss("info", "merged.npz", "--json")[0])
    assert (facts["rows"], facts["runs"]) == (len(np.load("all.npy")) + 1, 2)
    assert "population            20" in lazyss("info", "run.npz")[0]


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("select absent.csv -k 2", 2, "does not exist"),
        ("select run.npz", 2, "-k"),
        ("select run.npz -k 0", 1, "at least 1"),
        ("select run.npz -k 2 --ref-point a", 2, "list of numbers"),
        ("select run.npz -k 2 --maximize cost", 1, "f1, f2, f3"),
        ("select run.npz -k 2 -o run.npz", 1, "also an input"),
        ("select run.npz -k 2 -o out.doc", 1, ".csv"),
        ("select run.npz -k 2 -o absent/out.csv", 1, "folder"),
        ("select run.npz -k 2 --plot out.doc", 1, ".png"),
        ("select in.csv -k 2 --objectives cost,mass", 1, "no column 'mass'"),
        ("compare in.csv", 1, "no population"),
        ("select run.npz -k 2 --ref-set in.csv -o in.csv", 1, "also an input"),
        (
            "select in.csv -k 2 -o run.npz",
            1,
            "recorded run: write to another file, or pass --force",
        ),
        ("select in.csv -k 2 -o a.csv --plot ./a.csv", 1, "two outputs"),
        ("compare run.npz --pf in.csv --plot in.csv", 1, "also an input"),
        ("merge run.npz --objectives f1,f2 -o run.npz", 1, "would lose rows"),
        ("merge in.csv -o run.npz", 1, "--force"),
    ],
)
def test_an_error_is_one_line(lazyss, arguments, status, words):
    out, err = lazyss(*arguments.split(), status=status)
    assert (out, err.count("\n"), err.startswith("error: ")) == ("", 1, True)
    assert words in err


def test_a_recorded_run_is_replaced_only_by_force(lazyss, run):
    with pytest.raises(FileExistsError, match="force=True"):
        select(run, 2).save("run.npz")
    lazyss("merge", "run.npz", "-o", "run.npz")
    assert len(UnboundedArchive.load("run.npz")) == len(run.algorithm.callback.archive)
    lazyss(*PICK, "-o", "run.npz", "--force")
    assert len(UnboundedArchive.load("run.npz")) == 3


def test_help_and_version(lazyss):
    assert __version__ in lazyss("--version")[0]
    for command in ("select", "compare", "merge", "info", "compile"):
        assert f"  lazyss {command} " in lazyss(command, "--help")[0]


def test_standard_input():
    command = [sys.executable, "-m", "pymoo_lazyss", "select", "-", "-k", "1"]
    done = subprocess.run(command, input=b"0 9\n1 1\n9 0\n", capture_output=True, check=True)
    assert done.stdout == b"1 1\n"


def test_no_output_replaces_redirected_input(lazyss, tmp_path, monkeypatch):
    with open("in.csv") as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        assert "also an input" in lazyss("select", "-", "-k", "1", "-o", "in.csv", status=1)[1]
    assert (tmp_path / "in.csv").read_text() == TABLE


def test_a_doubtful_front_gets_advice_that_fits_it(lazyss, tmp_path):
    (tmp_path / "pf.txt").write_text("1,234\t5,678\t1,111\n")
    assert "plain numbers" in lazyss("score", "run.npz", "--pf", "pf.txt", status=1)[1]


def test_a_percentage_is_the_same_share(lazyss):
    as_percent, as_share = (
        json.loads(lazyss("select", "run.npz", "--within", text, "--json")[0])
        for text in ("8%", "0.08")
    )
    assert as_percent == as_share
    assert as_percent["within"] == 0.08


def test_repeated_maximize_flags_add_up(lazyss, tmp_path):
    (tmp_path / "three.csv").write_text("a,b,c\n1,3,2\n2,2,1\n3,1,3\n")
    words = "select three.csv -k 2 --objectives a,b,c --maximize a --maximize c --json"
    assert json.loads(lazyss(*words.split())[0])["maximize"] == [True, False, True]
