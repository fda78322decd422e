"""Finding LibreOffice, and running its two programs: `unopkg` for extensions and `soffice` for documents."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlreliab.core.errors import FileError
from xlreliab.hosts.calc.extension.channel import own_environment
from xlreliab.hosts.calc.extension.names import IDENTIFIER

PROGRAM_VARIABLE = "XLRELIAB_CALC_PROGRAM"
PROFILE_VARIABLE = "XLRELIAB_CALC_PROFILE"
_SECONDS = 180
_SECONDS_PER_FILE = 60


@dataclass(frozen=True)
class Installed:
    """Our extension, as LibreOffice lists it."""

    version: str
    enabled: bool
    shared: bool


def is_root() -> bool:
    """LibreOffice lets root install extensions only for all users."""
    return sys.platform != "win32" and os.geteuid() == 0


def _program(folder: Path, name: str) -> Path:
    """On Windows the .com programs are the ones that write to the console and wait."""
    return folder / (f"{name}.com" if sys.platform == "win32" else name)


def _registered_folders() -> list[Path]:
    folders: list[Path] = []
    if sys.platform == "win32":
        import winreg

        for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            with contextlib.suppress(OSError):
                folders.append(Path(winreg.QueryValue(hive, r"SOFTWARE\LibreOffice\UNO\InstallPath")))
    return folders


def _folders() -> Iterator[Path]:
    if chosen := os.environ.get(PROGRAM_VARIABLE):
        yield Path(chosen).absolute()
        return
    for command in filter(None, map(shutil.which, ("soffice", "libreoffice"))):
        yield Path(command).resolve().parent
    if sys.platform == "win32":
        yield from _registered_folders()
        for root in filter(None, map(os.environ.get, ("ProgramW6432", "ProgramFiles", "ProgramFiles(x86)"))):
            yield Path(root, "LibreOffice", "program")
    elif sys.platform == "darwin":
        for root_folder in (Path("/"), Path.home()):
            yield root_folder / "Applications/LibreOffice.app/Contents/MacOS"
    else:
        yield from sorted(Path("/opt").glob("libreoffice*/program"), reverse=True)
        yield from Path("/usr").glob("lib*/libreoffice/program")


@dataclass(frozen=True)
class Office:
    """One LibreOffice: the folder of its programs, and a profile to use in place of the user's own."""

    folder: Path
    profile: Path | None = None

    @classmethod
    def find(cls) -> "Office | None":
        profile = os.environ.get(PROFILE_VARIABLE)
        for folder in _folders():
            if all(_program(folder, name).is_file() for name in ("soffice", "unopkg")):
                return cls(folder, Path(profile).absolute() if profile else None)
        return None

    def command(self, name: str, *arguments: str) -> list[str]:
        options = []
        if self.profile:
            url = self.profile.as_uri().replace("$", "%24")
            options = [f"-env:UserInstallation={url}", f"-env:UNO_SHARED_PACKAGES_CACHE={url}/shared"]
        return [str(_program(self.folder, name)), *arguments, *options]

    def _run(self, name: str, *arguments: str, seconds: float = _SECONDS) -> tuple[int, str]:
        """The exit status and the output. A pipe for the output would stay open in what it starts."""
        with tempfile.TemporaryFile() as output:
            process = subprocess.Popen(
                self.command(name, *arguments),
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                env=environment(),
                start_new_session=True,
            )
            try:
                process.wait(seconds)
            except subprocess.TimeoutExpired:
                raise FileError(
                    f"{name} did not finish in {seconds:g} seconds; close LibreOffice and try again"
                ) from None
            finally:
                if process.poll() is None:
                    stop(process)
            output.seek(0)
            # unopkg.com writes UTF-16, and all that is read here is ASCII.
            return process.returncode, output.read().replace(b"\0", b"").decode(errors="replace")

    def _unopkg(self, *arguments: str) -> str:
        status, output = self._run("unopkg", *arguments)
        if status:
            lines = [
                line for line in output.splitlines() if "javaldx" not in line and "unopkg failed" not in line
            ]
            said = " ".join(" ".join(lines).replace("ERROR:", "").split()) or f"exit status {status}"
            raise FileError(f"LibreOffice's unopkg failed: {said}")
        return output

    def add(self, extension: bytes) -> None:
        """Install the extension, in place of any other version."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "xlreliab.oxt")
            path.write_bytes(extension)
            self._unopkg("add", "--force", *_scope(is_root()), str(path))

    def remove(self) -> None:
        self._unopkg("remove", *_scope(is_root()), IDENTIFIER)

    def installed(self, *, shared: bool) -> Installed | None:
        listing = self._unopkg("list", *_scope(shared))
        pattern = rf"^Identifier: {re.escape(IDENTIFIER)}\s+Version: (\S+).*?is registered: (\w+)"
        entry = re.search(pattern, listing, re.MULTILINE | re.DOTALL)
        return Installed(entry[1], entry[2] == "yes", shared) if entry else None

    def convert(self, paths: Sequence[Path], folder: Path, suffix: str = "xlsx") -> list[Path]:
        """Open each workbook, and save it into `folder`."""
        options = ("--headless", "--norestore", "--convert-to", suffix, "--outdir", str(folder.absolute()))
        seconds = _SECONDS + _SECONDS_PER_FILE * len(paths)
        self._run("soffice", *options, *(str(path.absolute()) for path in paths), seconds=seconds)
        saved = [folder / f"{path.stem}.{suffix}" for path in paths]
        if missing := [path.name for path in saved if not path.is_file()]:
            raise FileError(f"Calc did not save {missing[0]}; close LibreOffice and try again")
        return saved


def _scope(shared: bool) -> list[str]:
    return ["--shared"] if shared else []


def environment() -> dict[str, str]:
    """A distribution's LibreOffice takes the first Python on PATH for its own, so put the system's first."""
    variables = own_environment()
    if os.name == "posix":
        variables["PATH"] = os.pathsep.join(["/usr/bin", variables.get("PATH", os.defpath)])
    return variables


def stop(process: "subprocess.Popen[bytes]") -> None:
    """End a program that was started in a session of its own, with all that it started."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/f", "/t", "/pid", str(process.pid)], capture_output=True, check=False)
    else:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()
