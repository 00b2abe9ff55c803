"""The field of a file that is sent to the API."""

from typing import Any

from flask_smorest.fields import Upload

from bilingual.text import Text
from bilingual.validation import Invalid


class SentFile(Upload):  # type: ignore[misc]
    """A form's field of the same name would otherwise be taken for the file."""

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if isinstance(value, str):
            raise Invalid(Text("须作为文件上传，不能是文本。", "Must be sent as a file, not as text."))
        return value
