"""Write files all or none, so that a failure never costs what was saved before."""

import contextlib
import os
import shutil
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path

from agdmission.errors import AgdError


def is_among(path: Path, others: Iterable[str | Path]) -> bool:
    """Whether an existing file is one of the others, under whatever name."""
    return os.path.exists(path) and any(os.path.exists(other) and path.samefile(other) for other in others)


def write_all(files: Mapping[Path, bytes]) -> None:
    """Write every file, or leave every one as it was."""
    token = uuid.uuid4().hex[:8]
    staged = {path: path.parent / f".{token}-{index}.new" for index, path in enumerate(files)}
    kept: dict[Path, Path] = {}
    replaced: list[Path] = []
    path = Path()
    try:
        for path, content in files.items():
            with open(staged[path], "xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                kept[path] = staged[path].with_suffix(".old")
                shutil.copy2(path, kept[path])
        for path in files:
            os.replace(staged[path], path)
            replaced.append(path)
    except BaseException as error:
        for done in replaced:
            if done in kept:
                os.replace(kept.pop(done), done)
            else:
                done.unlink()
        if isinstance(error, OSError):
            raise AgdError(f"Cannot write {path}: {error.strerror or error}. Choose another name or folder.") from error
        raise
    finally:
        for leftover in (*staged.values(), *kept.values()):
            with contextlib.suppress(OSError):
                leftover.unlink()
