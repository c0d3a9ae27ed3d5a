"""The examples, the docstrings and the code in the README and the manual all run."""

import re
import runpy
import shlex
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

from pymoo_lazyss.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.mark.parametrize(
    ("scripts", "words"),
    [
        (["demo"], "candidates by hv"),
        (["attach_to_minimize", "post_process_archive"], "of the optimum"),
        (["compare_with_population"], "against the true front"),
        (["many_seeds"], "NSGA-III against NSGA-II"),
        (["cluster_study"], "picked from the runs"),
    ],
)
def test_examples(scripts, words, capsys):
    for script in scripts:
        runpy.run_path(str(ROOT / "examples" / f"{script}.py"), run_name="__main__")
    assert words in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_code_runs_and_its_links_lead_somewhere(page):
    text, names = page.read_text(encoding="utf-8"), {}
    for language, code in re.findall(r"^```(\w*)\n(.*?)^```", text, re.S | re.M):
        if language == "python":
            exec(code, names)
        for line in re.findall(r"^lazyss (.*)", code, re.M) if language == "sh" else ():
            with pytest.raises(SystemExit) as ended:
                main(shlex.split(line, comments=True))
            assert ended.value.code == 0, line
    links = re.findall(r"\]\((?!http)([^)#]+)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []
