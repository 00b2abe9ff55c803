"""One JSON object a line, on standard error."""

import json
import logging
from datetime import UTC, datetime
from traceback import format_tb

from flask import g, has_request_context

from sync.fields import utc_text


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": utc_text(datetime.fromtimestamp(record.created, UTC)),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
            **({"request_id": g.get("request_id")} if has_request_context() else {}),
            **getattr(record, "facts", {}),
        }
        if record.exc_info and (error := record.exc_info[1]):
            # Only its first line: a database error goes on to list the statement's values.
            said = str(error).partition("\n")[0]
            line |= {"error": f"{type(error).__name__}: {said}", "traceback": "".join(format_tb(error.__traceback__))}
        return json.dumps(line)


def log_as_json(level: str) -> None:
    (handler := logging.StreamHandler()).setFormatter(JsonLines())
    # The libraries stay at warnings, since their own information may hold addresses and values.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("inspect_api").setLevel(level.upper())
