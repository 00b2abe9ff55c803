"""A file on its way to be imported. It goes back to the browser in the preview's form, so nothing is held half done."""

import base64
import binascii

from flask import request

_MAP, _DEFAULT = "map ", "default "


def _chosen(prefix: str) -> dict[str, str]:
    return {key.removeprefix(prefix): value for key, value in request.form.items() if key.startswith(prefix) and value}


class CarriedFile:
    def __init__(self) -> None:
        form, fresh = request.form, request.files.get("file")
        try:
            self.data = fresh.read() if fresh else base64.b64decode(form.get("content", ""))
        except (binascii.Error, ValueError):
            self.data = b""
        self.name = (fresh.filename if fresh else form.get("name")) or "file"
        self.encoded = base64.b64encode(self.data).decode()
        self.mapping, self.defaults = _chosen(_MAP), _chosen(_DEFAULT)
        # Only what the last preview showed is imported: a changed choice is previewed first.
        self.choices = repr((sorted(self.mapping.items()), sorted(self.defaults.items())))
        self.confirmed = form.get("action") == "import" and not fresh and form.get("choices") == self.choices

    def mapping_fields(self) -> dict[str, str]:
        return {_MAP + heading: meaning for heading, meaning in self.mapping.items()}

    def answer_fields(self, without: tuple[str, ...]) -> dict[str, str]:
        answers = ((_MAP, self.mapping), (_DEFAULT, self.defaults))
        return {prefix + key: value for prefix, said in answers for key, value in said.items() if key not in without}


def carried_file() -> CarriedFile | None:
    return CarriedFile() if request.method == "POST" else None
