"""`lazyss info` shows all that is left out."""

import json

SHEET = """Beam study
name,cost,mass,Valid,cv
,EUR,kg,,
A,1.5,9,True,0
# B,2,2,True,0
C,2.5,4,False,0
name,cost,mass,Valid,cv
D,8,2,True,0.5
E,,1,True,0
Total,12,16,,

Source: tests of 2024
"""


def test_each_line_is_a_candidate_or_has_a_reason(lazyss, tmp_path):
    (tmp_path / "t.csv").write_text(SHEET)
    facts = json.loads(lazyss("info", "t.csv", "--json")[0])
    assert [entry["lines"] for entry in facts["left_out"][:6]] == [[1], [3], [5], [7], [10], [12]]
    assert [entry["rows"] for entry in facts["left_out"][6:]] == [[1], [2], [3]]
    assert (facts["rows"], facts["feasible_and_finite"]) == (4, 1)
    assert [column["name"] for column in facts["columns"]] == SHEET.split()[2].split(",")
    shown = lazyss("info", "t.csv")[0]
    assert "line 10: totals" in shown and "data row 1: failed" in shown
