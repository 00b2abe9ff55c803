"""Single-use codes. They are short enough to type, and live too briefly to be guessed."""

import secrets
import unicodedata
from datetime import UTC, datetime, timedelta

from sqlmodel import Session, col, delete, select

from inspect_api.base.database import Database
from inspect_api.base.problems import Problem
from inspect_api.people.accounts.models import Invitation, User
from inspect_api.people.accounts.service import add_user, digest, find_user, note_event, set_password
from sync.fields import now, utc_text

ENROL, RESET, SET_UP = "enrol", "reset", "set_up"

# purpose: (how long it lasts, its groups of four characters)
TERMS = {ENROL: (timedelta(minutes=15), 3), RESET: (timedelta(days=1), 6), SET_UP: (timedelta(days=1), 6)}

_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_AS_TYPED = str.maketrans("OIL", "011", "- ")


def _hash(code: str) -> str:
    return digest(unicodedata.normalize("NFKC", code).upper().translate(_AS_TYPED))


def invite(session: Session, purpose: str, name: str | None = None, project: str | None = None) -> tuple[str, str]:
    """The code, and when it expires."""
    lasts, groups = TERMS[purpose]
    code = "-".join("".join(secrets.choice(_ALPHABET) for _ in range(4)) for _ in range(groups))
    expires_at = utc_text(datetime.now(UTC) + lasts)
    session.exec(delete(Invitation).where(col(Invitation.expires_at) < now()))
    session.add(
        Invitation(secret_hash=_hash(code), purpose=purpose, user_name=name, project=project, expires_at=expires_at)
    )
    return code, expires_at


def find_invitation(session: Session, purpose: str, code: str, lock: bool = False) -> Invitation:
    found = session.get(Invitation, _hash(code), with_for_update=lock or None)
    if found is None or found.purpose != purpose or found.expires_at < now():
        raise Problem("invitation_invalid")
    return found


def redeem(session: Session, purpose: str, code: str) -> Invitation:
    session.delete(found := find_invitation(session, purpose, code, lock=True))
    return found


def invite_to_set_password(session: Session, name: str, by: str) -> str:
    """The person chooses their own password, so no admin ever knows it."""
    code, _ = invite(session, RESET, name)
    note_event(session, by, "reset_made", name)
    return code


def reset_password(session: Session, code: str, password: str) -> None:
    name = str(redeem(session, RESET, code).user_name)
    set_password(session, find_user(session, name), password, name)


def invite_first_admin(database: Database, at_terminal: bool) -> str | None:
    """A code, for as long as no admin can sign in with a password. Once a site has an admin, no log may hold one."""
    with database.write() as session:
        in_use = session.exec(select(User).where(col(User.admin))).first() is not None
        return None if has_admin(session) or (in_use and not at_terminal) else invite(session, SET_UP)[0]


def check_set_up(session: Session, code: str) -> None:
    """A code for the first admin lapses once there is one."""
    find_invitation(session, SET_UP, code)
    if has_admin(session):
        raise Problem("invitation_invalid")


def set_up_first_admin(session: Session, code: str, name: str, password: str) -> None:
    redeem(session, SET_UP, code)
    # One made on the command line, with no password, can be taken up here.
    user = session.get(User, name) or add_user(session, name, admin=True, by=name)
    user.admin = True
    set_password(session, user, password, name)


def has_admin(session: Session) -> bool:
    return session.exec(select(User).where(col(User.admin), col(User.password_hash).is_not(None))).first() is not None
