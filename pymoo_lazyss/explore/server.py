"""Serves the page to this machine alone, and to whoever has its token."""

import contextlib
import json
import os
import secrets
import sys
import threading
import webbrowser
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any
from urllib.parse import parse_qs, urlsplit

from pymoo_lazyss.explore.document import page_html
from pymoo_lazyss.explore.work import Answer, Reply, Worker

_MOST_BYTES = 64 << 10


class PageServer:
    """A running page, as `Subset.explore` returns it. It is also a context manager.

    Attributes
    ----------
    url : str
        The address of the page. It holds the token that lets a browser in.

    Examples
    --------
    >>> from pymoo_lazyss import select
    >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
    >>> with subset.explore(browser=False, wait=False) as server:  # doctest: +ELLIPSIS
    ...     address = server.url
    The page is at http://127.0.0.1:...
    """

    def __init__(self, content: dict[str, Any], answer: Answer, port: int) -> None:
        self._http = _Http(page_html(content).encode(), answer, port)
        self.url = f"http://127.0.0.1:{self._http.server_port}/?token={self._http.token}"
        self._thread = threading.Thread(target=self._http.serve_forever, args=(0.1,), daemon=True)
        self._thread.start()

    def show(self, browser: bool, wait: bool | None) -> "PageServer":
        """Print the address of the page, and perhaps open it.

        Parameters
        ----------
        browser : bool
            Whether to open the page.
        wait : bool or None
            As for `Subset.explore`.

        Returns
        -------
        PageServer
            This server.

        Examples
        --------
        >>> from pymoo_lazyss import select
        >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
        >>> with subset.explore(browser=False, wait=False) as server:  # doctest: +ELLIPSIS
        ...     _ = server.show(browser=False, wait=False)
        The page is at http://127.0.0.1:...
        """
        wait = not ("ipykernel" in sys.modules or hasattr(sys, "ps1")) if wait is None else wait
        print(f"The page is at {self.url}{' until Ctrl-C' * wait}", flush=True)
        has_screen = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)
        if browser and has_screen:
            webbrowser.open(self.url)
        if wait:
            with contextlib.suppress(KeyboardInterrupt), self:
                while self._thread.is_alive():
                    self._thread.join(0.2)
        return self

    def close(self) -> None:
        """Stop serving the page, and end any selection that is under way.

        Examples
        --------
        >>> from pymoo_lazyss import select
        >>> subset = select([[1, 9], [2, 4], [3, 5], [5, 2], [9, 1]], 2, ref_point=10)
        >>> subset.explore(browser=False, wait=False).close()  # doctest: +ELLIPSIS
        The page is at http://127.0.0.1:...
        """
        self._http.worker.close()
        self._http.shutdown()
        self._http.server_close()

    def __enter__(self) -> "PageServer":
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"PageServer({self.url})"


class _Http(ThreadingHTTPServer):
    def __init__(self, html: bytes, answer: Answer, port: int) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.html, self.worker, self.token = html, Worker(answer), secrets.token_urlsafe(24)


class _Handler(BaseHTTPRequestHandler):
    server: _Http
    timeout = 10

    def do_GET(self) -> None:
        if self._is_allowed("/"):
            self._send(HTTPStatus.OK, "text/html", self.server.html)

    def do_POST(self) -> None:
        if not self._is_allowed("/select"):
            return
        length = self.headers.get("Content-Length", "")
        if not length.isdecimal() or len(length) > 9 or int(length) > _MOST_BYTES:
            self._refuse(HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
            return
        try:
            asked = json.loads(self.rfile.read(int(length)))
            page, number = str(asked["page"])[:64], int(asked["number"])
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
            self._refuse(HTTPStatus.BAD_REQUEST)
            return
        # A line of JSON for each piece of news, and last the reply. The connection ends with it.
        self._send(HTTPStatus.OK, "application/x-ndjson", None)
        self._tell(self.server.worker.reply(asked, page, number, self._tell))

    def _tell(self, news: Reply) -> bool:
        try:
            self.wfile.write(json.dumps(news, separators=(",", ":")).encode() + b"\n")
        except OSError:  # the page was closed or reloaded
            return False
        return True

    def _is_allowed(self, path: str) -> bool:
        url, port = urlsplit(self.path), self.server.server_port
        token = parse_qs(url.query).get("token", [""])[0].encode()
        # Another host means that some site has pointed its own name at this machine.
        is_ours = self.headers.get("Host") in (f"127.0.0.1:{port}", f"localhost:{port}")
        if not (is_ours and secrets.compare_digest(token, self.server.token.encode())):
            self._refuse(HTTPStatus.FORBIDDEN)
        elif url.path != path:
            self._refuse(HTTPStatus.NOT_FOUND)
        else:
            return True
        return False

    def _refuse(self, status: HTTPStatus) -> None:
        self._send(status, "text/plain", status.phrase.encode())

    def _send(self, status: HTTPStatus, kind: str, body: bytes | None) -> None:
        with contextlib.suppress(ConnectionError):  # the page may have been closed
            self.send_response(status)
            self.send_header("Content-Type", f"{kind}; charset=utf-8")
            if body is not None:
                self.send_header("Content-Length", str(len(body)))
            self.send_header("Cache-Control", "no-store")
            self.send_header("Referrer-Policy", "no-referrer")
            self.send_header("X-Content-Type-Options", "nosniff")
            self.send_header("X-Frame-Options", "DENY")
            self.end_headers()
            self.wfile.write(body or b"")

    def log_message(self, format: str, *arguments: Any) -> None:
        """A log would show the token."""
