import hashlib
import secrets
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import Connection, bindparam
from sqlalchemy.exc import IntegrityError, OperationalError
from sqlmodel import Session, col, delete, func, select, update

from bilingual.text import Text
from inspect_api.base.database import Database
from inspect_api.base.problems import Problem, invalid
from inspect_api.base.statements import Statement
from inspect_api.people.accounts.models import Attempt, Event, Invitation, Token, User
from inspect_api.people.accounts.schemas import NAME
from sync.fields import now, utc_text

SHELL = "(command line)"  # no user can have this name
MAX_ATTEMPTS = 10
THROTTLE = timedelta(minutes=10)

_hasher = PasswordHasher()


@dataclass(frozen=True, slots=True)
class Caller:
    """Who made a request, and the token that it came with."""

    name: str
    admin: bool
    token_id: str
    synced_at: str | None


def _bytes(secret: str) -> bytes:
    return unicodedata.normalize("NFC", secret).encode(errors="surrogatepass")


def digest(token: str) -> str:
    # A token has 256 random bits, so unlike a password it needs no slow hash.
    return hashlib.sha256(_bytes(token)).hexdigest()


def note_event(
    session: Session, actor: str, action: str, subject: str, project: str | None = None, detail: str | None = None
) -> None:
    key = secrets.token_hex(12)
    session.add(Event(id=key, at=now(), actor=actor, action=action, subject=subject, project=project, detail=detail))


def list_events(session: Session, offset: int, limit: int) -> Sequence[Event]:
    """The newest first."""
    return session.exec(select(Event).order_by(col(Event.at).desc()).offset(offset).limit(limit)).all()


def add_user(session: Session, name: str, admin: bool = False, password: str | None = None, by: str = SHELL) -> User:
    user = User(name=name, admin=admin, password_hash=password and _hasher.hash(_bytes(password)), created_at=now())
    session.add(user)
    try:
        session.flush()
    except IntegrityError:
        raise Problem("user_exists", name=name) from None
    note_event(session, by, "admin_added" if admin else "user_added", name)
    return user


def set_password(session: Session, user: User, password: str, by: str = SHELL) -> None:
    """Ends the user's sign-ins to the office. Their tablets keep working, and lose nothing."""
    user.password_hash = _hasher.hash(_bytes(password))
    session.exec(delete(Token).where(col(Token.user_name) == user.name, col(Token.expires_at).is_not(None)))
    # A link that was made for an older password must not outlive it. Only enrolment codes name a project.
    session.exec(delete(Invitation).where(col(Invitation.user_name) == user.name, col(Invitation.project).is_(None)))
    note_event(session, by, "password_set", user.name)


def find_user(session: Session, name: str) -> User:
    name = unicodedata.normalize("NFC", name)
    user = session.get(User, name) if NAME.fullmatch(name) else None
    if user is None:
        raise Problem("user_not_found", name=repr(name))
    return user


def list_users(session: Session) -> Sequence[User]:
    return session.exec(select(User).order_by(col(User.name))).all()


def set_admin(session: Session, by: Caller, name: str, admin: bool) -> None:
    """Never of oneself, or a site could be left with no admin."""
    user = find_user(session, name)
    if user.name == by.name:
        raise invalid({"user": Text("不能取消自己的管理员权限。", "You cannot end your own admin rights.")})
    user.admin = admin
    note_event(session, by.name, "admin_granted" if admin else "admin_ended", user.name)


def issue_token(
    session: Session, name: str, label: str | None = None, by: str = SHELL, lasts: timedelta | None = None
) -> tuple[Token, str]:
    """The token's row, and its secret, which is not kept."""
    secret, owner = f"pb_{secrets.token_urlsafe(32)}", find_user(session, name).name
    token = Token(id=secrets.token_hex(6), secret_hash=digest(secret), user_name=owner, label=label, created_at=now())
    if lasts:
        token.expires_at = utc_text(datetime.now(UTC) + lasts)
        session.exec(delete(Token).where(col(Token.expires_at) < now()))
    else:
        note_event(session, by, "device_added", owner, detail=label)
    session.add(token)
    return token, secret


def list_tokens(session: Session, user: User | Caller) -> Sequence[Token]:
    """An admin sees everyone's."""
    query = select(Token).where(col(Token.expires_at).is_(None)).order_by(col(Token.created_at))
    return session.exec(query if user.admin else query.where(Token.user_name == user.name)).all()


def own_tokens(session: Session, user: User | Caller) -> list[Token]:
    return [token for token in list_tokens(session, user) if token.user_name == user.name]


def revoke_token(session: Session, user: User | Caller, token_id: str, by: str | None = None) -> None:
    token = session.get(Token, token_id) if token_id.isalnum() else None
    if token is None or not (user.admin or token.user_name == user.name):
        raise Problem("token_not_found")
    if not token.revoked_at:
        token.revoked_at = now()
        note_event(session, by or user.name, "device_revoked", token.user_name, detail=token.label)


_CALLER = Statement(
    select(User.name, User.admin, Token.id, Token.synced_at)
    .join(Token)
    .where(Token.secret_hash == bindparam("hash"), col(Token.revoked_at).is_(None))
    .where(col(Token.expires_at).is_(None) | (col(Token.expires_at) >= bindparam("now")))
)


def authenticate(session: Session | Connection, secret: str) -> Caller:
    if not (found := _CALLER.rows(session, hash=digest(secret), now=now())):
        raise Problem("unauthenticated")
    name, admin, token_id, synced_at = found[0]
    return Caller(name, bool(admin), token_id, synced_at)


def note_sync(database: Database, caller: Caller) -> None:
    """To the minute, so that a pull seldom writes. A full disk must not stop one."""
    if (caller.synced_at or "") < utc_text(datetime.now(UTC) - timedelta(minutes=1)):
        with suppress(OperationalError), database.write() as session:
            session.exec(update(Token).where(col(Token.id) == caller.token_id).values(synced_at=now()))


@cache
def _decoy_hash() -> str:
    return _hasher.hash(secrets.token_hex())


def check_password(database: Database, name: str, password: str) -> None:
    # The attempt is committed before the slow check, so that guesses made at once all count.
    with database.write() as session:
        session.exec(delete(Attempt).where(col(Attempt.made_at) < utc_text(datetime.now(UTC) - THROTTLE)))
        if session.exec(select(func.count()).where(Attempt.name == name)).one() >= MAX_ATTEMPTS:
            raise Problem("too_many_attempts", minutes=THROTTLE.seconds // 60, retry_after=THROTTLE.seconds)
        session.add(Attempt(id=secrets.token_hex(12), name=name, made_at=now()))
        user = session.get(User, name)
    try:
        # An unknown name takes as long to refuse as a known one.
        _hasher.verify((user and user.password_hash) or _decoy_hash(), _bytes(password))
    except VerificationError:
        raise Problem("wrong_password") from None
    with database.write() as session:
        session.exec(delete(Attempt).where(col(Attempt.name) == name))


def change_password(database: Database, name: str, old: str, new: str) -> None:
    check_password(database, name, old)
    with database.write() as session:
        set_password(session, find_user(session, name), new, name)


def sign_in(
    database: Database, name: str, password: str, label: str | None = None, lasts: timedelta | None = None
) -> tuple[Token, str]:
    check_password(database, name, password)
    with database.write() as session:
        return issue_token(session, name, label, name, lasts)


def sign_out(session: Session, caller: Caller) -> None:
    session.exec(delete(Token).where(col(Token.id) == caller.token_id))
