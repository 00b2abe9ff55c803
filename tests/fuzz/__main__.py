import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["inspect_api", "forms", "sync"]):
    from tests.fuzz.targets import TARGETS


def main(name="", seconds="45"):
    if name not in TARGETS:
        sys.exit(f"Name a target: {', '.join(TARGETS)}.")
    check, seeds, words = TARGETS[name]()
    folder = Path(tempfile.mkdtemp(prefix=f"pilebook-fuzz-{name}-"))
    (corpus := folder / "corpus").mkdir()
    for place, seed in enumerate(seeds):
        (corpus / str(place)).write_bytes(seed)
    escaped = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in words)
    (folder / "words").write_text("".join(f'"{word}"\n' for word in escaped))
    options = [f"-max_total_time={seconds}", "-timeout=10", f"-artifact_prefix={folder}/", f"-dict={folder / 'words'}"]
    atheris.Setup([sys.argv[0], *options, str(corpus)], check)
    atheris.Fuzz()


main(*sys.argv[1:])
