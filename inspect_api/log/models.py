from sqlalchemy import BigInteger, Index, Text, UniqueConstraint, text
from sqlmodel import Field, SQLModel

_REFERS = text("refers_to IS NOT NULL")


class LogRow(SQLModel, table=True):
    """`entry` is the canonical text that `hash` covers. The other columns repeat parts of it, for look-up.

    `refers_to` is a quarantined record's own id, the entry that a dismissal names, or an attachment's hash.
    """

    __tablename__ = "log"
    __table_args__ = (
        UniqueConstraint("project", "id"),
        Index(None, "project", "pile", "kind"),
        Index(None, "project", "refers_to", sqlite_where=_REFERS, postgresql_where=_REFERS),
    )

    project: str = Field(primary_key=True, foreign_key="projects.code")
    seq: int = Field(primary_key=True, sa_type=BigInteger)
    id: str
    kind: str
    pile: str | None
    refers_to: str | None
    entry: str = Field(sa_type=Text)
    hash: str
