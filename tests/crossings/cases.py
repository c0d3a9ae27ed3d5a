"""A small study with options, and the changes to it that must change no result."""

from dataclasses import dataclass, field, replace

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from pymoo_lazyss import ArchiveCallback
from pymoo_lazyss.option_forms import INTEGER, POINT, SWITCH, TOLERANCE
from pymoo_lazyss.options import DECLARED, Options
from pymoo_lazyss.problems import sample_front

NAMES = ("cost", "mass", "loss")
K = 4


@dataclass(frozen=True, eq=False)
class Case:
    """`runs[run][generation]` has a row for each design: its id, then its minimised objectives.

    The user sees objective `order[j]` in column `j`, as `factors * value + offsets`. A negative
    factor makes it an objective to maximise. `options` are on the original scale.
    """

    runs: tuple
    options: dict = field(default_factory=dict)
    order: tuple = (0, 1, 2)
    factors: tuple = (1.0, 1.0, 1.0)
    offsets: tuple = (0.0, 0.0, 0.0)
    is_saved: bool = False

    @property
    def names(self):
        return [NAMES[axis] for axis in self.order]

    @property
    def maximize(self):
        return [NAMES[axis] for axis in self.order if self.factors[axis] < 0]

    def seen(self, points):
        return (np.multiply(points, self.factors) + self.offsets)[..., self.order]

    def original(self, points):
        in_order = np.asarray(points)[..., np.argsort(self.order)]
        return (in_order - self.offsets) / self.factors

    def given(self):
        """The options as this user would give them. It goes by their form, not by their names."""
        return {name: self._as_seen(name, value) for name, value in self.options.items()}

    def _as_seen(self, name, value):
        form = DECLARED[name].form
        if form is POINT or np.ndim(value) == 2:
            return self.seen(value).tolist()
        if form is TOLERANCE and isinstance(value, dict):
            return {n: amount * abs(self.factors[NAMES.index(n)]) for n, amount in value.items()}
        if name == "where":
            axis, most = NAMES.index(value[0]), value[1]
            limit = most * self.factors[axis] + self.offsets[axis]
            return [f"{value[0]} {'>=' if self.factors[axis] < 0 else '<='} {limit!r}"]
        return value

    def recorded(self, run):
        """The result of a real pymoo run that evaluates just these rows."""
        signs = np.sign(self.factors)[list(self.order)]
        generations = [(rows[:, :1], self.seen(rows[:, 1:]) * signs) for rows in self.runs[run]]
        callback = ArchiveCallback(names=self.names, maximize=self.maximize or None, history=True)
        problem, stop = _Given(n_var=1, n_obj=3), ("n_gen", len(generations))
        return minimize(problem, _Replay(generations), stop, callback=callback)

    def with_rows(self, change):
        return replace(self, runs=tuple([change(rows) for rows in run] for run in self.runs))


class _Given(Problem):
    def _evaluate(self, x, out, *args, **kwargs):
        raise AssertionError("every individual comes with its values")


class _Replay(Algorithm):
    def __init__(self, generations):
        super().__init__()
        self.generations = generations

    def _infill(self):
        X, F = self.generations[self.n_iter - 1]
        individuals = Population.new(X=X, F=F)
        individuals.apply(lambda individual: individual.evaluated.update("FGH"))
        return individuals

    def _advance(self, infills=None, **kwargs):
        self.pop = infills

    _initialize_infill = _infill


def _with_ids(runs):
    ids = iter(range(10**6))
    return tuple([np.c_[[next(ids) for _ in F], F] for F in run] for run in runs)


def _converging(seed, n=12):
    return [sample_front("dtlz2", n, 3, seed=10 * seed + g) * (1.1 - g / 20) for g in range(3)]


def _with_outliers(seed):
    """Rows that are a hair better in two objectives, and far worse in the third."""
    first, *rest = _converging(seed, 40)
    far = np.array([[1e-7, 2e-7, 40 + seed], [2e-7, 25, 1e-7]])
    near = np.array([[1e-6, 2e-6, 1], [2e-6, 1, 1e-6]])
    return [np.vstack([first, far, near]), *rest]


def _narrow(seed):
    """A run that has found only a small part of the front, but very well."""
    middle = sample_front("dtlz2", 4000, 3, seed=seed)
    middle = middle[np.argsort(np.ptp(middle, axis=1))[:60]]
    return np.split(middle, 3)


STUDIES = {
    "smooth": _with_ids([_converging(1), _converging(2)]),
    "outliers": _with_ids([_with_outliers(1), _with_outliers(2)]),
    "uneven": _with_ids([np.split(sample_front("dtlz2", 36, 3), 3), _narrow(2)]),
}
# Values to try, for the options whose declaration does not suggest one.
_VALUES = {
    "k": [],  # every case has one
    "maximize": [],  # it is a crossing
    "where": [("cost", 0.8)],
    "within": [0.5, {"cost": 0.4, "mass": 0.6, "loss": 0.5}],
    "ref_point": [[1.3, 1.5, 2.0]],
    "ideal": [[-0.5, -0.1, -0.2]],
    "nadir": [[1.2, 2.0, 3.0]],
    "ref_set": [sample_front("dtlz2", 9, 3, seed=5) * 0.9, 7],
    "weights": [{"cost": 3, "loss": 0.5}],
    "keep": ["extremes"],
}
_NEEDS = {"ref_set": "igd+", "normalize": "igd", "ideal": "igd", "n_directions": "hv-approx"}


def _values_of(name):
    form, default = DECLARED[name].form, getattr(Options, name)
    if name in _VALUES:
        return _VALUES[name]
    if form is SWITCH:
        return [not default]
    if form is INTEGER:
        return [default // 128 + 1]
    assert form.choices, f"list values of the option {name} in _VALUES"
    return [choice for choice in form.choices if choice not in (default, "optimal")]


def _cases():
    for name, runs in STUDIES.items():
        yield name, Case(runs)
    for name in (name for name, declared in DECLARED.items() if declared.changes_rows):
        for place, value in enumerate(_values_of(name)):
            needed = {"indicator": _NEEDS[name]} if name in _NEEDS else {}
            label = f"{name}={value}" if isinstance(value, str | int) else f"{name}{place or ''}"
            yield label, Case(STUDIES["smooth"], {name: value, **needed})


CASES = dict(_cases())
CASES["fewest"] = Case(STUDIES["smooth"], {"indicator": "epsilon", "within": 0.5})
CASES["weighted epsilon"] = Case(
    STUDIES["smooth"], {"indicator": "epsilon", "weights": {"mass": 2}}
)


def _filtered_first(case):
    name, most = case.options.get("where", ("mass", 0.85))
    limited = replace(case, options={**case.options, "where": (name, most)})
    filtered = case.with_rows(lambda rows: rows[rows[:, 1 + NAMES.index(name)] <= most])
    return limited, replace(
        filtered, options={n: v for n, v in case.options.items() if n != "where"}
    )


# Each gives two cases whose results must be equal.
CROSSINGS = {
    "maximising": lambda case: (case, replace(case, factors=(-1.0, 1.0, -1.0))),
    "order": lambda case: (case, replace(case, order=(2, 0, 1))),
    "units": lambda case: (case, replace(case, factors=(1e3, 0.01, 7.0), offsets=(5e3, -2.0, 0.0))),
    "repeats": lambda case: (
        case,
        replace(case, runs=([np.repeat(rows, 6, axis=0) for rows in case.runs[0]], case.runs[1])),
    ),
    "where": _filtered_first,
    "saved": lambda case: tuple(
        replace(case, factors=(1.0, -1.0, 1.0), is_saved=is_saved) for is_saved in (False, True)
    ),
}
