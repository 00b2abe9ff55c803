import hashlib
import io
import random

from PIL import Image

from tests.support.site import P


def photo(size=(400, 200), orientation=1, seed=0):
    """A made-up JPEG: noise, with a red corner at the sensor's top left."""
    image = Image.frombytes("RGB", size, random.Random(seed).randbytes(size[0] * size[1] * 3))
    image.paste("red", (0, 0, size[0] // 4, size[1] // 4))
    exif, out = Image.Exif(), io.BytesIO()
    exif[0x0112] = orientation
    image.save(out, "JPEG", exif=exif)
    return out.getvalue()


def address(content):
    return f"{P}/attachments/{hashlib.sha256(content).hexdigest()}"


def put(site, content, start=0, stop=None, data=None):
    place = {"size": len(content), "offset": start}
    return site.call("inspector", "PUT", address(content), params=place, data=data or content[start:stop])
