"""Excel as the commands see it: finding it, and putting the add-in in and out."""

from pathlib import Path

from xlreliab.core.errors import FileError
from xlreliab.files import write_file
from xlreliab.hosts.excel import windows
from xlreliab.hosts.excel.addin import build_addin as build
from xlreliab.hosts.excel.addin import origin
from xlreliab.hosts.excel.doctor import checks
from xlreliab.hosts.excel.live import run_examples

__all__ = ["SUFFIX", "TITLE", "build", "checks", "found", "install", "run_examples", "uninstall"]

TITLE = "Excel"
SUFFIX = ".xlam"


def found() -> bool:
    return windows.is_windows() and windows.office_version() is not None


def install() -> list[str]:
    """Copy the add-in to XLSTART. It is the only thing installed."""
    if not windows.is_windows():
        raise FileError(f"{windows.NOT_WINDOWS}; {windows.OTHER_ROUTES}")
    path, content = windows.addin_path(), build()
    if path.is_file():
        if (present := path.read_bytes()) == content:
            return [f"{path} is already up to date."]
        if origin(present) is None:
            raise FileError(f"{path} was not made by xlreliab; move it away, then install again")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        write_file(path, content, overwrite=True)
    except FileError as error:
        raise _in_use(path) if isinstance(error.__cause__, PermissionError) else error from None
    return [
        f"Installed {path}.",
        "Start Excel, or restart it if it is open, then run: xlreliab doctor --live",
    ]


def uninstall() -> list[str]:
    """Remove the add-in from XLSTART, if it is one that we built."""
    if not windows.is_windows():
        return []
    path = windows.addin_path()
    if not path.is_file() or origin(path.read_bytes()) is None:
        return []
    try:
        path.unlink()
    except PermissionError:
        raise _in_use(path) from None
    return [f"Removed {path}."]


def _in_use(path: Path) -> FileError:
    return FileError(f"{path} is in use or read-only; close Excel, then try again")
