"""How records travel: their format, their merge, and the client with its outbox."""

from sync.canonical import pile_id
from sync.client import Client
from sync.outbox import OutboxError, Result
from sync.records import BadRecord
from sync.report import Report

__all__ = ["BadRecord", "Client", "OutboxError", "Report", "Result", "pile_id"]
