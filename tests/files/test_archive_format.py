import pickle
from pathlib import Path

import numpy as np
import pytest

from pymoo_lazyss import ReadError, UnboundedArchive, read_solutions
from pymoo_lazyss.problems import sample_front
from pymoo_lazyss.solutions import object_column


def same_bits(a, b):
    if type(a) is not type(b):
        return False
    if isinstance(a, np.ndarray | np.generic):
        if a.dtype == object:
            return a.shape == b.shape and all(map(same_bits, a.flat, b.flat))
        return (a.dtype, a.shape, a.tobytes()) == (b.dtype, b.shape, b.tobytes())
    if isinstance(a, dict):
        return same_bits(list(a.items()), list(b.items()))
    if isinstance(a, list | tuple):
        return len(a) == len(b) and all(map(same_bits, a, b))
    return pickle.dumps(a) == pickle.dumps(b) if isinstance(a, float) else a == b


def random_object(rng, depth=0):
    leaves = [
        None,
        True,
        2**70,
        -0.0,
        np.nan,
        -np.inf,
        rng.normal(),
        "é=\0",
        np.float32(0.1),
        {1, 2},
    ]
    leaves += [np.int8(3), np.bool_(True), np.str_("tin"), np.str_(""), rng.normal(size=(2, 2))]
    if depth > 1 or rng.random() < 0.4:
        return leaves[rng.integers(len(leaves))]
    items = [random_object(rng, depth + 1) for _ in range(3)]
    return [items, tuple(items), dict(zip(["dict", 3, (1, 2)], items, strict=True))][
        rng.integers(3)
    ]


@pytest.mark.parametrize("seed", range(5))
def test_every_kind_of_x_returns_bit_for_bit(seed, tmp_path):
    rng = np.random.default_rng(seed)
    objects = object_column([random_object(rng) for _ in range(40)])
    raw = rng.integers(-(2**63), 2**63, (40, 3))
    for X in (
        raw,
        raw.view(float),
        raw > 0,
        raw.astype("f4"),
        raw.astype(str),
        objects,
        objects[:, None],
        None,
    ):
        archive = UnboundedArchive(keep_equivalent=bool(seed % 2))
        archive.add(
            sample_front("dtlz2", 40, 3), X, **{"a/../b": raw, "file": objects, "feasible": 1}
        )
        (tmp_path / "a.npz").unlink(missing_ok=True)
        archive.save(tmp_path / "a.npz")
        loaded = UnboundedArchive.load(tmp_path / "a.npz")
        assert same_bits(
            [archive.F, archive.X, archive.columns], [loaded.F, loaded.X, loaded.columns]
        )
        assert loaded.keep_equivalent == archive.keep_equivalent
        with np.load(tmp_path / "a.npz") as plain:
            assert same_bits(dict(plain)["F"], archive.F)


def test_an_empty_archive_saves(tmp_path):
    UnboundedArchive().save(tmp_path / "empty")
    assert len(UnboundedArchive.load(tmp_path / "empty")) == 0


def test_the_version_1_file_opens():
    archive = UnboundedArchive.load(Path(__file__).parents[1] / "data" / "version1.npz")
    assert archive.F.tolist() == [[0, 2], [1, 1], [2, 0.5]]
    design = {"metal": "tin", "width": np.float64(0.1), "holes": (1, 2), "gap": float("inf")}
    assert same_bits(archive.X[0], design)
    assert archive.G.tolist() == [[-1], [-2], [0]]
    assert (archive.n_gen.tolist(), archive.run.tolist()) == ([1, 1, 4], [0, 0, 1])
    assert archive["load case"].tolist() == ["a", "b", "c"]
    assert archive.population.F.tolist() == [[1, 1], [3, 3]]
    assert archive.population.feasible.tolist() == [True, False]


@pytest.mark.parametrize("read", [UnboundedArchive.load, read_solutions])
def test_clear_refusals(read, run, tmp_path):
    path = tmp_path / "run.npz"
    run.algorithm.callback.archive.save(path)
    whole, arrays = path.read_bytes(), dict(np.load(path))
    for cut in (10, len(whole) // 2, len(whole) - 5):
        path.write_bytes(whole[:cut])
        with pytest.raises(ReadError, match=r"run\.npz: .*truncated"):
            read(path)
    for change, words in (
        ({"lazyss_version": 3}, "version 3.*upgrade"),
        ({"X": np.array([{}])}, "pickled"),
        ({"X": arrays["X"][:2]}, "differ in length"),
    ):
        np.savez(path, **{**arrays, **change})
        with pytest.raises(ReadError, match=words):
            read(path)
