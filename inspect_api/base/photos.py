"""An upright, small JPEG of a photo. The original is never changed."""

import io
from typing import TYPE_CHECKING

from bilingual.text import Text
from inspect_api.base import limits
from inspect_api.base.problems import Problem

if TYPE_CHECKING:
    from PIL import Image

_EDGE = 1280


def upright(content: bytes, edge: int) -> "Image.Image":
    from PIL import Image, ImageOps  # slow to load

    try:
        with Image.open(io.BytesIO(content), formats=("JPEG", "PNG", "WEBP")) as image:
            image.draft("RGB", (edge, edge))  # a JPEG is then decoded at a fraction of its size
            if image.width * image.height > limits.PIXELS:
                raise Image.DecompressionBombError
            image.thumbnail((edge, edge))
            turned = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError:
        why = Text(
            "图片超过 {most} 百万像素的预览上限，请下载原文件。",
            "The picture is over the limit of {most} megapixels for a preview. Download the file.",
        ).fill(most=limits.PIXELS // 10**6)
        raise Problem("unsupported_media_type", why=why) from None
    except (OSError, SyntaxError, ValueError):
        why = Text(
            "只有完好的 JPEG、PNG 或 WebP 图片才能预览，请下载原文件。",
            "Only a sound JPEG, PNG or WebP has a preview. Download the file itself.",
        )
        raise Problem("unsupported_media_type", why=why) from None
    # On white, or a plot with a clear background would come out black.
    page = Image.new("RGB", turned.size, "white")
    page.paste(turned, mask=turned)
    return page


def preview(content: bytes, edge: int = _EDGE) -> bytes:
    upright(content, edge).save(out := io.BytesIO(), "JPEG", quality=82)
    return out.getvalue()
