"""The limit on requests. It is counted in each process: a shared count would cost a write for every request."""

import math
import threading
import time
from collections import OrderedDict

from flask import Flask, request

from inspect_api.base import limits
from inspect_api.base.problems import Problem

_REMEMBERED = 10_000
# Those that need no credential and take real work count as this many.
_COSTLY = 100


class Allowances:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._left: OrderedDict[int, tuple[float, float]] = OrderedDict()

    def spend(self, who: int, cost: int) -> None:
        with self._lock:
            now = time.monotonic()
            left, then = self._left.pop(who, (limits.REQUESTS_AT_ONCE, now))
            left = min(limits.REQUESTS_AT_ONCE, left + (now - then) * limits.REQUESTS_A_SECOND)
            self._left[who] = left - cost * (left >= cost), now
            if len(self._left) > _REMEMBERED:
                self._left.popitem(last=False)
        if left < cost:
            wait = math.ceil((cost - left) / limits.REQUESTS_A_SECOND)
            raise Problem("too_many_requests", limit=limits.REQUESTS_A_SECOND, retry_after=wait)


def install(app: Flask) -> None:
    app.extensions["allowances"] = Allowances()

    @app.before_request
    def count() -> None:
        costly = request.method == "POST" and request.path.endswith(("/tokens", "/scan", "/enrol", "/sign-in"))
        credential = None if costly else request.environ.get("HTTP_AUTHORIZATION") or request.environ.get("HTTP_COOKIE")
        app.extensions["allowances"].spend(hash(credential or request.remote_addr), _COSTLY if costly else 1)
