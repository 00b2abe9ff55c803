"""A ZIP file that is handed on as it is written, with each member's hash noted."""

import hashlib
import time
import zipfile
from collections.abc import Iterable, Iterator


class _Pipe:
    def __init__(self) -> None:
        self.parts: list[bytes] = []

    def write(self, part: bytes) -> int:
        self.parts.append(part)
        return len(part)

    def flush(self) -> None:
        """Parts leave by `drain`."""

    def close(self) -> None:
        """It holds nothing open."""

    def drain(self) -> Iterator[bytes]:
        whole, self.parts = b"".join(self.parts), []
        if whole:
            yield whole


class Archive:
    def __init__(self) -> None:
        self._pipe = _Pipe()
        self._zip = zipfile.ZipFile(self._pipe, "w")
        self.files: dict[str, dict[str, int | str]] = {}

    def add(self, name: str, parts: Iterable[bytes], compress: bool = True, huge: bool = False) -> Iterator[bytes]:
        """A photo or a PDF is compressed already. A `huge` member may pass 2 GB."""
        member, digest, size = zipfile.ZipInfo(name, time.localtime()[:6]), hashlib.sha256(), 0
        member.compress_type = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
        member.external_attr = 0o644 << 16
        with self._zip.open(member, "w", force_zip64=huge) as out:
            for part in parts:
                size += out.write(part)
                digest.update(part)
                yield from self._pipe.drain()
        self.files[name] = {"sha256": digest.hexdigest(), "size": size}

    def close(self) -> Iterator[bytes]:
        self._zip.close()
        return self._pipe.drain()
