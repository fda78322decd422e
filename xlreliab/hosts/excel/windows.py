"""What Windows knows of Excel. Its modules are imported when needed, so that this loads anywhere."""

import importlib
import os
from pathlib import Path
from typing import Any

from xlreliab.core.errors import FileError

ADDIN_NAME = "xlreliab.xlam"
NOT_WINDOWS = "Excel runs these functions on Windows only"
OTHER_ROUTES = "use LibreOffice Calc (xlreliab install calc), or compute workbooks with xlreliab recalc"
CLEAR_CACHE = r"delete the folder %TEMP%\gen_py"
REINSTALL_PYWIN32 = "python -m pip install --force-reinstall pywin32"


def is_windows() -> bool:
    return os.name == "nt"


def addin_path() -> Path:
    """The add-in's place in the user's XLSTART folder, whose files Excel trusts and opens as it starts."""
    if not (folder := os.environ.get("APPDATA")):
        raise FileError("Excel's start-up folder cannot be found, because APPDATA is not set")
    return Path(folder, "Microsoft", "Excel", "XLSTART", ADDIN_NAME)


def registry_values(path: str) -> dict[str, Any]:
    """The values under a key, by lower-case name; none if it is absent. `path` starts with the hive."""
    winreg = importlib.import_module("winreg")
    hive, _, name = path.partition("\\")
    try:
        with winreg.OpenKey(getattr(winreg, hive), name) as key:
            entries = [winreg.EnumValue(key, index) for index in range(winreg.QueryInfoKey(key)[1])]
    except OSError:
        return {}
    return {label.lower(): value for label, value, _ in entries}


def office_version() -> str | None:
    """The installed Excel's version as the registry writes it: `16.0` from Excel 2016 on."""
    program = registry_values(r"HKEY_CLASSES_ROOT\Excel.Application\CurVer").get("")
    return f"{program.rpartition('.')[2]}.0" if program else None


def com_modules() -> tuple[Any, Any]:
    """pywin32's `pythoncom` and `win32com.client`."""
    try:
        return importlib.import_module("pythoncom"), importlib.import_module("win32com.client")
    except ImportError as error:
        raise FileError(f"pywin32 does not load ({error})") from error
