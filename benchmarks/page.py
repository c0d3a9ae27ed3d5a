"""How long the page and the summary keep a user waiting. The page needs chromium on PATH."""

import shutil
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path

from harness import Table, arguments, require, timed
from playwright.sync_api import sync_playwright

from pymoo_lazyss import UnboundedArchive, select
from pymoo_lazyss.problems import sample_front

# Milliseconds from the end of a drag to the first frame after the one with the new picks.
_STOPWATCH = """() => {
  window.waited = new Promise((done) => addEventListener("pointerup", (event) => {
    const painted = () => setTimeout(() => done(performance.now() - event.timeStamp));
    new MutationObserver(() => requestAnimationFrame(painted))
      .observe(document.body, { attributeFilter: ["data-answered"] });
  }, { once: true, capture: true }));
}"""
_IDLE_SHARE = 0.1  # of one core: below this, the server has stopped
_SAMPLE_SECONDS = 0.05


def page(n: int) -> None:
    F, archive = sample_front("dtlz2", n, 5), UnboundedArchive()
    archive.add(F, X=F[:, [*range(5), *range(5)]] * 3)
    header = "`select` (s)", "On screen (s)", "Most over `select` (s)", "Saved file (MB)"
    table = Table("page", "Indicator", *header)
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(
            viewport={"width": 1366, "height": 768}
        )
        for indicator in ("hv", "igd+"):
            subset, times = select(archive, 20, indicator, engine="compiled"), []
            subset.save(saved := Path(folder, "page.html"))
            with subset.explore(browser=False, wait=False) as server:
                tab.goto(server.url)
                for top in range(30, 200, 25):
                    box = tab.locator("[data-axis]").first.bounding_box()
                    tab.mouse.move(box["x"] + 9, box["y"] + top)
                    tab.mouse.down()
                    tab.mouse.move(box["x"] + 9, box["y"] + box["height"] - 1)
                    tab.evaluate(_STOPWATCH)
                    tab.mouse.up()
                    waited = tab.evaluate("window.waited") / 1000
                    limit = f"f1 <= {tab.input_value('#limits input')}"
                    again, seconds = timed(partial(select, archive, 20, indicator, where=limit))
                    shown = tab.locator("#picks tbody tr").evaluate_all(
                        "a => a.map(r => +r.dataset.row)"
                    )
                    require(shown == again.indices.tolist(), "the page shows other rows")
                    times.append((seconds, waited))
            selecting, waiting = zip(*times, strict=True)
            medians = map(statistics.median, (selecting, waiting))
            table.row(indicator, *medians, max(b - a for a, b in times), saved.stat().st_size / 1e6)


def cancel(n: int) -> None:
    """The server runs in this process, which does nothing else meanwhile."""
    table = Table("cancel", "Work", "Cores in use before", "Idle after Stop (s)")
    jobs = [("hv", 12, n // 30), ("igd+", 5, n), ("epsilon", 5, n), ("hv-approx", 12, n)]
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for indicator, n_obj, n_rows in jobs:
            F = sample_front("dtlz2", n_rows, n_obj)
            select(F[:300], 3, indicator, engine="compiled")  # compiling cannot be stopped
            first = select(F, 1, indicator, engine="compiled")
            with first.explore(browser=False, wait=False) as server:
                tab.goto(server.url)
                tab.fill("#k", "500")
                tab.keyboard.press("Enter")
                tab.wait_for_selector("#stop")
                before = _cores_in_use(1.0)
                require(tab.is_visible("#stop"), "the work ended before it could be stopped")
                start = time.perf_counter()
                tab.keyboard.press("Escape")
                while _cores_in_use(_SAMPLE_SECONDS) > _IDLE_SHARE:
                    pass
                waited = time.perf_counter() - start
                require(_cores_in_use(1.0) < _IDLE_SHARE, "the work went on after a pause")
            table.row(f"{indicator}, 500 of {n_rows:,}, {n_obj} objectives", before, waited)


def _cores_in_use(seconds: float) -> float:
    start = time.process_time()
    time.sleep(seconds)
    return (time.process_time() - start) / seconds


def summary(n: int) -> None:
    table = Table("summary", "m", "`select` (s)", "Printing (s)", "Share")
    for n_obj in (2, 3, 5):
        F = sample_front("dtlz2", n, n_obj)
        select(F[:5000], 9, engine="compiled")
        subset, selecting = timed(partial(select, F, 100), 3)
        printing = timed(partial(repr, subset))[1]
        table.row(n_obj, selecting, printing, f"{printing / selecting:.0%}")


if __name__ == "__main__":
    chosen = arguments(__doc__, ["page", "cancel", "summary"])
    if "page" in chosen.only:
        page(10_000 if chosen.quick else 100_000)
    if "cancel" in chosen.only:
        cancel(50_000 if chosen.quick else 100_000)
    if "summary" in chosen.only:
        summary(100_000 if chosen.quick else 1_000_000)
