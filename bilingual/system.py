"""The operating system's errors that a site meets. Their English stays its own."""

import errno
import os

from bilingual.message import text_of
from bilingual.text import Text, same

_CAUSES = {
    errno.ENOENT: "文件或文件夹不存在",
    errno.ENOTDIR: "路径中有一级不是文件夹",
    errno.EEXIST: "已有同名的文件",
    errno.EACCES: "没有权限",
    errno.EROFS: "磁盘为只读",
    errno.ENOSPC: "磁盘已满",
    errno.EADDRINUSE: "已被占用",
    errno.EADDRNOTAVAIL: "本机没有这个地址",
}


def cause_of(number: int) -> Text:
    return Text(_CAUSES[number], os.strerror(number)) if number in _CAUSES else same(os.strerror(number))


def system_said(error: Exception) -> Text:
    """The system's own words follow the Chinese, since they name the file."""
    if isinstance(error, OSError) and error.errno in _CAUSES:
        return Text(f"{_CAUSES[error.errno]}（{error}）", str(error))
    return text_of(error)
