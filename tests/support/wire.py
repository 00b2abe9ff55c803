"""Carries `requests` calls to a WSGI app with no socket, so that a test can step in between."""

import io
from urllib.parse import urlsplit

from requests.adapters import HTTPAdapter
from urllib3 import HTTPResponse
from werkzeug.test import Client


class Wire(HTTPAdapter):
    def __init__(self, app):
        super().__init__()
        self.app = app
        # Given a request, it returns (status, headers, body), or raises as a network would.
        self.carry = self.deliver

    def deliver(self, request):
        url = urlsplit(request.url)
        headers = {name: value for name, value in request.headers.items() if name != "Content-Length"}
        with Client(self.app, use_cookies=False).open(
            url.path, query_string=url.query, method=request.method, headers=headers, data=request.body
        ) as reply:
            return reply.status_code, list(reply.headers), reply.get_data()

    def answer(self, request, status, headers, body):
        raw = HTTPResponse(io.BytesIO(body), dict(headers), status, preload_content=False, decode_content=False)
        return self.build_response(request, raw)

    def send(self, request, **_):
        return self.answer(request, *self.carry(request))
