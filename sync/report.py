from dataclasses import dataclass, field

from sync.outbox import Result


@dataclass(slots=True)
class Report:
    """What one sync did. Whatever went wrong, nothing has left the outbox."""

    stored: int = 0
    duplicates: int = 0
    quarantined: list[Result] = field(default_factory=list)
    pulled: int = 0
    uploaded: int = 0
    waiting: int = 0
    waiting_files: int = 0
    # The authors whose records wait for a valid token.
    needs_sign_in: set[str] = field(default_factory=set)
    # code: message
    problems: dict[str, str] = field(default_factory=dict)
    # The server had lost history, so everything was sent again.
    started_over: bool = False
    # Other people's records that the server has lost. A rescue file takes them to an admin.
    lost: int = 0
    # Seconds that the server asked to be left alone for.
    retry_after: float | None = None

    @property
    def complete(self) -> bool:
        return not (self.waiting or self.waiting_files or self.problems)
