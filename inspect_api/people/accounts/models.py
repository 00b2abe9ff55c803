from sqlmodel import Field, SQLModel


class User(SQLModel, table=True):
    """The name is the key: the log names authors for good, and must mean the same people after a restore."""

    __tablename__ = "users"

    name: str = Field(primary_key=True)
    admin: bool
    password_hash: str | None
    created_at: str


class Token(SQLModel, table=True):
    """A device's or a script's credential. One that expires is a sign-in to the office."""

    __tablename__ = "tokens"

    id: str = Field(primary_key=True)
    secret_hash: str = Field(unique=True)
    user_name: str = Field(foreign_key="users.name", index=True)
    label: str | None
    created_at: str
    revoked_at: str | None = None
    expires_at: str | None = None
    synced_at: str | None = None


class Attempt(SQLModel, table=True):
    """A password that was tried and not found right. Unknown names count too, or the throttle would reveal them."""

    __tablename__ = "attempts"

    id: str = Field(primary_key=True)
    name: str = Field(index=True)
    made_at: str


class Invitation(SQLModel, table=True):
    """A single-use, short-lived code: to `enrol` a tablet, `reset` a password, or `set_up` the first admin."""

    __tablename__ = "invitations"

    secret_hash: str = Field(primary_key=True)
    purpose: str
    user_name: str | None
    project: str | None
    expires_at: str


class Event(SQLModel, table=True):
    """A change to people, roles or devices."""

    __tablename__ = "events"

    id: str = Field(primary_key=True)
    at: str = Field(index=True)
    actor: str
    action: str
    subject: str
    project: str | None = None
    detail: str | None = None
