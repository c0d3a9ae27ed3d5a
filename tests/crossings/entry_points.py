"""Each way into the package, with its result brought back to the case's original scale."""

import contextlib
import inspect
import io
import json
import shlex

import numpy as np
import pandas as pd
from cases import K

from pymoo_lazyss import compare, compare_over_time, compare_runs, read_solutions, score, select
from pymoo_lazyss.cli import main
from pymoo_lazyss.explore.content import Page
from pymoo_lazyss.option_forms import SWITCH
from pymoo_lazyss.options import DECLARED
from pymoo_lazyss.selecting import pick
from pymoo_lazyss.subset import selection_of
from pymoo_lazyss.views import solutions_of

SCORES = ["hv", "hv-approx", "igd", "igd+"]


def _run(case, number=0):
    res = case.recorded(number)
    if not case.is_saved:
        return res
    res.algorithm.callback.archive.save(path := f"run{number}.npz")
    return path


def _frame(case, number=0):
    rows = np.vstack(case.runs[number])
    values = dict(zip(case.names, case.seen(rows[:, 1:]).T, strict=True))
    return pd.DataFrame({"id": rows[:, 0].astype(int), **values})


def _table(case, number=0):
    """A DataFrame or a CSV file, and the options that say how to read it."""
    reading = {"objectives": case.names, "maximize": case.maximize or False}
    if not case.is_saved:
        return _frame(case, number), reading
    _frame(case, number).to_csv(path := f"table{number}.csv", index=False)
    return path, reading


def _scale(case, thing):
    points = {name: thing[name] for name in ("ideal", "nadir", "ref_point")}
    return {name: case.original(point) for name, point in points.items() if point is not None}


def _picks(case, subset, ids):
    order = np.argsort(ids)  # kept extremes come in the order of the objectives
    explained = subset.explain().iloc[order]
    return {
        "ids": np.sort(ids),
        "F": case.original(subset.F[order]),
        "shortfall": subset.shortfall,
        "n_candidates": subset.n_candidates,
        "stands_for": explained["stands_for"],
        "best_at": [[name in text for name in sorted(case.names)] for text in explained["best_at"]],
        **_scale(case, vars(subset)),
    }


def _scores(case, frame, scale):
    return {**{name: frame[name] for name in SCORES if name in frame}, **_scale(case, scale)}


def _for_comparing(case):
    options = case.given()
    return {"indicators": [options.pop("indicator", "hv")], **options}


def select_from_a_run(case):
    subset = select(_run(case), K, **case.given())
    return _picks(case, subset, subset.X[:, 0])


def select_from_a_table(case):
    table, reading = _table(case)
    subset = select(table, K, **reading, **case.given())
    found = _picks(case, subset, subset["id"])
    if case.is_saved:
        subset.save("best.csv")
        back = read_solutions("best.csv")
        assert (back.F.tolist(), back.maximize) == (subset.F.tolist(), subset.maximize)
    return found


def compare_one_run(case):
    comparison = compare(_run(case), K, **_for_comparing(case))
    found = _scores(case, comparison.to_frame(), vars(comparison))
    (subset,) = comparison.subsets.values()
    return {**found, "ids": np.sort(subset.X[:, 0])}


def compare_many_runs(case):
    study = compare_runs([_run(case, 0), _run(case, 1)], K, **_for_comparing(case))
    return _scores(case, study.to_frame(), vars(study))


def compare_along_a_run(case):
    convergence = compare_over_time(_run(case), K, n_points=2, **_for_comparing(case))
    return _scores(case, convergence.to_frame(), vars(convergence))


def score_sets(case):
    (first, reading), (second, _) = _table(case, 0), _table(case, 1)
    frame = score([first, second], **reading, **case.given())
    return _scores(case, frame, frame.attrs)


def _flags(options):
    for name, value in options.items():
        flag, form = name.replace("_", "-"), DECLARED[name].form
        if form is SWITCH:
            yield f"--{flag}" if value else f"--no-{flag}"
        elif np.ndim(value) == 2:
            np.savetxt("points.txt", value)
            yield f"--{flag}=points.txt"
        else:
            yield from (
                f"--{flag}={form.write(v)}" for v in (value if form.repeatable else [value])
            )


def _json_of(words):
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.suppress(SystemExit):
        main([*words, "--json"])
    return json.loads(printed.getvalue())


def _as_file(case):
    frame = _frame(case)
    frame.to_parquet("table.parquet") if case.is_saved else frame.to_csv("table.csv", index=False)
    return "table.parquet" if case.is_saved else "table.csv"


def the_command(case):
    reading = [
        "--objectives",
        ",".join(case.names),
        "--maximize",
        ",".join(case.maximize) or "none",
    ]
    report = _json_of(["select", _as_file(case), "-k", str(K), *reading, *_flags(case.given())])
    ids = _frame(case)["id"].to_numpy()[report["indices"]]
    expected = select_from_a_table(case)
    assert sorted(ids) == expected["ids"].tolist()  # each flag does what its keyword does
    return {"ids": np.sort(ids), "shortfall": report["shortfall"], **_scale(case, report)}


def the_page(case):
    """Its answer once the controls are set as in the case, and the rows of its command."""
    options = case.given()
    where, weights, within = (options.pop(name, None) for name in ("where", "weights", "within"))
    table = read_solutions(_as_file(case), case.names, maximize=case.maximize or False)
    first = select(table, K, **options)
    page = Page(solutions_of(table), selection_of(first), solutions_of(first))
    asked = page.live()["state"] | {
        "k": K + 1,
        "limits": [
            dict(zip(("column", "test", "value"), c.split(), strict=True)) for c in where or ()
        ],
        "weights": [(weights or {}).get(name, 1) for name in case.names],
        "within": [within[name] for name in case.names] if isinstance(within, dict) else within,
    }

    def picked(options):
        return selection_of(subset := pick(solutions_of(table), options)), solutions_of(subset)

    answer = page.answer(asked, picked)
    steered = {**case.given(), "keep": asked["keep"]}
    assert select(table, None if within else K + 1, **steered).indices.tolist() == answer["rows"]
    if (command := answer["command"]["text"]).startswith("lazyss"):
        assert _json_of(shlex.split(command)[1:])["indices"] == answer["rows"]
    else:
        names = {"select": select, "read_solutions": read_solutions, **options}
        assert eval(command, names).indices.tolist() == answer["rows"]
    order = np.argsort(answer["rows"])  # kept extremes come in the order of the objectives
    return {
        "ids": table["id"][answer["rows"]][order],
        "F": case.original(np.array(answer["values"])[order, :3].astype(float)),
        "stands_for": np.array(answer["stands_for"])[order],
    }


ENTRY_POINTS = [
    select_from_a_run,
    select_from_a_table,
    compare_one_run,
    compare_many_runs,
    compare_along_a_run,
    score_sets,
    the_command,
    the_page,
]


def takes(entry_point, case):
    return entry_point is not score_sets or set(case.options) <= set(
        inspect.signature(score).parameters
    )
