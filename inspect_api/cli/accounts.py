import sys
from pathlib import Path

import click

from inspect_api.cli import options


@click.group()
def user() -> None:
    """Manage users."""


@user.command()
@click.argument("name")
@click.option("--admin", is_flag=True, help="May manage users, projects and designs.")
@click.option("--password-stdin", is_flag=True, help="Read the password from standard input.")
@options.data
@options.database
def add(name: str, admin: bool, password_stdin: bool, data: Path, url: str | None) -> None:
    """Add a user. At a terminal, it asks for a password; a user with none works by token alone."""
    from inspect_api.people.accounts.schemas import UserSchema
    from inspect_api.people.accounts.service import add_user

    given = {"name": name, "admin": admin}
    UserSchema().load(given)
    if password_stdin:
        given["password"] = sys.stdin.readline().rstrip("\r\n")
    elif sys.stdin and sys.stdin.isatty():
        ask = "Password (10 characters or more, or empty for none)"
        if password := click.prompt(ask, default="", show_default=False, hide_input=True, confirmation_prompt=True):
            given["password"] = password
    checked = UserSchema().load(given)
    with options.opened(data, url, create=True) as database, database.write() as session:
        added = add_user(session, **checked)
    click.echo(f"Added {'the admin ' * admin}{added.name}.")


@click.command()
@click.argument("name")
@click.option("--label", help="What the new token is for.")
@click.option("--list", "listing", is_flag=True, help="List the user's tokens instead.")
@click.option("--revoke", metavar="ID", help="Revoke this token instead.")
@options.data
@options.database
def token(name: str, label: str | None, listing: bool, revoke: str | None, data: Path, url: str | None) -> None:
    """Print a new bearer token for a user. It is shown only this once."""
    from forms.design_schema import Name
    from inspect_api.people.accounts import service

    with options.opened(data, url) as database, database.write() as session:
        owner = service.find_user(session, name)
        if revoke:
            service.revoke_token(session, owner, revoke, service.SHELL)
            lines = [f"Revoked {revoke}."]
        elif listing:
            lines = [
                f"{each.id}  {each.created_at[:10]}  {'revoked' if each.revoked_at else 'valid'}  {each.label or ''}"
                for each in service.list_tokens(session, owner)
                if each.user_name == owner.name
            ]
        else:
            lines = [service.issue_token(session, owner.name, label and Name().deserialize(label))[1]]
    click.echo("\n".join(lines))
