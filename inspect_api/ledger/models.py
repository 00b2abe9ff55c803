from sqlalchemy import BigInteger, Index, Text, UniqueConstraint, text
from sqlmodel import Field, SQLModel

_CLAIMED = text("claimed_id IS NOT NULL")


class LogRow(SQLModel, table=True):
    """`entry` is the canonical text that `hash` covers. The other columns repeat parts of it, for look-up.

    `claimed_id` is the id that a quarantined record came with.
    """

    __tablename__ = "log"
    __table_args__ = (
        UniqueConstraint("project", "id"),
        Index(None, "project", "pile", "kind"),
        Index(None, "project", "claimed_id", sqlite_where=_CLAIMED, postgresql_where=_CLAIMED),
    )

    project: str = Field(primary_key=True, foreign_key="projects.code")
    seq: int = Field(primary_key=True, sa_type=BigInteger)
    id: str
    kind: str
    pile: str | None
    claimed_id: str | None
    entry: str = Field(sa_type=Text)
    hash: str
