"""Requests to the server, and telling its replies from whatever else a site network sends back."""

import gzip
import json
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import quote

import requests

from bilingual.message import Explained, Message, text_of
from bilingual.text import Text
from sync.canonical import canonical

_TIMEOUTS = (10, 120)  # to connect, and between bytes

_NOT_PILEBOOK = Text(
    "收到的回复{what}。可能被 Wi-Fi 登录页或代理服务器拦截。",
    "The reply was {what}. A Wi-Fi sign-in page or a proxy may be in the way.",
)
_OTHER_STATUS = Text("是 HTTP {status}，但并非来自 Pilebook", "HTTP {status}, but not from Pilebook")
_UNREACHABLE = Text("无法连接服务器：{why}", "The server cannot be reached: {why}")
_TOO_LARGE = Text("途中有设备拒收这么大的请求。", "Something on the way refuses a body of this size.")


class Setback(Explained):
    """A request that did not succeed. It is `passing` if the same request may succeed later.

    The server's own refusal comes as a str, in the language that the session's Accept-Language asks for.
    """

    def __init__(self, code: str, message: Text | str, status: int = 0, retry_after: float | None = None) -> None:
        super().__init__(text_of(message))
        self.code, self.message, self.status, self.retry_after = code, Message(self.text), status, retry_after

    @property
    def passing(self) -> bool:
        # Ours are always well formed, so `bad_request` means that the body was cut short on its way.
        return self.status in (0, 408, 429) or self.status >= 500 or self.code == "bad_request"


def not_pilebook(what: Text) -> Setback:
    return Setback("not_pilebook", _NOT_PILEBOOK.fill(what=what))


class Link:
    def __init__(self, server: str, project: str | None, session: requests.Session | None) -> None:
        self._base = f"{server.rstrip('/')}/api/v1" + (f"/projects/{quote(project, safe='')}" if project else "")
        self._session = session or requests.Session()

    def call(self, method: str, path: str, token: str, **options: Any) -> dict[str, Any]:
        def sign(request: requests.PreparedRequest) -> requests.PreparedRequest:
            # As `auth`, since a .netrc entry would replace a plain header.
            request.headers["Authorization"] = f"Bearer {quote(token.strip())}"
            return request

        if "json" in options:
            options["data"] = gzip.compress(canonical(options.pop("json")).encode())
            options["headers"] = {"Content-Type": "application/json", "Content-Encoding": "gzip"}
        try:
            reply = self._session.request(
                method, self._base + path, auth=sign, timeout=_TIMEOUTS, allow_redirects=False, **options
            )
        except requests.RequestException as error:
            raise Setback("unreachable", _UNREACHABLE.fill(why=text_of(error))) from None
        return _understood(reply)


def _understood(reply: requests.Response) -> dict[str, Any]:
    status, body = reply.status_code, None
    with suppress(ValueError, RecursionError):
        body = json.loads(reply.content)
    if status == 200 and isinstance(body, dict):
        return body
    wait = _retry_after(reply.headers.get("Retry-After", ""))
    if status >= 400 and isinstance(body, dict) and all(isinstance(body.get(key), str) for key in ("code", "message")):
        raise Setback(body["code"], body["message"], status, wait)
    if status == 413:
        raise Setback("too_large", _TOO_LARGE, status)
    setback = not_pilebook(_OTHER_STATUS.fill(status=status))
    setback.retry_after = wait
    raise setback


def _retry_after(header: str) -> float | None:
    if header.isascii() and header.isdigit():
        return float(header)
    try:
        return max((parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds(), 0)
    except (TypeError, ValueError):
        return None
