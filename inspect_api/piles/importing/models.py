from sqlmodel import Field, SQLModel


class Answer(SQLModel, table=True):
    """What someone said of a `layout` of sheet: the meaning of a `column`, or a `default` for one that it lacks.

    An admin's is the whole project's, and `whose` is then empty. Anyone else's is their own.
    """

    __tablename__ = "import_answers"

    project: str = Field(primary_key=True, foreign_key="projects.code")
    layout: str = Field(primary_key=True)
    whose: str = Field(primary_key=True)
    about: str = Field(primary_key=True)
    subject: str = Field(primary_key=True)
    answer: str
