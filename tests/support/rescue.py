"""A rescue file of any lines."""

import hashlib
import json


def written(*lines, project="bridge"):
    heading = {"format": "pilebook-rescue", "version": 1, "project": project}
    body = "".join(json.dumps(line) + "\n" for line in (heading, *lines)).encode()
    return body + json.dumps({"end": hashlib.sha256(body).hexdigest()}).encode()
