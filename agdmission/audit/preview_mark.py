"""Tell our KML and GeoJSON previews from users' area files, which have the same extensions."""

from pathlib import Path

MARK = "agdmission preview"


def start_of(path: Path) -> bytes:
    """The first bytes of a file, or none if it cannot be read. Whoever reads it all can explain that."""
    try:
        with path.open("rb") as file:
            return file.read(256)
    except OSError:
        return b""


def is_preview(path: Path) -> bool:
    start = start_of(path)
    return f'"generator":"{MARK}"'.encode() in start or f"<!--{MARK}-->".encode() in start
