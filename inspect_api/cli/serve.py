import sys
from pathlib import Path

import click

from bilingual.text import Text
from inspect_api.cli import options
from inspect_api.cli.declaring import command, option
from inspect_api.cli.language import echo, say

_NO_SCHEME = Text("--address 须以 https:// 或 http:// 开头。", "--address must start with https:// or http://.")
_MOVED = Text(
    "{count} 根未验收的桩已改按其标准的最新版数据评定。",
    "Piles that were not accepted have moved to the newest data of their standards: {count}.",
)
_SERVING = Text(
    "Pilebook 的地址是 {address}/ ，数据存于 {database}", "Pilebook is at {address}/ with its data in {database}"
)
_TRUST = Text(
    "请先在每台平板上打开 {address}/trust/ ，核对页面显示的指纹是否为：\n  {fingerprint}\n"
    "安装该页面的证书之前，浏览器会提示连接不安全，请选择继续。",
    "On each tablet, first open {address}/trust/ and check that it shows this fingerprint:\n  {fingerprint}\n"
    "Until a browser has that page's certificate, it warns of the connection. Choose to go on.",
)
_SET_UP = Text(
    "请打开此链接创建首位管理员，链接只能用一次：{address}/set-up/{code}",
    "To create the first admin, open this link. It works once: {address}/set-up/{code}",
)
_BACKUPS = Text(
    "每天备份到 {folder}，保留最近 {keep} 份。", "Backups go to {folder} daily, and the last {keep} are kept."
)


@command(
    Text(
        "运行服务器：默认只供本机以 HTTP 访问，加 --lan 可供平板使用。每天及升级数据库之前自动备份。",
        "Run the server: on loopback HTTP, or with --lan for tablets. It backs up daily, and before it migrates.",
    )
)
@options.data
@option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    envvar="PILEBOOK_PORT",
    show_default=True,
    about=Text("监听的端口。", "The port to listen on."),
)
@options.database
@option(
    "--workers",
    type=click.IntRange(1, 64),
    default=1,
    envvar="PILEBOOK_WORKERS",
    show_default=True,
    about=Text("处理请求的进程数。", "How many processes answer requests."),
)
@option(
    "--backups",
    type=options.FOLDER,
    envvar="PILEBOOK_BACKUPS",
    about=Text(
        "备份的存放位置，最好在另一块磁盘上。给出后即记住；起初为数据文件夹中的 backups/。",
        "Where backups go; best on another disk. It is remembered. At first: backups/ in the data folder.",
    ),
)
@option(
    "--keep",
    type=click.IntRange(1),
    default=14,
    envvar="PILEBOOK_KEEP",
    show_default=True,
    about=Text("每日备份保留的份数。", "Daily backups kept."),
)
@option(
    "--lan",
    is_flag=True,
    envvar="PILEBOOK_LAN",
    about=Text("通过 TLS 向工地局域网提供服务。", "Serve the site's network, over TLS."),
)
@option(
    "--host",
    envvar="PILEBOOK_HOST",
    about=Text(
        "只监听这一个地址。不给则只限本机，加 --lan 时为全部地址。",
        "The one address to listen on. Else loopback, or all with --lan.",
    ),
)
@option(
    "--name",
    "names",
    multiple=True,
    envvar="PILEBOOK_NAMES",
    about=Text("平板访问服务器所用的名称或地址。", "A name or address that tablets use."),
)
@option(
    "--cert",
    type=options.INPUT,
    envvar="PILEBOOK_CERT",
    about=Text("正式证书的证书链，PEM 格式。", "A real certificate's chain, in PEM."),
)
@option(
    "--key",
    type=options.INPUT,
    envvar="PILEBOOK_KEY",
    about=Text("该证书的私钥，PEM 格式。", "Its private key, in PEM."),
)
@option(
    "--address",
    "public",
    metavar="URL",
    envvar="PILEBOOK_ADDRESS",
    about=Text("经代理访问时，服务器的对外地址。", "Its address behind a proxy."),
)
@option(
    "--proxies",
    type=click.IntRange(0, 9),
    default=0,
    envvar="PILEBOOK_PROXIES",
    about=Text(
        "服务器前有几层代理。给出后即采信其 X-Forwarded 头。",
        "How many proxies stand before it. Their X-Forwarded headers are then believed.",
    ),
)
@option(
    "--log-level",
    type=click.Choice(["info", "warning", "error"]),
    default="warning",
    envvar="PILEBOOK_LOG_LEVEL",
    show_default=True,
    about=Text("设为 info 时记录每个请求。", "With info, every request is logged."),
)
def serve(
    data: Path,
    port: int,
    url: str | None,
    workers: int,
    backups: Path | None,
    keep: int,
    lan: bool,
    host: str | None,
    names: tuple[str, ...],
    cert: Path | None,
    key: Path | None,
    public: str | None,
    proxies: int,
    log_level: str,
) -> None:
    from inspect_api import server
    from inspect_api.folder import DataFolder
    from inspect_api.people.accounts.invitations import invite_first_admin
    from inspect_api.piles.acceptance.moves import upgrade_piles
    from inspect_api.tablet import certificates

    if bool(cert) != bool(key):
        raise click.UsageError(say(Text("--cert 和 --key 须同时给出。", "Give --cert and --key together.")))
    if public and not public.startswith(("https://", "http://")):
        raise click.UsageError(say(_NO_SCHEME))
    host = host or (server.EVERYWHERE if lan else server.LOOPBACK)
    port, folder = server.claim_port(port, host), DataFolder(data)
    reachable = [*names, *(certificates.private_addresses() if host == server.EVERYWHERE else [host]), server.LOOPBACK]
    if backups:
        backups.mkdir(parents=True, exist_ok=True)
        folder.remember(backups=str(backups.absolute()))
    with options.opened(data, url, create=True) as database:
        if url:
            folder.remember(database=url)
        if moved := upgrade_piles(database):
            echo(_MOVED.fill(count=moved))
        tls = certificates.check_pair(cert, key) if cert and key else None
        address = (public or "").rstrip("/") or f"{'https' if lan or tls else 'http'}://{reachable[0]}:{port}"
        echo(_SERVING.fill(address=address, database=database))
        if lan and not tls:
            tls = certificates.issue(database, folder.path / "tls", reachable)
            echo(_TRUST.fill(address=address, fingerprint=certificates.fingerprint_in(database)))
        if code := invite_first_admin(database, sys.stdout.isatty()):
            echo(_SET_UP.fill(address=address, code=code))
        echo(_BACKUPS.fill(folder=folder.backups, keep=keep))
    server.serve(
        server.Settings(
            data=data,
            url=url,
            host=host,
            port=port,
            workers=workers,
            keep=keep,
            tls=tls,
            address=address if lan or public else None,
            proxies=proxies,
            log_level=log_level,
        )
    )
