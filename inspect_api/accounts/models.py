from sqlmodel import Field, SQLModel


class User(SQLModel, table=True):
    """The name is the key: the log names authors for good, and must mean the same people after a restore."""

    __tablename__ = "users"

    name: str = Field(primary_key=True)
    admin: bool
    password_hash: str | None
    created_at: str


class Token(SQLModel, table=True):
    __tablename__ = "tokens"

    id: str = Field(primary_key=True)
    secret_hash: str = Field(unique=True)
    user_name: str = Field(foreign_key="users.name", index=True)
    label: str | None
    created_at: str
    revoked_at: str | None = None


class Attempt(SQLModel, table=True):
    """A password that was tried and not found right. Unknown names count too, or the throttle would reveal them."""

    __tablename__ = "attempts"

    id: str = Field(primary_key=True)
    name: str = Field(index=True)
    made_at: str
