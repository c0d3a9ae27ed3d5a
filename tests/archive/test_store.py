import copy
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import naive
import numpy as np
import pytest

from pymoo_lazyss import LazyssWarning, UnboundedArchive, select
from pymoo_lazyss.archive import front
from pymoo_lazyss.archive.equivalents import row_keys
from pymoo_lazyss.archive.store import holdings_of
from pymoo_lazyss.problems import sample_front


@pytest.mark.parametrize(("read_often", "compiled"), [(False, False), (True, False), (True, True)])
@pytest.mark.parametrize("n_obj", [1, 2, 3, 4, 8])
@pytest.mark.parametrize("seed", range(4))
def test_any_order_and_batching_equals_brute_force(seed, n_obj, read_often, compiled, monkeypatch):
    monkeypatch.setattr("pymoo_lazyss.archive.front._BUFFER_BYTES", 9000)
    monkeypatch.setattr("pymoo_lazyss.archive.index._LEAST_ROOM", 64)
    monkeypatch.setattr("pymoo_lazyss.archive.index.worth_loading", lambda *_: compiled)
    rng = np.random.default_rng(seed)
    F = sample_front("dtlz2", 1500, max(2, n_obj), seed=seed)[:, :n_obj]
    F = F * (1 + rng.random((1500, 1)) * np.linspace(0.3, 0, 1500)[:, None] * (seed < 2))
    F = np.round(F * 30) if seed % 2 else F
    archive = UnboundedArchive()
    for rows in np.split(np.arange(1500), np.sort(rng.integers(0, 1500, 90))):
        archive.add(F[rows], X=rows[:, None], row=rows)
        if read_often:
            assert len(archive) <= 1500
        if read_often and rng.random() < 0.05:
            archive = pickle.loads(pickle.dumps(archive))
    expected = naive.nondominated_rows(F)
    assert archive.X[:, 0].tolist() == archive["row"].tolist() == expected.tolist()
    np.testing.assert_array_equal(archive.F, F[expected])


@pytest.mark.parametrize("keep_equivalent", [False, True])
@pytest.mark.parametrize("n_obj", [1, 2, 3, 5])
def test_single_rows_between_batches(n_obj, keep_equivalent, monkeypatch):
    monkeypatch.setattr("pymoo_lazyss.archive.index._LEAST_ROOM", 64)
    rng = np.random.default_rng(n_obj)
    F = rng.multinomial(1600 // n_obj**3, rng.dirichlet(np.ones(n_obj), 600))
    F += rng.integers(0, 2, (600, n_obj)) * (rng.random((600, 1)) < np.linspace([1], [0], 600))
    X = rng.integers(0, 2, (600, 1))
    no_worse = (F[:, None] <= F).all(axis=2)
    repeats = np.triu(no_worse & no_worse.T & ((X == X.T) | (not keep_equivalent)), 1)
    beats = no_worse & ~no_worse.T | repeats
    archive, end = UnboundedArchive(keep_equivalent), 0
    while end < 600:
        rows = np.arange(end, end := min(600, end + rng.choice([1, 1, 1, 1, 3, 8])))
        archive.add(F[rows], X[rows], row=rows)
        expected = np.flatnonzero(~beats[:end, :end].any(axis=0))
        assert len(archive) == len(expected)
    assert archive["row"].tolist() == expected.tolist()


def test_a_copy_does_not_share_later_rows():
    archive = UnboundedArchive()
    for row in range(3):
        archive.add([[row, -row]])
        len(archive)
    twin = copy.copy(vars(holdings_of(archive))["_front"])
    archive.add([[3, -3]])
    assert (len(archive.F), len(twin.rows())) == (4, 3)


def test_a_large_index_agrees_with_one_filter():
    F = sample_front("dtlz2", 30_000, 5) * np.linspace(1.15, 1, 30_000)[:, None]
    archive = UnboundedArchive()
    for batch in np.array_split(F, 50):
        archive.add(batch)
        len(archive)
    np.testing.assert_array_equal(archive.F, select(F, len(F), "distance").F)


@pytest.mark.parametrize("n_obj", [2, 5])
def test_equivalent_designs(n_obj):
    rng = np.random.default_rng(0)
    F, X = rng.multinomial(5, np.ones(n_obj) / n_obj, 600), rng.integers(0, 3, (600, 1))
    F[:200] += 1
    archive = UnboundedArchive(keep_equivalent=True)
    for rows in np.array_split(np.arange(600), 200):
        archive.add(F[rows], X[rows], row=rows)
        len(archive)
    best = {tuple(f) for f in F[naive.nondominated_rows(F)]}
    first = {(*f, *x): row for row, (f, x) in reversed(list(enumerate(zip(F, X, strict=True))))}
    assert archive["row"].tolist() == sorted(row for key, row in first.items() if key[:-1] in best)


class Design:
    def __init__(self, parts):
        self.parts = parts


def test_objects_are_copied_and_compared_by_content():
    archive, design = UnboundedArchive(keep_equivalent=True), Design([1])
    archive.add([[0, 0]] * 3, [design, Design([1]), Design([2])])
    design.parts.append(9)
    assert [x.parts for x in archive.X] == [[1], [2]]


def test_the_store_cannot_be_changed_from_outside():
    archive, F = UnboundedArchive(), np.array([[1.0, 2.0]])
    archive.add(F)
    F[:] = 0
    with pytest.raises(ValueError, match="read-only"):
        archive.F[:] = 0
    assert archive.F.tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([[0, 0, 0]], [[1]]), "2 objectives"),
        (([[0, 0]], [[1, 2]]), r"X of shape \(1,\)"),
        (([[0, 0]],), "no X"),
        (([[0, 0]], [[1], [2]]), "one entry for each"),
        (([0, 0], [1]), "for a single solution"),
    ],
)
def test_a_refused_batch_changes_nothing(arguments, words):
    archive = UnboundedArchive()
    archive.add([[1, 2]], [[5]])
    with pytest.raises(ValueError, match=words):
        archive.add(*arguments)
    assert (archive.F.tolist(), archive.X.tolist()) == ([[1, 2]], [[5]])


def test_non_finite_rows_are_left_out():
    archive = UnboundedArchive()
    with pytest.warns(LazyssWarning, match="2 of 3"):
        archive.add([[np.nan, 0], [-np.inf, 0], [1, 1]], [1, 2, 3])
    assert archive.X.tolist() == [3]


def test_columns_widen_and_fill():
    archive = UnboundedArchive()
    archive.add([[0, 3]], [[1]], note="a", odd=1)
    archive.add([[1, 2]], [[0.5]], score=2, odd="x")
    assert archive.X.tolist() == [[1], [0.5]]
    assert (archive["note"].tolist(), archive["odd"].tolist()) == (["a", None], [1, "x"])
    np.testing.assert_array_equal(archive.score, [np.nan, 2])


def test_merged_rows_remember_their_run():
    def holding(F, **columns):
        archive = UnboundedArchive()
        archive.add(F, **columns)
        return archive

    other = holding([[1, 3], [0, 4]])
    merged = UnboundedArchive().merge(holding([[0, 5], [5, 0]])).merge(other)
    merged.merge(holding([[2, 2]], run=7)).merge(holding([[3, 1]], run=7)).merge(merged)
    assert merged["run"].tolist() == [0, 1, 1, 7, 8]
    assert other.columns == {}
    with pytest.raises(ValueError, match="3 objectives"):
        merged.merge(holding([[0, 0, 0]]))
    assert len(merged) == 5


def test_maximising_over_an_archive_warns(run):
    with pytest.warns(LazyssWarning, match="minimising"):
        select(run, 3, maximize=True)


@pytest.mark.parametrize("compiled", [False, True])
def test_an_equivalent_design_joins_a_large_archive(compiled, monkeypatch):
    monkeypatch.setattr("pymoo_lazyss.archive.index.worth_loading", lambda *_: compiled)
    F, archive = sample_front("dtlz2", 200, 3), UnboundedArchive(keep_equivalent=True)
    archive.add(F, np.arange(200))
    assert len(archive) == 200
    archive.add(F[:2], [0, 777])
    assert archive.X.tolist() == [*range(200), 777]


def test_equivalent_designs_are_keyed_once_however_often_it_is_read(monkeypatch):
    keyed, rng = [], np.random.default_rng(0)
    monkeypatch.setattr(front, "row_keys", lambda t: keyed.append(len(t)) or row_keys(t))
    archive = UnboundedArchive(keep_equivalent=True)
    for _ in range(400):
        archive.add(rng.multinomial(9, [1 / 3] * 3, 10), rng.random((10, 2)))
        len(archive)
    assert len(archive) == 4000 and sum(keyed) < 3 * 4000


@pytest.mark.parametrize("n_obj", [3, 5])
def test_four_threads_leave_the_brute_force_archive(n_obj, tmp_path):
    F = sample_front("dtlz2", 3000, n_obj) * np.linspace(1.1, 1, 3000)[:, None]
    archive, batches = UnboundedArchive(), np.array_split(np.arange(3000), 240)
    archive.add(F[:1], row=0)

    def work(thread):
        for step, rows in enumerate(batches[thread::4]):
            archive.add(F[rows], row=rows)
            action = (step + thread) % 4
            if action == 0:
                subset = select(archive, 3, "distance", trim_outliers=False)
                assert (F[subset.row] == subset.F).all()
            elif action == 1:
                archive.save(tmp_path / "a.npz")
            else:
                seen = pickle.loads(pickle.dumps(archive)) if action == 2 else archive
                assert len(set(found := seen["row"].tolist())) == len(found)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(work, range(4)))
    finally:
        sys.setswitchinterval(interval)
    assert sorted(archive["row"]) == naive.nondominated_rows(F).tolist()
