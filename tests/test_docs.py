"""The examples, the docstrings and the code in the README and the manual all run."""

import re
import runpy
from importlib.metadata import version

import matplotlib.pyplot as plt
import pytest
from manual import PAGES, ROOT, with_true_output
from versions import has

import pymoo_lazyss
from pymoo_lazyss import problems

SHOWN_WITH_PYMOO = "0.6.2"  # the release whose seeded runs gave the output in the manual


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.mark.parametrize(
    ("scripts", "words"),
    [
        (["demo"], "selected by hypervolume"),
        (["attach_to_minimize", "post_process_archive"], "of the optimum"),
        (["compare_with_population"], "against the true front"),
        (["many_seeds"], "mean rank (Friedman p"),
        (["cluster_study"], "picked from the runs"),
    ],
)
def test_examples(scripts, words, capsys, monkeypatch):
    monkeypatch.setenv("N_SEEDS", "2")
    for script in scripts:
        runpy.run_path(str(ROOT / "examples" / f"{script}.py"), run_name="__main__")
    assert words in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_code_prints_what_the_page_shows(page):
    if ".set_constraint(" in page.read_text("utf-8") and not has(optuna="5.1"):
        pytest.skip("the page is written for optuna>=5.1")
    found = with_true_output(page)
    if (installed := version("pymoo")) != SHOWN_WITH_PYMOO:
        pytest.skip(f"the code ran, but pymoo {installed} may take other random steps")
    assert found == page.read_text("utf-8"), "`make refresh` writes the output into the page"


def test_output_that_is_wrong_or_missing_is_noticed(tmp_path):
    code = "```python\nprint(1 + 1)\n```\n"
    for shown in ("", "\n```text\n3\n```\n"):
        (tmp_path / "page.md").write_text(code + shown)
        assert with_true_output(tmp_path / "page.md") == code + "\n```text\n2\n```\n"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_make_knows_the_targets(page):
    text = page.read_text("utf-8")
    links = re.findall(r"\]\((?!http)([^)#]+)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []
    targets = re.search(r"^\.PHONY:(.*)", (ROOT / "Makefile").read_text(), re.M)[1].split()
    assert set(re.findall(r"(?:^|`)make ([a-z]+)(?=`|$| +#| ARGS)", text, re.M)) <= set(targets)


def test_the_reference_has_every_exported_name():
    text = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/reference/*.md"))
    listed = set(re.findall(r"^\.\. auto\w+:: pymoo_lazyss\.(?:problems\.)?(\w+)$", text, re.M))
    assert listed == {*pymoo_lazyss.__all__, *problems.__all__}


def test_a_script_names_every_picture():
    scripts = [*ROOT.glob("docs/figures/*.py"), ROOT / "benchmarks/reproduce.py"]
    text = "".join(f"{script.name} {script.read_text('utf-8')}" for script in scripts)
    assert [path for path in ROOT.glob("docs/**/*.png") if path.stem not in text] == []
