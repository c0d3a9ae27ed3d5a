"""Which column is what, and that every guess is said."""

import ast
import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from pymoo.core.population import Population

from pymoo_lazyss import GuessWarning, LazyssWarning, ReadError, select

FREE = "point,latency,accuracy,width\nP1,39.1,0.87,288\nP2,73.9,0.93,512\nP3,15.8,0.82,128\n"


def frame(text):
    return pd.read_csv(io.StringIO(text))


def test_a_guess_is_one_warning_that_naming_silences(read):
    for work in (lambda: select(frame(FREE), 2), lambda: select(read(FREE), 2)):
        with pytest.warns(LazyssWarning) as caught:
            assert work().maximize is None
        (message,) = [str(warning.message) for warning in caught]
        assert "latency (min), accuracy (min), width (min)" in message
        assert "objectives=" in message and "maximize=" in message
    with pytest.warns(LazyssWarning, match=r"accuracy \(max\).*objectives= \(--objectives\)$"):
        select(frame(FREE), 2, maximize="accuracy")
    for maximize in ("accuracy", False):
        assert len(select(frame(FREE), 1, objectives="latency,accuracy", maximize=maximize)) == 1


@pytest.mark.parametrize("name", ["accuracy", "Efficiency [%]", "netProfit", "val_acc", "F1", "R2"])
def test_minimising_a_gain_warns_and_flips_nothing(name):
    table = pd.DataFrame({"cost": [1.5, 2.5], name: [0.2, 0.9]})
    with pytest.warns(LazyssWarning, match="may be meant to be maximised"):
        assert select(table, 2).indices.tolist() == [0]


@pytest.mark.parametrize("name", ["neg_profit", "1 - accuracy", "efficiency loss", "acceleration"])
def test_a_loss_is_minimised_quietly(name):
    assert len(select(pd.DataFrame({"cost": [1.5, 2.5], name: [0.2, 0.9]}), 2)) == 1


@pytest.mark.parametrize(
    ("header", "objectives", "design"),
    [
        (
            "in:Run,in:Glass,out:Glare,out:Energy",
            ("out:Glare", "out:Energy"),
            {"Run": 8, "Glass": 3},
        ),
        ("input_pv,input_n,CO2 [kt],Cost", ("CO2 [kt]", "Cost"), {"pv": 8, "n": 3}),
        ("Param a,param_b,loss,time", ("loss", "time"), {"a": 8, "b": 3}),
        ("id,config/lr,output_a,output_b", ("output_a", "output_b"), {"lr": 3}),
        ("id,run,input_power,cost", ("input_power", "cost"), None),
        ("id,run,Params (M),cost", ("Params (M)", "cost"), None),
        ("id,run,obj_p95,obj_l1", ("obj_p95", "obj_l1"), None),
    ],
)
def test_prefixes(read, header, objectives, design):
    table = read(f"{header}\n8,3,0.5,1.5\n")
    assert (table.objective_names, table.F.tolist()) == (objectives, [[0.5, 1.5]])
    assert (table.X if design is None else table.X[0]) == design


@pytest.mark.parametrize("cell", ["~12", "12.5 kWh/m2", "1.2 ± 0.1", "Rp 1850"])
def test_nearly_numbers_are_not_dropped_in_silence(read, cell):
    with pytest.warns(LazyssWarning, match="'energy' was left out"):
        read(f"name,a,b,energy\nA,1.5,2.5,{cell}\n")


def test_labels_and_dates_are_dropped_quietly(read):
    for day in ("2026-03-04", "31.01.2026", "31 Jan 2026"):
        text = f"name,a,b,day,code,took\nRun 3,1.5,2.5,{day},E-12,0 days 00:00:01\n"
        assert read(text).objective_names == ("a", "b")


def test_a_constraint_of_unknown_sign_is_no_objective(read):
    with pytest.warns(LazyssWarning, match="constr1 ruled out no row"):
        assert read("a,b,constr1\n1.5,2.5,-3\n").objective_names == ("a", "b")


@pytest.mark.parametrize(
    "text",
    [
        "f1,f2,g1\n0,0,nan\n1,1,-1\n",
        "f1,f2,cv\n0,0,\n1,1,0\n",
        "f1,f2,g1,feasible\n0,0,nan,True\n1,1,-1,True\n",
        'values_0,values_1,system_attrs_constraints,state\n0,0,"(nan,)",COMPLETE\n1,1,[0],COMPLETE\n',
        "values_0,values_1,constraints_a,state\n0,0,,COMPLETE\n1,1,0,COMPLETE\n",
    ],
)
@pytest.mark.filterwarnings("ignore:1 complete trials lack")
def test_a_constraint_that_is_nan_is_not_met(read, text):
    population = Population.new(F=np.array([[0.0, 0], [1, 1]]), G=np.array([[np.nan], [0]]))
    for source in (read(text, maximize=False), frame(text), population):
        assert select(source, 2, maximize=False).indices.tolist() == [1]


def test_an_error_suggests_only_what_it_believes(read):
    text = "number,values_f1,values_l1,params_a,params_b,state\n0,0.1,3.5,0.5,0.3,COMPLETE\n"
    with pytest.raises(ReadError, match=r"mean 'values_l1'.*--objectives values_f1,values_l1\)"):
        read(text, "f1,value_l1_")
    with pytest.raises(ReadError, match=r"objectives= \(--objectives\)$"):
        read(FREE, "speed,width")


def test_info_gives_each_role_and_its_reason(lazyss, tmp_path):
    (tmp_path / "t.csv").write_text("id,x1,cost,life,g1\n1,0.5,1.5,2.5,-1\n2,0.6,2.5,3.5,-1\n")
    facts = json.loads(lazyss("info", "t.csv", "--maximize", "life", "--json")[0])
    roles = ["other", "variable", "objective", "objective", "constraint"]
    assert [column["role"] for column in facts["columns"]] == roles
    assert (facts["maximize"], facts["nondominated"]) == ([False, True], 2)
    assert "objective, maximised  a guess" in lazyss("info", "t.csv", "--maximize", "3")[0]


def test_every_guess_beyond_a_bare_front_is_said(read):
    rng = np.random.default_rng(0)

    def text(F):
        return "\n".join(" ".join(map(str, row)) for row in F)

    assert read(text(rng.random((9, 3)))).F.shape == (9, 3)
    with pytest.warns(LazyssWarning, match="objectives="):
        assert read(text(rng.random((9, 4)) * [1, 0, 1, 1])).F.shape == (9, 4)  # 0 is no index
    with pytest.warns(LazyssWarning) as caught:
        read(text(rng.random((3, 200))))
    assert "transpose" in str(caught[0].message)


def test_numbers_beside_the_usual_names_may_be_objectives(read):
    text = "generation,var_x0,obj_1,obj_2,risk\n0,0.3,1.5,2.5,0.1\n"
    with pytest.warns(LazyssWarning, match="numbers in 'risk' were left out"):
        assert read(text).objective_names == ("obj_1", "obj_2")
    assert read(text, "obj_1,obj_2").X.tolist() == [[0.3]]


def test_a_column_that_has_mostly_failed_is_not_dropped_in_silence(read):
    with pytest.warns(LazyssWarning, match="'life' was left out"):
        read("a,b,life\n1.5,2,broke\n2.5,1,broke\n3.5,0.5,12.5\n")


@pytest.mark.parametrize(
    ("name", "bad", "good"), [("Valid", False, True), ("is_valid", 0, 1), ("failed", "yes", "no")]
)
def test_a_verdict_rules_out_rows(read, name, bad, good):
    text = f"a,{name},b\n0.5,{bad},0.5\n1.5,{good},1.5\n"
    for source in (read(text), frame(text)):
        subset = select(source, 2)
        assert (subset.indices.tolist(), subset.set_aside["failed"]) == ([1], 1)


@pytest.mark.parametrize(
    ("name", "bad", "good"),
    [
        *[("Status", " timed out", "no error"), ("converged", False, True), ("sim_crashed", 1, 0)],
        *[("state", "PRUNED", "COMPLETE"), ("status", "OOM", "ok"), ("ending", "killed", "done")],
        *[("timeout", True, False), ("exit_code", 137, 0), ("max_violation", 3.5, -1)],
        *[("error", "mesh too coarse", ""), ("valid", "unsure", "yes")],
    ],
)
def test_another_status_warns_with_the_limit_that_settles_it(tmp_path, name, bad, good):
    (path := tmp_path / "t.csv").write_text(f"a,{name},b\n0.5,{bad},0.5\n1.5,{good},1.5\n")
    for source in (path, pd.read_csv(path)):
        with pytest.warns(GuessWarning, match=name) as caught:
            assert select(source, 2, objectives="a,b").indices.tolist() == [0]
        where = ast.literal_eval(re.search(r"where=(\[.*\])", str(caught[0].message))[1])
        assert select(source, 2, objectives="a,b", where=where).indices.tolist() == [1]


@pytest.mark.parametrize(("bad", "usual"), [("abgebrochen", "fertig"), (0, 1), (1, 0), (500, 200)])
def test_among_unknown_statuses_the_usual_one_is_success(read, bad, usual):
    text = f"a,b,status\n0.5,0.5,{bad}\n1.5,2.5,{usual}\n2.5,1.5,{usual}\n"
    with pytest.warns(GuessWarning, match=f"1 of the rows as '{bad}'"):
        read(text, "a,b")
    assert len(read(text.replace(f",{bad}\n", f",{usual}\n"), "a,b")) == 3


def test_a_setting_or_a_measurement_is_no_status(read):
    assert len(read("a,b,timeout,error,result\n1.5,2,60,0.2,7\n2.5,1,300,0.1,9\n", "a,b")) == 2


def test_times_of_completion_are_no_status(read):
    assert len(read("a,b,completed\n1.5,2,9 May\n2.5,1,3 June\n3.5,0,4 June\n", "a,b")) == 3


def test_a_row_of_units_is_no_trial(read):
    rows = ["number,values_0,values_1,params_a,state", "no.,cycles,kg,turns,(text)"]
    rows += ["0,1.5,2.5,0.1,COMPLETE", "1,,,0.2,FAIL", "2,2.5,1.5,0.3,COMPLETE"]
    subset = select(read("\n".join(rows), maximize=False), 2)
    assert (subset.indices.tolist(), subset.set_aside["failed"]) == ([0, 2], 1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name;cost;mass;ver\nA;1.250;9,5;1.2\nB;850;15;1.3\n", "decimal mark.*objectives="),
        ("f1,f2,feasible\n1.5,9,yes\n2,5,maybe\n", "'maybe'.*true or false, yes or no"),
        ("cost,mass,cv\n1.5,9,0.12\n2.5,5,0.07\n", r"'cv' \(if above 0\).*rename it"),
    ],
)
def test_an_error_names_the_way_out(read, text, words):
    with pytest.raises(ValueError, match=words):
        select(read(text), 2)


def test_an_outcome_may_still_be_an_objective(read):
    assert read("cost,success\n1.5,0\n2.5,1\n", maximize="success").maximize == (False, True)
