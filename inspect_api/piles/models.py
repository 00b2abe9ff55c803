from sqlalchemy import BigInteger, UniqueConstraint
from sqlmodel import Field, SQLModel


class Pile(SQLModel, table=True):
    """An index of the log's design records. `seq` is that of the first, so piles list in the schedule's order."""

    __tablename__ = "piles"
    __table_args__ = (UniqueConstraint("project", "seq"),)

    id: str = Field(primary_key=True)
    project: str = Field(foreign_key="projects.code")
    seq: int = Field(sa_type=BigInteger)
    structure: str
    code: str
    standard: str
