"""The archive of a run against a log of every evaluation."""

import copy
import importlib
import pickle
import pkgutil

import moocore
import naive
import numpy as np
import pymoo.algorithms.moo
import pytest
from packaging.version import Version
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.constraints.eps import AdaptiveEpsilonConstraintHandling
from pymoo.core.callback import Callback, CallbackCollection
from pymoo.core.crossover import Crossover
from pymoo.core.evaluator import Evaluator
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.mutation import Mutation
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.sampling import Sampling
from pymoo.core.variable import Binary, Choice, Integer, Real
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling import rnd
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.static import StaticProblem
from pymoo.util.ref_dirs import get_reference_directions

from pymoo_lazyss import ArchiveCallback, LazyssWarning, UnboundedArchive, compare, select

try:
    from pymoo.algorithms.moo.pinsga2 import AutomatedDM
except ModuleNotFoundError:  # see ADDED_IN
    AutomatedDM = object

DIRECTIONS = get_reference_directions("das-dennis", 3, n_partitions=5)
LOG = []


class Logged(Problem):
    """DTLZ2, with a constraint if asked. The log is global, as pymoo copies problems."""

    def __init__(self, constrained=False):
        super().__init__(n_var=6, n_obj=3, n_ieq_constr=int(constrained), xl=0.0, xu=1.0)
        self.inner = get_problem("dtlz2", n_var=6)
        LOG.clear()

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"], out["total"] = self.inner.evaluate(x), x.sum(axis=1)
        if self.n_ieq_constr:
            out["G"] = 0.4 - x[:, 0]
        LOG.extend(out["F"][x[:, 0] >= 0.4 * self.n_ieq_constr])


def assert_complete(archive):
    F = np.array(LOG)
    assert sorted(archive.F.tolist()) == sorted(F[naive.nondominated_rows(F)].tolist())


class Chooser(AutomatedDM):
    def makeDecision(self, F):
        return "a" if F[0, 0] < F[1, 0] else "b"


SMALL, GUIDED = {"pop_size": 20}, {"ref_dirs": DIRECTIONS}
ALGORITHMS = {
    **dict.fromkeys(["age.AGEMOEA", "age2.AGEMOEA2", "cmopso.CMOPSO", "dnsga2.DNSGA2"], SMALL),
    **dict.fromkeys(["gde3.GDE3", "kgb.KGB", "mopso_cd.MOPSO_CD", "nsde.NSDE"], SMALL),
    **dict.fromkeys(["nsga2.NSGA2", "omni.OmniOptimizer", "sms.SMSEMOA", "spea2.SPEA2"], SMALL),
    **dict.fromkeys(["ctaea.CTAEA", "moead.MOEAD", "moead.ParallelMOEAD", "nsder.NSDER"], GUIDED),
    **dict.fromkeys(["nsga3.NSGA3", "rvea.RVEA", "unsga3.UNSGA3"], GUIDED),
    "pinsga2.PINSGA2": {**SMALL, "automated_dm": Chooser()},
    "rnsga2.RNSGA2": {**SMALL, "ref_points": np.full((1, 3), 0.5)},
    "rnsga3.RNSGA3": {"pop_per_ref_point": 15, "ref_points": np.full((1, 3), 0.5)},
}

# The first release of pymoo with each module that 0.6.1 lacks.
ADDED_IN = {
    "pinsga2": "0.6.1.5",
    **dict.fromkeys(["cmopso", "mopso_cd"], "0.6.1.6"),
    **dict.fromkeys(["gde3", "nsde", "nsder", "omni"], "0.6.2"),
}


def is_in_this_pymoo(module):
    return Version(pymoo.__version__) >= Version(ADDED_IN.get(module, "0"))


def test_every_module_of_pymoo_is_covered():
    modules = {module.name for module in pkgutil.iter_modules(pymoo.algorithms.moo.__path__)}
    assert modules == set(filter(is_in_this_pymoo, (name.split(".")[0] for name in ALGORITHMS)))


@pytest.mark.parametrize("name", ALGORITHMS)
@pytest.mark.filterwarnings("ignore::pymoo_lazyss.OutlierWarning")
def test_each_algorithm(name):
    module, kind = name.split(".")
    if not is_in_this_pymoo(module):
        pytest.skip(f"pymoo has {kind} only from {ADDED_IN[module]}")
    build = getattr(importlib.import_module(f"pymoo.algorithms.moo.{module}"), kind)
    results = []
    for options in ({}, {"callback": ArchiveCallback()}):
        np.random.seed(1)
        results.append(
            minimize(Logged(), build(**ALGORITHMS[name]), ("n_gen", 7), seed=1, **options)
        )
    if kind == "MOPSO_CD":  # evaluated and discarded during setup, before any callback exists
        del LOG[:20]
    archive = options["callback"].archive
    assert_complete(archive)
    if kind != "CMOPSO":  # its seeded runs differ even without a callback
        np.testing.assert_array_equal(results[0].pop.get("X"), results[1].pop.get("X"))
    returned, scored = results[1].F, archive.population.F
    assert moocore.hypervolume(scored, ref=3) > 0.995 * moocore.hypervolume(returned, ref=3)
    assert compare(results[1], indicators="igd").scores == compare(archive, indicators="igd").scores
    np.testing.assert_allclose(archive["total"], archive.X.sum(axis=1))
    assert (np.diff(archive.n_gen) >= 0).all()
    assert (archive.n_gen.max(), set(archive.run)) == (7, {0})


@pytest.mark.parametrize("wrap", [lambda a: a, AdaptiveEpsilonConstraintHandling])
def test_constraints(wrap):
    callback = ArchiveCallback()
    minimize(Logged(constrained=True), wrap(NSGA2(20)), ("n_gen", 9), seed=1, callback=callback)
    assert_complete(callback.archive)
    np.testing.assert_array_equal(callback.archive.G[:, 0], 0.4 - callback.archive.X[:, 0])


@pytest.mark.parametrize("by_hand", [False, True])
@pytest.mark.parametrize("algorithm", [NSGA2(20), MOEAD(DIRECTIONS)], ids=["nsga2", "moead"])
def test_ask_and_tell_with_an_outside_evaluator(algorithm, by_hand):
    problem, callback = Logged(), ArchiveCallback()
    algorithm = copy.deepcopy(algorithm).setup(
        problem, termination=("n_gen", 6), seed=1, callback=callback
    )
    while algorithm.has_next():
        asked = algorithm.ask()
        if asked is not None:
            F = problem.evaluate(asked.get("X"))
            if by_hand:
                asked.set("F", F)
            else:
                Evaluator().eval(StaticProblem(problem, F=np.atleast_2d(F)), asked)
        algorithm.tell(infills=asked)
    assert_complete(callback.archive)
    assert select(algorithm.result(), 3, trim_outliers=False).n_candidates == len(callback.archive)


class Counter:
    count = 0

    def __call__(self, population):
        self.count += len(population)


def test_collections_history_and_an_evaluator_callback():
    callbacks = ArchiveCallback(), ArchiveCallback()
    algorithm = NSGA2(20, evaluator=Evaluator(callback=Counter()))
    collection = CallbackCollection(Callback(), *callbacks)
    res = minimize(Logged(), algorithm, ("n_gen", 6), callback=collection, save_history=True)
    for callback in callbacks:
        assert_complete(callback.archive)
    assert res.algorithm.evaluator.callback.chained.chained.count == 120
    assert b"UnboundedArchive" not in pickle.dumps(res.history[-1])
    assert select(res, 3, trim_outliers=False).n_candidates == len(callbacks[0].archive)


@pytest.mark.parametrize("algorithm", [NSGA2(20), MOEAD(DIRECTIONS)], ids=["nsga2", "moead"])
def test_a_pickled_checkpoint_goes_on(algorithm):
    problem, algorithm = Logged(), copy.deepcopy(algorithm)
    algorithm.setup(problem, termination=("n_gen", 8), seed=1, callback=ArchiveCallback())
    while (algorithm.n_gen or 0) < 4:
        algorithm.next()
    res = minimize(problem, pickle.loads(pickle.dumps(algorithm)))
    assert_complete(res.algorithm.callback.archive)
    assert set(res.algorithm.callback.archive.run) == {0}


class Checkpoint(Callback):
    def update(self, algorithm):
        LOG_OF_CHECKPOINTS.setdefault(algorithm.n_gen, pickle.dumps(algorithm))


LOG_OF_CHECKPOINTS = {}


@pytest.mark.parametrize("order", [1, -1])
def test_a_checkpoint_from_inside_a_callback_is_the_same_run(order):
    LOG_OF_CHECKPOINTS.clear()
    collection = CallbackCollection(*[ArchiveCallback(), Checkpoint()][::order])
    minimize(problem := Logged(), NSGA2(20), ("n_gen", 6), seed=1, callback=collection)
    for n_gen in (1, 3):
        res = minimize(problem, pickle.loads(LOG_OF_CHECKPOINTS[n_gen]))
        assert set(select(res, 999, trim_outliers=False).run) == {0}


def test_a_reused_callback_numbers_its_runs():
    problem, callback = Logged(), ArchiveCallback()
    for n_gen in (1, 4, 4):
        minimize(problem, MOEAD(DIRECTIONS), ("n_gen", n_gen), callback=callback)
    assert_complete(callback.archive)
    assert {1, 2} <= set(callback.archive.run) <= {0, 1, 2}


def test_a_callback_in_the_constructor_is_found_through_the_result():
    callback = ArchiveCallback()
    res = minimize(Logged(), NSGA2(20, callback=callback), ("n_gen", 3))
    assert select(res, 3, trim_outliers=False).n_candidates == len(naive.nondominated_rows(LOG))
    with pytest.raises(ValueError, match=r"res\.algorithm\.callback"):
        select(callback, 3)


class Awkward(Problem):
    def __init__(self, violation):
        super().__init__(n_var=2, n_obj=2, n_ieq_constr=1, xl=0.0, xu=1.0)
        self.violation = violation

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"], out["G"] = (
            np.where(x < 0.1 - self.violation, np.inf, x),
            np.full(len(x), self.violation),
        )


def test_a_run_with_no_feasible_solution():
    res = minimize(Awkward(1.0), NSGA2(5), ("n_gen", 1), seed=4, callback=ArchiveCallback())
    for work in (compare, lambda source: select(source, 3)):
        with pytest.raises(ValueError, match="no feasible solution"):
            work(res)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_infinite_objectives_warn_once():
    callback = ArchiveCallback()
    with pytest.warns(LazyssWarning, match="infinity") as caught:
        minimize(Awkward(0.0), NSGA2(20), ("n_gen", 5), seed=1, callback=callback)
    assert sum(issubclass(warning.category, LazyssWarning) for warning in caught) == 1
    assert np.isfinite(callback.archive.F).all()


def objectives(x):
    if isinstance(x, dict):
        x = [x["b"], x["i"], x["r"], len(x["c"])]
    x = np.array(x[0] if isinstance(x[0], list) else x, float)
    return [x @ np.arange(len(x)), -x @ np.sqrt(np.arange(len(x)) + 1.0)]


class AnyVariables(ElementwiseProblem):
    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = objectives(x)
        LOG.append(out["F"])


# Before 0.6.1.6, pymoo passes no `random_state`, and seeds NumPy's global one.
class Lists(Sampling):
    def _do(self, problem, n_samples, random_state=np.random, **kwargs):
        X = np.empty((n_samples, 1), object)
        X[:, 0] = random_state.random((n_samples, 4)).tolist()
        return X


class Sharing(Crossover):
    def _do(self, problem, X, **kwargs):
        return X


class InPlace(Mutation):
    def _do(self, problem, X, random_state=np.random, **kwargs):
        for (design,) in X:
            design[random_state.choice(4)] = random_state.random()
        return X


MIXED = {"b": Binary(), "i": Integer(bounds=(0, 5)), "r": Real(bounds=(0, 1))}
MIXED["c"] = Choice(options=["steel", "tin"])
VARIABLES = {
    "binary": (rnd.BinaryRandomSampling(), TwoPointCrossover(), BitflipMutation()),
    "permutation": (rnd.PermutationRandomSampling(), OrderCrossover(), InversionMutation()),
    "integer": (rnd.IntegerRandomSampling(),),
    "object": (Lists(), Sharing(2, 2), InPlace()),
}


@pytest.mark.parametrize("kind", [*VARIABLES, "mixed"])
def test_each_kind_of_variable_is_stored_and_saved(kind, tmp_path):
    LOG.clear()
    if kind == "mixed":
        problem = AnyVariables(vars=MIXED, n_obj=2)
        algorithm = MixedVariableGA(pop_size=12, survival=RankAndCrowding())
    else:
        problem = AnyVariables(n_var=1 if kind == "object" else 6, n_obj=2, xl=0, xu=5)
        operators = dict(zip(("sampling", "crossover", "mutation"), VARIABLES[kind], strict=False))
        algorithm = NSGA2(12, eliminate_duplicates=False, **operators)
    callback = ArchiveCallback(path=tmp_path / "run.npz")
    minimize(problem, algorithm, ("n_gen", 6), seed=1, callback=callback)
    for archive in (callback.archive, UnboundedArchive.load(tmp_path / "run.npz")):
        assert_complete(archive)
        np.testing.assert_allclose([objectives(x) for x in archive.X], archive.F)
    subset = select(callback, 2)
    assert len(subset.to_frame()) == len(subset.to_population()) == 2
