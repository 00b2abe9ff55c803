from sqlalchemy import BigInteger, Table
from sqlmodel import Field, SQLModel

from sync.canonical import FIRST_HASH


class Project(SQLModel, table=True):
    """`last_seq` and `last_hash` are the head of its log. Writers lock this row.

    Its piles were last moved to the data that `upgraded_to` names. `kept_piles` counts those that keep earlier data.
    """

    __tablename__ = "projects"

    code: str = Field(primary_key=True)
    name: str
    grading: str
    time_zone: str
    created_at: str
    contract: str | None = None
    contractor: str | None = None
    supervisor: str | None = None
    last_seq: int = Field(default=0, sa_type=BigInteger)
    last_hash: str = FIRST_HASH
    upgraded_to: str | None = None
    kept_piles: int | None = None


PROJECTS: Table = Project.__table__  # type: ignore[attr-defined]


class Membership(SQLModel, table=True):
    __tablename__ = "memberships"

    project: str = Field(primary_key=True, foreign_key="projects.code")
    user_name: str = Field(primary_key=True, foreign_key="users.name")
    role: str
