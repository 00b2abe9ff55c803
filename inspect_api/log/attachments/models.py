from sqlalchemy import LargeBinary
from sqlmodel import Field, SQLModel


class Chunk(SQLModel, table=True):
    """Part of a file, or of an upload that is under way. A file is whole once the log has its `arrival`."""

    __tablename__ = "chunks"

    project: str = Field(primary_key=True, foreign_key="projects.code")
    sha256: str = Field(primary_key=True)
    start: int = Field(primary_key=True)
    stop: int
    data: bytes = Field(sa_type=LargeBinary)
