import itertools

import matplotlib.pyplot as plt
import nbclient
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from pymoo_lazyss import UnboundedArchive, compare, select
from pymoo_lazyss.problems import sample_front


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def archive_of(n_obj):
    names = ["yield (%)", *(f"deflection at point {i} (mm)" for i in range(1, n_obj))]
    archive = UnboundedArchive(names=names, maximize=names[0])
    scales = [-1, *(10.0 ** (i % 7 - 2) for i in range(1, n_obj))]
    archive.add(sample_front("dtlz2", 300, n_obj) ** 1.5 * scales)
    return archive


def labels_of(axes):
    ticks = axes.get_xticklabels() if not axes.get_yticks().size else []
    return [text for text in (*axes.texts, *axes.artists, *ticks, axes.title) if text.get_text()]


@pytest.mark.parametrize("n_obj", [2, 3, 5, 10, 20])
def test_picks_are_numbered_and_no_label_overlaps_or_is_clipped(n_obj):
    archive = archive_of(n_obj)
    population = archive.F[:12]
    for figure in (select(archive, 12).plot(), compare(population, archive=archive).plot()):
        figure.canvas.draw()
        labels = labels_of(figure.axes[0])
        assert set(map(str, range(1, 13))) <= {label.get_text() for label in labels}
        boxes = [label.get_window_extent() for label in labels]
        assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
        drawn = figure.get_tightbbox()
        assert (drawn.min >= 0).all()
        assert (drawn.max <= figure.get_size_inches()).all()


def test_numbers_stand_at_their_picks_and_axes_give_directions():
    subset = select(archive_of(2), 6)
    axes = subset.plot().axes[0]
    at = {label.get_text(): label.xy for label in labels_of(axes)}
    assert [list(at[str(n)]) for n in subset.explain()["pick"]] == subset.F.tolist()
    assert axes.get_xlabel() == "yield (%) (max)"
    assert axes.get_ylabel() == "deflection at point 1 (mm) (min)"


@pytest.mark.parametrize("pf", [None, sample_front("dtlz2", 200, 3)], ids=["archive", "front"])
def test_curves_end_at_the_tables_scores_and_mark_the_population(run, pf):
    comparison = compare(run, 7, pf=pf)
    for axes, name in zip(comparison.plot().axes[1::2], comparison.subsets, strict=True):
        curve, mark = (line.get_ydata() for line in axes.lines)
        assert curve[-1] == pytest.approx(comparison.scores[name][name])
        assert np.unique(mark).tolist() == [comparison.scores["population"][name]]


def test_a_notebook_shows_a_figure_once_and_a_subset_as_a_table(monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    start = "from pymoo_lazyss import select\nsubset = select([[1, 3], [2, 2], [3, 1]], 2)\n"
    notebook = new_notebook(cells=[new_code_cell(start + "subset.plot()"), new_code_cell("subset")])
    nbclient.NotebookClient(notebook, timeout=120).execute()
    plot, table = (cell.outputs for cell in notebook.cells)
    assert sum("image/png" in output.get("data", {}) for output in plot) == 1
    assert "stands_for" in table[0]["data"]["text/html"]
