"""What binds the add-in to this Python: xlwings' files, and the command that starts the server."""

import ctypes
import importlib.metadata
import os
import subprocess
import sys
from pathlib import Path

from xlreliab.core.errors import FileError

CLASS_ID = "$(CLSID)"
"""xlwings' DLL puts a new COM class id in place of this."""

_ANSI = "mbcs" if sys.platform == "win32" else "utf-8"
_LONGEST_COMMAND = 2000  # the DLL copies the command, with its class id, into 2,048 bytes


def installed_xlwings() -> importlib.metadata.Distribution:
    """xlwings' files and version. Importing it on Windows would make this process kill any hidden Excel."""
    try:
        return importlib.metadata.distribution("xlwings")
    except importlib.metadata.PackageNotFoundError:
        raise FileError("xlwings is not installed in this Python; install xlreliab again with pip") from None


def dll_path(bits: int) -> Path:
    """xlwings' DLL for an Excel of 32 or 64 bits: where pip put it, or else where conda does."""
    xlwings = installed_xlwings()
    name = f"xlwings{bits}-{xlwings.version}.dll"
    listed = (Path(os.path.abspath(str(file.locate()))) for file in xlwings.files or () if file.name == name)
    return next(listed, Path(sys.prefix, name))


def _short_path(path: str) -> str:
    """The 8.3 form of a path, where the drive keeps one."""
    buffer = ctypes.create_unicode_buffer(32768)
    if sys.platform == "win32":
        ctypes.windll.kernel32.GetShortPathNameW(path, buffer, len(buffer))
    return buffer.value or path


def _survives_the_dll(path: str) -> bool:
    """The DLL takes its command in Windows' ANSI code page, and expands `$(...)` in it."""
    return "$(" not in path and path.encode(_ANSI, "replace").decode(_ANSI) == path


def _interpreter() -> str:
    for path in (sys.executable, _short_path(sys.executable)):
        if _survives_the_dll(path):
            return path
    raise FileError(
        f"Excel cannot start {sys.executable}: its path has characters that xlwings cannot pass on here. "
        "Install xlreliab in a virtual environment whose path has only Latin letters"
    )


def _user_folders() -> dict[str, str]:
    """The user's folders whose names are not ASCII: the DLL passes the environment through 8-bit text."""
    folders = {name: os.environ.get(name, "") for name in ("USERPROFILE", "APPDATA", "LOCALAPPDATA")}
    folders["TEMP"] = folders["TMP"] = os.path.join(folders["LOCALAPPDATA"], "Temp")
    return {name: folder for name, folder in folders.items() if not folder.isascii()}


def server_arguments(class_id: str) -> list[str]:
    """The server's command, word by word.

    -E and -P keep the environment and the current folder off the import path. -I would also hide packages
    installed with `pip install --user`. -S holds `site` back until the user's folders are mended.
    """
    folders = ascii(_user_folders()).replace("$", r"\x24")
    code = (
        f"import os, site; os.environ.update({folders}); site.main(); "
        f"from xlreliab.hosts.excel.server import serve; serve('{class_id}')"
    )
    return [_interpreter(), "-E", "-P", "-S", "-c", code]


def server_command() -> str:
    """The command line for the DLL. It starts Python directly, since antivirus programs block cmd.exe."""
    command = subprocess.list2cmdline(server_arguments(CLASS_ID))
    if len(command.encode()) > _LONGEST_COMMAND:
        raise FileError("Excel cannot start this Python: its path or the user's folder has too long a name")
    return command
