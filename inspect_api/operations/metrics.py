"""Prometheus metrics. With several workers, each writes its counts to a shared folder."""

import os
from collections.abc import Iterator
from contextlib import suppress

from prometheus_client import CollectorRegistry, Counter, Histogram, Metric, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector
from sqlalchemy.exc import OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from sqlmodel import select

from inspect_api.base.database import Database
from inspect_api.people.projects.models import Project

_COUNTED = CollectorRegistry()
REQUESTS = Counter("pilebook_requests", "Requests answered.", ("method", "route", "status"), registry=_COUNTED)
SECONDS = Histogram("pilebook_request_seconds", "Time until the reply began.", ("route",), registry=_COUNTED)
RECORDS = Counter("pilebook_pushed_records", "Pushed records, by outcome.", ("status",), registry=_COUNTED)


class _Logs(Collector):
    def __init__(self, database: Database) -> None:
        self.database = database

    def collect(self) -> Iterator[Metric]:
        lengths = GaugeMetricFamily("pilebook_log_records", "Records in each project's log.", labels=["project"])
        up = 0
        # The counts of failed requests matter most while the database is down.
        with suppress(OperationalError, PoolTimeout), self.database.read() as session:
            for code, length in session.exec(select(Project.code, Project.last_seq)):
                lengths.add_metric([code], length)
            up = 1
        yield lengths
        yield GaugeMetricFamily("pilebook_database_up", "Whether the database answers.", up)


def exposition(database: Database) -> bytes:
    registry = CollectorRegistry()
    registry.register(_Logs(database))
    if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
        return generate_latest(_COUNTED) + generate_latest(registry)
    MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    return generate_latest(registry)
