import sys
from pathlib import Path

import click

from bilingual.text import Text
from inspect_api.cli import options
from inspect_api.cli.declaring import Group, command, option
from inspect_api.cli.language import echo, say

_PASSWORD = Text("密码（至少 10 个字符；留空则不设密码）", "Password (10 characters or more, or empty for none)")
_ADDED, _ADDED_ADMIN = (
    Text("已添加用户 {name}。", "Added {name}."),
    Text("已添加管理员 {name}。", "Added the admin {name}."),
)
_VALID, _REVOKED = Text("有效", "valid"), Text("已吊销", "revoked")


@command(
    Text(
        "添加用户。在终端中会询问密码；不设密码的用户只能凭令牌使用。",
        "Add a user. At a terminal, it asks for a password; a user with none works by token alone.",
    )
)
@click.argument("name")
@option("--admin", is_flag=True, about=Text("可管理用户、项目和设计。", "May manage users, projects and designs."))
@option("--password-stdin", is_flag=True, about=Text("从标准输入读取密码。", "Read the password from standard input."))
@options.data
@options.database
def add(name: str, admin: bool, password_stdin: bool, data: Path, url: str | None) -> None:
    from inspect_api.people.accounts.schemas import UserSchema
    from inspect_api.people.accounts.service import add_user

    given = {"name": name, "admin": admin}
    UserSchema().load(given)
    if password_stdin:
        given["password"] = sys.stdin.readline().rstrip("\r\n")
    elif sys.stdin and sys.stdin.isatty():
        ask = say(_PASSWORD)
        if password := click.prompt(ask, default="", show_default=False, hide_input=True, confirmation_prompt=True):
            given["password"] = password
    checked = UserSchema().load(given)
    with options.opened(data, url, create=True) as database, database.write() as session:
        added = add_user(session, **checked)
    echo((_ADDED_ADMIN if admin else _ADDED).fill(name=added.name))


user = Group("user", about=Text("管理用户。", "Manage users."), commands=[add])


@command(
    Text(
        "为用户生成并显示一个新令牌。令牌只显示这一次。",
        "Print a new bearer token for a user. It is shown only this once.",
    )
)
@click.argument("name")
@option("--label", about=Text("新令牌的用途。", "What the new token is for."))
@option("--list", "listing", is_flag=True, about=Text("改为列出该用户的令牌。", "List the user's tokens instead."))
@option("--revoke", metavar="ID", about=Text("改为吊销此令牌。", "Revoke this token instead."))
@options.data
@options.database
def token(name: str, label: str | None, listing: bool, revoke: str | None, data: Path, url: str | None) -> None:
    from forms.design_schema import Name
    from inspect_api.people.accounts import service

    with options.opened(data, url) as database, database.write() as session:
        owner = service.find_user(session, name)
        if revoke:
            service.revoke_token(session, owner, revoke, service.SHELL)
            lines = [say(Text("已吊销 {id}。", "Revoked {id}.").fill(id=revoke))]
        elif listing:
            lines = [
                f"{each.id}  {each.created_at[:10]}  {say(_REVOKED if each.revoked_at else _VALID)}  {each.label or ''}"
                for each in service.list_tokens(session, owner)
                if each.user_name == owner.name
            ]
        else:
            lines = [service.issue_token(session, owner.name, label and Name().deserialize(label))[1]]
    click.echo("\n".join(lines))
