from sqlalchemy import BigInteger, Index, Table, UniqueConstraint, bindparam
from sqlmodel import Field, SQLModel

from forms.names import PileName
from inspect_api.base.statements import among


class Pile(SQLModel, table=True):
    """An index of the log's design records. `seq` is that of the first, so piles list in the schedule's order."""

    __tablename__ = "piles"
    __table_args__ = (
        UniqueConstraint("project", "seq"),
        Index(None, "project", "structure"),
        Index(None, "project", "bridge", "seq"),
    )

    id: str = Field(primary_key=True)
    project: str = Field(foreign_key="projects.code")
    seq: int = Field(sa_type=BigInteger)
    bridge: str | None = None
    structure: str
    code: str
    standard: str
    # The log's head when something last bore on this pile, and the value of that which its summary was made at.
    changed: str | None = None
    summarised: str | None = None
    # The sign-offs, with spaces between, by which it keeps an earlier version of its standard's data.
    kept_by: str | None = None

    @property
    def name(self) -> PileName:
        return PileName(self.bridge, self.structure, self.code)


PILES: Table = Pile.__table__  # type: ignore[attr-defined]

# Joined to nothing, the project's code can use no index. SQLite would choose that one, and walk all its piles.
NAMED_PILES = among(PILES.c.id, "ids") & (PILES.c.project + "" == bindparam("code"))
