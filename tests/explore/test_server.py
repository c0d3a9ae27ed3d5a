import http.client
import json
import pickle
import threading
from urllib.parse import urlsplit

import pytest

from pymoo_lazyss import select
from pymoo_lazyss.explore.server import PageServer

ASKED = {"page": "a", "k": 3, "indicator": "igd+", "where": ["f1 <= 0.5"], "keep": []}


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


def test_an_answer_comes_from_select(server, run):
    status, content = request(server, body=ASKED)
    expected = select(run, 3, "igd+", where="f1 <= 0.5")
    assert (status, json.loads(content)["rows"]) == (200, expected.indices.tolist())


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


def test_a_faulty_request_is_refused_and_the_server_goes_on(server):
    assert request(server, body="", **{"Content-Length": "1000000"})[0] == 413
    for body in ("{", "[]", "[" * 20_000):
        assert request(server, body=body)[0] == 400
    for change, message in (
        ({"k": 10**6}, "at most 500"),
        ({"k": None}, "k must be"),
        ({"indicator": "os.system"}, "indicator"),
        ({"where": ["f1 < -1"]}, "the nearest f1"),
        ({"where": [[True]]}, "list of conditions"),
        ({"keep": [10**9]}, "keep must name rows"),
    ):
        assert message in json.loads(request(server, body=ASKED | change)[1])["error"]
    assert len(json.loads(request(server, body=ASKED)[1])["rows"]) == 3


def test_a_request_that_was_overtaken_is_not_worked_on():
    started, go_on, replies = threading.Event(), threading.Event(), {}

    def answer(asked):
        started.set()
        go_on.wait(30)
        return {"k": asked["k"]}

    def ask(k):
        replies[k] = json.loads(request(server, body=ASKED | {"k": k})[1])

    with PageServer({"live": True}, answer, 0) as server:
        threads = [threading.Thread(target=ask, args=(k,)) for k in (1, 2, 3)]
        for thread in threads:
            before = server._http.latest.get("a")
            thread.start()
            while server._http.latest.get("a") is before:
                thread.join(0.01)
            assert started.wait(30)
        go_on.set()
        for thread in threads:
            thread.join()
    assert replies == {1: {"k": 1}, 2: {"stale": True}, 3: {"k": 3}}


def test_a_pickled_subset_saves_its_page_but_cannot_select(run, tmp_path):
    subset = pickle.loads(pickle.dumps(select(run, 5)))
    subset.save(tmp_path / "page.html")
    assert f'"n_candidates":{subset.n_candidates}' in (tmp_path / "page.html").read_text()
    with pytest.raises(ValueError, match="select from that again"):
        subset.explore(browser=False, wait=False)
