import http.client
import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest

from pymoo_lazyss import select
from pymoo_lazyss.explore.server import PageServer
from pymoo_lazyss.problems import sample_front
from pymoo_lazyss.search.progress import Progress, watched

ASKED = {
    **{"page": "a", "number": 1, "k": 3, "cap": None, "within": None, "indicator": "igd+"},
    **{
        "limits": [{"column": "f1", "test": "<=", "value": "0.5"}],
        "weights": [1, 1, 1],
        "keep": [],
    },
}


@pytest.fixture
def server(run):
    with select(run, 5).explore(browser=False, wait=False) as server:
        yield server


def request(server, path="/select", body=None, query=None, **headers):
    url = urlsplit(server.url)
    connection = http.client.HTTPConnection(url.hostname, url.port, timeout=30)
    body = json.dumps(body) if isinstance(body, dict) else body
    target = f"{path}?{url.query if query is None else query}"
    connection.request("GET" if body is None else "POST", target, body, headers)
    response = connection.getresponse()
    content = response.read()
    connection.close()
    return response.status, content


def reply_to(server, **changes):
    return json.loads(request(server, body=ASKED | changes)[1].splitlines()[-1])


def test_an_answer_comes_from_select(server, run):
    expected = select(run, 3, "igd+", where="f1 <= 0.5")
    assert reply_to(server)["rows"] == expected.indices.tolist()


def test_only_the_page_is_served_and_only_with_its_token(server, run):
    assert server._http.socket.getsockname()[0] == "127.0.0.1"
    assert request(server, "/")[0] == 200
    for query in ("", "token=", "token=wrong", "token=%C3%A9"):
        assert request(server, "/", query=query)[0] == 403
        assert request(server, body=ASKED, query=query)[0] == 403
    assert request(server, "/", Host="elsewhere.invalid")[0] == 403
    for path in ("/page.js", "/assets/page.html", "/../pyproject.toml", "/select"):
        assert request(server, path)[0] == 404
    with select(run, 5).explore(browser=False, wait=False) as other:
        assert request(other, "/", query=urlsplit(server.url).query)[0] == 403


def test_a_faulty_request_is_refused_and_the_server_goes_on(server, run):
    assert request(server, body="", **{"Content-Length": "1000000"})[0] == 413
    for body in ("{", "[]", "[" * 20_000):
        assert request(server, body=body)[0] == 400
    for change in (
        {"k": 501},
        {"k": None},
        {"k": 1, "keep": select(run, 2, where="f1 <= 0.5").indices.tolist()},
        {"indicator": "os.system"},
        {"limits": [{"column": "f1", "test": "<", "value": "-1"}]},
        {"limits": [{"column": "f9", "test": "<", "value": "1"}]},
        {"limits": [[True]]},
        {"weights": [0, 1, 1]},
        {"weights": [1]},
        {"within": "5%"},
        {"keep": ["7"]},
    ):
        assert list(reply_to(server, **change)) == ["error"], change
    assert len(reply_to(server)["rows"]) == 3


class Endless:
    """Work that goes on until it is cancelled, if it is asked for 500 designs."""

    def __init__(self):
        self.started, self.ended = threading.Event(), threading.Event()

    def __call__(self, asked):
        if asked["k"] < 500:
            return {"k": asked["k"]}
        deadline = time.monotonic() + 60
        try:
            with Progress(4, False, "test") as progress:
                progress.step()
                self.started.set()
                while time.monotonic() < deadline:
                    time.sleep(0.01)
                    progress.pulse()
        finally:
            self.ended.set()
        return {"k": 500}


@pytest.mark.parametrize("newer", [{"k": 2}, {"stop": True}, None])
def test_a_newer_request_or_closing_the_server_ends_the_work(newer):
    with PageServer({"live": True}, work := Endless(), 0) as server, ThreadPoolExecutor() as pool:
        older = pool.submit(reply_to, server, k=500, number=2)
        assert work.started.wait(30)
        assert reply_to(server, number=1) == {"stopped": True}  # it was overtaken on its way
        assert reply_to(server, page="another", number=9, stop=True) == {"stopped": True}
        assert not work.ended.is_set()
        if newer is None:
            server.close()
        else:
            assert reply_to(server, number=3, **newer).get("k") == newer.get("k")
        assert older.result() == {"stopped": True}


def test_long_work_tells_its_progress_and_ends_when_the_page_is_closed():
    with PageServer({"live": True}, work := Endless(), 0) as server:
        url = urlsplit(server.url)
        connection = http.client.HTTPConnection(url.hostname, url.port, timeout=30)
        connection.request("POST", f"/select?{url.query}", json.dumps(ASKED | {"k": 500}))
        with connection.getresponse() as response:
            assert {"progress": 0.25} in map(json.loads, response)
        assert work.ended.wait(30)


@pytest.mark.parametrize("indicator", ["hv", "igd", "igd+", "hv-approx", "distance", "epsilon"])
def test_every_search_can_be_ended_half_way_and_run_again(indicator):
    F, shares = sample_front("dtlz2", 60, 3), []

    def watch(share):
        shares.append(share)
        if len(shares) == 2:
            raise KeyboardInterrupt

    expected = select(F, 5, indicator).indices.tolist()
    with pytest.raises(KeyboardInterrupt), watched(watch):
        select(F, 5, indicator)
    assert select(F, 5, indicator).indices.tolist() == expected
    assert len(shares) == 2
