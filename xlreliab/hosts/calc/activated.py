"""Letting Calc start from a terminal in which our virtual environment is active.

A Linux distribution's LibreOffice embeds the system's Python, which takes its folders from the first
`python3` on PATH. In a virtual environment it then cannot import `uno`, and no Python extension works.
A .pth file in our environment gives it that folder back. It does nothing outside LibreOffice.
"""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from xlreliab.files import write_file

_NAME = "xlreliab-libreoffice.pth"
_SYSTEM_PYTHON = "/usr/bin/python3"
_PROBE = """
import importlib.util, json, os, sys
folder = os.path.dirname(importlib.util.find_spec("uno").origin)
print(json.dumps([sys.prefix, "python%d.%d" % sys.version_info[:2], folder]))
"""


@dataclass(frozen=True)
class PathFile:
    path: Path
    content: bytes

    def is_written(self) -> bool:
        return self.path.is_file() and self.path.read_bytes() == self.content

    def write(self) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        write_file(self.path, self.content, overwrite=True)


def needed(programs: Path, prefix: Path) -> PathFile | None:
    """The file for the environment at `prefix`. A LibreOffice that brings its own Python needs none."""
    if sys.platform != "linux" or any(programs.glob("python-core-*")):
        return None
    try:
        probe = subprocess.run(
            [_SYSTEM_PYTHON, "-I", "-c", _PROBE], capture_output=True, check=True, timeout=60
        )
    except (OSError, subprocess.SubprocessError):
        return None
    system, version, folder = json.loads(probe.stdout)
    if Path(system) == prefix:
        return None
    line = f"import sys; 'pyuno' in sys.builtin_module_names and sys.path.append({folder!a})\n"
    return PathFile(Path(prefix, "lib", version, "site-packages", _NAME), line.encode("ascii"))


def written() -> list[Path]:
    return sorted(Path(sys.prefix).glob(f"lib/python*/site-packages/{_NAME}"))
