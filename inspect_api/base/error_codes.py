"""Every error that Pilebook reports, with its HTTP status. A code is promised for good; its message says what to do."""

from bilingual.text import Text, same

CATALOGUE = {
    "bad_request": (400, Text("无法读取此请求：{why}", "The request cannot be read: {why}")),
    "unauthenticated": (
        401,
        Text(
            "请以“Authorization: Bearer 令牌”发送有效的令牌。重新登录即可取得。",
            "Send a valid token, as 'Authorization: Bearer TOKEN'. Sign in again to get one.",
        ),
    ),
    "wrong_password": (401, Text("用户名或密码有误。", "The name or the password is wrong.")),
    "invitation_invalid": (
        401,
        Text(
            "此链接或登记码有误、已用过或已过期，请重新索取。",
            "This code is wrong, used or out of date. Ask for a new one.",
        ),
    ),
    "forbidden": (
        403,
        Text("此操作需要{needed}角色，请联系管理员。", "This needs the role {needed}. Ask an admin for it."),
    ),
    "wrong_author": (
        403,
        Text(
            "这些记录由 {author} 采集，须用其本人的令牌发送。",
            "These records were captured by {author}. Send them with that person's token.",
        ),
    ),
    "not_found": (
        404,
        Text("没有这个页面。", "There is nothing at this address. The routes are listed at /api/v1/docs."),
    ),
    "project_not_found": (
        404,
        Text(
            "没有这个项目，或你不是其成员。请联系管理员。",
            "No such project, or you are not a member. Check the code, or ask an admin.",
        ),
    ),
    "pile_not_found": (
        404,
        Text("本项目没有这根桩。", "This project has no such pile. Take the id from its list of piles."),
    ),
    "user_not_found": (
        404,
        Text(
            "没有名为 {name} 的用户，请先添加。", "No user is called {name}. Add them first, with 'pilebook user add'."
        ),
    ),
    "structure_not_found": (
        404,
        Text("本项目没有这个墩台。", "This project has no such structure. Take the name from its list of structures."),
    ),
    "bridge_not_found": (
        404,
        Text("本项目没有这座桥。", "This project has no such bridge. Take the name from its list of structures."),
    ),
    "token_not_found": (
        404,
        Text("没有这个令牌，请从令牌列表中选取。", "No such token. Take the id from the list of tokens."),
    ),
    "attachment_not_found": (
        404,
        Text(
            "此文件尚未传到，请同步拍摄它的设备。",
            "No file with this hash has arrived. Sync the device that captured it.",
        ),
    ),
    "method_not_allowed": (405, Text("此地址只接受 {allowed}。", "This address takes {allowed}.")),
    "evidence_changed": (
        409,
        Text(
            "未签认：{pile} 的记录在显示之后有变动，请重新审核。",
            "Nothing was signed: the record of {pile} changed after it was shown. Review it again.",
        ),
    ),
    "import_changed": (
        409,
        Text(
            "未导入任何内容：项目在此期间有变动，请重新预览。",
            "Nothing was imported: the project changed meanwhile. Preview the file again.",
        ),
    ),
    "form_expired": (
        403,
        Text(
            "表单已过期。请返回并刷新页面后重试。",
            "This form is out of date. Go back, load the page again, and repeat it.",
        ),
    ),
    "user_exists": (
        409,
        Text("用户 {name} 已存在，请换一个名字。", "A user called {name} exists already. Choose another name."),
    ),
    "project_exists": (
        409,
        Text(
            "项目代号 {project} 已存在，请换一个。",
            "A project with the code {project} exists already. Choose another code.",
        ),
    ),
    "cursor_unknown": (
        409,
        Text(
            "服务器没有此{which}所依据的历史，可能已从备份恢复。请不带回执重新发送记录，并从头拉取。",
            "The server lacks the history that this {which} is from; it may have been restored from a backup. "
            "Send your records again, with no receipt, and pull from the start.",
        ),
    ),
    "too_large": (
        413,
        Text(
            "{what}超过 {limit} 的限制，请分次上传。", "{what} is over the limit of {limit}. Send it in smaller parts."
        ),
    ),
    "unsupported_media_type": (415, same("{why}")),
    "invalid": (422, Text("请改正后重试。{why}", "Correct this and try again. {why}")),
    "unreadable_file": (
        422,
        Text(
            "未导入任何内容。请改正文件后重试。\n{why}", "Nothing was imported. Correct the file and try again.\n{why}"
        ),
    ),
    "hash_mismatch": (
        422,
        Text(
            "文件内容与其哈希不符，已丢弃。请从头重新发送。",
            "The file's content does not match its hash, and was dropped. Send it again from 0.",
        ),
    ),
    "bad_rescue": (422, Text("未导入任何内容。{why}", "Nothing was imported. {why}")),
    "bad_backup": (422, Text("{file} 不能用作备份：{why}", "{file} cannot be used as a backup: {why}")),
    "too_many_attempts": (
        429,
        Text(
            "密码错误次数过多，请 {minutes} 分钟后再试。",
            "Too many wrong passwords for this name. Try again in {minutes} minutes.",
        ),
    ),
    "too_many_requests": (
        429,
        Text(
            "请求过于频繁（每秒限 {limit} 次），请稍后再试。",
            "This is over the limit of {limit} requests a second. Wait, and try again.",
        ),
    ),
    "internal_error": (
        500,
        Text(
            "Pilebook 出错，原因已写入日志。请重试；如仍失败，请告知管理员。",
            "Pilebook failed, and has logged why. Try again; if it persists, tell the admin.",
        ),
    ),
    "database_unavailable": (
        503,
        Text(
            "数据库暂时不可用（{why}），请稍后再试。",
            "The database cannot be used just now ({why}). Try again shortly.",
        ),
    ),
    "database_unusable": (503, Text("无法打开数据库：{why}", "The database cannot be opened: {why}")),
    "storage_full": (
        507,
        Text(
            "服务器无法写入磁盘，可能已满。请保留记录，并告知管理员。",
            "The server cannot write to its disk, which may be full. Keep your records, and tell the admin.",
        ),
    ),
    "backup_failed": (507, Text("无法写出备份 {file}：{why}", "No backup could be written to {file}: {why}")),
    "bad_seal": (422, Text("本单位的证书无法用于签章。{why}", "The organisation's key cannot seal PDFs. {why}")),
    "export_busy": (
        503,
        Text(
            "已有两份档案正在生成，请稍后再试。", "Two dossiers are being written already. Try again when one is done."
        ),
    ),
    "export_failed": (507, Text("无法写出档案：{why}", "The dossier could not be written: {why}")),
    "log_damaged": (
        409,
        Text(
            "日志与写入时不符（第 {seq} 条），因此不予签名。请运行 pilebook check。",
            "The log is not as it was written (record {seq}), so nothing is signed. Run 'pilebook check'.",
        ),
    ),
    "bad_certificate": (422, Text("无法启用 TLS：{why}", "TLS cannot start: {why}")),
    "port_unusable": (
        503,
        Text(
            "无法使用端口 {port}（{why}）。请停止占用它的程序，或用 --port 另选一个。",
            "Port {port} cannot be used ({why}). Stop what is on it, or choose another with --port.",
        ),
    ),
    "no_data": (
        404,
        Text(
            "{folder} 中没有 Pilebook 数据。请用 --data 指明正确的文件夹。",
            "{folder} holds no Pilebook data. Name the right folder with --data.",
        ),
    ),
    "not_a_demo": (
        409,
        Text(
            "{folder} 中有真实项目。请用 --data 为演示另选一个文件夹。",
            "{folder} holds real projects. Give the demo a folder of its own, with --data.",
        ),
    ),
    "demo_failed": (500, Text("演示中止：{why}", "The demo stopped: {why}")),
}
