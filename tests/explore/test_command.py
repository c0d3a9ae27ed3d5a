"""The command that the page shows for its rows."""

import pytest

from pymoo_lazyss import read_solutions, select
from pymoo_lazyss.explore.command import fixed_part
from pymoo_lazyss.options import Options
from pymoo_lazyss.views import solutions_of

pytestmark = pytest.mark.usefixtures("lazyss")  # for its folder with run.npz


def test_only_a_whole_file_is_named():
    whole = read_solutions("run.npz")
    assert fixed_part(solutions_of(whole), Options())["start"] == "lazyss select run.npz"
    assert not fixed_part(solutions_of(select(whole, 5)), Options())["shell"]


def test_a_switch_that_is_off_and_a_zero_are_written_out():
    options = Options(ideal=0, normalize=False, trim_outliers=False)
    command = fixed_part(solutions_of(read_solutions("run.npz")), options)["start"]
    assert command == "lazyss select run.npz --ideal 0 --no-normalize --no-trim-outliers"
