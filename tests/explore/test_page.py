"""The page in a real Chromium."""

import io
import json
import os
import shutil
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from pymoo_lazyss import select
from pymoo_lazyss.problems import sample_front

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="the page's tests need chromium on PATH")
MARKUP = "</script><img src=x onerror=alert(1)>"
NAMES = ["cost", f"it's {MARKUP} $(false)", "yield"]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser):
    """Fails the test on a console error, a dialog, or a request to anywhere else."""
    page, faults = browser.new_page(viewport={"width": 1300, "height": 900}), []

    def check(route):
        if route.request.url.startswith(("http://127.0.0.1:", "file:")):
            route.continue_()
        else:
            faults.append(route.request.url)
            route.abort()

    page.context.route("**/*", check)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    yield page
    page.close()
    assert not faults


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = pd.DataFrame(sample_front("dtlz2", 500, 3) * [1000, 20, -1], columns=NAMES)
    frame["material"] = np.resize(["steel", 'cast "iron"', MARKUP], 500)
    frame.insert(0, "label", [f"=design {row} {MARKUP}" for row in range(500)])
    frame.to_csv("my designs.csv", index=False)
    return frame


ARGUMENTS = ["my designs.csv", "-k", "5", "--objectives", ",".join(NAMES), "--maximize", "yield"]


def pick(source, k, indicator="hv", **options):
    return select(source, k, indicator, objectives=NAMES, maximize="yield", **options)


def rows_of(page):
    lines = page.locator("#picks tr[data-row]:not(.outside)")
    return lines.evaluate_all("lines => lines.map(line => +line.dataset.row)")


def answered(page, action):
    before = page.get_attribute("body", "data-answered")
    action()
    expect(page.locator("body")).not_to_have_attribute("data-answered", before, timeout=60_000)


def drag(page, handle, start, end):
    box = handle.bounding_box()
    spots = [(box["x"] + box["width"] * x, box["y"] + box["height"] * y) for x, y in (start, end)]
    page.mouse.move(*spots[0])
    page.mouse.down()
    page.mouse.move(*spots[1], steps=3)
    answered(page, page.mouse.up)


def brush(page, axis, top, bottom):
    drag(page, page.locator("[data-axis]").nth(axis), (0.5, top), (0.5, bottom))


def set_k(page, k):
    page.fill("#k", str(k))
    page.press("#k", "Enter")


def rows_by_command(page, **names):
    command = page.inner_text("#command")
    if command.startswith("select("):
        return eval(command, {"select": select, **names}).indices.tolist()
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    output = subprocess.check_output(
        f"{command} --json", shell=True, env=os.environ | {"PATH": path}
    )
    return json.loads(output)["indices"]


@pytest.fixture
def url(table):
    command = [sys.executable, "-m", "pymoo_lazyss", "explore", *ARGUMENTS, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield next(word for word in process.stdout.readline().split() if "://" in word)
        finally:
            process.send_signal(signal.SIGINT)
    assert process.returncode == 0


def test_from_the_command_to_a_download(page, table, url):
    page.goto(url)
    assert rows_of(page) == pick(table, 5).indices.tolist() == rows_by_command(page)

    brush(page, 0, 0.5, 1.0)
    limit = page.inner_text("#limits button").removesuffix(" \N{MULTIPLICATION SIGN}")
    assert limit.startswith("cost <= ")
    assert 450 < float(limit.split()[-1]) < 550
    assert rows_of(page) == pick(table, 5, where=limit).indices.tolist()

    answered(page, lambda: set_k(page, 8))
    pinned = rows_of(page)[-1]
    # Not check(): it clicks again if the answer has redrawn the table by the time it looks.
    answered(page, page.locator("#picks tr[data-row] input").last.click)
    expect(page.locator(f"tr[data-row='{pinned}'] input")).to_be_focused()
    assert page.locator("#picks input:checked").count() == 1
    answered(page, lambda: set_k(page, 3))
    answered(page, lambda: page.select_option("#indicator", "igd+"))
    expected = pick(table, 3, "igd+", where=limit, keep=[pinned]).indices.tolist()
    assert rows_of(page) == expected == rows_by_command(page)

    with page.expect_download() as download:
        page.click("#download")
    saved = pd.read_csv(io.BytesIO(download.value.path().read_bytes()))
    np.testing.assert_allclose(saved[NAMES], table.loc[expected, NAMES])
    assert not saved["label"].str.startswith("=").any()


def test_names_and_cells_stay_text_on_the_page_and_in_the_command(page, table, url):
    page.goto(url)
    assert NAMES[1] in page.inner_text("#picks thead")
    assert f"=design {rows_of(page)[0]} {MARKUP}" in page.inner_text("#picks tbody")
    page.click("#more summary")
    page.get_by_label("material").first.check()
    brush(page, 1, 0.0, 0.6)
    brush(page, 3, 0.0, 0.3)
    assert set(table["material"][rows_of(page)]) == {"steel"}
    assert rows_of(page) == rows_by_command(page)
    assert not page.locator("img").count()


def test_the_saved_page_filters_offline_and_shows_the_command(page, table, lazyss, tmp_path):
    lazyss("select", *ARGUMENTS, "-o", "page.html")
    page.context.set_offline(True)
    page.goto((tmp_path / "page.html").as_uri())
    saved = rows_of(page)
    assert saved == pick(table, 5).indices.tolist()
    brush(page, 0, 0.5, 1.0)
    limit = page.inner_text("#limits button").removesuffix(" \N{MULTIPLICATION SIGN}")
    inside = [row for row in saved if table["cost"][row] <= float(limit.split()[-1])]
    assert rows_of(page) == inside != saved
    assert rows_by_command(page) == pick(table, 5, where=limit).indices.tolist()


def test_a_run_in_memory_is_sampled_linked_and_shown_as_python(page):
    F = sample_front("dtlz2", 5000, 3)
    subset = select(F, 6, where="f3 < 0.9", ref_point=[2, 2, 3])
    with subset.explore(browser=False, wait=False) as server:
        page.goto(server.url)
        assert f"a sample of 3,000 of {subset.n_candidates:,}" in page.inner_text("#key")
        page.hover("#picks tr[data-pick='2']")
        hot = page.locator(".hot").evaluate_all("nodes => nodes.map(node => node.dataset.pick)")
        assert hot == ["2"] * 3
        page.select_option("#up", "f3")
        drag(page, page.locator("#scatter .handle"), (0.3, 0.3), (0.7, 0.8))
        assert page.locator("#parallel .brush").count() == 2
        assert rows_of(page) == rows_by_command(page, source=F) != subset.indices.tolist()

        brush(page, 1, 0.0, 0.06)
        assert "the nearest" in page.inner_text("#status")
        assert page.is_disabled("#download")
        answered(page, lambda: page.click("#clear"))
        assert rows_of(page) == subset.indices.tolist()


def test_a_late_answer_never_overwrites_a_newer_one(page, run):
    with select(run, 5).explore(browser=False, wait=False) as server:
        page.goto(server.url)
        assert "final population (20)" in page.inner_text("#key")
        held = []
        page.route("**/select?*", lambda route: held.append((route, route.fetch())), times=1)
        set_k(page, 9)
        while not held:
            page.wait_for_timeout(20)
        answered(page, lambda: set_k(page, 2))
        with page.expect_request_finished():
            held[0][0].fulfill(response=held[0][1])
        page.wait_for_timeout(100)
        assert len(held[0][1].json()["rows"]) == 9
        assert rows_of(page) == select(run, 2).indices.tolist()
