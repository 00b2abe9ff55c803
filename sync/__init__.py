"""How records travel: their format, their merge, and the client with its outbox."""

from typing import TYPE_CHECKING

from sync.canonical import pile_id
from sync.outbox import OutboxError, Result
from sync.records import BadRecord
from sync.report import Report

__all__ = ["BadRecord", "Client", "OutboxError", "Report", "Result", "pile_id"]

if TYPE_CHECKING:
    from sync.client import Client
else:

    def __getattr__(name: str) -> object:
        """The client brings `requests`, which the server and most commands never need."""
        if name != "Client":
            raise AttributeError(f"module 'sync' has no attribute {name!r}")
        from sync.client import Client

        return Client
