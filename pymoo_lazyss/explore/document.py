"""The page as one HTML document, which asks for nothing from outside."""

import base64
import hashlib
import json
from importlib import resources
from typing import Any

# They share one scope. Each uses only those before it, and the last starts the page.
_SCRIPTS = (
    *("dom", "numbers", "labels", "scale", "chart", "parallel", "scatter", "figures"),
    *("tables", "summary", "report", "history", "client", "limits", "controls", "steering", "main"),
)


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath("assets").joinpath(name).read_text("utf-8")


def page_html(content: dict[str, Any]) -> str:
    script = "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    connect = "'self'" if content["live"] else "'none'"
    policy = (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; "
        f"img-src data:; connect-src {connect}; base-uri 'none'; form-action 'none'"
    )
    # Without a "<", no name or cell can end the element that holds the data.
    data = json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return _asset("page.html").format(
        policy=policy,
        style=_asset("page.css") + _asset("sheet.css"),
        controls=_asset("controls.html") if content["live"] else "",
        data=data,
        script=script,
    )
