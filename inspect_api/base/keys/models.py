from sqlmodel import Field, SQLModel


class Key(SQLModel, table=True):
    """Both parts are PEM."""

    __tablename__ = "keys"

    name: str = Field(primary_key=True)
    private_key: str
    certificate: str
