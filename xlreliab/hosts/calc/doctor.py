"""The known causes of failure in Calc, each with its remedy."""

import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from xlreliab._version import __version__
from xlreliab.hosts.calc import activated, package
from xlreliab.hosts.calc.extension.channel import Channel, WorkerError
from xlreliab.hosts.calc.office import PROGRAM_VARIABLE, Office, is_root
from xlreliab.hosts.checks import Finding

_INSTALL = "run xlreliab install calc, then restart LibreOffice"
_SANDBOXES = (
    "/snap/libreoffice",
    "/var/lib/flatpak/app/org.libreoffice.LibreOffice",
    "~/.local/share/flatpak/app/org.libreoffice.LibreOffice",
)
_PARTS = {
    "libsclo.so": ("Calc", "install the package libreoffice-calc"),
    "libpythonloaderlo.so": (
        "Python support",
        "install the package python3-uno (Debian, Ubuntu) or libreoffice-pyuno (Fedora, openSUSE)",
    ),
}


def not_found() -> Finding:
    if any(os.path.exists(os.path.expanduser(folder)) for folder in _SANDBOXES):
        return Finding(
            "LibreOffice is here only as a Snap or Flatpak, which cannot start a Python outside its sandbox",
            "install LibreOffice from your distribution or from libreoffice.org",
        )
    return Finding(
        "LibreOffice was not found",
        f"install it, or set {PROGRAM_VARIABLE} to the folder that holds soffice and unopkg",
    )


def missing_parts(office: Office) -> list[Finding]:
    """Linux distributions split LibreOffice into packages."""
    return [
        Finding(f"LibreOffice has no {part}", remedy)
        for library, (part, remedy) in _PARTS.items()
        if sys.platform == "linux" and not (office.folder / library).exists()
    ]


def worker() -> Finding:
    """Start the worker as Calc does, and call a function in it."""
    channel = Channel(package.settings()["command"])
    try:
        version = channel.call("RELIAB_VERSION", [])
    except WorkerError as error:
        version, problem = None, str(error)
    else:
        problem = f"it has xlreliab {version}"
    finally:
        channel.close()
    if version == __version__:
        return Finding("Python starts as Calc starts it, and computes")
    return Finding(
        f"{sys.executable} does not compute when started as Calc starts it: {problem}",
        "install xlreliab into that Python with pip; Calc does not use PYTHONPATH or the current folder",
    )


def _extension(office: Office) -> Finding:
    # An extension of the user's own hides one that was installed for all users.
    installed = (None if is_root() else office.installed(shared=False)) or office.installed(shared=True)
    if installed is None:
        return Finding("the extension is not installed", _INSTALL)
    if installed.version != package.version():
        return Finding("the extension was built by another Python or another version of xlreliab", _INSTALL)
    if not installed.enabled:
        return Finding(
            "the extension is disabled", "enable xlreliab in Tools > Extension Manager, and restart"
        )
    return Finding(
        f"the extension is installed for {'all users' if installed.shared else 'you'}, and current"
    )


def _terminal(office: Office) -> Iterator[Finding]:
    """See `activated`. The environment that is active need not be ours."""
    prefix = Path(shutil.which("python3") or "/").parent.parent
    ours = prefix == Path(sys.prefix)
    path_file = activated.needed(office.folder, prefix) if ours or (prefix / "pyvenv.cfg").exists() else None
    if path_file and not path_file.is_written():
        yield Finding(
            f"LibreOffice cannot open spreadsheets when started from a terminal in which {prefix} is active",
            _INSTALL if ours else "deactivate that environment, or start LibreOffice from the desktop's menu",
        )


def checks() -> Iterator[Finding]:
    office = Office.find()
    if office is None:
        yield not_found()
        return
    yield Finding(f"LibreOffice is in {office.folder}")
    yield from missing_parts(office)
    yield worker()
    yield _extension(office)
    yield from _terminal(office)
