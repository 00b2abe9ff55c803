import hashlib
import secrets
import unicodedata
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy.exc import IntegrityError
from sqlmodel import Session, col, delete, func, select

from inspect_api.accounts.models import Attempt, Token, User
from inspect_api.accounts.schemas import NAME
from inspect_api.database import Database
from inspect_api.problems import Problem
from sync.fields import now, utc_text

MAX_ATTEMPTS = 10
THROTTLE = timedelta(minutes=10)

_hasher = PasswordHasher()


def _bytes(secret: str) -> bytes:
    return unicodedata.normalize("NFC", secret).encode(errors="surrogatepass")


def _digest(token: str) -> str:
    # A token has 256 random bits, so unlike a password it needs no slow hash.
    return hashlib.sha256(_bytes(token)).hexdigest()


def add_user(session: Session, name: str, admin: bool = False, password: str | None = None) -> User:
    user = User(name=name, admin=admin, password_hash=None, created_at=now())
    if password is not None:
        set_password(user, password)
    session.add(user)
    try:
        session.flush()
    except IntegrityError:
        raise Problem("user_exists", name=name) from None
    return user


def set_password(user: User, password: str) -> None:
    user.password_hash = _hasher.hash(_bytes(password))


def find_user(session: Session, name: str) -> User:
    name = unicodedata.normalize("NFC", name)
    user = session.get(User, name) if NAME.fullmatch(name) else None
    if user is None:
        raise Problem("user_not_found", name=repr(name))
    return user


def issue_token(session: Session, name: str, label: str | None = None) -> tuple[Token, str]:
    """The token's row, and its secret, which is not kept."""
    secret = f"pb_{secrets.token_urlsafe(32)}"
    owner = find_user(session, name).name
    token = Token(id=secrets.token_hex(6), secret_hash=_digest(secret), user_name=owner, label=label, created_at=now())
    session.add(token)
    return token, secret


def list_tokens(session: Session, user: User) -> Sequence[Token]:
    """An admin sees everyone's."""
    query = select(Token).order_by(col(Token.created_at))
    return session.exec(query if user.admin else query.where(Token.user_name == user.name)).all()


def revoke_token(session: Session, user: User, token_id: str) -> None:
    token = session.get(Token, token_id) if token_id.isalnum() else None
    if token is None or not (user.admin or token.user_name == user.name):
        raise Problem("token_not_found")
    token.revoked_at = token.revoked_at or now()


def authenticate(session: Session, secret: str) -> User:
    query = select(User).join(Token).where(Token.secret_hash == _digest(secret), col(Token.revoked_at).is_(None))
    if (user := session.exec(query).first()) is None:
        raise Problem("unauthenticated")
    return user


@cache
def _decoy_hash() -> str:
    return _hasher.hash(secrets.token_hex())


def sign_in(database: Database, name: str, password: str, label: str | None = None) -> tuple[Token, str]:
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
        return issue_token(session, name, label)
