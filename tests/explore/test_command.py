"""The command that the page shows for its rows."""

import pytest

from pymoo_lazyss import read_solutions, select
from pymoo_lazyss.explore.command import command_for
from pymoo_lazyss.subset import selection_of
from pymoo_lazyss.views import solutions_of

pytestmark = pytest.mark.usefixtures("lazyss")  # for its folder with run.npz


def shown_for(source, **options):
    selection = selection_of(select(source, 3, **options))
    return command_for(solutions_of(source), selection, rename=str)["text"]


def test_only_a_whole_file_is_named():
    whole = read_solutions("run.npz")
    assert shown_for(whole) == "lazyss select run.npz -k 3"
    assert shown_for(select(whole, 5)) == "select(source, k=3)"


def test_a_switch_that_is_off_and_a_zero_are_written_out():
    command = shown_for(read_solutions("run.npz"), ideal=0, normalize=False, trim_outliers=False)
    assert command == "lazyss select run.npz -k 3 --ideal 0 --no-normalize --no-trim-outliers"
