"""Writing a file whole or not at all, and never over another unasked."""

import os
import shutil
import uuid
from pathlib import Path

from xlreliab.core.errors import FileError


def require_free(path: Path, *, overwrite: bool) -> None:
    """Refuse a target that cannot or may not be written. Call it before long work too."""
    if path.is_dir():
        raise FileError(f"{path} is a folder; give a file name")
    if os.path.lexists(path) and not overwrite:
        raise FileError(f"{path} already exists; choose another name, or pass --force to replace it")
    if not path.parent.is_dir():
        raise FileError(f"cannot write {path}: the folder {path.parent} does not exist")


def write_file(path: Path, content: bytes, *, overwrite: bool = False) -> None:
    """Write `content` beside `path`, then move it into place in one step."""
    require_free(path, overwrite=overwrite)
    target = path.resolve()
    draft = target.with_name(f".xlreliab-{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        require_free(path, overwrite=overwrite)
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise FileError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        draft.unlink(missing_ok=True)
