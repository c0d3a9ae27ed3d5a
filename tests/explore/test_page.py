"""The page in a real Chromium."""

import json
import re
import shlex
import shutil
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from pymoo_lazyss import select
from pymoo_lazyss.problems import sample_front
from pymoo_lazyss.search.progress import Progress

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="the page's tests need chromium on PATH")
MARKUP = "</script><img src=x onerror=alert(1)>"
NAMES = ["cost", "mass", f"it's {MARKUP} $(false)"]
PATIENCE = 60_000  # milliseconds, for a busy machine
# A job in the background inherits SIGINT as ignored.
COMMAND = """import signal; signal.signal(signal.SIGINT, signal.default_int_handler)
from pymoo_lazyss.cli import main; main()"""
# Labels that overlap or leave their chart, and anything that is wider than the window.
FAULTS_OF_LAYOUT = """() => {
  const faults = [];
  for (const svg of document.querySelectorAll(".chart svg")) {
    const frame = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll("text")]
      .map((text) => [text.textContent, text.getBoundingClientRect()]);
    labels.forEach(([text, a], i) => {
      const beyond = [frame.left - a.left, a.right - frame.right];
      beyond.push(frame.top - a.top, a.bottom - frame.bottom);
      if (Math.max(...beyond) > 1 || text.includes("…")) faults.push(`cut off: ${text}`);
      for (const [other, b] of labels.slice(0, i)) {
        const width = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        const height = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        if (width > 1 && height > 2) faults.push(`overlap: ${text}, ${other}`);
      }
    });
  }
  if (document.documentElement.scrollWidth > innerWidth) faults.push("too wide");
  return faults;
}"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser):
    """Fails the test on a console error, a dialog, or a request to anywhere else."""
    page, faults = browser.new_page(viewport={"width": 1366, "height": 1000}), []
    page.set_default_timeout(PATIENCE)
    page.context.route(
        re.compile(r"^(?!http://127\.0\.0\.1:|file:)"),
        lambda route: (faults.append(route.request.url), route.abort()),
    )
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    yield page
    page.close()
    assert not faults


@pytest.fixture
def table(lazyss):
    frame = pd.DataFrame(sample_front("dtlz2", 60, 3) * [1000, 20, -1], columns=NAMES)
    frame["material"] = np.resize(["steel", 'cast "iron"', MARKUP], len(frame))
    frame.insert(0, "label", [f"=design {row} {MARKUP}" for row in range(len(frame))])
    frame.to_csv("my designs.csv", index=False)
    return frame


@pytest.fixture
def url(table, tmp_path):
    reading = ["--objectives", ",".join(NAMES), "--maximize", NAMES[2]]
    words = ["explore", str(tmp_path / "my designs.csv"), *reading, "--no-browser"]
    command = [sys.executable, "-c", COMMAND, *words]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield next(word for word in process.stdout.readline().split() if "://" in word)
        finally:
            process.send_signal(signal.SIGINT)
    assert process.returncode == 0


def rows_of(page, table="picks"):
    lines = page.locator(f"#{table} tbody tr")
    return lines.evaluate_all("lines => lines.map(line => +line.dataset.row)")


def settled(page):
    page.wait_for_selector("body[data-answered]:not(.busy)")
    return rows_of(page)


def rows_by_call(page, source):
    return eval(page.inner_text("#command"), {"select": select, "source": source}).indices.tolist()


def tab_to(page, selector, key="Tab"):
    for _ in range(60):
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
        page.keyboard.press(key)
    raise AssertionError(f"{key} does not lead to {selector}")


def enter(page, text):
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def drag(page, handle, start, end):
    box = handle.evaluate("handle => handle.getBoundingClientRect().toJSON()")
    spots = [(box["x"] + box["width"] * x, box["y"] + box["height"] * y) for x, y in (start, end)]
    page.mouse.move(*spots[0])
    page.mouse.down()
    page.mouse.move(*spots[1], steps=2)
    page.mouse.up()
    return settled(page)


def test_a_decision_by_keyboard_alone(page, table, url, lazyss, tmp_path, capsys):
    def by_command():
        words = shlex.split(page.inner_text("#command"))[1:]
        return json.loads(lazyss(*words, "--json")[0])["indices"]

    def check(**options):
        expected = select(table, objectives=NAMES, maximize=NAMES[2], **options).indices.tolist()
        assert settled(page) == expected == by_command()
        return expected

    page.goto(url)
    check(**(asked := {"k": 5}))
    tab_to(page, "#limit-column")
    page.keyboard.type("mass")
    tab_to(page, "#limit-value")
    enter(page, "10")
    check(**(asked := asked | {"where": "mass <= 10"}))
    tab_to(page, "[aria-label='Weight of cost']")
    enter(page, "3")
    rows = check(**(asked := asked | {"weights": {"cost": 3}}))
    other = int(table.index[table["mass"] <= 10].difference(rows)[0])
    tab_to(page, "#pin-row")
    enter(page, str(other))
    pinned = check(**(asked := asked | {"keep": [other]}))
    went = page.locator("#picks tfoot tr").evaluate_all("all => all.map(one => +one.dataset.row)")
    assert set(went) == set(rows) - set(pinned)
    assert page.locator("#picks small").count() == len(went) > 0

    tab_to(page, "#by-k", "Shift+Tab")
    page.keyboard.press("ArrowDown")
    fewest = check(**asked | {"k": None, "within": 0.05, "indicator": "epsilon"})
    page.keyboard.press("Control+z")
    assert settled(page) == pinned == by_command()
    page.reload()
    assert settled(page) == pinned == by_command()
    assert page.input_value("#limits input") == "10"
    for button, expected in (("#redo", fewest), ("#undo", pinned)):
        tab_to(page, button, "Tab" if button == "#redo" else "Shift+Tab")
        page.keyboard.press("Enter")
        assert settled(page) == expected

    address = page.url.split("#")[1]
    turned = select(table, 5, objectives=NAMES[::-1], maximize=NAMES[2])
    with turned.explore(browser=False, wait=False) as server:
        page.goto(f"{server.url}#{address}")
        settled(page)
        assert [page.get_by_label(f"Weight of {n}").input_value() for n in NAMES] == ["3", "1", "1"]
    capsys.readouterr()  # the second server's address
    page.goto(f"{url}#{address}")
    assert settled(page) == pinned

    for button, name in (("#download", "picks.csv"), ("#sheet", "sheet.html")):
        tab_to(page, button)
        with page.expect_download() as download:
            page.keyboard.press("Enter")
        download.value.save_as(tmp_path / name)
    saved = pd.read_csv("picks.csv")
    np.testing.assert_allclose(saved[NAMES], table.loc[pinned, NAMES])
    assert not saved["label"].str.startswith("=").any()
    assert tmp_path.name not in (tmp_path / "sheet.html").read_text("utf-8")
    page.context.set_offline(True)
    page.goto((tmp_path / "sheet.html").as_uri())
    assert rows_of(page) == pinned == by_command()
    for text in ("mass <= 10", "cost: 3", f"row {other}", NAMES[2], table["label"][other]):
        assert text in page.inner_text("body")
    assert not page.locator("img").count()


@pytest.mark.parametrize("options", [{"indicator": "epsilon"}, {"refine": True}])
def test_pinning_a_pick_changes_nothing_else(page, options):
    F = sample_front("dtlz2", 60, 3)
    with select(F, 5, **options).explore(browser=False, wait=False) as server:
        page.goto(server.url)
        before = settled(page)
        page.locator("#picks tbody input").nth(3).click()
        expect(page.locator(f"#picks tr[data-row='{before[3]}'] input")).to_be_focused()
        assert settled(page) == before == rows_by_call(page, F)
        page.reload()
        assert settled(page) == before
        page.fill("#k", "1")
        page.keyboard.press("Enter")
        assert settled(page) == [before[3]] == rows_by_call(page, F)
        page.press("#pins button", "Enter")
        settled(page)
        page.keyboard.press("Control+z")
        assert page.locator("#pins button").count() == 1


def test_dragging_and_pointing(page):
    F = sample_front("dtlz2", 4000, 3) * 43
    frame = pd.DataFrame(F, columns=["f1", "f2", "f3"]).assign(x1=np.resize(["a b", "c"], len(F)))
    frame = frame.assign(**{name: [f"{name} {row}" for row in frame.index] for name in "uvw"})
    frame["year"] = 2000 + frame.index % 40
    subset = select(frame, 4, "distance", objectives="f1,f2,f3")
    with subset.explore(browser=False, wait=False) as server:
        page.goto(server.url)
        assert "a sample of 3,000 of 4,000" in page.inner_text("#key")
        page.click("#more summary")
        for name in ("w", "year"):
            page.check(f"#axes [value={name}]")
        assert f"w {subset.indices[0]}" in page.inner_text("#picks-tables")
        assert "2010" in page.locator("#parallel text").all_text_contents()
        page.locator("#picks tbody button").nth(2).click()
        members = rows_of(page, "members-list")
        gaps = ((subset.F[:, None] - F[members]) / np.ptp(F, axis=0)).max(axis=2)
        assert gaps.argmin(axis=0).tolist() == [2] * 15

        page.locator("#scatter .handle").click(position={"x": 130, "y": 130})
        pinned = settled(page)[0]
        assert pinned not in subset.indices
        assert page.inner_text("#pins").split()[1] == str(pinned)
        rows = drag(page, page.locator("[data-axis=f1]"), (0.5, 0.83), (0.5, 0.999))
        most = float(page.input_value("#limits input"))
        assert most % 0.5 == 0
        assert F[rows, 0].max() <= most < F[pinned, 0]
        assert str(pinned) in page.inner_text("#status .note")
        assert rows == rows_by_call(page, frame)

        page.fill("#limits input", "-1")
        page.keyboard.press("Enter")
        assert settled(page) == rows
        assert page.is_visible("#status .error")
        assert page.is_disabled("#sheet")
        page.click("#limits button")
        assert settled(page)[0] == pinned
        page.click("#pins button")
        settled(page)
        rows = drag(page, page.locator("[data-axis=x1]"), (0.5, 0.6), (0.5, 0.9))
        assert set(frame["x1"][rows]) == {"a b"}
        rows = drag(page, page.locator("#scatter .handle"), (0.3, 0.3), (0.7, 0.8))
        assert page.locator("#limits .limit").count() == 5
        assert rows == rows_by_call(page, frame)


def test_long_work_shows_progress_and_is_ended_by_stop_or_by_a_newer_request(page, run):
    subset, ended = select(run, 5), threading.Semaphore(0)
    again = subset._again

    def slow_for_500(options):
        deadline = time.monotonic() + PATIENCE / 500
        if options.k == 500:
            try:
                with Progress(4, False, "test") as progress:
                    progress.step()
                    while time.monotonic() < deadline:
                        time.sleep(0.01)
                        progress.pulse()
            finally:
                ended.release()
        return again(options)

    subset._again = slow_for_500
    with subset.explore(browser=False, wait=False) as server:
        page.goto(server.url)
        for k in (5, 2):
            page.fill("#k", "500")
            page.keyboard.press("Enter")
            page.wait_for_selector("#progress[value='0.25']")
            page.click("#sheet" if k == 5 else "#download")
            if k == 5:
                page.keyboard.press("Escape")
            else:
                with page.expect_download() as download:
                    page.fill("#k", "2")
                    page.keyboard.press("Enter")
                assert len(pd.read_csv(download.value.path())) == 2
            assert ended.acquire(timeout=PATIENCE / 1000)
            assert settled(page) == select(run, k).indices.tolist()
            assert page.input_value("#k") == str(k)
        page.goto("about:blank")
        page.goto(f"{server.url}#%7B%22limits")
        assert settled(page) == subset.indices.tolist()


def test_the_table_sorts_and_tells_values_apart(page, tmp_path):
    t = np.linspace(0, 1, 6)
    values = {"f1": 12_500_000 + 4 * np.arange(6), "f2": 1 + 1e-9 * (1 - t), "f3": 10.0 ** (-9 * t)}
    frame = pd.DataFrame(values).assign(x1=2**60 + np.arange(6), x2=[np.inf, np.nan, 1, 2, 3, 1e17])
    select(frame, 6, trim_outliers=False).save(tmp_path / "sheet.html")
    page.goto((tmp_path / "sheet.html").as_uri())
    for expected in ([5, 4, 3, 2, 1, 0], [0, 1, 2, 3, 4, 5]):
        page.get_by_role("button", name="f2 (min)").press("Enter")
        assert rows_of(page) == expected
    cells = [line.split("\t") for line in page.locator("#picks tbody tr").all_inner_texts()]
    f1, f2, f3, x1, x2 = (
        [cell.strip() for cell in part] for part in list(zip(*cells, strict=True))[2:7]
    )
    assert f1 == [f"{value:,}" for value in frame["f1"]]
    assert x1 == list(map(str, frame["x1"]))
    assert x2 == ["inf", "", "1", "2", "3", f"{10**17:,}"]
    assert len(set(f2)) == len(set(f3)) == 6
    written = "(all) => all.map(writerFor({}, all))"
    close = [1000.00061, 1000.00003, 1000.00098, 1000.00072]
    assert page.evaluate(written, close) == ["1,000.0006", "1,000.0000", "1,000.0010", "1,000.0007"]

    for row, text in enumerate(["inf", "n/a"]):  # on the last, level axis, at their own labels
        tick = page.locator("#parallel text", has_text=re.compile(f"^{text}$")).locator("tspan")
        pick = page.locator(f"#picks tr[data-row='{row}']").get_attribute("data-pick")
        line = page.locator(f"#parallel [data-pick='{pick}'] .line").get_attribute("d")
        assert line.count("L") == 4
        assert float(re.split("[L,]", line)[-2]) == pytest.approx(
            float(tick.get_attribute("x")), abs=5
        )


@pytest.mark.parametrize(("n_obj", "k"), [(2, 24), (3, 50), (6, 8), (12, 15)])
def test_no_label_overlaps_or_is_cut_off_and_the_sheet_takes_two_pages(page, n_obj, k, tmp_path):
    long = ["total life cycle cost [kEUR]", "peak_stress_at_the_root_fillet", "Jahresenergiebedarf"]
    names = [f"{long[j % 3]} {j}" for j in range(n_obj)]
    F = sample_front("dtlz2", 100, n_obj) * np.resize([4000, 1e-6, 1], n_obj)
    frame = pd.DataFrame(F + np.resize([12_500_000, 0, 0], n_obj), columns=names)
    frame["x1"] = np.resize(["steel", "carbon fibre reinforced"], len(F))
    frame["x2"], frame["x3"] = np.resize([2, 3, 7], len(F)), np.resize([True, False], len(F))
    frame["x4"] = np.resize([np.nan, 0.5, np.inf, 2, -np.inf], len(F))
    subset = select(frame, k, "distance", objectives=names, trim_outliers=False)
    with subset.explore(browser=False, wait=False) as server:
        for width in (1366, 400):
            page.set_viewport_size({"width": width, "height": 800})
            page.goto(server.url)
            assert page.evaluate(FAULTS_OF_LAYOUT) == []
            assert page.locator("#parallel .pick text").count() == (k if k <= 24 else 0)
    subset.save(tmp_path / "sheet.html")
    page.goto((tmp_path / "sheet.html").as_uri())
    assert page.evaluate(FAULTS_OF_LAYOUT) == []
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) in (1, 2)
