from typing import Any

from inspect_api.api.routes import API, Routes
from inspect_api.api.schemas.accounts import NewTokenSchema, TokensSchema
from inspect_api.people.accounts import service
from inspect_api.people.accounts.models import User
from inspect_api.people.accounts.schemas import SignInSchema, UserSchema
from inspect_api.people.accounts.service import Caller
from inspect_api.web.access import for_users
from inspect_api.web.site import database

routes = Routes("Accounts", __name__, url_prefix=API, description="Users and their tokens")


@routes.post("/users")
@for_users(admin=True)
@routes.arguments(UserSchema)
@routes.response(201, UserSchema)
def add_user(body: dict[str, Any], user: Caller) -> User:
    """Add a user (admin)"""
    with database().write() as session:
        return service.add_user(session, **body, by=user.name)


@routes.get("/me")
@for_users()
@routes.response(200, UserSchema)
def show_me(user: Caller) -> Caller:
    """Whose token this is"""
    return user


@routes.post("/tokens")
@routes.doc(security=[])
@routes.arguments(SignInSchema)
@routes.response(201, NewTokenSchema)
def sign_in(body: dict[str, Any]) -> dict[str, str]:
    """Sign in with a password, and get a token"""
    token, secret = service.sign_in(database(), **body)
    return {"id": token.id, "token": secret}


@routes.get("/tokens")
@for_users()
@routes.response(200, TokensSchema)
def list_tokens(user: Caller) -> dict[str, Any]:
    """Your tokens, or everyone's for an admin"""
    with database().read() as session:
        return {"tokens": service.list_tokens(session, user)}


@routes.delete("/tokens/<token_id>")
@for_users()
@routes.response(204)
def revoke_token(user: Caller, token_id: str) -> None:
    """Revoke a token of yours, or anyone's as an admin"""
    with database().write() as session:
        service.revoke_token(session, user, token_id)
