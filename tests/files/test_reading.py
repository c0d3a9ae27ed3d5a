"""The same table under every spelling, and clear errors for the rest."""

import gzip
import io
import lzma
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from pymoo_lazyss import LazyssWarning, ReadError, select
from pymoo_lazyss.problems import sample_front

F = sample_front("dtlz2", 12, 3) * [1, -200, 1e-7]
FRAME = pd.DataFrame(F, columns=["f1", "f2", "f3"])


def spelling(rng):
    def choose(*options):
        return options[rng.integers(len(options))]

    separator = choose(",", ", ", ";", "\t", " ", "   ", "|")
    spaced, mark = not separator.strip(" "), "." if "," in separator else choose(".", ",")
    rows = [[repr(value).replace(".", mark) for value in row] for row in F.tolist()]
    names = choose("f1 f2 f3", "F1 F2 F3", "obj_1 OBJ_2 Obj_3", "Größe Kosten€ Lärm", "").split()
    if names and choose(0, 1):
        names = [choose("id", "Index", "run", "x1", "Name" if spaced else ""), *names]
        rows = [[f"E-{i}" if names[0] == "Name" else str(i), *row] for i, row in enumerate(rows)]
    if choose(0, 0, 1):
        names, rows = [f'"{n}"' for n in names], [[f'"{cell}"' for cell in row] for row in rows]
    end = choose("", "", separator)
    lines = [separator.join(row) + end for row in ([names] if names else []) + rows]
    for _ in range(choose(0, 0, 3)):
        filler = choose("", "# seed 1, run 2", " ", "" if spaced else separator * 3)
        lines.insert(rng.integers(len(lines) + 1), filler)
    if names and choose(0, 1):
        lines.insert(
            0, choose("Results", "Results of the study in 2024", "Results" + separator * 2)
        )
    newline = choose("\n", "\r\n", "\r")
    text = newline.join(lines) + choose("", newline, newline * 3)
    data = text.encode(choose("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"))
    return choose(bytes, bytes, gzip.compress, lzma.compress)(data), text


@pytest.mark.filterwarnings("ignore:using Größe")
@pytest.mark.parametrize("seed", range(8))
def test_every_spelling_gives_the_same_table(read, seed):
    rng = np.random.default_rng(seed)
    for _ in range(40):
        data, text = spelling(rng)
        assert read(data).F.tolist() == F.tolist(), text


def written(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def workbook(buffer, sheets=("Data",)):
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    for name in sheets:
        page = book.create_sheet(name)
        for row in (["Study", 2024], [], [None, "id", "cost", "mass"], [None, "007", 1.5, 2]):
            page.append(row)
        page.append([None, "008", 0.25, 3])
    book.save(buffer)


WRITERS = {
    "savetxt": lambda b: np.savetxt(b, F),
    "commented": lambda b: np.savetxt(b, np.c_[F, F], delimiter=",", header="f1,f2,f3,x1,x2,x3"),
    "spaced-comment": lambda b: np.savetxt(b, np.c_[F + 1, F], header="x1 x2 x3 f1 f2 f3"),
    "pandas": lambda b: FRAME.assign(x1=1.5).to_csv(b),
    "reordered": lambda b: FRAME[["f3", "f1", "f2"]].to_csv(b),
    "unnamed": lambda b: pd.DataFrame(F).to_csv(b),
    "numbered": lambda b: pd.DataFrame(F).to_csv(b, index=False),
    "r": lambda b: FRAME.to_csv(b, sep=" ", index_label=False),
    "joined": lambda b: [part.to_csv(b) for part in (FRAME[:5], FRAME[5:])],
    "hash-ids": lambda b: FRAME.set_axis([f"#{i}" for i in range(12)]).to_csv(b, header=False),
    "npy": lambda b: np.save(b, np.asfortranarray(F.astype(">f8"))),
    "records": lambda b: np.save(b, FRAME.to_records()),
    "npz": lambda b: np.savez_compressed(b, X=F * 2, F=F, seed=3),
    "columns": lambda b: np.savez(b, **FRAME),
    "parquet": lambda b: FRAME.set_axis(np.arange(12)[::-1] * 3).to_parquet(b),
}


@pytest.mark.parametrize("name", WRITERS)
def test_files_as_tools_write_them(read, name):
    assert read(written(WRITERS[name])).F.tolist() == F.tolist()


def test_a_workbook(read):
    table = read(written(workbook))
    assert (table.F.tolist(), table["id"].tolist()) == ([[1.5, 2], [0.25, 3]], ["007", "008"])
    two = written(lambda buffer: workbook(buffer, ["A", "B"]))
    with pytest.raises(ReadError, match=r"\['A', 'B'\]"):
        read(two)
    assert len(read(two, sheet="B")) == 2


def test_moocores_sets(read):
    table = read("# run 1\n1.5 2\n2 1\n\n# run 2\n0.5 3\n")
    assert (len(table), table.run.tolist()) == (3, [0, 0, 1])


def test_optuna(read):
    text = (
        ",number,values_0,values_1,params_kind,system_attrs_constraints,state\n"
        '0,0,,,a,,FAIL\n1,1,0.5,0.25,b,"(-1.0, 0.0)",COMPLETE\n'
        '2,2,0.1,0.1,a,,PRUNED\n3,3,0.2,0.2,a,"(-1e-05, 2.0)",COMPLETE\n'
    )
    with pytest.warns(LazyssWarning, match="does not store directions"):
        subset = select(read(text), 3)
    assert (subset.indices.tolist(), subset.X[0]) == ([1], {"kind": "b"})
    assert (subset.set_aside["failed"], subset.set_aside["infeasible"]) == (2, 1)


@pytest.mark.parametrize(
    ("name", "bad", "good"),
    [("CV", "0.1", "0"), ("feasible", "FALSE", "True"), ("infeasible", 1, 0)],
)
def test_marks_of_infeasibility(read, name, bad, good):
    assert select(read(f"a,b,{name}\n0.5,0,{bad}\n1,1,{good}\n"), 2).indices.tolist() == [1]


def test_constraint_columns(read):
    with pytest.warns(LazyssWarning, match="g1 is above 0"):
        assert read("f1,f2,g1\n0,0,1\n1,1,-1\n").feasible.tolist() == [False, True]
    result = written(lambda b: np.savez(b, F=F[:2], G=[[0.0], [1.0]]))
    assert read(result).feasible.tolist() == [True, False]
    result = written(lambda b: np.savez(b, F=F[:2], H=[[-1e-4], [2e-4]]))
    assert read(result).feasible.tolist() == [True, False]


def test_objectives_by_name_or_number(read):
    text = "id,Cost,mass,x1\n007,1.5,2,7\n008,,NaN,8\n"
    for objectives in ("mass,cost", [2, 1], ["2", "Cost"]):
        table = read(text, objectives)
        np.testing.assert_array_equal(table.F, [[2, 1.5], [np.nan, np.nan]])
    assert (table.X.tolist(), table.id.tolist()) == ([[7], [8]], ["007", "008"])


def test_a_stray_byte_spoils_no_other_text(read):
    assert read("Größe,b".encode() + b"\x80\n1,2\n").objective_names == ("Größe", "b€")


def test_options_settle_doubt(read):
    assert read("1,234\t5,678\n", decimal=",").F.tolist() == [[1.234, 5.678]]
    assert read("1,234\t5,678\n", decimal=".").F.tolist() == [[1234, 5678]]
    assert read("a;b\n1.234,5;6,5\n").F.tolist() == [[1234.5, 6.5]]
    assert [len(read("0,1\n3,4\n", header=header)) for header in (True, False)] == [1, 2]
    with pytest.warns(LazyssWarning, match="read as a header.*header="):
        assert read("0,1\n0.5,2\n0,1\n\n1,0\n").F.tolist() == [[0.5, 2], [0, 1], [1, 0]]
    assert len(read("0,1\n0.25,0.5\n1,0\n", header=False)) == 3
    assert read("цена,вес\n1,2\n".encode("cp1251"), encoding="cp1251").objective_names[0] == "цена"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("f1,f2\n", "no rows"),
        ("f1,f2\n1,2\n\n# note\n3,oops\n", "line 5, column 'f2': 'oops' is not a number"),
        ("a,b\nx,2\n3,4\n5,6\n", "line 2, column 'a'"),
        ("x 2.5\n3 4\n5 6\n", "line 1, column '0'"),
        ("a;b\n1,5;2,5\n0.5;3,5\n", "line 3.*decimal mark"),
        ("1,2,3\n4,5,6\n7,8", "line 3 has 2 columns"),
        ("1 2\n3 4\n5 6 7\n", "line 3 has 3 columns"),
        ('f1,f2,note\n1,2,"open\n3,4,x\n', "line 2 has a broken quotation"),
        ("1 0.5 0.3\n2 0.4 0.6\n3 0.1 0.9\n", "may be an index.*0: '0', 1: '1'.*--objectives 1,2"),
        ("lauf,a,b\n1,0.5,0.3\n1,0.4,0.6\n2,0.1,0.9\n", "'lauf' may be an index"),
        ("f1,f2,obj1,obj2\n1,2,3,4\n", "more than one set"),
        ("f1,f2,f1\n1,2,3\n", "more than one set"),
        ("a,b,mass\n1,2,3 kg\n", "'mass' has units"),
        ("id,cost\n1,2\n", "fewer than two"),
        ("# first run results\n0.1 2 0.3\n", "comment"),
        ("cost,CO,NO\n0.1,0.2,0.3\n", "'NO' is named like an id"),
        ("1,234\t5,678\n", "decimals or thousands"),
        ("0,1\n3,4\n", "header or a solution"),
        (b"\x00\x00\x02\x03\x01", "neither"),
        (gzip.compress(b"1,2\n" * 99)[:-9], "truncated"),
        (written(lambda b: np.save(b, F[0])), r"shape \(3,\)"),
        (written(lambda b: np.save(b, F))[:-8], "truncated"),
        (written(lambda b: np.savez(b, a=F, b=F)), "under the name F"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_errors_name_the_place_and_the_remedy(read, content, words):
    with pytest.raises(ReadError, match=words):
        read(content)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(4))
def test_random_and_damaged_bytes_raise_only_our_error(read, seed):
    rng, n_refused = np.random.default_rng(seed), 0
    samples = [*map(written, [*WRITERS.values(), workbook]), *(spelling(rng)[0] for _ in range(9))]
    alphabet = np.frombuffer(b'0123456789,,;.\t  \n\n\r"#e-f', np.uint8)
    for sample in samples * 3:
        damaged = np.frombuffer(sample, np.uint8).copy()
        damaged[rng.integers(len(damaged), size=3)] = rng.integers(256, size=3)
        noise = rng.bytes(60), rng.choice(alphabet, rng.integers(40)).tobytes()
        for content in (damaged.tobytes(), sample[: rng.integers(len(sample))], *noise):
            try:
                read(content)
            except ReadError:
                n_refused += 1
    assert n_refused > 3 * len(samples)


CAPPED_READ = """
import resource, sys
import pymoo_lazyss.files.reading, pyarrow.parquet
from pymoo_lazyss import ReadError, read_solutions
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (200 << 20),) * 2)
for path in sys.argv[1:]:
    try:
        read_solutions(path)
    except ReadError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_limits_hold_under_a_memory_cap(tmp_path):
    block = b"0,0\n" * (1 << 20)
    (tmp_path / "a.gz").write_bytes(gzip.compress(block) * 1500)
    (tmp_path / "b.xz").write_bytes(lzma.compress(block, preset=1) * 1500)
    (tmp_path / "c.csv").write_bytes((b"1," * 20_000 + b"1\n") * 20)
    (tmp_path / "d.csv").write_bytes(b"1," * 10_000_000)
    with zipfile.ZipFile(tmp_path / "e.npz", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bundle:
        bundle.writestr("F.npy", block * 70)
    command = [sys.executable, "-c", CAPPED_READ, *sorted(tmp_path.iterdir())]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert ["limit" in line for line in lines] == [True] * 5
