from pymoo_lazyss import LazyssWarning
from pymoo_lazyss.notices import Notice, gathered, give_for_runs


def test_one_cause_in_several_runs_is_given_once_and_counts_the_others():
    runs = [(f"run {i}", [Notice(LazyssWarning, "{n} rows", {"n": i + 5})]) for i in range(3)]
    with gathered() as said:
        give_for_runs(runs)
        give_for_runs(runs[1:2])
    assert [notice.facts for notice in said] == [{"n": 5}, {"n": 6}]
    assert [notice.about for notice in said] == ["run 0 and 2 more", "run 1"]
