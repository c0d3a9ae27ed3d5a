"""The archive file, as docs/reference/archive-format.md describes it."""

import hashlib
import json
import os
import re
import zipfile
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.lib import format as npy

from pymoo_lazyss.arrays import Array
from pymoo_lazyss.errors import ReadError, SaveWarning
from pymoo_lazyss.files import json_cells
from pymoo_lazyss.files.atomic import replacing
from pymoo_lazyss.files.numpy_files import read_npz
from pymoo_lazyss.files.size_limits import naming, parsing
from pymoo_lazyss.hints import FilePath
from pymoo_lazyss.notices import warn
from pymoo_lazyss.provenance import Fingerprint, RecordedRun
from pymoo_lazyss.solutions import Solutions, finite_rows

VERSION = 2
VERSION_KEY = "lazyss_version"
_META_KEY = "lazyss_meta"
_GENERATIONS_KEY = "lazyss_generations"
_PROBLEM_KEYS = {"name": str, "n_var": int, "n_obj": int, "n_constr": int, "bounds": str}
_TABLES = re.compile(r"\.(csv|tsv|txt|xlsx|parquet)(\.gz|\.xz)?(\.\w{8}\.kept)?$", re.I)
_OTHER_FORMATS = re.compile(r"\.(jsonl?|html|npy|xls|ods|mat|h5|feather|gz|xz)$", re.I)
_PLAIN_NAME = re.compile(
    r"(?!lazyss_|population_|history_|column_|(F|X|feasible)$)[A-Za-z]\w{0,60}", re.A
)


@dataclass(frozen=True)
class Timeline:
    """A history, minimised. `generations` has a row of its number, evaluations and members."""

    log: Solutions
    found_at: Array
    members: Solutions
    generations: Array


@dataclass(frozen=True)
class Stored:
    """`keepers` and `digest` are for archive/ownership.py. Reading gives `omitted` and `digest`."""

    solutions: Solutions
    runs: Collection[int] = ()
    nondominated: bool = False
    origin: dict[str, Any] | None = None
    history: Timeline | None = None
    keepers: Collection[str] = ()
    omitted: Collection[str] = ()
    digest: str | None = None


def write_archive(path: FilePath, stored: Stored, omit: Collection[str] = ()) -> str:
    """Returns the file's `content_digest`."""
    omit = [omit] if isinstance(omit, str) else omit
    table, arrays = stored.solutions, {VERSION_KEY: np.array(VERSION)}
    population = table.population
    meta: dict[str, Any] = {
        "keep_equivalent": table.provenance.keep_equivalent,
        "runs": list(stored.runs),
        "identities": [
            {"number": run.number, "identity": run.identity, "problem": _named_parts(run.problem)}
            for run in table.provenance.runs
        ],
        "keepers": sorted(stored.keepers),
        "omit": sorted(omit),
        "nondominated": stored.nondominated,
        "objective_names": table.objective_names,
        "maximize": table.maximize,
        "units": table.units,
        "origin": stored.origin,
        "solutions": _pack(table, "", arrays, omit),
        "population": None
        if population is None
        else _pack(population, "population_", arrays, omit),
    }
    if (history := stored.history) is not None:
        arrays |= {"lazyss_found_at": history.found_at, _GENERATIONS_KEY: history.generations}
        meta["history"] = {
            "log": _pack(history.log, "history_", arrays, omit),
            "members": _pack(history.members, "history_population_", arrays, omit),
        }
    arrays[_META_KEY] = np.array(json.dumps(meta))
    with replacing(path) as stream, zipfile.ZipFile(stream, "w") as bundle:
        for key, values in arrays.items():
            with bundle.open(f"{key}.npy", "w", force_zip64=True) as member:
                npy.write_array(member, values, allow_pickle=False)
    return _digest_of(bundle)


def _named_parts(problem: Fingerprint) -> dict[str, object]:
    return dict(zip(_PROBLEM_KEYS, problem, strict=True))


def _pack(
    table: Solutions, prefix: str, arrays: dict[str, Array], omit: Collection[str]
) -> dict[str, Any]:
    """Add the table's arrays to `arrays`, and return where each went."""

    def put(key: str, name: str, values: Array | None) -> dict[str, Any] | None:
        if values is None:
            return None
        try:
            as_json = values.dtype.hasobject
            arrays[prefix + key] = json_cells.encode(values.astype(object)) if as_json else values
        except (TypeError, RecursionError) as error:
            kind = error if isinstance(error, TypeError) else "self-containing"
            raise TypeError(
                f"{name} holds {kind} objects, which cannot be stored without pickle: express "
                f"them as numbers, strings, lists or dicts, or leave them out with omit=[{name!r}]"
            ) from None
        return {"key": prefix + key, "json": as_json}

    return {
        "F": put("F", "F", table.true_F),
        "X": put("X", "X", None if "X" in omit else table.X),
        "feasible": put("feasible", "feasible", table.feasible),
        "columns": {
            name: put(name if _PLAIN_NAME.fullmatch(name) else f"column_{place}", name, values)
            for place, (name, values) in enumerate(table.columns.items())
            if name not in omit
        },
    }


def read_archive(path: FilePath) -> Stored:
    with open(path, "rb") as stream, naming(os.fspath(path)):
        if names_a_table(path) and not is_archive_file(path):
            raise ReadError(
                "it is a table, and a run can only continue an archive: use a .npz path"
            )
        stored = unpack_archive(read_npz(stream))
        with zipfile.ZipFile(stream) as bundle:
            return replace(stored, digest=_digest_of(bundle))


def content_digest(path: FilePath) -> str | None:
    """Changes with the content of an `.npz` file, and takes no longer for a large one."""
    try:
        with zipfile.ZipFile(path) as bundle:
            return _digest_of(bundle)
    except (OSError, zipfile.BadZipFile):
        return None


def _digest_of(bundle: zipfile.ZipFile) -> str:
    return short_digest(repr([(m.filename, m.file_size, m.CRC) for m in bundle.infolist()]))


def short_digest(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=16).hexdigest()


def _members(path: FilePath) -> set[str]:
    if not os.path.isfile(path):
        return set()
    try:
        with zipfile.ZipFile(path) as bundle:
            return set(bundle.namelist())
    except (OSError, zipfile.BadZipFile):
        return set()


def has_history(path: FilePath) -> bool:
    return f"{_GENERATIONS_KEY}.npy" in _members(path)


def names_a_table(path: FilePath) -> bool:
    """Whether other programs would take the file for a table. Other names may be archives'."""
    return bool(_TABLES.search(os.fspath(path)))


def warn_if_misnamed(path: FilePath) -> None:
    """For an archive that is written under the suffix of another format."""
    if names_a_table(path) or _OTHER_FORMATS.search(os.fspath(path)):
        warn(
            SaveWarning,
            "{path} is written as a NumPy archive, though its name suggests another format: end "
            "the name in .npz. For a table, call archive.save with a .csv, .xlsx or .parquet "
            "path, once the archive has rows of two or more objectives",
            path=os.fspath(path),
        )


def is_archive_file(path: FilePath) -> bool:
    return f"{VERSION_KEY}.npy" in _members(path)


def check_not_a_run(path: FilePath, remedy: str) -> None:
    """Refuse to replace an archive that a callback wrote."""
    if {f"{VERSION_KEY}.npy", "population_F.npy"} <= _members(path):
        raise FileExistsError(
            f"{path} holds a recorded run: write to another file, or pass {remedy}"
        )


def unpack_archive(arrays: dict[str, Array]) -> Stored:
    if VERSION_KEY not in arrays:
        raise ReadError("it is not a saved archive; read_solutions opens other .npz files")
    with parsing("archive"):
        version = int(arrays[VERSION_KEY])
        if not 1 <= version <= VERSION:
            raise ReadError(
                f"it has format version {version}, and this release reads up to {VERSION}: "
                "upgrade pymoo_lazyss to open files from a newer one"
            )
        meta = json.loads(str(arrays[_META_KEY]))
        names = meta["objective_names"] and tuple(map(str, meta["objective_names"]))
        maximize = meta.get("maximize") and tuple(map(bool, meta["maximize"]))  # not in version 1
        table = _unpack(meta["solutions"], arrays, names, maximize)
        if meta["population"] is not None:
            table = replace(table, population=_unpack(meta["population"], arrays, names, maximize))
        nondominated = bool(meta["nondominated"] and finite_rows(table.F).all())
        runs = [int(run) for run in meta["runs"]]
        units = {str(name): str(unit) for name, unit in (meta.get("units") or {}).items()}
        table = replace(table, units=units or None).noting(
            keep_equivalent=bool(meta["keep_equivalent"])
        )
        if origin := meta.get("origin"):
            probes = {
                bytes.fromhex(k).hex(): list(map(float, v)) for k, v in origin["probes"].items()
            }
            origin = {"bounds": origin["bounds"], "probes": probes}
        history = meta.get("history") and _unpack_history(meta["history"], arrays)
        table = table.noting(runs=_identities(meta, table))
        keepers = list(map(str, meta.get("keepers", ())))
        return Stored(table, runs, nondominated, origin, history, keepers, _omitted(meta, table))


def _identities(meta: dict[str, Any], table: Solutions) -> tuple[RecordedRun, ...]:
    """A run that was stored without one gets an identity from the file's content."""
    runs = [
        RecordedRun(int(run["number"]), str(run["identity"]), _fingerprint(run["problem"]))
        for run in meta.get("identities", ())
    ]
    if unknown := sorted(set(map(int, meta["runs"])) - {run.number for run in runs}):
        content = json.dumps(meta) + hashlib.blake2b(table.F.tobytes()).hexdigest()
        bounds = "identities" not in meta and (meta.get("origin") or {}).get("bounds")
        problem = Fingerprint(bounds=short_digest(str(bounds)) if bounds else None)
        runs += [RecordedRun(n, short_digest(f"{n} {content}"), problem) for n in unknown]
    return tuple(sorted(runs, key=lambda run: run.number))


def _fingerprint(parts: dict[str, Any]) -> Fingerprint:
    return Fingerprint(
        **{key: kind(parts[key]) for key, kind in _PROBLEM_KEYS.items() if parts[key] is not None}
    )


def _omitted(meta: dict[str, Any], table: Solutions) -> list[str]:
    if "omit" in meta:
        return list(map(str, meta["omit"]))
    # An earlier file does not say. But a population has designs, unless they were left out.
    return ["X"] if table.population and table.population.X is None else []


def _unpack_history(places: dict[str, Any], arrays: dict[str, Array]) -> Timeline:
    log, members = (_unpack(places[part], arrays, None, None) for part in ("log", "members"))
    found_at, generations = arrays["lazyss_found_at"], arrays[_GENERATIONS_KEY]
    fits = found_at.shape == (len(log),) and generations[:, 2].sum() == len(members)
    if not (fits and finite_rows(log.F).all()):
        raise ValueError("the parts of the history do not fit")
    return Timeline(log, found_at.astype(np.int64), members, generations.astype(np.int64))


def _unpack(
    places: dict[str, Any],
    arrays: dict[str, Array],
    names: tuple[str, ...] | None,
    maximize: tuple[bool, ...] | None,
) -> Solutions:
    F = arrays[places["F"]["key"]]
    if (
        F.ndim != 2
        or F.dtype.kind != "f"
        or any(len(said) != F.shape[1] for said in (names, maximize) if said)
    ):
        raise ValueError("F is not a table of the objectives")

    def get(place: dict[str, Any]) -> Array:
        values = json_cells.decode(arrays[place["key"]]) if place["json"] else arrays[place["key"]]
        if len(values) != len(F):
            raise ValueError(f"{place['key']} and F differ in length")
        return values

    return Solutions(
        np.ascontiguousarray(F, float),
        places["X"] and get(places["X"]),
        {name: get(place) for name, place in places["columns"].items()},
        places["feasible"] and get(places["feasible"]).astype(bool),
        objective_names=names,
    ).maximising(maximize)
