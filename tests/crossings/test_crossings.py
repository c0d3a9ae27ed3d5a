"""Where two features meet: every crossing, for every entry point, option and indicator.

A new option or indicator joins through its declaration. See `cases.py`.
"""

import functools

import numpy as np
import pytest
from cases import CASES, CROSSINGS
from entry_points import ENTRY_POINTS, takes

pytestmark = pytest.mark.filterwarnings("ignore::pymoo_lazyss.LazyssWarning")


def holds_by_design(crossing, case):
    if crossing == "units":
        return case.options.get("normalize", True)  # without it, the units are the scale
    # The samples of the estimate are drawn axis by axis.
    return crossing != "order" or case.options.get("indicator") != "hv-approx"


def crossings():
    for crossing in CROSSINGS:
        for entry_point in ENTRY_POINTS:
            for label, case in CASES.items():
                if takes(entry_point, case) and holds_by_design(crossing, case):
                    key = crossing, entry_point.__name__, label
                    yield pytest.param(crossing, entry_point, case, id="-".join(key))


@functools.cache
def result_of(entry_point, case):
    return entry_point(case)


@pytest.mark.parametrize(("crossing", "entry_point", "case"), list(crossings()))
def test_the_result_is_the_same(crossing, entry_point, case, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path_factory.getbasetemp())
    first, second = (result_of(entry_point, one) for one in CROSSINGS[crossing](case))
    assert first.keys() == second.keys()
    for name in first:
        # Rays are measured in single precision.
        tolerance = 1e-5 if name == "hv-approx" else 1e-9
        np.testing.assert_allclose(second[name], first[name], tolerance, 1e-12, err_msg=name)
