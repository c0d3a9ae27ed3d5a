"""The public interface explains itself, to `help()` and to an editor."""

import doctest
import inspect
import pickle
import pickletools
import pkgutil
import pydoc
import re
import typing
import warnings

import matplotlib.pyplot as plt
import pytest

import pymoo_lazyss
from pymoo_lazyss import ArchiveCallback, LazyssWarning, compare, pickling, problems, score, select
from pymoo_lazyss.hints import Engine, IndicatorName, Method
from pymoo_lazyss.indicators.table import KINDS
from pymoo_lazyss.options import DECLARED, Options

EXPORTED = {name: getattr(m, name) for m in (pymoo_lazyss, problems) for name in m.__all__}
# pymoo calls the first two, users write the next two, and the last two are for our own engines.
HOOKS = {
    *("ArchiveCallback.update", "SubsetSurvival.do"),
    *("Gains.gains", "Gains.commit", "Gains.screens", "Gains.fine_screens"),
}
METHODS = {
    f"{name}.{member}": getattr(kind, member)
    for name, kind in EXPORTED.items()
    if inspect.isclass(kind)
    for member in vars(kind)
    if member[0] != "_" and inspect.isroutine(getattr(kind, member))
}
KINDS_OF_WARNING = {
    kind.__name__
    for kind in EXPORTED.values()
    if inspect.isclass(kind) and issubclass(kind, LazyssWarning) and kind is not LazyssWarning
}
DOCUMENTED = {
    name: thing
    for name, thing in (EXPORTED | METHODS).items()
    if name not in HOOKS | KINDS_OF_WARNING
}
RETURNED = {
    "Subset",
    "Comparison",
    "Study",
    "Convergence",
    "Certificate",
    "PageServer",
    "SolutionsView",
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


def sections(thing):
    parts = re.split(r"^(\w[\w ]+)\n-{3,}\n", inspect.getdoc(thing), flags=re.M)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_docstring_is_whole_and_its_example_runs(name):
    thing = DOCUMENTED[name]
    found = sections(thing)
    is_built_by_users = (
        inspect.isclass(thing) and "__init__" in vars(thing) and name not in RETURNED
    )
    if inspect.isroutine(thing) or is_built_by_users:
        signature = inspect.signature(thing)
        listed = re.findall(r"^\**(\w+)", found.get("Parameters", ""), re.M)
        assert listed == [parameter for parameter in signature.parameters if parameter != "self"]
        assert ("Returns" in found) == (signature.return_annotation not in (None, "None"))
        cannot_fail = name in ("PageServer.show", "RE91", "InvertedDTLZ2")
        assert "Raises" in found or not listed or cannot_fail
    example = doctest.DocTestParser().get_doctest(found["Examples"], {}, name, None, None)
    outcome = doctest.DocTestRunner().run(example)
    assert (outcome.failed, outcome.attempted > 1) == (0, True)


@pytest.mark.parametrize("name", EXPORTED)
def test_help_shows_no_private_type(name):
    thing = EXPORTED[name]
    assert not re.search(
        r"numpy\._|_array_like|_Supports|numpy.dtype\[", pydoc.plain(pydoc.render_doc(thing))
    )
    members = vars(thing).items() if inspect.isclass(thing) else ()
    assert [n for n, member in members if isinstance(member, property) and not member.__doc__] == []


def test_every_returned_type_is_exported():
    ours = {
        name
        for module in pkgutil.walk_packages(pymoo_lazyss.__path__, "pymoo_lazyss.")
        if not module.name.endswith("__main__")
        for name, kind in vars(pkgutil.resolve_name(module.name)).items()
        if inspect.isclass(kind) and kind.__module__ == module.name
    }
    getters = [
        member.fget
        for kind in EXPORTED.values()
        if inspect.isclass(kind)
        for name, member in vars(kind).items()
        if isinstance(member, property) and name[0] != "_"
    ]
    routines = [*filter(inspect.isroutine, (EXPORTED | METHODS).values()), *getters]
    returned = {w for f in routines for w in re.findall(r"\w+", str(f.__annotations__["return"]))}
    assert RETURNED <= returned & ours <= set(EXPORTED)


def test_each_public_object_has_a_repr():
    for kind in filter(inspect.isclass, EXPORTED.values()):
        assert kind.__repr__ is not object.__repr__, kind
    callback = ArchiveCallback(names=["cost", "life"], maximize="life")
    callback.archive.add([[1, 2]])
    assert (
        repr(callback)
        == "ArchiveCallback(UnboundedArchive(1 solutions, objectives cost (min), life (max)))"
    )
    assert (
        repr(pymoo_lazyss.SubsetSurvival("igd", seed=2))
        == "SubsetSurvival(indicator='igd', seed=2)"
    )


def test_the_literal_choices_are_those_of_the_indicators():
    assert typing.get_args(IndicatorName) == tuple(KINDS)
    assert set(typing.get_args(Method)) == {m for kind in KINDS.values() for m in kind.methods}
    engines = {engine for kind in KINDS.values() for engine in kind.engines}
    assert set(typing.get_args(Engine)) == {"auto", *engines}
    assert typing.get_type_hints(select)["engine"] == Engine


@pytest.mark.parametrize("name", DECLARED)
def test_an_option_reaches_each_entry_point_with_its_one_default(name, lazyss):
    takes_it = [select, score] if DECLARED[name].group in ("reading", "scale") else [select]
    for function in takes_it:
        default = inspect.signature(function).parameters[name].default
        assert default is (None if name == "k" else getattr(Options, name))
    flag = "-k" if name == "k" else "--" + name.replace("_", "-")
    commands = ["select", "explore", *["score"] * (score in takes_it)]
    for command in [*commands, "compare", "compare-runs"]:
        assert flag in lazyss(command, "--help")[0]


def test_a_misspelt_option_names_the_right_one(run):
    with pytest.raises(TypeError, match="did you mean trim_outliers"):
        compare(run, trim_outlier=False)


def test_one_kind_of_warning_can_be_filtered_alone():
    F = [[1, 2], [2, 1], [float("nan"), 0], [5, 5]]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", pymoo_lazyss.SetAsideWarning)
        select(F, 1, within=0)
    assert [warning.category for warning in caught] == [pymoo_lazyss.SelectionWarning]
    assert caught[0].filename == __file__


def test_every_object_of_ours_in_a_pickle_is_stamped(run):
    found = set()

    class Watching(pickle.Unpickler):
        def find_class(self, module, name):
            found.add(thing := super().find_class(module, name))
            return thing

    with open("designs.csv", "w") as stream:
        stream.write("f1,f2\n1,2\n2,1\n")
    with open("all.pickle", "wb") as stream:
        pickle.dump(
            [
                run,
                compare(run, 3),
                select("designs.csv", 1).certificate(),
                select("designs.csv", 1),
            ],
            stream,
        )
    with open("all.pickle", "rb") as stream:
        Watching(stream).load()
    ours = {kind for kind in found if inspect.isclass(kind) and "lazyss" in kind.__module__}
    assert len(ours) > 15
    assert [kind for kind in ours if not issubclass(kind, pickling.Stamped | tuple)] == []


def test_a_pickle_of_a_later_release_is_refused(monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(pickling, "PICKLE_VERSION", pickling.PICKLE_VERSION + 1)
        stored = pickle.dumps(ArchiveCallback())
    assert pickling.STAMP in {argument for _, argument, _ in pickletools.genops(stored)}
    with pytest.raises(ValueError, match="upgrade pymoo_lazyss"):
        pickle.loads(stored)
