import hmac
import logging
import re
import secrets
import time

from flask import Blueprint, Response, current_app, g, request

from inspect_api.operations import metrics
from inspect_api.people.accounts.service import digest
from inspect_api.web.access import for_users
from inspect_api.web.site import database

monitoring = Blueprint("monitoring", __name__)

_log = logging.getLogger(__name__)
_REQUEST_ID = re.compile(r"[0-9A-Za-z_-]{8,64}")


@monitoring.before_app_request
def _begin() -> None:
    given = request.environ.get("HTTP_X_REQUEST_ID", "")
    g.request_id, g.began = given if _REQUEST_ID.fullmatch(given) else secrets.token_hex(8), time.perf_counter()


@monitoring.after_app_request
def _end(response: Response) -> Response:
    """By the route's pattern, never its address or query, which may hold an invitation's code."""
    seconds, rule, status = time.perf_counter() - g.began, request.url_rule, response.status_code
    method, route = (request.method, rule.rule) if rule else ("", "unknown")
    response.headers["X-Request-ID"] = g.request_id
    metrics.REQUESTS.labels(method, route, status).inc()
    metrics.SECONDS.labels(route).observe(seconds)
    if _log.isEnabledFor(level := logging.WARNING if status >= 500 else logging.INFO):
        facts = {"method": method, "route": route, "status": status, "ms": round(seconds * 1000, 1)}
        facts |= {"project": (request.view_args or {}).get("code"), "client": request.remote_addr}
        _log.log(level, "request", extra={"facts": facts | {"user": g.user.name if "user" in g else None}})
    return response


@monitoring.get("/healthz")
def health() -> dict[str, str]:
    with database().read() as session:
        session.connection().exec_driver_sql("SELECT 1 FROM alembic_version")
    return {"status": "ok"}


@monitoring.get("/metrics")
def show_metrics() -> Response:
    """For an admin's token, or for the scraper's own, which opens nothing else."""

    def reply(**_: object) -> Response:
        return Response(metrics.exposition(database()), content_type="text/plain; version=0.0.4; charset=utf-8")

    own, given = current_app.config.get("METRICS_TOKEN"), request.headers.get("Authorization", "")
    if own and hmac.compare_digest(digest(given), digest(f"Bearer {own}")):
        return reply()
    guarded: Response = for_users(admin=True)(reply)()
    return guarded
